"""A market run, animated: traders by optimism and wealth, and each step's copies as arrows."""

import numpy as np

from epiexp.charts import style
from epiexp.charts.scene import Arrows, Scene
from epiexp.charts.style import Style
from epiexp.core.arrays import Integers
from epiexp.core.streams import stream
from epiexp.models.market.outcome import MarketOutcome
from epiexp.models.market.plots import PRICE
from epiexp.models.market.replay import replay
from epiexp.models.market.runs import network_of
from epiexp.networks import layouts
from epiexp.networks.kinds import KINDS
from epiexp.networks.network import Network

DRAWN_TRADERS, DRAWN_LINKS = 300, 1_000
MOODS = [
    Style("Over 10% below the price", style.BLUE, shape="down"),
    Style("Below", style.SKY, shape="down"),
    Style("Within 2%", style.GREY),
    Style("Above", style.AMBER, shape="up"),
    Style("Over 10% above", style.VERMILION, shape="up"),
]
MOOD_EDGES = (0.9, 0.98, 1.02, 1.1)


def traders(result: MarketOutcome, run: int = 0, stock: int = 0) -> Scene:
    scenario = result.scenario
    network = network_of(scenario, result.seed, run)
    shown = np.sort(stream(result.seed, run).permutation(network.nodes)[:DRAWN_TRADERS])
    if scenario.network == "influencers":
        shown = np.arange(len(shown))  # the followers are all alike, and the influencers come first
    beliefs, wealth, copies = replay(result, run, stock, shown)
    price = result.ledger.price[run, :, stock]
    among = Network(network.adjacency[shown][:, shown], network.directed)
    few_links = among.links <= DRAWN_LINKS

    who = "" if len(shown) == network.nodes else f"A sample of {len(shown)} of the {network.nodes:,} traders. "
    links = "" if few_links else f" The {among.adjacency.nnz:,} one-way links are too many to draw."
    sides = {"groups": " Group 1 is on the left.", "influencers": " Influencers are in the middle."}
    return Scene(
        caption=(
            f"{who}Colour shows the price that each trader believes in, and area their wealth against the others'."
            f"{sides.get(str(scenario.network), '')}{links}"
        ),
        points=_places(result, among, shown, few_links),
        names=[str(name) if network.names else f"Trader {name}" for name in network.name_of(shown)],
        styles=MOODS,
        states=np.digitize(beliefs / price[:, None], MOOD_EDGES),
        sizes=np.sqrt(wealth / np.maximum(wealth.mean(axis=1, keepdims=True), 1)).clip(0.3, 3),
        links=among.ends() if few_links else None,
        link_opacity=0.08,
        arrows=Arrows(*copies.T),
        arrow_label="Copied in this step",
        arrow_opacity=0.2 if len(copies) > 30 * scenario.steps else 0.6,
        curves=[(PRICE, price / 100)],
        curve_format="dollars",
        unit="Step",
        start=min(30, scenario.steps),
        radius=min(0.03, (0.17 if few_links else 0.24) / np.sqrt(len(shown))),
        aspect=(1, 2.4),
    )


def _places(result: MarketOutcome, among: Network, shown: Integers, few_links: bool) -> layouts.Points:
    scenario = result.scenario
    if scenario.network == "groups":
        first = int((shown < scenario.blocks[0][0]).sum())
        discs = layouts.disc(first), layouts.disc(len(shown) - first) + np.array([1.1, 0])
        return np.vstack(discs) / (2.1, 1)
    if (kind := KINDS.get(str(scenario.network))) and kind.layout is not layouts.springs:
        return kind.layout(among)
    sparse = few_links and among.links and scenario.network != "influencers"
    return layouts.springs(among) if sparse else layouts.disc(len(shown))
