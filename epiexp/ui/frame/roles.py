"""The preview of an uploaded table, in which the role of each column can be changed."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st

from epiexp.core.errors import TablePreview
from epiexp.core.messages import Option
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.uploads import Upload

NOT_USED = "Not used"
MAX_LISTED, MAX_OFFERED, MAX_LETTERS = 5, 400, 26


def column_roles(
    settings: Settings,
    upload: Upload,
    head: TablePreview,
    options: Sequence[str],
    offered: Mapping[str, bool],
    assign: Callable[[str, str], None],
    *,
    chosen: Mapping[str, str],
    likely: Sequence[str] = (),
) -> None:
    """List columns with their first cells, each beside its role. The chosen ones come first, then the `likely` ones.

    `offered` has the roles that a column can be given, with whether it can then be set to unused. `assign` takes a
    column's name and its new role, and sets some of the upload's `options`. `chosen` has the roles that those give, by
    name, for a table that could not be read.
    """
    roles = {name: role for name, role in zip(head.names, head.roles, strict=False) if role} or chosen
    names = sorted(head.names[:MAX_OFFERED], key=lambda name: (roles.get(name) not in offered, name not in likely))
    added = [name for name in names[MAX_LISTED:] if name == upload.options.get("listed")]
    for name in names[:MAX_LISTED] + added:
        column, role = head.names.index(name), roles.get(name, NOT_USED if head.roles else "Not set")
        choices = list(dict.fromkeys([*offered, role, *([NOT_USED] if offered.get(role) else [])]))
        cells = ", ".join(row[column] or "–" for row in head.rows[:3])
        with st.container(horizontal=True, vertical_alignment="center", gap="xxsmall", wrap=False):
            st.markdown(f"**{_short(name)}**  \n:small[:gray[{_short(cells)}]]", width="stretch")
            state = bind_widget(
                settings, f"{options[0]}-role-{column}", role, partial(assign, name), {each: each for each in choices}
            )
            st.selectbox(
                f"Role of {_short(name)}", choices, choices.index(role), label_visibility="collapsed", width=124,
                filter_mode=None, **state,
            )  # fmt: skip
    if rest := names[MAX_LISTED:]:
        labels = {"": f"{len(rest):,} more column{'s' * (len(rest) > 1)}…"} | {name: name for name in rest}
        state = bind_widget(
            settings, f"{options[0]}-listed", "", lambda name: upload.options.update(listed=name), labels
        )
        st.selectbox("Another column", list(labels), 0, labels.__getitem__, label_visibility="collapsed", **state)
    if upload.given(options):
        again = [Option(name) for name in options]
        st.button(
            "Detect the columns again",
            type="tertiary",
            key=f"{options[0]}-again",
            on_click=upload.set_options,
            args=(again,),
        )


def _short(text: str) -> str:
    return escape_markdown(text if len(text) <= MAX_LETTERS else f"{text[: MAX_LETTERS - 1]}…")
