"""Simulate a day at school for many runs at once; `rule.py` has it as a plain loop.

Every array has shape (runs, viruses, people), or broadcasts to it.
"""

from typing import NamedTuple

import numpy as np

from epiexp.core.arrays import Booleans
from epiexp.models.school.community import Contacts
from epiexp.models.school.scenario import Probabilities, School

BUFFER_SIZE = 2048
"""A size for NumPy's buffer. Broadcasting copies rows into it if several fit, and a default school's rows do not."""


class State(NamedTuple):
    """Who is infected with each virus on one day, and who has recovered from it. Everyone else is susceptible."""

    infected: Booleans
    recovered: Booleans


def step(
    links: Contacts, state: State, eta: Probabilities, scenario: School, day: int, uniforms: Probabilities
) -> State:
    """Advance one day. Every transition is decided from the morning's state, by one uniform number each."""
    with np.errstate():  # Leaving this block restores the buffer's size.
        np.setbufsize(BUFFER_SIZE)
        catches = uniforms < exposure(links, state, scenario, day) * susceptibility(state, eta, scenario)
    recovers = state.infected & (uniforms < scenario.recovery)
    loses_immunity = state.recovered & (uniforms < scenario.immunity_loss)
    return State((state.infected & ~recovers) | catches, (state.recovered & ~loses_immunity) | recovers)


def exposure(links: Contacts, state: State, scenario: School, day: int) -> Probabilities:
    """Compute each person's chance of being exposed to each virus today.

    It combines min(1, l·p1 + f·p2), from equation 3 of the paper, with the chance of infection from outside.
    """
    p1, p2 = scenario.contact_probabilities
    inside = links.close(state.infected).astype(np.float32)
    inside *= p1
    inside += links.casual(state.infected).astype(np.float32) * p2
    inside.clip(0, 1, out=inside)
    if not scenario.outside_infection:
        return inside
    started = np.array(scenario.first_days)[:, None] <= day
    return inside + (1 - inside) * started * scenario.outside_infection


def susceptibility(state: State, eta: Probabilities, scenario: School) -> Probabilities:
    """Compute the chance that an exposure to virus i infects each person.

    It is (1 − η) · Π (1 − α_ij) over the viruses j that they have or are immune to.

    α_ii is 1, so this is 0 for anyone who is not susceptible to virus i itself.
    """
    infected_or_immune = (state.infected | state.recovered).astype(np.float32)
    chance = 1 - eta
    for j, alpha_j in enumerate(scenario.alpha):
        chance = chance * (1 - alpha_j[:, None] * infected_or_immune[:, j, None])
    return chance
