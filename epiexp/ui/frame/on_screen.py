"""Read the step and the lines that a stage shows from a browser's report or a link, and write them into a link."""

from collections.abc import Sequence
from typing import TypedDict

from epiexp.core.parameters import Names, Number
from epiexp.core.scenario import ParameterGroup
from epiexp.pictures.options import OnScreen
from epiexp.ui.controls.settings import Settings


class Report(TypedDict):
    """What `browser/stage.js` sends with a click on Share."""

    step: int | None
    lines: list[tuple[str, bool]]


class OnScreenOptions(ParameterGroup):
    """The URL parameters with which a shared link opens on the step and the lines that its sender saw."""

    shown_step: int | None = Number(None, 0, 1_000_000, label="Step shown", help="").field()
    added_lines: Sequence[str] = Names((), label="Lines added", help="").field()
    hidden_lines: Sequence[str] = Names((), label="Lines hidden", help="").field()


def from_link(settings: Settings) -> OnScreen | None:
    if "shown_step" not in settings.parameters:
        return None
    given = settings.of(OnScreenOptions)
    lines = dict.fromkeys(given.added_lines, True) | dict.fromkeys(given.hidden_lines, False)
    return OnScreen(given.shown_step, lines) if lines or given.shown_step is not None else None


def as_settings(on_screen: OnScreen) -> dict[str, object]:
    added, hidden = (tuple(name for name, shown in on_screen.lines.items() if shown is each) for each in (True, False))
    return {"shown_step": on_screen.step, "added_lines": added, "hidden_lines": hidden}


def from_browser(report: Report) -> OnScreen:
    step = OnScreenOptions(shown_step=report["step"]).shown_step
    return OnScreen(step, {str(name): bool(is_shown) for name, is_shown in report["lines"]})
