"""Learn from the browser which step and lines its stage shows, and carry them in a link."""

from collections.abc import Sequence

import streamlit as st

from epiexp import browser
from epiexp.core.parameters import Names, Number
from epiexp.core.scenario import ParameterGroup
from epiexp.pictures.options import OnScreen
from epiexp.ui.controls.settings import Settings


class OnScreenOptions(ParameterGroup):
    """The URL parameters with which a shared link opens on the step and the lines that its sender saw."""

    shown_step: int | None = Number(None, 0, 1_000_000, label="Step shown", help="").field()
    added_lines: Sequence[str] = Names((), label="Lines added", help="").field()
    hidden_lines: Sequence[str] = Names((), label="Lines hidden", help="").field()


def from_link(settings: Settings) -> OnScreen | None:
    given = settings.of(OnScreenOptions)
    lines = dict.fromkeys(given.added_lines, True) | dict.fromkeys(given.hidden_lines, False)
    return OnScreen(given.shown_step, lines) if lines or given.shown_step is not None else None


def as_settings(on_screen: OnScreen) -> dict[str, object]:
    added, hidden = (tuple(name for name, shown in on_screen.lines.items() if shown is each) for each in (True, False))
    return {"shown_step": on_screen.step, "added_lines": added, "hidden_lines": hidden}


def ask_the_browser(until_it_answers: OnScreen) -> OnScreen:
    """Only Share asks, because telling the server of each step and each toggled line would rerun the page."""
    report = st.components.v2.component("epiexp_on_screen", js=browser.script("on_screen.js"))
    if not (shown := report(key="on-screen", on_shown_change=lambda: None).get("shown")):
        return until_it_answers
    step = OnScreenOptions(shown_step=shown["step"]).shown_step
    return OnScreen(step, {str(name): bool(is_shown) for name, is_shown in shown["lines"]})
