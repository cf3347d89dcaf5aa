"""What the results of all models have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Generic, NamedTuple, Self, TypeVar

import numpy as np

from epiexp.charts import network
from epiexp.charts.animation import NetworkAnimation
from epiexp.charts.line_labels import with_line_labels
from epiexp.charts.pinned import with_pinned
from epiexp.charts.style import Chart, as_figure, with_band_named
from epiexp.core.arrays import Array, Booleans
from epiexp.core.changes import what_differs
from epiexp.core.errors import InputError, invalid_value
from epiexp.core.parameters import Number, Parameters
from epiexp.core.progress import Progress
from epiexp.core.scenario import Scenario
from epiexp.core.tables import PrintsAsTable

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

S = TypeVar("S", bound=Scenario, covariant=True)


class Metric(NamedTuple):
    """How one of a summary's numbers is labelled, and whether it is a share."""

    label: str
    share: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Result(PrintsAsTable, Generic[S]):
    """The runs of a scenario, as `simulate` returns them. Each model has a subclass.

    Attributes:
        scenario, runs, seed, engine: What `simulate` was given.
        notes: Where the scenario could not be simulated quite as asked, in plain words.

    Example:
        >>> result = epiexp.simulate(epiexp.School(), runs=2)
        >>> isinstance(result, epiexp.Result), result.scenario, result.runs
        (True, School(), 2)
    """

    metrics: ClassVar[Mapping[str, Metric]]
    """The keys that every summary has, the main one first."""

    scenario: S
    runs: int
    seed: int
    engine: str

    @classmethod
    @abstractmethod
    def simulate(cls, scenario: S, runs: int, seed: int, engine: str, progress: Progress, /) -> Self:  # type: ignore[misc]
        """Do the runs. `epiexp.simulate` has checked the arguments."""

    @classmethod
    def metrics_of(cls, values: Mapping[str, object]) -> Mapping[str, Metric]:
        """All keys of the summary at these values of the fields. They may depend on choices, but not on numbers."""
        return cls.metrics

    @abstractmethod
    def table(self) -> pd.DataFrame:
        """Every step of every run, as a tidy table."""

    @abstractmethod
    def by_run(self) -> Mapping[str, Array | float]:
        """Each metric: an array by run, or one number for all."""

    @abstractmethod
    def draw(self) -> Chart:
        """The main chart. It also takes the scenario's `chart_parameters`, by keyword."""

    def summary(self) -> dict[str, float]:
        """The model's metrics.

        Returns:
            Each metric's mean over the runs, by name.

        Example:
            >>> round(epiexp.simulate(epiexp.Investors()).summary()["peak_infected"], 2)
            0.43
        """
        by_run = self.by_run().items()
        return {name: float(each.mean()) if isinstance(each, np.ndarray) else each for name, each in by_run}

    @property
    def notes(self) -> list[str]:
        """Where the scenario could not be simulated quite as asked, in plain words."""
        return []

    @property
    def cautions(self) -> list[str]:
        """Where the summary alone would mislead. A page says the same in its sentence and its numbers."""
        return []

    def plot(self, *, pinned: Self | None = None, **options: object) -> Figure:
        """The model's main chart.

        Args:
            pinned: A second result of the same model, which is drawn behind this one for comparison.
            **options: `shown_run` draws that one run boldly, counted from 1, as a page does. For the investors
                and the contagion, `outcome` is what the chart is about: "ill", "new-cases", "r-over-time",
                "herd-immunity", "cases-caused" or a state, and `log_axis=True` makes it logarithmic. With groups,
                `by_group=True` draws each one's share who are ever a case, or ever in that state. For the school,
                `states=True` shows S, I and R for each cold, `ages=True` the colds caught at each age, and
                `grades=True` each grade's rate as a bar. For the market, which always shows one run, `shown_stock`
                chooses the company. `pinned_run` draws another run of `pinned` than `shown_run`.

                For the investors and the contagion, `data` draws a series over the runs, with its dates on the axis.
                It is anything that `fit` takes. It is drawn as the `outcome`, or as `data_as`: "new-cases",
                "running-total", "ill" or a state. By default that is detected. `data_population` is the count that
                means everyone, `data_start` the date of step 0, and `data_baseline` a level to take off.

        Returns:
            A Plotly figure.

        Example:
            >>> before = epiexp.simulate(epiexp.Investors())
            >>> figure = epiexp.simulate(epiexp.Investors(immunized=0.3)).plot(pinned=before)
            >>> figure.layout.xaxis.title.text
            'Week'
        """
        if pinned is not None and type(pinned) is not type(self):
            raise invalid_value("pinned", pinned, "a result of the same model")
        if options.get("data") is not None:
            return as_figure(self.chart_of_data(pinned, options))
        options.pop("data", None)
        return as_figure(self.main_chart(pinned, checked_options(self.scenario.plot_parameters(), options)))

    def chart_of_data(self, pinned: Self | None, options: Mapping[str, object]) -> Chart:
        """What `plot` draws when its options have `data`."""
        raise InputError(
            f"data can be drawn over the investors and the contagion, and not over the {self.scenario.name}"
        )

    def main_chart(
        self, pinned: Self | None, options: Mapping[str, object], finish: Callable[[Chart], Chart] = lambda drawn: drawn
    ) -> Chart:
        """What `plot` draws, as plain data. `finish` can add to it before its lines are labelled."""
        options = dict(options)
        pinned_run = options.pop("pinned_run", None)
        drawn = (self.without_baseline() if pinned else self).draw(**options)
        if pinned:
            behind = pinned.draw(**options | ({"shown_run": pinned_run} if pinned_run else {}))
            drawn = with_pinned(drawn, behind, what_differs(pinned.scenario, self.scenario))
        drawn = with_line_labels(finish(drawn))
        return with_band_named(drawn) if self.runs > 1 else drawn

    def ready_for(self, options: Mapping[str, object], progress: Progress) -> Self:
        """Do and cache whatever long work the chart with these options needs, so that a worker can do it."""
        return self

    def step_told_of(self, run: int, options: Mapping[str, object]) -> int | None:
        """The step that the sentence for these chart options is about, if not the one that the animation opens on."""
        return None

    def without_baseline(self) -> Self:
        """The same runs, no longer compared with those that lack an intervention. Beside a pin, it is the baseline."""
        return self

    def plot_network(self, run: int | None = None, step: int | None = None) -> Figure:
        """One run on its network, or for the school on its floor plan. A network too large to draw is sampled.

        Args:
            run: Counted from 0. By default a typical run; for the market, the first, which `plot` shows.
            step: The step to draw. By default the figure is animated, with Play, Pause and a slider.

        Returns:
            A Plotly figure.

        Example:
            >>> result = epiexp.simulate(epiexp.Investors(population=300, mean_degree=4, steps=52))
            >>> len(result.plot_network().frames)
            53
            >>> result.plot_network(run=2, step=10).layout.title.text
            'Week 10. All 300 investors, and their links.'
        """
        run = self.typical_run if run is None else self.check_run(run)
        step = Number[int | None](None, 0, self.scenario.steps, label="Step", help="").check("step", step)
        if not (animation := self.animation(run)):
            raise InputError(f"the {self.scenario.name} model has no network to draw")
        return as_figure(network.animated(animation) if step is None else network.at_step(animation, step))

    def animation(self, run: int) -> NetworkAnimation | None:
        """One run again, person by person, if the model has a network."""
        return None

    @property
    def typical_run(self) -> int:
        """The run to show when none is asked for."""
        return typical_index(np.broadcast_to(self.by_run()[next(iter(self.metrics))], self.runs))

    def run_index(self, shown_run: int | None) -> int:
        """Count a shown run from 0. None is the typical run, and a number past the last is the last."""
        return min(shown_run, self.runs) - 1 if shown_run else self.typical_run

    def outline(self) -> tuple[str, list[tuple[str, str]], list[str]]:
        title = f"{self.scenario!r}: {f'means of {self.runs:,} runs' if self.runs > 1 else 'one run'}, seed {self.seed}"
        summary = self.summary()
        return title, [(name, f"{summary[name]:.4g}") for name in self.metrics], self.notes + self.cautions

    @property
    def nbytes(self) -> int:
        """About how much memory this holds."""
        held = [*vars(self).values(), *vars(self.scenario).values()]
        return sum(getattr(value, "nbytes", 0) for value in held) + 4096

    def check_run(self, run: int) -> int:
        """The number of one of these runs, or an InputError."""
        return Number(0, 0, self.runs - 1, label="Run", help="").check("run", run)


