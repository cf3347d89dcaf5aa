"""Draw a series of data over the chart of an outbreak, with its dates on the time axis."""

import warnings
from collections.abc import Mapping
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

from epiexp.charts import style
from epiexp.charts.style import Chart, Layout, Style
from epiexp.charts.y_axis import fitted, on_log_axis
from epiexp.core.arrays import Array
from epiexp.core.errors import InputError, invalid_value
from epiexp.core.messages import Option, is_doubt
from epiexp.core.parameters import log_stops
from epiexp.core.units import SECONDS, three_digits
from epiexp.models.networked.chart_options import ILL, NEW_CASES, WHOLE_COURSE
from epiexp.models.networked.course import CourseResult
from epiexp.models.networked.outcomes.choice import outcome_of
from epiexp.models.networked.outcomes.curves import NewCases, steps_added_up
from epiexp.models.networked.scenario import TimedScenario
from epiexp.models.result import checked_options
from epiexp.readers.series.reader import Series
from epiexp.series import influenza
from epiexp.series.counts import detect_counts
from epiexp.series.given import as_series
from epiexp.series.overlay import DATA_POPULATION, OPTIONS, RUNNING_TOTAL, Clock, Overlay, Points, overlay_of

if TYPE_CHECKING:
    import pandas as pd

C = TypeVar("C", bound=CourseResult[TimedScenario])
DATA = Style("Data", style.VIOLET, shape="diamond")
MAX_TICKS = 4


def clock_of(scenario: TimedScenario) -> Clock:
    return Clock(scenario.step_unit, scenario.step_length, scenario.step_length * steps_added_up(scenario))


def lines_for_data(model: type[TimedScenario], values: Mapping[str, object]) -> dict[str, str]:
    """The label of each outcome that data can be drawn as, by name."""
    return {name: label for name, label in model.outcomes(values).items() if name not in WHOLE_COURSE}


def belongs_on(scenario: TimedScenario, overlay: Overlay, options: Mapping[str, object]) -> bool:
    """Whether the chart with these options is about what the data count. The overview is about the ill."""
    labels = lines_for_data(type(scenario), vars(scenario))
    is_same = overlay.outcome in labels and labels[overlay.outcome] == labels.get(str(options.get("outcome") or ILL))
    return is_same and not options.get("by_group")


def plot_data(result: C, pinned: C | None, given: Mapping[str, object]) -> Chart:
    """Draw what `plot` does when it is given `data`, which decides the outcome unless that is given too."""
    scenario, placing = result.scenario, {name: given[name] for name in OPTIONS if given.get(name) is not None}
    others = {name: value for name, value in given.items() if name not in ("data", *OPTIONS)}
    options, series = checked_options(scenario.plot_parameters(), others), _series(given["data"])
    scenario.check_chart(options)
    if series is influenza.INFLUENZA:
        placing.setdefault("data_population", influenza.BOYS)
    if (outcome := options.get("outcome")) and not (
        outcome == NEW_CASES and detect_counts(series).counts == "cumulative"
    ):
        placing.setdefault("data_as", outcome)
    overlay = overlay_of(series, placing)
    if overlay.outcome not in (lines := lines_for_data(type(scenario), vars(scenario))):
        raise invalid_value("what data are drawn as", overlay.outcome, f"one of {', '.join([*lines, RUNNING_TOTAL])}")
    if not outcome and overlay.outcome != ILL:
        options["outcome"] = overlay.outcome
    if not belongs_on(scenario, overlay, options):
        raise InputError("these data go on the chart over time of ", Option("outcome", overlay.outcome), " alone")
    if not placed(scenario, overlay, scenario.steps).labels:
        raise InputError("no row of the data falls within the run: change ", Option("data_start"))
    return chart_with_data(result, pinned, options, overlay)


def _series(data: object) -> Series:
    """Take a pandas Series with its dates. A file's doubts become warnings, since nothing else shows them."""
    if getattr(data, "ndim", 0) == 1 and getattr(getattr(data, "index", None), "inferred_type", "") == "datetime64":
        data = cast("pd.Series", data).to_csv(index_label="date")
    series = as_series(data, {})
    for doubt in filter(is_doubt, () if series is data else series.warnings):
        warnings.warn(f"{doubt} The options are those of read_series, whose result can be the data.", stacklevel=5)
    return series


def chart_with_data(result: C, pinned: C | None, options: Mapping[str, object], overlay: Overlay) -> Chart:
    """Draw the main chart with the data. Its axis becomes logarithmic only once it has grown to hold them."""
    smallest = outcome_of(result, overlay.outcome, None).smallest if options.get("log_axis") else None
    linear = {name: value for name, value in options.items() if name != "log_axis"}
    return result.main_chart(pinned, linear, partial(_with_data, result.scenario, overlay, smallest))


