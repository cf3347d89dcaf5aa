"""What every network format is read into, before repeats and loops are taken out."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from epiexp.core.arrays import Integers
from epiexp.core.errors import InputError, quoted

MAX_NODES, MAX_LINKS = 2_000_000, 5_000_000


@dataclass(frozen=True)
class Links:
    format: str
    names: Sequence[str]
    sources: Integers
    targets: Integers
    one_way: bool | np.ndarray | None
    """For all links or for each. None where the file does not say."""
    unused: Sequence[str] = ()
    """Weights and other columns."""
    columns: Sequence[str] = ()
    all_columns: Sequence[str] = ()


def check_size(nodes: int = 0, links: int = 0) -> None:
    if nodes > MAX_NODES or links > MAX_LINKS:
        raise InputError(f"the network is larger than the limit of {MAX_NODES:,} nodes or {MAX_LINKS:,} links")


def positions(index: Mapping[str, int], ends: Sequence[str]) -> Integers:
    try:
        return np.array([index[end] for end in ends], np.int32)
    except KeyError as error:
        raise InputError(f"a link leads to node {quoted(error.args[0])}, which the file does not list") from None


def display_names(labels: Mapping[str, str]) -> list[str]:
    """Each node's label, with its id where it has none or shares it."""
    uses = Counter(labels.values())
    names = [f"{label} ({node})" if label and uses[label] > 1 else label or node for node, label in labels.items()]
    return names if len(set(names)) == len(names) else list(labels)


def matrix_links(format: str, names: Sequence[str], matrix: Any) -> Links:
    """From a sparse matrix in coordinate form, whose rows send to its columns."""
    present = matrix.data != 0
    sources, targets = matrix.row[present].astype(np.int64), matrix.col[present].astype(np.int64)
    check_size(len(names), len(sources) // 2)
    forth, back = np.sort(sources * len(names) + targets), np.sort(targets * len(names) + sources)
    symmetric, triangular = np.array_equal(forth, back), (sources <= targets).all() or (sources >= targets).all()
    once = sources <= targets if symmetric else slice(None)
    weights = ["weight"] * bool((matrix.data[present] != 1).any())
    return Links(
        format, names, sources[once], targets[once], False if symmetric else None if triangular else True, weights
    )
