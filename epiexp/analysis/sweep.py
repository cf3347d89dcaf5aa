"""`sweep`: a scenario played over a range of one or two of its numeric fields."""

from __future__ import annotations

import dataclasses
import itertools
import math
import signal
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from epiexp.errors import InputError, refusal
from epiexp.models.base import RUNS, SEED, Progress, Scenario, main_figure, simulate, unwatched, within
from epiexp.parameters import Number

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

MAX_CELLS, MAX_ROWS = 40_000, 5_000_000
DEFAULT_RUNS = 5
WORTH_PROCESSES = 2
"""Fewer seconds of work than this are done before other processes could start."""
Cell = tuple[float, ...]
Figures = NDArray[np.void]
"""A record of the summary's figures for each run. Dictionaries of small arrays would take ten times the memory."""


def numeric_fields(model: type[Scenario[Any]]) -> dict[str, Number]:
    return {name: each for name, each in model.parameters().items() if isinstance(each, Number)}


def spaced(number: Number, first: float, last: float, count: int, *, logarithmic: bool = False) -> list[float]:
    """Values from first to last, rounded to what can be read and typed again."""
    values = (np.geomspace if logarithmic else np.linspace)(first, last, count)
    return [round(value) if number.whole else float(f"{value:.6g}") for value in values.tolist()]


