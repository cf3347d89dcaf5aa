"""What every model has in common: a scenario goes into `simulate`, and a result comes out."""

from __future__ import annotations

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import singledispatch
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from epiexp.errors import InputError, refusal
from epiexp.parameters import Choice, Number, Parameter

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

Progress = Callable[[float], object]
"""Called with the share of the work that is done. An exception from it stops the work."""

MAX_TABLE_ROWS = 20_000_000
SEED = Number(
    1,
    0,
    2**53 - 1,
    label="Seed",
    help="Fixes the random draws: the same seed gives the same result anywhere.",
)
RUNS = Number(
    20, 1, 100_000, stops=(1, 2, 3, 5, 10, 20, 30, 50, 100, 200), label="Runs",
    help="How many times the scenario is played, each time with other random draws.",
)  # fmt: skip

# Freeing one large block makes glibc keep smaller ones for reuse, and not hand them back to the system after
# every step. That nearly halves the time of a school run.
np.empty(16_000_000, np.uint8)

R = TypeVar("R", bound="Result")


@dataclass(frozen=True, kw_only=True)
class Scenario(ABC, Generic[R]):
    """The settings of one model, checked on creation."""

    name: ClassVar[str]
    """The model's command and page."""
    engines: ClassVar[dict[str, str]] = {"epiexp": "epiexp"}
    presets: ClassVar[dict[str, dict[str, Any]]] = {}
    chart_parameters: ClassVar[dict[str, Parameter]] = {}
    """What `Result.plot` takes."""
    _figures: ClassVar[dict[str, tuple[str, bool]]]
    """The summary's keys, the main one first, each with its name in words and whether it is a share."""
    default_runs: ClassVar[int] = RUNS.default

    def __post_init__(self) -> None:
        for name, parameter in self.parameters().items():
            object.__setattr__(self, name, parameter.check(name, getattr(self, name)))

    @classmethod
    def preset(cls, name: str, **changes: Any) -> Self:
        """One of the settings in `presets`, with any changes."""
        if not isinstance(name, str) or name not in cls.presets:
            raise refusal("preset", name, "one of " + (", ".join(cls.presets) or "this model's, and it has none"))
        return cls(**cls.presets[name] | changes)

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        """The declaration of each field, by name."""
        return {field.name: field.metadata["parameter"] for field in dataclasses.fields(cls)}

    @classmethod
    def run_parameters(cls) -> dict[str, Parameter]:
        """The declarations of what `simulate` takes besides the scenario."""
        return {"runs": dataclasses.replace(RUNS, default=cls.default_runs), "seed": SEED}

    @classmethod
    def engine_parameter(cls) -> Choice:
        return Choice("epiexp", cls.engines, label="Engine", help="The code that plays the rules.")

    @property
    @abstractmethod
    def _rows_per_run(self) -> int:
        """The length of one run's table."""

    @abstractmethod
    def _seconds(self, runs: int) -> float:
        """A rough, high estimate of the time that the runs take, for bounding what a page accepts."""

    @property
    def _too_large_for_a_page(self) -> bool:
        """Whether it needs more memory than a shared server can spare, however few the runs."""
        return False

    @abstractmethod
    def _simulate(self, runs: int, seed: int, engine: str, progress: Progress) -> R: ...


@dataclass(frozen=True, eq=False)
class Result(ABC):
    """The runs of a scenario, with everything that made them."""

    scenario: Any
    runs: int
    seed: int
    engine: str

    @abstractmethod
    def table(self) -> pd.DataFrame:
        """Every step of every run, as a tidy table."""

    @abstractmethod
    def _by_run(self) -> dict[str, Any]:
        """Each figure of the summary: an array by run, or one number for all."""

    def summary(self) -> dict[str, float]:
        """The headline figures, as means over the runs."""
        return {name: float(np.mean(each)) if np.ndim(each) else each for name, each in self._by_run().items()}

    @property
    def notes(self) -> list[str]:
        """Where the scenario could not be played quite as asked, in plain words."""
        return []

    def plot(self, *, pinned: Self | None = None, **options: Any) -> Figure:
        """The model's main chart, with the curves of a `pinned` result as ghosts."""
        declared = self.scenario.chart_parameters
        for name in options.keys() - declared.keys():
            raise refusal("an option of plot", name, "one of " + ", ".join(["pinned", *declared]))
        if pinned is not None and type(pinned) is not type(self):
            raise refusal("pinned", pinned, "a result of the same model")
        return main_figure(self, pinned, **{name: declared[name].check(name, value) for name, value in options.items()})

    @property
    def _nbytes(self) -> int:
        held = [*vars(self).values(), *vars(self.scenario).values()]
        return sum(getattr(value, "nbytes", 0) for value in held) + 4096

    def _check_run(self, run: int) -> int:
        return Number(0, 0, self.runs - 1, label="Run", help="").check("run", run)


@singledispatch
def main_figure(result: object, *details: Any, **options: Any) -> Figure:
    """`epiexp.figures` registers each model's chart here, so that no model imports a figure."""
    raise NotImplementedError(f"no figure is registered for {type(result).__name__}")


def simulate(
    scenario: Scenario[R],
    runs: int | None = None,
    seed: int = SEED.default,
    *,
    engine: str = "epiexp",
    progress: Progress | None = None,
) -> R:
    """Play a scenario `runs` times (by default, as often as its page does).

    The same scenario and seed give the same result in any process, and run k does not change when
    more runs are asked for. `progress` is called with the share of the work that is done.
    """
    if not isinstance(scenario, Scenario):
        raise refusal("scenario", scenario, "a scenario, such as epiexp.Investors()")
    runs = RUNS.check("runs", scenario.default_runs if runs is None else runs)
    seed = SEED.check("seed", seed)
    engine = scenario.engine_parameter().check("engine", engine)
    if (rows := runs * scenario._rows_per_run) > MAX_TABLE_ROWS:
        raise InputError(f"runs and steps give a table of {rows:,} rows; the limit is {MAX_TABLE_ROWS:,}")
    return scenario._simulate(runs, seed, engine, progress or unwatched)


def stream(seed: int, run: int, purpose: int = 0) -> np.random.Generator:
    """Random numbers that depend on nothing but the seed, the run and what they are for."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(run, purpose)))


def batches(runs: int, size: int) -> list[range]:
    """Runs in groups to be played side by side, which spreads NumPy's cost per call over them."""
    size = max(size, 1)
    return [range(first, min(first + size, runs)) for first in range(0, runs, size)]


def unwatched(done: float) -> None:
    """The `Progress` of work that nobody follows."""


def within(progress: Progress, part: range, parts: int) -> Progress:
    """Progress through some parts of a job, reported as progress through all of it."""
    return lambda done: progress((part.start + done * len(part)) / parts)


def head_count(fraction: float, population: int) -> int:
    """The nearest whole number of people. Halves round up, even those that floats miss by a hair."""
    return math.floor(round(fraction * population, 6) + 0.5)


def tidy(axes: dict[str, NDArray[Any]], columns: dict[str, Any]) -> pd.DataFrame:
    """A table with a row for each combination of the axes, from arrays with a dimension for each."""
    import pandas as pd  # slow to import, and no chart needs it

    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    shape = [len(axis) for axis in axes.values()]
    flat = {name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()}
    return pd.DataFrame(flat, index=index).reset_index()
