"""Animate a market run on its network: traders by their optimism, and some of each step's copies."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from epiexp.charts import network_layout, style
from epiexp.charts.animation import NetworkAnimation, NetworkLayout
from epiexp.charts.style import Style
from epiexp.core.arrays import Integers
from epiexp.models.market.runs import MarketBatch, Turn, network_of
from epiexp.models.market.scenario import Market
from epiexp.networks import layouts
from epiexp.networks.kinds import KINDS
from epiexp.networks.layouts import Points
from epiexp.networks.network import Network

BELIEF_STYLES = [
    Style("Belief far below the price", style.BLUE, shape="triangle-down"),
    Style("Below", style.SKY, shape="triangle-down"),
    Style("Near", style.GREY),
    Style("Above", style.AMBER, shape="triangle-up"),
    Style("Far above", style.VERMILION, shape="triangle-up"),
]
BELIEF_BIN_EDGES = (0.9, 0.98, 1.02, 1.1)
COPIES_DRAWN_PER_STEP = 12


class BeliefRecorder:
    """An `Observer` that records the beliefs and copies of one run and one company, to animate them."""

    def __init__(self, scenario: Market, seed: int, run: int, stock: int) -> None:
        self.scenario, self.run, self.stock = scenario, run, stock
        self.people, self.layout = _lay_out_traders(scenario, network_of(scenario, seed, run))
        self.belief_bins = np.empty((scenario.steps + 1, len(self.people)), np.uint8)
        self.copied_from = np.empty(self.belief_bins.shape, np.int16)
        """The drawn trader whom each one copied, or -1 if there is none, shape (steps + 1, drawn traders)."""

    def __call__(self, batch: range, turns: Sequence[Turn]) -> None:
        turns = [turn for turn in turns if turn.stock == self.stock]
        if self.run not in batch or not turns:
            return
        row, steps = batch.index(self.run), [turn.step for turn in turns]
        drawn = self.people + row * self.scenario.traders
        place = np.full(len(batch) * self.scenario.traders, -1, np.int16)
        place[drawn] = np.arange(len(drawn))
        senders = np.full((len(turns), len(place)), -1, np.int16)
        for copied_from, turn in zip(senders, turns, strict=True):
            copied_from[turn.receivers] = place[turn.senders]  # Of several copies, the last wins, as in the engine.
        self.copied_from[steps] = senders.take(drawn, axis=1)
        beliefs = np.concatenate([turn.beliefs for turn in turns]).reshape(len(turns), -1).take(drawn, axis=1)
        optimism = beliefs / np.array([turn.prices[row] for turn in turns], float)[:, None]
        self.belief_bins[steps] = np.sum([optimism >= edge for edge in BELIEF_BIN_EDGES], axis=0, dtype=np.uint8)

    def animation(self) -> NetworkAnimation:
        copies = np.flatnonzero(self.copied_from >= 0)
        one_in = math.ceil(len(copies) / (COPIES_DRAWN_PER_STEP * len(self.copied_from))) or 1
        steps, receivers = np.divmod(copies[::one_in], len(self.people))
        caption = f"Who values the stock below or above its price. {self.layout.caption}"
        return NetworkAnimation(
            layout=replace(self.layout, caption=caption),
            styles=BELIEF_STYLES,
            states=self.belief_bins,
            arrows=np.column_stack([steps, self.copied_from[steps, receivers], receivers]),
            arrow_style=Style("Just copied (a sample)" if one_in > 1 else "Just copied", style.PURPLE),
            unit="Step",
            start=min(30, self.scenario.steps),
        )


def traders(scenario: Market, seed: int, run: int) -> NetworkAnimation:
    """Simulate one run again, and animate its traders' beliefs about the first company."""
    recorder, batch = BeliefRecorder(scenario, seed, run, 0), range(run, run + 1)
    for chunk in MarketBatch(scenario, seed, batch).chunks():
        recorder(batch, chunk)
    return recorder.animation()


def _lay_out_traders(scenario: Market, network: Network) -> tuple[Integers, NetworkLayout]:
    """Choose the traders to draw, and return them with their layout."""
    kind, first_share = KINDS.get(str(scenario.network)), scenario.blocks[0][0] / scenario.traders

    def side_by_side(subnetwork: Network) -> Points:
        left = math.ceil(round(first_share * subnetwork.nodes, 6))
        return layouts.separate_groups(subnetwork, [left, subnetwork.nodes - left])

    note, aspect = "", NetworkLayout.aspect
    if scenario.network == "groups":
        kind, note, aspect = KINDS["random"]._replace(layout=side_by_side), " Group 1 is on the left.", (1.5, 2.4)
    elif scenario.network == "influencers":
        kind = KINDS["random"]._replace(layout=layouts.disc, sample=lambda _, count: np.arange(count))
    options = kind.shape(scenario) if kind else ()
    nouns = "trader", "traders"
    people, layout = network_layout.lay_out_network(network, kind, options, scenario.steps, nouns, np.empty(0, int))
    return people, replace(layout, caption=layout.caption + note, aspect=aspect)
