"""The teacher's draft, which their browser keeps, and the ways to change it."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.lessons.draft import Draft
from epiexp.lessons.from_picture import NewStep
from epiexp.lessons.links import refuse_if_long
from epiexp.ui.controls.browser_storage import MAX_LENGTH, KeptText, kept_in_browser, kept_text
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.model_page.to_lesson import DRAFT, NEW_STEP

EARLIER = "earlier-draft"
"""The name under which the browser keeps the drafts as they were before something was deleted or replaced."""
MAX_EARLIER = 10
_BETWEEN = "\x1e"  # TOML allows this character nowhere.
_UNDO = "drafts to undo to"


def draft_text() -> KeptText:
    return kept_text(DRAFT)


def keep_in_browser() -> None:
    kept_in_browser(DRAFT)
    kept_in_browser(EARLIER)


def earlier_drafts() -> list[str]:
    """List the earlier drafts, the latest first."""
    return list(filter(None, (kept_text(EARLIER).text or "").split(_BETWEEN)))


def replace_text(text: str, *, undoable: bool = False) -> None:
    before = draft_text().text or ""
    st.session_state[_UNDO] = [*st.session_state.get(_UNDO, []), before][-MAX_EARLIER:] if undoable and before else []
    if undoable and before:
        drafts = list(dict.fromkeys([before, *earlier_drafts()]))[:MAX_EARLIER]
        while len(_BETWEEN.join(drafts)) > MAX_LENGTH:
            drafts.pop()
        kept_text(EARLIER).change(_BETWEEN.join(drafts))
    draft_text().change(text)


def can_undo() -> bool:
    return bool(st.session_state.get(_UNDO))


def undo() -> None:
    note_control()
    if can_undo():
        draft_text().change(st.session_state[_UNDO].pop())


@contextmanager
def editing(*, undoable: bool = False) -> Iterator[Draft]:
    """Yield the draft as it is now, and keep the changes to it."""
    yield (draft := Draft(draft_text().text or ""))
    replace_text(draft.text, undoable=undoable)


def take_new_step(settings: Settings) -> None:
    """Add the step that the teacher has brought from a model's page. It waits while the draft's text is unreadable."""
    new: NewStep | None = st.session_state.get(NEW_STEP)
    if not new or draft_text().text is None:
        return
    try:
        Draft(draft_text().text or "")
    except InputError:
        return
    del st.session_state[NEW_STEP]
    with editing() as draft:
        number = draft.add(new)
        refuse_if_long(len(draft.text.encode()))
    settings.put(step=number)
    settings.write_url()
