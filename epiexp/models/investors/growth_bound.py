"""An upper bound on how fast an outbreak can keep growing on any network (Karrer, Newman and Zdeborová, 2014).

A chain of infections never steps straight back along a link. So chains multiply at most as fast as walks that do not,
which is by the largest eigenvalue of the non-backtracking matrix, with each link's transmissibility as its entry.
"""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from epiexp.core.arrays import Floats
from epiexp.networks.network import Network

SMALL_MATRIX, LARGE_MATRIX = 120, 200_000
_eigenvalues: WeakKeyDictionary[Network, float] = WeakKeyDictionary()
"""Each network's λ. It does not depend on the rates, so a sweep or a slider computes it only once."""


def growth_bound(network: Network, transmissibility: float | Floats) -> float:
    """Compute T·λ. If it is below 1, no outbreak can keep growing. T is one number, or has one for each link."""
    if isinstance(transmissibility, np.ndarray):
        return _weighted_eigenvalue(network, transmissibility) if _has_cycle(network) else 0.0
    if network not in _eigenvalues:
        _eigenvalues[network] = _eigenvalue(network) if _has_cycle(network) else 0.0
    return transmissibility * _eigenvalues[network]


def _has_cycle(network: Network) -> bool:
    """Whether a walk can go on for ever without stepping straight back."""
    links = network.adjacency
    if not network.directed and network.links >= network.nodes:
        return True
    count, component = csgraph.connected_components(links, connection="strong")
    within = np.count_nonzero(np.repeat(component, network.out_degree) == component[links.indices])
    two_way = _two_way(network).nnz
    return bool(within > two_way or two_way > 2 * (network.nodes - count))


def _two_way(network: Network) -> sparse.csr_array:
    links = network.adjacency
    return sparse.csr_array(links.multiply(links.T)) if network.directed else links


def _eigenvalue(network: Network) -> float:
    """Find λ for a network without weights, from a matrix whose size follows the people and not the links.

    The numbers of walks by length obey wₖ₊₁ = A·wₖ + (1 − D)·wₖ₋₁ + (S − A)·wₖ₋₂.
    S holds the two-way links, and D each person's number of them. Without one-way links, the last term is 0.
    """
    links, two_way = network.adjacency.astype(np.float64), _two_way(network)
    terms = [links, sparse.diags_array(1.0 - np.diff(two_way.indptr))]
    if network.directed:
        terms.append(two_way - links)

    def lengthen(walks: Floats) -> Floats:
        by_length = walks.reshape(len(terms), -1)
        longer = sum(term @ each for term, each in zip(terms, by_length, strict=True))
        return np.append(longer, by_length[:-1])

    # A start of all ones would not do: without one-way links, it is an eigenvector with eigenvalue 1.
    start = np.append(network.out_degree + 1.0, np.ones((len(terms) - 1) * network.nodes))
    return _largest_eigenvalue(lengthen, start, at_most=network.out_degree.max())


def _weighted_eigenvalue(network: Network, transmissibility: Floats) -> float:
    links = network.adjacency
    sources, targets = np.repeat(np.arange(network.nodes), network.out_degree), links.indices
    numbered = network.matrix_of(np.arange(1, links.nnz + 1))
    reverse = numbered[targets, sources]  # Each link's reverse is numbered from 1, and is 0 if it has none.

    def lengthen(walks: Floats) -> Floats:
        arriving = np.bincount(targets, walks, network.nodes)
        return transmissibility * (arriving[sources] - np.append(0.0, walks)[reverse])

    at_most = np.bincount(sources, transmissibility).max()
    return _largest_eigenvalue(lengthen, np.ones(links.nnz), at_most) if at_most else 0.0


def _largest_eigenvalue(multiply: Callable[[Floats], Floats], start: Floats, at_most: float) -> float:
    """Find a linear map's largest eigenvalue, or return the cruder bound `at_most` if the iteration fails."""
    size = len(start)
    if size <= SMALL_MATRIX:
        return float(np.linalg.eigvals(np.array([multiply(row) for row in np.eye(size)])).real.max())
    matrix = linalg.LinearOperator((size, size), multiply, dtype=float)
    # ARPACK keeps `ncv` vectors of this size.
    tolerance, kept = (1e-6, 20) if size < LARGE_MATRIX else (1e-3, 8)
    try:
        values = linalg.eigs(matrix, 1, which="LR", v0=start, ncv=kept, tol=tolerance, maxiter=100)[0]
    except linalg.ArpackError:
        return float(at_most)
    return float(values[0].real)
