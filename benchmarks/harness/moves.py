"""The sliders that visitors move, and a check of the charts that they get back."""

from functools import cache
from typing import NamedTuple

from benchmarks.harness.visitor import Rerun, curves_of
from epiexp import simulate
from epiexp.core.parameters import Number
from epiexp.core.scenario import Scenario
from epiexp.models.catalogue import MODELS
from epiexp.pictures.packing import to_json

SLIDERS = {"investors": "beta", "school": "p1", "market": "connection_probability", "contagion": "beta"}
"""The setting that is dragged on each model's page."""


class Move(NamedTuple):
    """A slider's release: the page and the seed, the slider's position, and the answer."""

    page: str
    seed: int
    position: int
    rerun: Rerun


@cache
def scenario_at(page: str, position: int) -> Scenario:
    model, name = MODELS[page].scenario, SLIDERS[page]
    number = model.parameters()[name]
    assert isinstance(number, Number)
    return model.of({name: number.positions[position]})


def wrong_charts(moves: list[Move]) -> int:
    """Compare each chart on a model's page with what Python gives for that visitor's own scenario and seed."""

    def expected(move: Move) -> str:
        runs = 1 if MODELS[move.page].simulate_animated else None
        result = simulate(scenario_at(move.page, move.position), runs, move.seed)
        return to_json(result.main_chart(None, {"shown_run": result.typical_run + 1}))

    return sum(expected(move) != curves_of(move.rerun.picture) for move in moves)
