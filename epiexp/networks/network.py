"""The sparse representation that generators, readers and engines share."""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Self

import networkx as nx
import numpy as np
from scipy import sparse

from epiexp.core.arrays import Integers
from epiexp.core.caching import cached_property
from epiexp.core.errors import InputError

MAX_NODES = 5_000_000
MAX_LINKS = 30_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Who can pass something to whom, with no self-loops, repeated links or weights."""

    adjacency: sparse.csr_array
    """Row u lists the nodes that u reaches. An undirected link is stored both ways."""
    directed: bool = False
    names: tuple[Hashable, ...] | None = None

    @classmethod
    def from_links(
        cls,
        nodes: int,
        sources: Integers,
        targets: Integers,
        *,
        directed: bool = False,
        names: tuple[Hashable, ...] | None = None,
    ) -> Self:
        if not (proper := sources != targets).all():
            sources, targets = sources[proper], targets[proper]
        ends = (sources.astype(np.int32, copy=False), targets.astype(np.int32, copy=False))
        adjacency = sparse.csr_array((np.ones(len(sources), bool), ends), shape=(nodes, nodes))
        return cls(adjacency if directed else adjacency + adjacency.T, directed, names)

    @classmethod
    def from_networkx(cls, graph: nx.Graph) -> Self:
        if not 1 <= len(graph) <= MAX_NODES:
            raise InputError(f"network must have from 1 to {MAX_NODES:,} nodes, not {len(graph):,}")
        index = {name: position for position, name in enumerate(graph)}
        ends = np.fromiter((index[end] for link in graph.edges() for end in link), np.int32)
        return cls.from_links(len(index), ends[::2], ends[1::2], directed=graph.is_directed(), names=tuple(index))

    def to_networkx(self, *, named: bool = True) -> nx.Graph:
        """The same network in NetworkX.

        Args:
            named: Whether nodes keep their names, or are numbered from 0.

        Returns:
            A `Graph`, or a `DiGraph` if the network is directed.

        Example:
            >>> list(epiexp.read_network(b"ann bo\\nbo cy").to_networkx().edges)
            [('ann', 'bo'), ('bo', 'cy')]
        """
        graph = nx.DiGraph() if self.directed else nx.Graph()
        # One object for each node, shared by its links: NetworkX is much slower with equal copies.
        labels = np.fromiter(self.names if named and self.names else range(self.nodes), object)
        graph.add_nodes_from(labels)
        graph.add_edges_from(zip(*(labels[ends] for ends in self.ends()), strict=True))
        return graph

    @property
    def nodes(self) -> int:
        return int(self.adjacency.shape[0])

    @cached_property
    def links(self) -> int:
        """The number of linked pairs, whatever their direction."""
        return int((self.adjacency + self.adjacency.T if self.directed else self.adjacency).nnz // 2)

    @property
    def mean_degree(self) -> float:
        return float(self.adjacency.nnz / self.nodes)

    @cached_property
    def out_degree(self) -> Integers:
        return np.diff(self.adjacency.indptr)

    @cached_property
    def in_degree(self) -> Integers:
        return np.bincount(self.adjacency.indices, minlength=self.nodes) if self.directed else self.out_degree

    @property
    def nbytes(self) -> int:
        return int(5 * self.adjacency.nnz + (100 if self.names else 16) * self.nodes + 1024)

    def ends(self) -> tuple[Integers, Integers]:
        """The source and the target of each link."""
        sources, targets = np.repeat(np.arange(self.nodes), self.out_degree), self.adjacency.indices
        once = slice(None) if self.directed else sources < targets
        return sources[once], targets[once]

    def among(self, nodes: Integers) -> "Network":
        """The links among some nodes, which are numbered afresh in their order."""
        return Network(self.adjacency[nodes][:, nodes], self.directed)

    def neighbours(self) -> list[list[int]]:
        """Those whom each node reaches, as plain lists."""
        return [row.tolist() for row in np.split(self.adjacency.indices, self.adjacency.indptr[1:-1])]

    def name_of(self, nodes: Integers) -> list[Hashable]:
        return [self.names[node] for node in nodes] if self.names else nodes.tolist()

    @cached_property
    def _digest(self) -> bytes:
        digest = hashlib.sha256(repr((self.directed, self.names)).encode(errors="backslashreplace"))
        for part in (self.adjacency.indptr, self.adjacency.indices):
            digest.update(part.astype(np.int32).tobytes())
        return digest.digest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __repr__(self) -> str:
        return f"<Network of {self.nodes:,} nodes and {self.links:,} links{', directed' * self.directed}>"


def spans(starts: Integers, lengths: Integers) -> Integers:
    """The ranges [start, start + length), joined: the positions of some rows' entries."""
    positions = (starts + lengths - lengths.cumsum()).repeat(lengths)
    positions += np.arange(len(positions))
    return positions
