"""Compare the same traders, with the same mean number of links, on each kind of network."""

import math
from collections.abc import Mapping, Sequence

from epiexp.charts.style import Chart
from epiexp.models.market import plots
from epiexp.models.market.cycles import count_cycles
from epiexp.models.market.result import MarketResult
from epiexp.models.market.scenario import NETWORKS, Market
from epiexp.models.model import NetworkComparison
from epiexp.networks.network import Network

CAPTION = (
    "The same traders, with about the same number of links, in one run on each kind of network. Below each is its "
    "price by step, with booms shaded amber and busts blue."
)
MIXING = 0.1
"""The share of links that join the two groups, as far as there is room within them."""


def scenarios(market: Market) -> dict[str, Market]:
    """Make a variant of the market with about as many links for each kind of network, keyed by its label."""
    p = min(market.links / max(market.traders * (market.traders - 1), 1), 1.0)
    if isinstance(market.network, Network):
        return {"This network": market, "Random": market.changed({"network": "random", "connection_probability": p})}
    within = min(2 * p * (1 - MIXING), 1.0)
    same_density = {
        "connection_probability": round(p, 6),
        **dict.fromkeys(("p11", "p22"), within),
        **dict.fromkeys(("p12", "p21"), 2 * p - within),
        "split": 0.5,
        # k influencers among N traders have about 2kN − k² links.
        "influencers": max(round(market.traders * (1 - math.sqrt(1 - p))), 1),
    }
    labels = NETWORKS | {"influencers": "Influencers"}
    others = {label: market.changed(same_density | {"network": kind}) for kind, label in labels.items()}
    return others | {labels[market.network]: market}


def charts(results: Sequence[MarketResult], **shown: int) -> list[Chart]:
    return plots.small_charts([result.shown_price(**shown) for result in results])


def outcome(result: MarketResult, **shown: int) -> str:
    """Write the shown run's number of cycles, such as "3 cycles"."""
    cycles = count_cycles(result.shown_price(**shown))
    return "1 cycle" if cycles == 1 else f"{cycles} cycles"


def sentence(results: Mapping[str, MarketResult], **shown: int) -> str:
    cycles = sorted((count_cycles(result.shown_price(**shown)), label.lower()) for label, result in results.items())
    (fewest, fewest_label), (most, most_label) = cycles[0], cycles[-1]
    if fewest == most:
        return f"The price has {outcome(next(iter(results.values())), **shown)} of boom and bust on each network."
    return (
        f"In this run, the price has from {fewest} ({fewest_label}) to {most} ({most_label}) cycles of boom and bust, "
        "on about equally many links."
    )


NETWORK_COMPARISON = NetworkComparison[Market, MarketResult](
    scenarios=scenarios, charts=charts, outcome=outcome, sentence=sentence, caption=lambda runs: CAPTION
)
