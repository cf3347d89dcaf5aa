"""Bind widgets to settings, and tell a visitor's change from a stale value that the browser sends back.

Moving a slider makes the server change other widgets, such as its box and the list of presets. Any request that the
browser sends before it hears of that carries their earlier values, which Streamlit takes for changes. So each rerun
of a page has a number, and a hidden widget brings back the last one that the browser has seen.
"""

from collections.abc import Callable, Mapping
from typing import TypedDict, TypeVar

import streamlit as st

from epiexp.ui.controls.settings import Settings, note_control

T = TypeVar("T")
_SEEN, _RERUN = "rerun-seen", "rerun"
_REMEMBERED = 20


class WidgetBinding(TypedDict):
    """The keyword arguments that tie a Streamlit widget to a setting."""

    key: str
    on_change: Callable[[], None]


def count_rerun() -> None:
    st.session_state[_RERUN] = f"{rerun_number() + 1:09}"  # The padding makes it sort as text.


def rerun_number() -> int:
    return int(st.session_state.get(_RERUN, 0))


def controls_are_drawn() -> None:
    st.session_state[_SEEN] = st.session_state[_RERUN]
    st.text_input("Rerun", key=_SEEN)


def bind_widget(
    settings: Settings, name: str, shown: T, on_change: Callable[[T], None], labels: Mapping[T, str] | None = None
) -> WidgetBinding:
    """Return the arguments that make a widget show a value and report its changes.

    Give the widget that value as its default too. Streamlit sends a new value once, and a widget whose script is still
    loading misses it. If a list's or slider's options can change, give their `labels`. A browser holds the label and
    not the value, so it must be sent a label that has changed, and may send back one that no option has any more.
    """

    def as_held(value: T) -> object:
        return value if labels is None else labels.get(value, value)

    key, state = f"{settings.page}-{name}", st.session_state
    sent: list[tuple[str, object]] = state.setdefault(f"{key}.sent", [])  # Each item is (first rerun, value).
    if key not in state:
        sent.clear()
    if not sent or sent[-1][1] != as_held(shown):
        sent[:] = [*sent[-_REMEMBERED:], (state[_RERUN], as_held(shown))]
        state[key] = shown
    elif state[key] != shown:  # Setting it on every rerun would snatch a slider that is being dragged again.
        state[key] = shown

    def report() -> None:
        value, seen = state[key], state.get(_SEEN, state[_RERUN])
        on_their_way = [each for each in sent if each[0] > seen]
        if as_held(value) in [each for _, each in sent[-len(on_their_way) - 1 :]]:
            return
        note_control()
        if labels is None or value in labels:
            sent[:] = [("", as_held(value)), *on_their_way]
            on_change(value)

    return {"key": key, "on_change": report}
