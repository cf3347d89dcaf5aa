"""A visitor's own series on a model's page: its controls, the words about it, and its code."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar, cast

import streamlit as st

from epiexp.analysis.recipes import Recipe, keyword_arguments
from epiexp.core.errors import InputError, quoted
from epiexp.core.messages import Message, Option, Question, by_importance
from epiexp.core.parameters import Choice, Parameter
from epiexp.core.units import three_digits
from epiexp.models.catalogue import MODELS
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.model import R
from epiexp.models.networked.course import CourseResult
from epiexp.models.networked.outcomes.data import belongs_on, clock_of, lined_up, lines_for_data, placed
from epiexp.models.networked.scenario import TimedScenario
from epiexp.readers.options import SERIES
from epiexp.series import influenza
from epiexp.series.counts import detect_counts
from epiexp.series.given import plain_time
from epiexp.series.overlay import (
    AS_COUNTED,
    DATA_AS,
    DATA_START,
    ILL,
    NEW_CASES,
    OPTIONS,
    RUNNING_TOTAL,
    Overlay,
    overlay_of,
)
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.uploads import Upload, uploaded
from epiexp.ui.controls.widgets import control, controls, selectbox
from epiexp.ui.frame import doubts
from epiexp.ui.frame.layout import MissingInputError, lazy_expander, showing_errors
from epiexp.ui.frame.series_input import SOURCES, reading_expander, series_controls, series_from
from epiexp.ui.frame.share_content import share_content
from epiexp.ui.model_page.state import PageState

EXAMPLE_OPTIONS = {"data_population": float(influenza.BOYS), "data_start": "1978-01-22T14:24:00"}
"""Where the example lies if a link does not say: on the runs of its fit, as released links expect."""
_UNPLACED = {name: each.default for name, each in OPTIONS.items()}
T = TypeVar("T", bound=TimedScenario)


class _DataSource(Choice[None]):
    """A parameter that names a series. Released links name a fit instead, whose data they never carried."""

    def canonical(self, name: str, value: object) -> object:
        return "file" if re.fullmatch("fit(-[0-9a-f]{8})?", str(value)) else super().canonical(name, value)


DATA = _DataSource(None, {**SOURCES, "fit": ""}, label="Data", help="A series to draw over the runs.")
PARAMETERS: dict[str, Parameter[object]] = {"data": DATA, **OPTIONS}


def data_controls(settings: Settings) -> None:
    """Draw the fold with the controls for a series. When a series or its meaning is new, turn the chart to it."""
    lazy_expander(settings, "Your data", _controls)
    source, key = str(settings["data"]), f"{settings.page}.data shown"
    upload, seen, shown = uploaded(source), st.session_state.get(key), None
    with suppress(InputError):
        if upload and series_from(source):
            upload.own(settings, _UNPLACED, "series")
            upload.on_other_series[settings.page] = partial(settings.change, **_UNPLACED)
        if overlay := _overlay(settings):
            shown = source, upload and upload.identity, overlay.outcome
    st.session_state[key] = shown
    if shown and shown != seen and not (settings.followed_link or settings.arriving) and shown[-1] in _lines(settings):
        settings.change(outcome=shown[-1], view="curves")
        st.rerun()


def drawn_data(page: PageState[T, R]) -> Overlay | None:
    """The series to draw on the page's chart, if it has one that belongs there."""
    with suppress(InputError):  # The remarks show it.
        if (overlay := _overlay(page.settings)) and belongs_on(page.scenario, overlay, page.spec.options):
            return overlay
    return None


def remarks(page: PageState[T, R]) -> None:
    """Say what the points on the chart are, or why there are none, and ask what is in doubt about them."""
    settings = page.settings
    if not settings["data"] or settings.view not in ("curves", "share"):
        return
    with showing_errors():
        try:
            overlay = cast(Overlay, _overlay(settings))
        except MissingInputError:
            _remark(settings, "To draw your data, give them under “Your data”. A link does not carry them.")
            return
        except InputError:
            _remark(settings, "Your data cannot be drawn.")
            raise
        if upload := uploaded(str(settings["data"])):
            doubts.first_doubt(upload, _doubts(settings), partial(_answer, settings, upload))
        name, label = quoted(overlay.name), _lines(settings).get(overlay.outcome)
        if not label:
            _remark(settings, f"{name} is not drawn, since this rule has no state {quoted(overlay.outcome)}.")
        elif not page.spec.view.data:
            if _remark(settings, f"{name} belongs on the chart “{label}”.", "Show that chart"):
                settings.change(outcome=overlay.outcome)
                st.rerun()
        elif _remark(
            settings,
            _description(page.scenario, overlay, label, cast(float, settings["data_baseline"])),
            "Line them up",
        ):
            settings.change(**lined_up(cast(CourseResult[TimedScenario], page.result), page.run, overlay))
            st.rerun()


def with_data(recipe: Recipe, settings: Settings) -> Recipe:
    """Add the series and its options to the code of a picture."""
    code, placing = repr(influenza.NAME), _placing(settings)
    placing.setdefault("data_as", AS_COUNTED[detect_counts(series_from(str(settings["data"]))).counts])
    if upload := uploaded(str(settings["data"])):
        arguments = repr(f"./{upload.name}"), keyword_arguments(upload.given(SERIES))
        code = f"epiexp.read_series({', '.join(filter(None, arguments))})"
        where = escape_markdown(f"A link does not carry your data, and the code looks for them in {upload.name}.")
        share_content().caveat += f" {where}"
    return replace(recipe, data=code, chart={**recipe.chart, **placing})


