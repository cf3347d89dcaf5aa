"""A scenario as the stage shows it. Nothing is simulated until something asks for a result."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, TypeVar, cast

from epiexp.analysis.recipes import Recipe
from epiexp.charts.animation import NetworkAnimation
from epiexp.charts.points import DataPoints, with_points
from epiexp.charts.style import Chart, without_bands
from epiexp.core.caching import cached, cached_property
from epiexp.core.progress import Progress, no_progress
from epiexp.core.scenario import Scenario
from epiexp.models import costs
from epiexp.models.catalogue import model_of
from epiexp.models.model import Model, R, S
from epiexp.models.result import HeadlineMetric, Result
from epiexp.networks.network import Network
from epiexp.pictures.packing import PackedAnimation, pack
from epiexp.ui.hosting.simulations import cached_simulation, progress_bar, refuse_if_long, run_replay, run_simulation
from epiexp.ui.hosting.workers import run_job

T = TypeVar("T")

Animator = tuple[Callable[..., NetworkAnimation], *tuple[int, ...]]
"""A function of a result and a run, and any further arguments."""


@dataclass
class SimulationView(Generic[S, R]):
    """A scenario with its runs and seed, which gives the stage its sentence, charts and networks on demand."""

    model: Model[S, R]
    scenario: S
    runs: int
    seed: int
    shown_run: int | None = None
    options: Mapping[str, object] = field(default_factory=dict)
    """What `Result.plot` takes."""
    notes: list[str] = field(default_factory=list)
    pinned: "SimulationView[S, R] | None" = None
    """The scenario that this one is compared with, on the same seeds."""
    progress: Progress | None = None
    """By default, long work gets a progress bar."""
    shared: bool = True
    """Whether its result goes into the cache that all visitors share."""
    points: DataPoints | None = None
    """Data to draw over the curves."""
    bands: bool = True
    """Whether the other runs are shaded. A page with no caption to explain that leaves them out."""

    def key(self) -> Hashable:
        """All that its picture depends on. It holds no reference to a visitor's network."""
        given = self.scenario.non_defaults().items()
        values = tuple((name, value.digest if isinstance(value, Network) else value) for name, value in given)
        pinned = self.pinned and self.pinned.key()
        shown = self.shown_run, tuple(self.options.items()), self.points, self.bands
        return self.model.name, values, self.runs, self.seed, shown, pinned

    def detached(self) -> "SimulationView[S, R]":
        """A copy that holds nothing of a page, so that it can go to a worker."""
        return SimulationView(
            self.model,
            self.scenario,
            self.runs,
            self.seed,
            self.shown_run,
            self.options,
            pinned=self.pinned and self.pinned.detached(),
            progress=no_progress,
            points=self.points,
            bands=self.bands,
        )

    def seconds(self) -> float:
        """An estimate of the time that its picture takes."""
        return sum(costs.seconds(each, self.runs_charted) + costs.animation_seconds(each) for each in self.scenarios())

    @cached_property
    def result(self) -> R:
        if self.model.simulate_animated and self.runs_charted == self.runs:
            return self.charted
        simulate = cached_simulation if self.shared else run_simulation
        return cast(R, self._work(partial(simulate, self.scenario, self.runs, self.seed)))

    @property
    def runs_charted(self) -> int:
        """A chart of one run does not wait for the later ones."""
        return min(self.shown_run or 1, self.runs) if self.model.simulate_animated else self.runs

    @cached_property
    def charted(self) -> R:
        return self._animated[0] if self.model.simulate_animated else self.result

    def adopt(self, charted: R) -> None:
        """Take the result that a worker simulated for its picture, so that the page need not ask for it again."""
        vars(self)["charted" if self.model.simulate_animated else "result"] = charted

    def forget_results(self) -> None:
        """Let go of all that it has worked out, which it would then ask the caches for again."""
        for name in list(vars(self)):
            if isinstance(getattr(type(self), name, None), cached_property):
                delattr(self, name)
        if self.pinned:
            self.pinned.forget_results()

    @property
    def run(self) -> int:
        """The run on the network, counted from 0."""
        return min(self.shown_run, self.runs) - 1 if self.shown_run else self.charted.typical_run

    @property
    def chart_options(self) -> Mapping[str, object]:
        """`options` with the network's run, so that the sentence, the numbers and the chart tell of the same one."""
        follows_run = "shown_run" in self.scenario.chart_parameters and not self.model.simulate_animated
        return {**self.options, "shown_run": self.run + 1} if follows_run else self.options

    @cached_property
    def described(self) -> R:
        """The result that the words are about. With a pin, they compare it with nothing else."""
        return self.charted.without_baseline() if self.pinned else self.charted

    def sentence(self) -> str:
        return self.model.sentence(self.described, **self.chart_options)

    def headline_metrics(self) -> Mapping[str, HeadlineMetric]:
        metrics = self.model.headline_metrics(self.described, **self.chart_options)
        return {name: each for name, each in metrics.items() if not each.on_request}

    def caption(self) -> str:
        """How to read the chart, as Markdown."""
        return self.model.caption(self.described, **self.chart_options)

    def chart(self) -> Chart:
        chart = self.charted.main_chart(self.pinned.charted if self.pinned else None, self.chart_options)
        if not self.bands:
            chart = without_bands(chart)
        return with_points(chart, self.points) if self.points else chart

    @property
    def parts(self) -> Mapping[str, "SimulationView[S, R]"]:
        """What stands side by side, by title."""
        return {"": self}

    def scenarios(self) -> list[S]:
        """The parts' scenarios. Unlike `parts`, asking for them does not settle the number of runs."""
        return [self.scenario]

    def charts(self) -> list[Chart]:
        """One for each part."""
        return [self.chart()]

    def titles(self) -> list[str]:
        return [""]

    def animation(self, animator: Animator | None = None) -> NetworkAnimation | None:
        return run_replay(partial(_animate, animator), self.charted, self.run)

    def packed_animation(self, animator: Animator | None = None) -> PackedAnimation | None:
        if self.model.simulate_animated:
            return self._animated[1]
        return run_replay(partial(_animate_and_pack, animator), self.result, self.run)

    @cached_property
    def _animated(self) -> tuple[R, PackedAnimation]:
        simulate = _cached_with_animation if self.shared else _simulate_with_animation
        job = partial(simulate, self.scenario, self.runs_charted, self.seed, tuple(self.options.items()))
        return cast(tuple[R, PackedAnimation], self._work(job))

    def _work(self, job: Callable[..., T]) -> T:
        if self.progress:
            return job(progress=self.progress)
        refuse_if_long(Recipe(self.scenario, self.runs, self.seed))
        with progress_bar("Simulating…") as progress:
            return job(progress=progress)


def _animate(animator: Animator | None, result: Result[Scenario], run: int) -> NetworkAnimation | None:
    return animator[0](result, run, *animator[1:]) if animator else result.animation(run)


def _animate_and_pack(animator: Animator | None, result: Result[Scenario], run: int) -> PackedAnimation | None:
    animation = _animate(animator, result, run)
    return pack(animation) if animation else None


def _simulate_with_animation(
    scenario: Scenario,
    runs: int,
    seed: int,
    options: tuple[tuple[str, object], ...],
    *,
    progress: Progress = no_progress,
) -> tuple[Result[Scenario], PackedAnimation]:
    def job(report: Progress) -> tuple[Result[Scenario], PackedAnimation]:
        simulate = model_of(scenario).simulate_animated
        assert simulate
        result, animation = simulate(scenario, runs, seed, report, **dict(options))
        return result, pack(animation)

    seconds = costs.seconds(scenario, runs) + costs.layout_seconds(scenario)
    return run_job(job, progress, seconds=seconds, megabytes=costs.megabytes(scenario, runs))


_cached_with_animation = cached(8, size=lambda both: both[0].nbytes + both[1].nbytes)(_simulate_with_animation)
