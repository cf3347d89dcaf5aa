"""Keep a text in the visitor's browser, where it outlasts a reload and a restart of the server.

The session has a copy while it lasts. `browser/storage.js` is the other half.
"""

from dataclasses import dataclass
from functools import partial
from time import time

import streamlit as st
from streamlit.components.v2 import component

from epiexp import browser
from epiexp.ui.controls.binding import rerun_number
from epiexp.ui.controls.settings import note_control

MAX_LENGTH = 300_000
_PREFIX = "kept text "


@dataclass
class KeptText:
    """The session's copy of a text in the browser."""

    text: str | None = None
    """This is None until the browser has said what it holds."""
    changed_at: float = 0
    """When the session last changed it, or 0. The browser stores each change once, so an idle tab undoes nothing."""
    is_blocked: bool = False
    """Whether the browser refuses to store it."""
    drawn_at: int = -1
    """The number of the last rerun that drew its element."""

    def change(self, text: str) -> None:
        self.text, self.changed_at = text, time()


def kept_text(name: str) -> KeptText:
    """Return the session's copy of a text, to read or change. `kept_in_browser` must follow in the same rerun."""
    kept: KeptText = st.session_state.setdefault(_PREFIX + name, KeptText())
    return kept


def kept_in_browser(name: str) -> KeptText:
    """Draw the hidden element that stores the session's changes, and brings it the browser's text and other tabs'."""
    kept, key = kept_text(name), f"storage-{name}"
    kept.drawn_at = rerun_number()
    data = {"name": f"epiexp {name}", "text": kept.text, "changed_at": kept.changed_at}
    mount = component("epiexp_storage", js=browser.script("storage.js"))
    st.html('<style>[class*="st-key-storage-"] { display: none; }</style>')
    mount(key=key, data=data, on_found_change=partial(_receive, kept, key))
    return kept


def store_changes() -> None:
    """Store the changed texts that this page has not drawn. The click that leaves a field may also leave its page."""
    for key, kept in st.session_state.to_dict().items():
        if isinstance(kept, KeptText) and kept.changed_at and kept.drawn_at != rerun_number():
            kept_in_browser(key.removeprefix(_PREFIX))


def _receive(kept: KeptText, key: str) -> None:
    note_control()
    if isinstance(found := st.session_state.get(key, {}).get("found"), dict):
        kept.is_blocked = not isinstance(text := found.get("text"), str)
        if not kept.is_blocked:
            kept.text, kept.changed_at = str(text)[:MAX_LENGTH], 0
        elif kept.text is None:
            kept.text = ""