@dataclass(eq=False)
class Sweep:
    """A grid of scenarios, and the figures of those that have been played so far."""

    scenario: Scenario[Any]
    values: dict[str, tuple[float, ...]]
    runs: int
    seed: int
    _done: dict[Cell, Figures] = field(default_factory=dict, repr=False)

    @classmethod
    def _plan(cls, scenario: Scenario[Any], fields: Mapping[str, Iterable[float]], runs: int, seed: int) -> Sweep:
        if not isinstance(scenario, Scenario):
            raise refusal("scenario", scenario, "a scenario, such as epiexp.Investors()")
        numeric, values = numeric_fields(type(scenario)), {}
        if not 1 <= len(fields) <= 2:
            raise InputError(f"a sweep varies one or two fields, such as beta=[0.1, 0.2], not {len(fields)}")
        for name, given in fields.items():
            if name not in numeric:
                raise refusal("a swept field", name, "one of " + ", ".join(numeric))
            listed = list(itertools.islice(given, MAX_CELLS + 1)) if isinstance(given, Iterable) else []
            if not listed or not all(np.isscalar(value) for value in listed):
                raise refusal(name, given, "a list of numbers")
            values[name] = tuple(sorted({numeric[name].check(name, value) for value in listed}))
        planned = cls(scenario, values, RUNS.check("runs", runs), SEED.check("seed", seed))
        if (cells := math.prod(map(len, values.values()))) > MAX_CELLS or cells * planned.runs > MAX_ROWS:
            raise InputError(
                f"a sweep has at most {MAX_CELLS:,} cells and {MAX_ROWS:,} runs in all; this has {cells:,} cells"
            )
        return planned

    @property
    def complete(self) -> bool:
        return len(self._done) == len(self._cells)

    def table(self) -> pd.DataFrame:
        """A row for each finished cell and run: the fields' values, `run`, and every figure of the summary."""
        import pandas as pd

        cells = [cell for cell in self._cells if cell in self._done]
        where = {name: np.repeat([cell[at] for cell in cells], self.runs) for at, name in enumerate(self.values)}
        figures = {name: np.ravel([self._done[cell][name] for cell in cells]) for name in self.scenario._figures}
        return pd.DataFrame(where | {"run": np.tile(np.arange(self.runs), len(cells))} | figures | where)

    def summary(self) -> list[dict[str, float]]:
        """For each finished cell: the fields' values, and the figures' means over the runs."""
        return self.table().drop(columns="run").groupby(list(self.values), as_index=False).mean().to_dict("records")

    def plot(self, figure: str | None = None) -> Figure:
        """One figure of the summary: a curve with a band for one field, and a heat map for two."""
        return main_figure(self, self._checked_figure(figure))

    def _checked_figure(self, figure: str | None) -> str:
        if figure not in (None, *self.scenario._figures):
            raise refusal("figure", figure, "one of " + ", ".join(self.scenario._figures))
        return figure or next(iter(self.scenario._figures))

    @property
    def _cells(self) -> list[Cell]:
        return list(itertools.product(*self.values.values()))

    def _scenario_at(self, cell: Cell) -> Scenario[Any]:
        changes: dict[str, Any] = dict(zip(self.values, cell, strict=True))
        return dataclasses.replace(self.scenario, **changes)

    def _seconds(self) -> float:
        """This also meets any cell whose settings clash, before the work starts."""
        return sum(self._scenario_at(cell)._seconds(self.runs) for cell in self._cells)

    def _grid(self, figure: str) -> NDArray[np.float64]:
        """By each field and then by run, with NaN where a cell has not been played."""
        rows = [self._done[cell][figure] if cell in self._done else np.full(self.runs, np.nan) for cell in self._cells]
        return np.reshape(rows, (*map(len, self.values.values()), self.runs))

    def _parts(self) -> list[list[Cell]]:
        """The cells that are left, in tasks of a third of a second or so."""
        cells = self._cells
        size = max(min(int(0.3 * len(cells) / self._seconds()), len(cells) // 16), 1)
        left = [cell for cell in cells if cell not in self._done]
        return [left[first : first + size] for first in range(0, len(left), size)]

    def _task(self, part: list[Cell]) -> tuple[tuple[Scenario[Any], ...], int, int]:
        return tuple(map(self._scenario_at, part)), self.runs, self.seed

    def _play_in_turn(self, progress: Progress, play: Callable[..., Figures]) -> None:
        """Play the cells that are left. If `progress` stops this, what was done is kept."""
        cells = len(self._cells)
        for part in self._parts():
            report = within(progress, range(len(self._done), len(self._done) + len(part)), cells)
            self._done.update(zip(part, play(*self._task(part), progress=report), strict=True))
        progress(1.0)

    def _play_on(self, executor: Executor, progress: Progress) -> None:
        cells = len(self._cells)
        tasks = {executor.submit(play_cells, *self._task(part), unwatched): part for part in self._parts()}
        try:
            for task in as_completed(tasks):
                self._done.update(zip(tasks[task], task.result(), strict=True))
                progress(len(self._done) / cells)
        finally:
            for task in tasks:
                task.cancel()


def play_cells(scenarios: Sequence[Scenario[Any]], runs: int, seed: int, progress: Progress) -> Figures:
    cells = np.empty((len(scenarios), runs), [(name, float) for name in scenarios[0]._figures])
    for at, scenario in enumerate(scenarios):
        by_run = simulate(scenario, runs, seed, progress=within(progress, range(at, at + 1), len(scenarios)))._by_run()
        for name in scenario._figures:
            cells[at][name] = by_run[name]
    return cells


def sweep(
    scenario: Scenario[Any],
    *,
    runs: int = DEFAULT_RUNS,
    seed: int = SEED.default,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **fields: Iterable[float],
) -> Sweep:
    """Play a scenario at every combination of some fields' values, as in `sweep(Investors(), beta=[0.1, 0.2])`.

    Every cell uses the same seed, so the table does not depend on who plays which. By default the work goes to
    all cores. After Ctrl-C, the cells that were finished are returned, with a warning.
    """
    planned, report = Sweep._plan(scenario, fields, runs, seed), progress or unwatched
    if executor is not None and not hasattr(executor, "submit"):
        raise refusal("executor", executor, "a concurrent.futures executor")
    try:
        if executor is not None:
            planned._play_on(executor, report)
        elif planned._seconds() < WORTH_PROCESSES:
            planned._play_in_turn(report, play_cells)
        else:
            _play_on_all_cores(planned, report)
    except KeyboardInterrupt:
        warnings.warn(
            f"The sweep was stopped after {len(planned._done):,} of {len(planned._cells):,} cells.", stacklevel=2
        )
    return planned


def _play_on_all_cores(planned: Sweep, progress: Progress) -> None:
    # Unlike the standard pool, loky's needs no `if __name__ == "__main__"` in the caller's script.
    from loky import ProcessPoolExecutor, cpu_count

    pool = ProcessPoolExecutor(cpu_count(), initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN))
    try:
        planned._play_on(pool, progress)
    finally:
        pool.shutdown(kill_workers=not planned.complete)
