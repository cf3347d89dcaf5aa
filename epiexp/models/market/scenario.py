"""The market model's parameters, and what follows directly from them."""

from typing import ClassVar

from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Number, log_stops
from epiexp.core.scenario import ParameterGroup, Scenario, head_count
from epiexp.networks.kinds import KINDS, LABELS, REWIRING, NetworkChoice
from epiexp.networks.network import MAX_LINKS, Network

OPENING_PRICE, OPENING_SHARES = 1_000, 5_000
PRICE_SPREAD, MAX_VOLUME = 100, 1_000
DIRECTED_NETWORKS = {"random": "One group", "groups": "Two groups", "influencers": "A few influencers"}
"""The market's own kinds of network. They have one-way links, and replace any shared kind of the same name."""
NETWORKS = LABELS | DIRECTED_NETWORKS
MAX_TRADERS, MAX_RUNS_TIMES_TRADERS = 100_000, 50_000_000
PROBABILITY_STOPS = (0.0, *log_stops(0.001, 1.0))


def _group_link_probability(default: float, label: str, symbol: str) -> float:
    return Number(
        default, 0.0, 1.0, stops=PROBABILITY_STOPS, label=label, symbol=symbol,
        help="With two groups, the chance of each such one-way link.",
        applies=lambda scenario: scenario.network == "groups",
    ).field()  # fmt: skip


class ChartOptions(ParameterGroup):
    """The run and the company that the market's charts show."""

    shown_run: int = Number(
        1, 1, 100_000, label="Run shown", help="Counted from 1. An average of runs has no cycles."
    ).field()
    shown_stock: int = Number(1, 1, 5, label="Company shown", help="The company whose price the charts follow.").field()


