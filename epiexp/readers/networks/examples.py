"""The real networks that NetworkX ships, for users with no file of their own."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import networkx as nx

from epiexp.readers.networks.links import from_networkx
from epiexp.readers.networks.reader import NetworkFile, build_network


class Example(NamedTuple):
    """An example network's title, its citation, and the function that builds it."""

    title: str
    credit: str
    graph: Callable[[], nx.Graph]


EXAMPLES = {
    "karate": Example("A karate club", "Zachary (1977)", nx.karate_club_graph),
    "florentine": Example("Florentine families", "Breiger and Pattison (1986)", nx.florentine_families_graph),
    "southern-women": Example(
        "Southern women and events", "Davis, Gardner and Gardner (1941)", nx.davis_southern_women_graph
    ),
    "les-miserables": Example("Les Misérables", "Knuth (1993)", nx.les_miserables_graph),
}


@cache
def example(name: str) -> NetworkFile:
    graph = EXAMPLES[name].graph()
    return build_network(from_networkx("NetworkX", graph, {node: str(node) for node in graph}), None, [])