def checked_options(declared: Parameters, options: Mapping[str, object]) -> dict[str, object]:
    """Check the options that were given to a `plot` method."""
    if unknown := options.keys() - declared.keys():
        raise invalid_value("an option of plot", min(unknown), "one of " + ", ".join(["pinned", *declared]))
    return {name: declared[name].check(name, value) for name, value in options.items()}


def typical_index(*measures: Array, fates: Booleans | None = None, unless: Booleans | bool = False) -> int:
    """Find a typical run: the first whose measures are all within a tenth of their medians, or else the nearest.

    Each array has shape (runs,). The run is from the majority in `fates`, and if possible is not marked in `unless`.
    Always taking the nearest would give another run, on another network, after each small change of a setting.
    """
    medians = np.median(measures, axis=1, keepdims=True)
    distance = (np.abs(np.subtract(measures, medians)) / np.maximum(np.abs(medians), 1e-12)).max(axis=0)
    if fates is not None and fates.mean() != 0.5:
        distance[fates != (fates.mean() > 0.5)] = np.inf
    near = distance <= max(0.1, distance.min())
    return int((2 * near - near * unless).argmax())


class HeadlineMetric(NamedTuple):
    """One of the few numbers beside a page's main chart, with its format and explanation."""

    value: float
    write: Callable[[float], str]
    meaning: str
    so_far: bool = False
    """Whether the runs end before the number reaches its final value."""
    title: str = ""
    """The number's label on a page, if not its name. Lesson files hold the names, so those cannot change."""
    on_request: bool = False
    """Whether the number is shown only in a lesson that names it."""

    @property
    def as_text(self) -> str:
        return self.write(self.value) + (" so far" if self.so_far else "")