class Market(Scenario):
    """Price memes among traders: booms and busts that come from the network. It forecasts nothing.

    Each trader buys or sells on a belief about the price, and beliefs that have just made money are copied.

    Example:
        >>> epiexp.Market(network="influencers", influencers=3)
        Market(network='influencers', influencers=3)
    """

    name: ClassVar = "market"
    default_runs: ClassVar = 5
    size_field: ClassVar = "traders"
    chart_parameters: ClassVar = ChartOptions.parameters()
    presets: ClassVar = {
        "unconnected": {"network": "random", "connection_probability": 0.0},
        "half-connected": {"network": "random", "connection_probability": 0.5},
        "fully-connected": {"network": "random", "connection_probability": 1.0},
        "two-groups": {"network": "groups", "p11": 0.5, "p22": 1.0, "p12": 0.2, "p21": 0.2, "split": 0.5},
    }

    network: str | Network = NetworkChoice(
        "random", NETWORKS, label="Kind of network",
        help="Who hears whose memes. In one group or two, a link runs one way. In the others it runs both ways.",
    ).field()  # fmt: skip
    connection_probability: float = Number(
        0.5, 0.0, 1.0, stops=PROBABILITY_STOPS, label="Chance of a link", symbol="p",
        help="The chance that a given trader hears a given other one.",
        applies=lambda scenario: scenario.network in KINDS and scenario.network != "groups",
    ).field()  # fmt: skip
    p11: float = _group_link_probability(0.5, "Links within group 1", "p₁₁")
    p22: float = _group_link_probability(1.0, "Links within group 2", "p₂₂")
    p12: float = _group_link_probability(0.2, "Links from group 1 to 2", "p₁₂")
    p21: float = _group_link_probability(0.2, "Links from group 2 to 1", "p₂₁")
    split: float = Number(
        0.5, 0.0, 1.0, step=0.05, percent=True, label="Size of group 1", unit="share of traders",
        help="With two groups, the others are in group 2.", applies=lambda scenario: scenario.network == "groups",
    ).field()  # fmt: skip
    rewiring: float = REWIRING.field()
    influencers: int = Number(
        5, 1, MAX_TRADERS, stops=log_stops(1, 50), label="Influencers", unit="traders",
        tooltip=True,
        help="They hear everyone and everyone hears them. There are no other links.",
        applies=lambda scenario: scenario.network == "influencers",
    ).field()  # fmt: skip
    traders: int = Number(
        300, 1, MAX_TRADERS, stops=log_stops(10, 3000), label="Traders", symbol="N",
        help="The number of traders. A network that you bring sets it.",
        applies=lambda scenario: scenario.network in NETWORKS,
    ).field()  # fmt: skip
    stocks: int = Number(
        1, 1, 5, step=1, label="Companies", help="Each trader has a meme about each, and one purse for all."
    ).field()
    mutation: int = Number(
        100, 0, 10_000, stops=(0, *log_stops(1, 500)), label="Error in copying a belief", unit="cents",
        help="A copied price is off by up to this much, either way.",
    ).field()  # fmt: skip
    fresh_ideas: float = Number(
        0.01, 0.0, 1.0, stops=PROBABILITY_STOPS, label="Fresh ideas", unit="per trader and step",
        tooltip=True,
        help="The chance of dropping a meme for a new one near the current price.",
    ).field()  # fmt: skip
    cash: float = Number(
        1.0, 0.0, 1000.0, stops=(0.0, *log_stops(0.1, 10.0)), label="Cash", unit="times the shares' value",
        help="Each trader's opening cash, against the opening value of their shares.",
    ).field()  # fmt: skip
    price_impact: float = Number(
        0.05, 0.0, 1.0, stops=(0.0, *log_stops(0.005, 0.5)), label="Price impact", unit="per step",
        tooltip=True,
        help="About the share by which the price rises if every trader buys 500 shares.",
    ).field()  # fmt: skip
    midpoint: float = Number(
        6.0, 0.0, 20.0, step=0.5, label="Midpoint of copying", unit="successes",
        tooltip=True,
        help="A meme with this many successes is copied along a link with probability one half.",
    ).field()  # fmt: skip
    copy_rule: str = Choice(
        "described", {"described": "As described: success spreads", "printed": "As printed: failure spreads"},
        label="Equation 6", tooltip=True,
        help="The paper's text has copying rise with success, but its printed equation falls.",
    ).field()  # fmt: skip
    steps: int = Number(
        1000, 1, 100_000, stops=log_stops(100, 3000), label="Steps", unit="rounds of trading",
        help="How long a run lasts.",
    ).field()  # fmt: skip

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.network, Network):
            traders = self.parameters()["traders"].check("the network's size", self.network.nodes)
            object.__setattr__(self, "traders", traders)
        if self.links > MAX_LINKS:
            raise InputError(
                f"this network would have {self.links:,} links, and the limit is {MAX_LINKS:,}: lower traders or "
                "connection_probability"
            )

    @property
    def blocks(self) -> tuple[list[int], list[list[float]]]:
        """The sizes of the groups, and the matrix of the chances of a link from one group to another."""
        if self.network == "groups":
            first = head_count(self.split, self.traders)
            return [first, self.traders - first], [[self.p11, self.p12], [self.p21, self.p22]]
        if self.network == "influencers":
            first = min(self.influencers, self.traders)
            return [first, self.traders - first], [[1, 1], [1, 0]]
        return [self.traders], [[self.connection_probability]]

    @property
    def links(self) -> int:
        """The expected number of one-way links."""
        if isinstance(self.network, Network):
            return int(self.network.adjacency.nnz)
        sizes, chances = self.blocks
        pairs = ((a, b) for a in range(len(sizes)) for b in range(len(sizes)))
        return round(sum(sizes[a] * (sizes[b] - (a == b)) * chances[a][b] for a, b in pairs))

    @property
    def opening_cash(self) -> int:
        """Each trader's cash at the start, in cents."""
        return round(self.cash * self.stocks * OPENING_SHARES * OPENING_PRICE)

    @property
    def rows_per_run(self) -> int:
        return (self.steps + 1) * self.stocks


def shown_indices(scenario: Market, runs: int, shown_run: int, shown_stock: int) -> tuple[int, int]:
    """Convert the shown run and company to indices from 0. A number that is too high means the last one."""
    return min(shown_run, runs) - 1, min(shown_stock, scenario.stocks) - 1