def _placing(settings: Settings) -> dict[str, object]:
    given = {name: settings[name] for name in OPTIONS if settings[name] != _UNPLACED[name]}
    return EXAMPLE_OPTIONS | given if settings["data"] == influenza.NAME else given


def _overlay(settings: Settings) -> Overlay | None:
    if not (source := cast(str | None, settings["data"])):
        return None
    series, placing = series_from(source), _placing(settings)
    place = partial(overlay_of, series, placing)
    return upload.remember("overlay", (series, *placing.items()), place) if (upload := uploaded(source)) else place()


def _lines(settings: Settings) -> dict[str, str]:
    return lines_for_data(cast(type[TimedScenario], MODELS[settings.page].scenario), settings.values())


def _controls(settings: Settings) -> None:
    def choose(source: str) -> None:
        start = {"data_start": plain_time(influenza.INFLUENZA.axis[0])} if source == influenza.NAME else {}
        settings.change(data=source or None, **{**_UNPLACED, **start})

    source = cast(str, settings["data"] or "")
    selectbox(settings, "data", DATA, {"": "None", **SOURCES}, source, choose)
    if source and (series := series_controls(settings, source)):
        # The ill may be one state, which then has their label, and is listed once.
        names = {label: name for name, label in reversed(_lines(settings).items())}
        labels = {names[label]: label for label in _lines(settings).values()} | {
            RUNNING_TOTAL: "A running total of cases"
        }
        counted = str(settings["data_as"] or AS_COUNTED[detect_counts(series).counts])
        labels.setdefault(counted, _lines(settings).get(counted, counted))
        meaning = replace(DATA_AS, help="The line that the data belong with. A running total is drawn as new cases.")
        selectbox(settings, "data_as", meaning, labels, counted, partial(_count_as, settings))
        placing = _placing(settings)
        everyone = OPTIONS["data_population"]
        control(
            settings,
            "data_population",
            everyone,
            placing.get("data_population"),
            lambda new: settings.change(data_population=new),
        )
        typed = str(placing.get("data_start", ""))
        state = bind_widget(
            settings, "data_start", typed, lambda text: settings.change(data_start=text.strip() or None)
        )
        first = str(plain_time(series.axis[0]))
        st.text_input(DATA_START.label, typed, DATA_START.longest, help=DATA_START.help, placeholder=first, **state)
        if settings["data_baseline"]:
            controls(settings, "data_baseline")
        doubts.folded(series.warnings)
    reading_expander(settings, source)


def _doubts(settings: Settings) -> list[Message]:
    """The doubts about how the series was read, and the question what it counts if that was assumed."""
    series = series_from(str(settings["data"]))
    if settings["data_as"] or not (guess := detect_counts(series)).is_assumed:
        return list(series.warnings)
    lines, assumed = _lines(settings), AS_COUNTED[guess.counts]
    answers: Mapping[str, tuple[Option, ...]] = {
        lines[name]: (Option("data_as", name),) for name in (assumed, ILL, NEW_CASES) if name in lines
    }
    text = f"What does {quoted(series.column)} count?"
    return by_importance([*series.warnings, Message(text, question=Question(text, answers))])


def _answer(settings: Settings, upload: Upload, options: Sequence[Option]) -> None:
    upload.set_options([each for each in options if each.name in SERIES])
    if counted := dict(options).get("data_as"):
        _count_as(settings, str(counted))


def _count_as(settings: Settings, counted: str) -> None:
    settings.change(data_as=counted, outcome=NEW_CASES if counted == RUNNING_TOTAL else counted)


def _description(scenario: TimedScenario, overlay: Overlay, label: str, baseline: float) -> str:
    heights = placed(scenario, overlay, scenario.steps).counts
    drawn = len(heights) / len(overlay.points(clock_of(scenario)).steps)
    name = "the rises of " * (overlay.period < 0) + quoted(overlay.name) + f" less {baseline:,.4g}" * bool(baseline)
    words = f"The diamonds are {name}, as “{label}” out of {three_digits(overlay.out_of(scenario.population))}."
    if overlay.outcome != NEW_CASES and (above := int((heights > 1.02).sum())):
        words += f" Rows above 100%, which are off the chart: {above:,}."
    if drawn < 0.9:
        words += f" Only {drawn:.0%} of the rows fall within the run." if drawn else " No row falls within the run."
    if overlay.outcome == NEW_CASES and isinstance(scenario, Contagion) and _has_delay(scenario):
        words += " The line counts infections, so cases that are counted at onset come later."
    return words


def _has_delay(scenario: Contagion) -> bool:
    return bool({*scenario.parsed_rule.infected_states} - {*scenario.parsed_rule.infectious_states})


def _remark(settings: Settings, text: str, button: str = "") -> bool:
    """Show a line about the data, and return whether its button was clicked."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption(escape_markdown(text), width="content")
        clicked = bool(button) and st.button(button, size="small", on_click=note_control)
        st.button("Hide", type="tertiary", on_click=lambda: settings.change(data=None, **_UNPLACED))
    return clicked
