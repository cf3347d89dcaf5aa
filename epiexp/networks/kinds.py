"""The kinds of network. One that is added to KINDS is offered by every model that has a network."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import networkx as nx

from epiexp.core.arrays import Integers
from epiexp.core.errors import invalid_value
from epiexp.core.parameters import Choice, Number, match_option
from epiexp.networks import generators, layouts
from epiexp.networks.network import Network


def has_own_groups(scenario: object) -> bool:
    """Whether a scenario gives its groups' sizes or contacts. The market has neither field."""
    return bool(getattr(scenario, "group_sizes", None) or getattr(scenario, "contact_matrix", None))


REWIRING = Number(
    0.1, 0.0, 1.0, step=0.01, percent=True, label="Rewiring", unit="share of links",
    tooltip=True,
    help="In a small world, the links that lead to a random stranger instead of a neighbour.",
    applies=lambda scenario: scenario.network == "small-world",
)  # fmt: skip
GROUPS = Number(
    4, 2, 50, step=1, label="Groups", help="In a network of groups, how many equal groups there are.",
    applies=lambda scenario: scenario.network == "groups" and not has_own_groups(scenario),
)  # fmt: skip
MIXING = Number(
    0.05, 0.0, 1.0, step=0.01, percent=True, label="Mixing", unit="share of links",
    tooltip=True,
    help="In a network of groups, the links that join two different groups.",
    applies=lambda scenario: scenario.network == "groups" and not getattr(scenario, "contact_matrix", None),
)  # fmt: skip


class Kind(NamedTuple):
    """A kind of generated network, such as small world: its generator, its layout and its options."""

    label: str
    build: Callable[..., Network]
    """The generator. It takes the number of nodes, the mean degree, a random generator, and then the options."""
    layout: Callable[..., layouts.Points] = layouts.spring_or_disc
    """The function that positions the nodes. It takes the network, and then the options."""
    options: Mapping[str, Number[float]] = {}
    sample: Callable[[int, int], Integers] = layouts.evenly
    """The function of (nodes, count) that picks `count` nodes in a way that keeps the layout's shape."""

    def shape(self, scenario: object) -> tuple[float, ...]:
        """Return the values of this kind's options: a scenario's fields of the same names, or else the defaults."""
        return tuple(getattr(scenario, name, each.default) for name, each in self.options.items())


KINDS = {
    "random": Kind("Random", generators.random),
    "small-world": Kind("Small world", generators.small_world, layouts.ring, {"rewiring": REWIRING}),
    "scale-free": Kind("Scale-free", generators.scale_free),
    "groups": Kind("Groups", generators.groups, layouts.groups, {"groups": GROUPS, "mixing": MIXING}),
    "lattice": Kind("Lattice", generators.lattice, layouts.grid, sample=layouts.grid_sample),
}
LABELS = {name: kind.label for name, kind in KINDS.items()}


class NetworkChoice(Choice[str | Network]):
    """A parameter that takes a kind of network to generate, or from Python a network of one's own."""

    def canonical(self, name: str, value: object) -> object:
        if isinstance(value, nx.Graph):
            return Network.from_networkx(value)
        if isinstance(value, Network):
            return value
        if kind := match_option(value, self.options):
            return kind
        raise invalid_value(name, value, f"{self.allowed}, a NetworkX graph, or a file as read_network returns it")