def placed(scenario: TimedScenario, overlay: Overlay, last_step: float) -> Points:
    """The points up to a step, as shares of people, or for new cases as head counts of the model's people."""
    steps, counts, labels = overlay.points(clock_of(scenario))
    scale = (scenario.population if overlay.outcome == NEW_CASES else 1) / overlay.out_of(scenario.population)
    rows = np.flatnonzero((steps > -1e-6) & (steps <= last_step))
    return Points(steps[rows], scale * counts[rows].clip(0), tuple(labels[row] for row in rows))


def lined_up(result: CourseResult[TimedScenario], run: int, overlay: Overlay) -> dict[str, object]:
    """The options that put the data's highest row on the peak of a run. With no peak, they meet halfway up."""
    scenario, clock = result.scenario, clock_of(result.scenario)
    is_new = overlay.outcome == NEW_CASES
    runs = NewCases(result, NEW_CASES, None).per_unit(result) if is_new else result.series(overlay.outcome)[0].counts
    line, (steps, counts, _) = runs[run], overlay.points(clock)
    if not line.any() or counts.max() <= 0:
        raise InputError("the run or the data never rise above 0, so they cannot be lined up")
    has_peak = max(line[0], line[-1]) < 0.7 * line.max()
    late = steps[counts.argmax()] - line.argmax() if has_peak else steps[_halfway(counts)] - _halfway(line)
    population = float(f"{counts.max() * scenario.population / line.max():.3g}")
    return {
        "data_start": overlay.start_after(late * clock.step * overlay.units_per(clock.unit)),
        "data_population": min(max(population, DATA_POPULATION.low), DATA_POPULATION.high),
    }


def _halfway(values: Array) -> int:
    """The first index at which values have come half of their way from the first."""
    distances = np.abs(values.astype(float) - values[0])
    return int((distances >= distances.max() / 2).argmax())


def _with_data(scenario: TimedScenario, overlay: Overlay, smallest: float | None, drawn: Chart) -> Chart:
    layout, everyone = drawn["layout"], overlay.out_of(scenario.population)
    steps, heights, labels = placed(scenario, overlay, last_step := layout["xaxis"]["range"][1])
    name = DATA.label + f", of {three_digits(everyone)}" * (everyone != scenario.population)
    size = 12 if len(steps) < 40 else 9 if len(steps) < 200 else 5
    marker = {"color": DATA.color, "symbol": DATA.shape, "size": size, "line": {"color": "#fff", "width": size // 9}}
    # The line has no width. It is there so that the points are labelled as the other lines are.
    trace = style.line(
        steps, heights, DATA, 0, mode="lines+markers", marker=marker,
        name=name, text=list(labels),
        hovertemplate="%{text}",
    )  # fmt: skip
    if isinstance(overlay.start, np.datetime64):
        layout = layout | {"xaxis": layout["xaxis"] | _dates(scenario, overlay, overlay.start, last_step)}
    drawn = {"data": drawn["data"] + [trace] * bool(labels), "layout": layout}
    if heights.max(initial=0) > layout["yaxis"]["range"][1]:
        drawn = fitted(drawn)
    return drawn if smallest is None else on_log_axis(drawn, smallest)


def _dates(scenario: TimedScenario, overlay: Overlay, start: np.datetime64, last_step: float) -> Layout:
    """Label a few round times with their dates, above the name that the sentence and the clock have for them."""
    per_step = scenario.step_length if scenario.time_fields else 1
    duration = 0.93 * last_step * per_step  # A label at the very end would be cut off.
    spacing = min(
        (each for each in log_stops(per_step, 1e9, (1, 2, 5)) if MAX_TICKS * each > duration), default=duration
    )
    steps = spacing / per_step * np.arange(int(duration / spacing) + 1)
    seconds = scenario.step_length * overlay.units_per(scenario.step_unit) * SECONDS[overlay.unit]
    texts, year = [], None
    for step in steps.tolist():
        moment = (start + np.timedelta64(round(min(step * seconds, 1e12)), "s")).item()
        if not isinstance(moment, datetime):  # It is past the year 9999.
            return {}
        is_within_days = spacing / per_step * seconds < SECONDS["day"]
        rest = f" {moment:%H:%M}" if is_within_days else f" {moment.year}" * (moment.year != year)
        texts.append(f"{moment.day} {moment:%b}{rest}<br>{scenario.moment(step)}")
        year = moment.year
    return {"tickvals": steps.tolist(), "ticktext": texts, "tickangle": 0, "title": {"text": ""}}
