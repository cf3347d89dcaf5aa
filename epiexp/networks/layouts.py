"""Where to draw each node. Every layout returns x and y between 0 and 1."""

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from epiexp.core.arrays import Integers
from epiexp.core.caching import cached
from epiexp.networks.generators import lattice_width
from epiexp.networks.network import Network

Points = NDArray[np.float64]


def ring(nodes: int) -> Points:
    """Around a circle, zigzagging so that links between near neighbours can be seen."""
    index = np.arange(nodes)
    lanes = min(1 + nodes // 40, 4)
    return _polar(0.5 - 0.035 * (index % lanes), 2 * np.pi * index / nodes)


def disc(nodes: int) -> Points:
    """Evenly over a disc, from the middle outwards, like the seeds of a sunflower."""
    index = np.arange(nodes)
    return _polar(0.5 * np.sqrt((index + 0.5) / max(nodes, 1)), index * np.pi * (3 - np.sqrt(5)))


def grid(nodes: int) -> Points:
    width = lattice_width(nodes)
    row, column = np.divmod(np.arange(nodes), width)
    return (np.column_stack([column, row]) + 0.5) / width


@cached(megabytes=4, size=lambda points: 200 * len(points) + 20_000)  # the key holds a small network
def springs(network: Network) -> Points:
    """Linked nodes near each other, and those with no link in a circle around them."""
    graph = network.to_networkx(named=False).to_undirected()
    alone = list(nx.isolates(graph))
    graph.remove_nodes_from(alone)
    points = np.empty((network.nodes, 2))
    points[alone] = _polar(0.5, 2 * np.pi * np.arange(len(alone)) / max(len(alone), 1))
    if graph:
        placed = np.array(list(nx.spring_layout(graph, seed=0, method="energy").values()))
        across, down = (placed - np.median(placed, axis=0)).T
        # Blending each distance from the middle with its rank opens up a dense core.
        distance = np.hypot(across, down)
        rank = (distance.argsort().argsort() + 1) / len(distance)
        radius = (distance / distance.max() + np.sqrt(rank)) / 2
        points[list(graph)] = _polar(radius * (0.45 if alone else 0.5), np.arctan2(down, across))
    return points


def tree_rows(parents: Integers) -> Points:
    """A row for each leaf of a forest, and each parent midway between its leaves. Parents precede children."""
    leaves = np.zeros(len(parents))
    for node in reversed(range(len(parents))):
        leaves[node] = max(leaves[node], 1)
        if parents[node] >= 0:
            leaves[parents[node]] += leaves[node]
    top = np.zeros(len(parents))
    next_free = np.zeros(len(parents) + 1)  # below each node; the last entry is for the roots
    for node, parent in enumerate(parents):
        top[node] = next_free[node] = next_free[parent]
        next_free[parent] += leaves[node]
    return (top + leaves / 2) / max(next_free[-1], 1)


def _polar(radius: Points | float, angle: Points) -> Points:
    return 0.5 + np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
