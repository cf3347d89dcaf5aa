"""`Model`, the record in which a model describes itself to the rest of epiexp."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Concatenate, Generic, NamedTuple, TypeVar

from epiexp.charts.animation import NetworkAnimation
from epiexp.charts.network_layout import MAX_REAL_PEOPLE, MAX_STATES
from epiexp.charts.style import Chart, Trace, band_caption
from epiexp.core.arrays import Floats
from epiexp.core.progress import Progress
from epiexp.core.scenario import SHOWN_RUN, Scenario
from epiexp.core.units import percent, three_digits
from epiexp.models.result import HeadlineMetric, Result

S = TypeVar("S", bound=Scenario)
R = TypeVar("R", bound=Result[Scenario])

NUMBERS_PER_ROW = 10


class SweepGrid(NamedTuple, Generic[S]):
    """The values and results of a numeric sweep, for a model to draw its theory over."""

    scenario: S
    values: Mapping[str, Floats]
    metric: str
    grid: Callable[[str], Floats]
    """A function that gives a metric's values by its name. Their shape is (values of each swept field…, runs)."""


@dataclass(frozen=True, kw_only=True)
class NetworkComparison(Generic[S, R]):
    """The functions by which a model compares kinds of network. The market's also take its `chart_parameters`."""

    scenarios: Callable[[S], Mapping[str, S]]
    """A function that gives the scenario of each panel, by the panel's title."""
    charts: Callable[Concatenate[Sequence[R], ...], list[Chart]]
    charts_of_the_ill: Callable[[Sequence[R]], list[Chart]] | None = None
    """A function that takes the place of `charts` where the chart is to be about the ill."""
    outcome: Callable[Concatenate[R, ...], str]
    """A function that gives a result's outcome in a few words, for its panel's title."""
    sentence: Callable[Concatenate[Mapping[str, R], ...], str]
    caption: Callable[[int], str] = lambda runs: (
        f"Each title and chart gives a mean of {runs} runs, and each network shows one of them."
    )


def first_metrics(result: Result[Scenario]) -> dict[str, HeadlineMetric]:
    summary = result.summary()
    return {
        metric.label: HeadlineMetric(
            summary[name], percent if metric.share else three_digits, "The mean over the runs."
        )
        for name, metric in list(result.metrics.items())[:4]
    }


def batch_megabytes(entries: float) -> float:
    """Estimate the memory of runs with so many people and links in all. Engines simulate a bounded number at once."""
    return min(8e-5 * entries, 25)


def animation_megabytes(people: int, steps: int) -> float:
    """Estimate the memory that it takes to animate a run. Of many people, only a sample is drawn."""
    return 7e-6 * min(min(people, MAX_REAL_PEOPLE) * steps, MAX_STATES)


def medians_caption(result: Result[Scenario]) -> str:
    return band_caption(result.runs)


@dataclass(frozen=True, kw_only=True)
class Model(Generic[S, R]):
    """A model's registration, from which its command, sweeps, page, home card and lessons all follow."""

    scenario: type[S]
    result: type[R]
    seconds: Callable[[S, int], float]
    """A rough, high estimate of the time that so many runs take, by which pages bound their work."""
    tracing_seconds: Callable[[S], float] = lambda scenario: 0
    """An estimate of the time that finding out who infected whom adds to one run."""
    offspring_seconds: Callable[[S, int], float] = lambda scenario, runs: 0
    """An estimate of the time to simulate so many runs again, and to count the cases that each case causes."""
    by_group_seconds: Callable[[S, int], float] = lambda scenario, runs: 0
    """An estimate of the time to count what becomes of each group in so many runs, if the runs did not."""
    megabytes: Callable[[S, int], float]
    """An estimate of the most memory that it takes to simulate so many runs, or to animate one."""
    numbers_per_row: Callable[[S], int] = lambda scenario: NUMBERS_PER_ROW
    """How many numbers a result holds, at most, for each row of its table."""
    links_built: Callable[[S], int]
    """The number of links in the network that a run generates."""
    max_page_links: int = 3_500_000
    """The most links that a page builds. A larger network takes more memory than a small server can spare."""
    label: str
    """The model's name in the navigation, in one word."""
    title: str
    question: str
    """The question on the model's card on the home page."""
    orientation: str = ""
    """One line that tells a newcomer what the picture is of, and what to try."""
    sentence: Callable[Concatenate[R, ...], str]
    """A function that puts a result in words. Like the next two, it also takes the scenario's `chart_parameters`."""
    headline_metrics: Callable[Concatenate[R, ...], Mapping[str, HeadlineMetric]] = first_metrics
    """The few numbers beside the main chart, by their names."""
    caption: Callable[Concatenate[R, ...], str] = medians_caption
    simulate_animated: Callable[Concatenate[S, int, int, Progress, ...], tuple[R, NetworkAnimation]] | None = None
    """A function that simulates and records the shown run's animation in one pass, if runs are too slow to repeat."""
    chart_stands_alone: Callable[[Mapping[str, object]], bool] = lambda options: False
    """Whether some chart options draw something other than one run over time, so that no network is beside it."""
    neutral_words: Mapping[str, str] = field(default_factory=dict)
    """Neutral replacements for the model's own words, for an exported figure about another subject."""
    network_comparison: NetworkComparison[S, R] | None = None
    main_fields: tuple[str, ...] = ()
    """The fields that get controls on the model's page in a static site. By default, those of `default_sweep`."""
    opening_view: str = ""
    """The view that its page opens on, if not the first. It is also the name of the chart's option that draws it."""
    opening_outcome: str = ""
    """The outcome that its page's chart opens on, if not the overview."""
    default_sweep: tuple[str, ...]
    """The one or two fields that its sweep page opens on."""
    sweep_ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The default range of a sweep, for each field whose interesting range is narrower than its slider's."""
    sweep_choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The choices that a sweep compares by default, for each field of which that is not all."""
    sweep_metric: Callable[[S, Mapping[str, object]], str | None] = lambda scenario, options: None
    """A function that names the metric which a chart with these options is about, if that is not the main one."""
    sweep_theory: Callable[[SweepGrid[S]], list[Trace]] = lambda swept: []

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def has_typical_run(self) -> bool:
        """Whether a page picks a typical run to show. Otherwise it shows the first, and need not wait for the rest."""
        return self.scenario.chart_parameters.get("shown_run", SHOWN_RUN).default is None

    @property
    def opening_chart(self) -> dict[str, object]:
        """The chart's options in the view that its page opens on."""
        view = {self.opening_view: True} if self.opening_view else {}
        return {**view, "outcome": self.opening_outcome} if self.opening_outcome else {**view}

    @property
    def opening_settings(self) -> dict[str, str]:
        """The URL parameters that its page has at its bare address."""
        return {
            name: value for name, value in {"view": self.opening_view, "outcome": self.opening_outcome}.items() if value
        }
