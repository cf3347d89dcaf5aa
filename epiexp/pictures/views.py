"""The views that turn a picture's results into words and charts: for one scenario, or for each kind of network."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, cast

from epiexp.analysis.comparing import Comparison, scenarios_to_compare
from epiexp.charts.animation import NetworkAnimation
from epiexp.charts.style import Chart, without_bands
from epiexp.core.scenario import Scenario
from epiexp.models.catalogue import model_of
from epiexp.models.networked.course import CourseResult
from epiexp.models.networked.outcomes.data import chart_with_data
from epiexp.models.networked.scenario import TimedScenario
from epiexp.models.result import HeadlineMetric, Result
from epiexp.series.overlay import Overlay

Panels = Literal["both", "curves", "network"]
Animator = tuple[Callable[..., NetworkAnimation], *tuple[int, ...]]
"""A function that animates a run, given a result and the run's index, followed by any further arguments for it."""


class Simulated(NamedTuple):
    """The result of one part of a picture, with the run that is shown and the result of its pin."""

    result: Result[Scenario]
    run: int
    """The run on the network, counted from 0."""
    options: Mapping[str, object]
    """The chart's options. They name that run, so that the sentence, the numbers and the chart all tell of it."""
    pinned: "Simulated | None" = None

    @property
    def described(self) -> Result[Scenario]:
        """The result that the words describe. With a pin it has no baseline, so that there is only one comparison."""
        return self.result.without_baseline() if self.pinned else self.result

    @property
    def plot_options(self) -> Mapping[str, object]:
        """The options with which `Result.plot` draws this chart. They name the pin's own run, if that differs."""
        if self.pinned and "shown_run" in self.options and self.pinned.run != self.run:
            return {**self.options, "pinned_run": self.pinned.run + 1}
        return self.options


Parts = Mapping[str, Simulated]
"""The parts of a picture that stand side by side, by title. A single scenario has one part, with an empty title."""


@dataclass(frozen=True, kw_only=True)
class View:
    """The default view: one scenario, with its model's own words and chart. Subclasses override what differs."""

    panels: Panels = "both"
    animator: Animator | None = None
    """The function that animates the network, if not the result's own `animation` method."""
    bands: bool = True
    """Whether the other runs are shaded. A page with no caption to explain that leaves them out."""
    data: Overlay | None = None
    """Data to draw over the curves."""

    def scenarios(self, scenario: Scenario) -> Mapping[str, Scenario]:
        """The scenario of each part, by title."""
        return {"": scenario}

    def sentence(self, parts: Parts) -> str:
        part = first_of(parts)
        return model_of(part.result.scenario).sentence(part.described, **part.options)

    def metrics(self, part: Simulated) -> Mapping[str, HeadlineMetric]:
        metrics = model_of(part.result.scenario).headline_metrics(part.described, **part.options)
        return {name: each for name, each in metrics.items() if not each.on_request}

    def caption(self, parts: Parts) -> str:
        """Say how to read the chart, in Markdown."""
        part = first_of(parts)
        return model_of(part.result.scenario).caption(part.described, **part.options)

    def chart(self, part: Simulated) -> Chart:
        result, pinned = part.result, part.pinned.result if part.pinned else None
        if self.data and isinstance(result, CourseResult):
            chart = chart_with_data(
                result, cast(CourseResult[TimedScenario] | None, pinned), part.plot_options, self.data
            )
        else:
            chart = result.main_chart(pinned, part.plot_options)
        return chart if self.bands else without_bands(chart)

    def charts(self, parts: Parts) -> Mapping[str, Chart]:
        """A chart for each part, by the title that stands above it."""
        return {title: self.chart(part) for title, part in parts.items()}

    def opening_step(self, usual: int, last: int) -> int:
        """The step that the stage opens on, given the one that the model would choose."""
        return usual


@dataclass(frozen=True, kw_only=True)
class KindsView(View):
    """One scenario on each kind of network, side by side."""

    def scenarios(self, scenario: Scenario) -> Mapping[str, Scenario]:
        return scenarios_to_compare(scenario)

    def sentence(self, parts: Parts) -> str:
        return _comparison(parts).sentence(first_of(parts).options)

    def metrics(self, part: Simulated) -> Mapping[str, HeadlineMetric]:
        return {}

    def caption(self, parts: Parts) -> str:
        return _comparison(parts).caption()

    def charts(self, parts: Parts) -> Mapping[str, Chart]:
        pins = {title: part.pinned for title, part in parts.items() if part.pinned}
        return _comparison(parts).panels(_comparison(pins) if pins else None, first_of(parts).options)


def view_of(scenario: Scenario, options: Mapping[str, object]) -> View:
    """Return the default view of a model's main chart, with the network beside it only if the chart shows one run."""
    return View(panels="curves" if model_of(scenario).chart_stands_alone(options) else "both")


def first_of(parts: Parts) -> Simulated:
    return next(iter(parts.values()))


def _comparison(parts: Parts) -> Comparison:
    return Comparison({title: part.result for title, part in parts.items()})
