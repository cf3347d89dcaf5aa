"""What can be said about SIR without simulating it."""

import math
import sys
from collections.abc import Callable

import numpy as np

from epiexp.core.arrays import Floats
from epiexp.core.errors import refusal
from epiexp.core.parameters import Number
from epiexp.networks.network import Network

_RATE = Number(0.0, 0.0, 1e9, label="Rate", help="")
_SHARE = Number(0.0, 0.0, 1.0, label="Share", help="")


def weekly(yearly_rate: float) -> float:
    """The probability that an event with this yearly rate happens within a week."""
    return -math.expm1(-yearly_rate / 52)


def reproduction_number(beta: float, gamma: float) -> float:
    """R₀ = β/γ. With no infection it is 0, and otherwise with no recovery it is infinite."""
    return beta / gamma if gamma else math.inf if beta else 0.0


def herd_immunity_threshold(beta: float, gamma: float) -> float:
    """The share to immunize at random so that a case causes at most one more: 1 − 1/R₀."""
    return 1 - gamma / beta if beta > gamma else 0.0


def mean_field(beta: float, gamma: float, s: float, i: float, steps: int) -> Floats:
    """The shares s, i and r at each step, if everyone met everyone."""
    r = 0.0
    path = [(s, i, r)]
    for _ in range(steps):
        infections, recoveries = beta * s * i, gamma * i
        s, i, r = s - infections, i + infections - recoveries, r + recoveries
        path.append((s, i, r))
    return np.array(path)


def limiting_size(beta: float, gamma: float, *, initial_infected: float = 0.0, immunized: float = 0.0) -> float:
    """The share of people who are ever infected, under random mixing.

    By default almost everyone starts susceptible, and this is the positive root of
    1 − r = exp(−(β/γ)·r), or 0 where β ≤ γ (Wang and Carroll, 2021). In general it is s₀ + i₀ − s∞,
    where s∞ = s₀·exp(−(β/γ)(s₀ + i₀ − s∞)).

    Args:
        beta: The rate of infection.
        gamma: The rate of recovery.
        initial_infected: i₀, the share infected at the start.
        immunized: The share who cannot be infected.

    Returns:
        A share of the whole population.

    Example:
        >>> round(epiexp.limiting_size(beta=0.13, gamma=0.03), 6)
        0.986059
    """
    r0 = reproduction_number(_RATE.check("beta", beta), _RATE.check("gamma", gamma))
    i0 = _SHARE.check("initial_infected", initial_infected)
    s0 = 1 - _SHARE.check("immunized", immunized) - i0
    if s0 < -1e-12:
        raise refusal("initial_infected + immunized", i0 + immunized, "at most 1")
    if s0 <= 0 or (not i0 and r0 * s0 <= 1):
        return i0
    # Lambert's W gives a closed form, but loses half of its digits at the threshold.
    return _largest_fixed_point(lambda r: i0 - s0 * math.expm1(-r0 * r))


def transmissibility(tau: float, gamma: float) -> float:
    """T: the probability that a link from an infected person ever transmits."""
    return tau / (tau + gamma - tau * gamma) if tau else 0.0


def percolation_on_random_graph(nodes: int, p: float, t: float, immunized: float, infected: float) -> float:
    """The share ever infected on G(N, p), whose degrees have G₀(θ) = (1 − p + pθ)^(N−1)."""
    susceptible = max(1 - immunized - infected, 0)

    def ever_infected(phi: float, others: int) -> float:
        return infected + susceptible * (1 - (1 - p * phi) ** max(others, 0))

    phi = _largest_fixed_point(lambda phi: t * ever_infected(phi, nodes - 2)) if infected else 0.0
    return ever_infected(phi, nodes - 1)


def percolation(network: Network, t: float, immunized: Floats, infected: float) -> float:
    """The share ever infected, if links were random but for each node's degree (Newman, 2002).

    `immunized` holds each node's chance to be so. With nobody immunized, and θ = 1 − φ, this solves
    θ = 1 − T + T(1 − i₀)G₁(θ) and returns 1 − (1 − i₀)G₀(θ).
    """
    if not infected or not network.links:
        return infected
    exposed = 1 - immunized
    spared_at_start = max(1 - infected / exposed.mean(), 0)
    degrees, kind = np.unique(network.in_degree, return_inverse=True)
    share_of_nodes = np.bincount(kind, exposed) / network.nodes
    share_of_senders = np.bincount(kind, exposed * network.out_degree) / network.adjacency.nnz
    # An undirected link cannot have infected the person who passes the infection along it.
    other_links = degrees if network.directed else np.maximum(degrees - 1, 0)
    phi = _largest_fixed_point(
        lambda phi: t * float(share_of_senders @ (1 - spared_at_start * (1 - phi) ** other_links))
    )
    return float(share_of_nodes @ (1 - spared_at_start * (1 - phi) ** degrees))


def _largest_fixed_point(concave: Callable[[float], float]) -> float:
    """Solve x = f(x) on (0, 1] by bisection, which never lands on the trivial root at 0."""
    low, high = 0.0, 1.0
    while high - low > sys.float_info.epsilon:
        middle = (low + high) / 2
        low, high = (middle, high) if concave(middle) >= middle else (low, middle)
    return high if low else 0.0
