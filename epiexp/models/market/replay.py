"""One run again, trader by trader. That is cheaper than keeping every run in such detail."""

from typing import NamedTuple

import numpy as np

from epiexp.core.arrays import Floats, Integers
from epiexp.models.market.outcome import MarketOutcome
from epiexp.models.market.runs import Exchange

FAMILY_SNAPSHOTS = 500


class Replay(NamedTuple):
    """For some traders and one company, by step and trader."""

    beliefs: Integers
    wealth: Floats
    copies: Integers
    """Rows of step, sender and receiver, for the copies among these traders that won."""


def replay(result: MarketOutcome, run: int, stock: int, traders: Integers) -> Replay:
    exchange = Exchange(result.scenario, result.seed, range(run, run + 1))
    shape = (result.scenario.steps + 1, len(traders))
    beliefs, wealth, copies = np.empty(shape, np.int64), np.empty(shape), []
    position = np.full(result.scenario.traders, -1)
    position[traders] = np.arange(len(traders))
    for turn in exchange.turns():
        wealth[turn.step] = exchange.wealth()[0, traders]
        if turn.stock == stock:
            beliefs[turn.step] = turn.beliefs[0, traders]
            heard = np.full(len(position), -1)
            heard[turn.receivers] = position[turn.senders]
            receivers = np.flatnonzero(heard[traders] >= 0)
            copies.append(np.column_stack([np.full_like(receivers, turn.step), heard[traders[receivers]], receivers]))
    return Replay(beliefs, wealth, np.vstack(copies))


def families(result: MarketOutcome, run: int, stock: int) -> tuple[Integers, Integers]:
    """Some steps, and each trader's family of memes at each of them."""
    exchange = Exchange(result.scenario, result.seed, range(run, run + 1))
    every = -(-result.scenario.steps // FAMILY_SNAPSHOTS)
    snapshots = {
        turn.step: exchange.companies[stock].memes.family[0].copy()
        for turn in exchange.turns()
        if turn.stock == stock and (not turn.step % every or turn.step == result.scenario.steps)
    }
    return np.array(list(snapshots)), np.array(list(snapshots.values()))
