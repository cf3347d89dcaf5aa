"""What can be said about SIR without simulating it, if everyone meets everyone."""

import math

import numpy as np

from epiexp.core.arrays import Floats
from epiexp.models.networked.random_mixing import limiting_size

AS_GOOD = 0.005


def weekly(yearly_rate: float) -> float:
    """The probability that an event with this yearly rate happens within a week."""
    return -math.expm1(-yearly_rate / 52)


def herd_immunity_threshold(beta: float, gamma: float) -> float:
    """The share to immunize at random so that a case causes at most one more: 1 − 1/R₀."""
    return 1 - gamma / beta if beta > gamma else 0.0


def mean_field(beta: float, gamma: float, s: float, i: float, steps: int) -> Floats:
    """The shares s, i and r if everyone met everyone. Shape (steps + 1, 3)."""
    r = 0.0
    path = [(s, i, r)]
    for _ in range(steps):
        infections, recoveries = beta * s * i, gamma * i
        s, i, r = s - infections, i + infections - recoveries, r + recoveries
        path.append((s, i, r))
    return np.array(path)


def mixing_limit(beta: float, gamma: float, immunized: float, infected: float) -> float:
    """The limiting size under random mixing: the paper's simple one, unless the general one differs visibly."""
    simple = limiting_size(beta, gamma)
    general = limiting_size(beta, gamma, initial_infected=infected, immunized=immunized)
    return simple if abs(simple - general) <= AS_GOOD else general
