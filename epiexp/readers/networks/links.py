"""The raw list of links that every network format is read into, and helpers for building it."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from epiexp.core.arrays import Floats, Integers
from epiexp.core.errors import InputError, TablePreview, quoted
from epiexp.core.messages import Message
from epiexp.networks.network import as_weight
from epiexp.readers.networks.attributes import Attributes, from_records

MAX_NODES, MAX_LINKS = 2_000_000, 5_000_000


WEIGHT_NAMES = ("weight", "weights", "value", "strength", "count", "duration", "frequency", "freq", "n", "w", "gewicht")
"""The names under which a column or an attribute is read as weights, the likeliest first."""


class Weights(NamedTuple):
    """The weight of each link in a file, and where the weights were found."""

    origin: str
    """A phrase for messages that says where in the file the weights are."""
    values: Floats
    """The weights, shape (links,), with NaN where one is missing."""
    zero_means_no_link: bool = True
    is_guess: bool = False
    """Whether the weights were guessed, with no name such as "weight" and no option to say so."""


@dataclass(frozen=True)
class Links:
    """The nodes and links as a file lists them, before repeats and self-loops are taken out."""

    format: str
    names: Sequence[str]
    sources: Integers
    targets: Integers
    one_way: bool | np.ndarray | None
    """Whether links run one way: one value for all, an array of shape (links,), or None if the file does not say."""
    unused: Sequence[str] = ()
    """The names of the columns and attributes that were not read."""
    columns: Sequence[str] = ()
    weights: Weights | None = None
    description: str = ""
    """A phrase that says which rows and columns were read, and as what. If it is empty, `format` is used."""
    lists_neighbours: bool = False
    """Whether the file lists each node's neighbours. A pair that is listed twice is then mutual, and not heavier."""
    comment_says_directed: bool = False
    """Whether a comment calls the links directed. It may be wrong: SNAP says so of lists with each link both ways."""
    head: TablePreview | None = None
    notes: Sequence[Message] = ()
    ids: Sequence[str] = ()
    """The nodes' ids, if `names` may be their labels. A table of people may have either."""
    attributes: Attributes = field(default_factory=dict)
    """The nodes' attributes, as the file writes them."""
    link_attributes: Sequence[str] = ()
    """If the file is no table, the names of the links' values, any of which may be chosen as the weights."""


def find_weight_name(names: Iterable[str], wanted: str | None = None) -> str | None:
    """Return the name of the column or attribute that is `wanted` as the weights, or else most likely holds them."""
    by_key = {name.casefold().strip(): name for name in names}
    likeliest = WEIGHT_NAMES if wanted is None else [wanted.casefold().strip()]
    return next((by_key[name] for name in likeliest if name in by_key), None)


def parse_weights(name: str | None, values: Iterable[object]) -> Weights | None:
    """Parse the values of the attribute `name` as weights, or return None if there is no such attribute."""
    return Weights(quoted(name), np.fromiter(map(as_weight, values), float)) if name else None


def check_size(nodes: int = 0, links: int = 0) -> None:
    if nodes > MAX_NODES or links > MAX_LINKS:
        raise InputError(f"the network is larger than the limit of {MAX_NODES:,} nodes or {MAX_LINKS:,} links")


def node_indices(ids: Iterable[str], ends: Sequence[str]) -> Integers:
    """Look up the position, among the nodes' `ids`, of the node at each end of the links."""
    index = {node: position for position, node in enumerate(ids)}
    try:
        return np.array([index[end] for end in ends], np.int32)
    except KeyError as error:
        raise InputError(f"a link leads to node {quoted(error.args[0])}, which the file does not list") from None


def display_names(labels: Mapping[str, str]) -> list[str]:
    """Name each node by its label, with its id where it has no label or shares it."""
    uses = Counter(labels.values())
    names = [f"{label} ({node})" if label and uses[label] > 1 else label or node for node, label in labels.items()]
    return names if len(set(names)) == len(names) else list(labels)


def from_ids(format: str, labels: Mapping[str, str], ends: Sequence[str], one_way: bool | np.ndarray | None) -> Links:
    """List the links of a file that has nodes' labels by id, and in `ends` each link's source and then its target."""
    indices = node_indices(labels, ends)
    return Links(format, display_names(labels), indices[::2], indices[1::2], one_way, ids=list(labels))


def with_attributes(
    links: Links, attributes: Sequence[Mapping[str, object]], ignored: Container[str], wanted: str | None
) -> Links:
    """Take the weights from each link's attributes, and list the other attributes as unused."""
    names = dict.fromkeys(name for each in attributes for name in each if name not in ignored)
    weight = find_weight_name(names, wanted)
    weights = parse_weights(weight, (each.get(weight or "") for each in attributes))
    return replace(
        links, unused=[name for name in names if name != weight], weights=weights, link_attributes=list(names)
    )


def from_matrix(format: str, names: Sequence[str], matrix: Any) -> Links:
    """List the links of a sparse adjacency matrix in coordinate form, whose rows send to its columns."""
    present = matrix.data != 0
    sources, targets = matrix.row[present].astype(np.int64), matrix.col[present].astype(np.int64)
    check_size(len(names), len(sources) // 2)
    forward, backward = sources * len(names) + targets, targets * len(names) + sources
    symmetric = np.array_equal(np.sort(forward), np.sort(backward))
    triangular = (sources <= targets).all() or (sources >= targets).all()
    kept = sources <= targets if symmetric else slice(None)
    if symmetric:
        one_way = False
    elif triangular:  # The file may give only one half of a symmetric matrix.
        one_way = None
    else:
        one_way = True
    entries = matrix.data[present].real.astype(float)
    if symmetric:  # A link gets the mean of its two entries, which may differ.
        entries = (entries + entries[backward.argsort()[forward.argsort().argsort()]]) / 2
    weights = Weights("the matrix", entries[kept]) if (entries != 1).any() else None
    return Links(format, names, sources[kept], targets[kept], one_way, weights=weights)


def from_networkx(format: str, graph: nx.Graph, labels: Mapping[object, str], weight: str | None = None) -> Links:
    index = {node: position for position, node in enumerate(graph)}
    ends = np.array([index[end] for link in graph.edges() for end in link], np.int32)
    names = display_names({str(node): label for node, label in labels.items()})
    known = from_records([data for _, data in graph.nodes(data=True)], ignored=("label",))
    links = Links(format, names, ends[::2], ends[1::2], graph.is_directed(), ids=[*map(str, graph)], attributes=known)
    return with_attributes(links, [data for *_, data in graph.edges(data=True)], ("id", "graphics"), weight)
