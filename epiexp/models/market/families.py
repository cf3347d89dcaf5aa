"""Track families of memes: the copies that descend from one first or fresh idea.

Simulating a run again is cheaper than keeping every run in such detail.
"""

import math

import numpy as np

from epiexp.core.arrays import Integers
from epiexp.models.market.runs import MarketBatch
from epiexp.models.market.statistics import MarketStatistics

FAMILY_SNAPSHOTS = 500


def families(result: MarketStatistics, run: int, stock: int) -> tuple[Integers, Integers]:
    """Simulate a run again, and return evenly spaced steps with each trader's family, shape (those steps, traders)."""
    traders, steps = result.scenario.traders, result.scenario.steps
    every = math.ceil(steps / FAMILY_SNAPSHOTS)
    family, snapshots = np.arange(traders), {}
    # Families are numbered in order of birth: by turn, and then by trader. The first memes are born at turn 0.
    turns_played = 0
    for turn in MarketBatch(result.scenario, result.seed, range(run, run + 1)).turns():
        if turn.step > 0:
            turns_played += 1
        if turn.stock == stock:
            family[turn.receivers] = family[turn.senders]
            family[turn.innovators] = turns_played * traders + turn.innovators
            if turn.step % every == 0 or turn.step == steps:
                snapshots[turn.step] = family.copy()
    return np.array(list(snapshots)), np.array(list(snapshots.values()))
