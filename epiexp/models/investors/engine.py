"""Exact SIR in discrete time, at a cost that follows the infections and not the links.

The rule: in a step, each infected person infects each susceptible neighbour with probability τ, and
then recovers with probability γ. The newly infected act from the next step. Testing every link in
every step is the slow way; both functions here draw from the same distribution with far less work.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from epiexp.core.arrays import Floats, Integers
from epiexp.networks.network import Network, spans

NOBODY = -1


@dataclass(frozen=True)
class Outbreak:
    """The steps at which each person was infected and recovered, of shape (people,). Any after `steps` means never."""

    steps: int
    infected_at: Integers
    recovered_at: Integers
    immunized: Integers
    find_infectors: Callable[[Generator], Integers]
    """This finds who infected each person, or NOBODY. Only a few views need that, so it is done on request."""

    def delayed(self, steps: int) -> "Outbreak":
        later = (self.steps + steps, self.infected_at + steps, self.recovered_at + steps)
        return Outbreak(*later, self.immunized, self.find_infectors) if steps else self

    def counts(self) -> Integers:
        """Count the susceptible, infected and recovered people. Shape (steps + 1, 3)."""
        rows = self.steps + 1
        infected = np.bincount(self.infected_at, minlength=rows)[:rows].cumsum()
        recovered = np.bincount(self.recovered_at, minlength=rows)[:rows].cumsum()
        exposed = len(self.infected_at) - len(self.immunized)
        return np.stack([exposed - infected, infected - recovered, recovered], axis=1)


def steps_until(probability: float | Floats, count: int, longest: int, rng: Generator) -> Integers:
    """Draw `count` geometric waiting times, cut off at `longest`."""
    if isinstance(probability, np.ndarray):
        waits = rng.standard_exponential(count) / -np.log1p(-probability.clip(1e-200, 1 - 1e-16))
    elif probability < 1e-200 or probability == 1:
        return np.full(count, 1 if probability == 1 else longest, np.int32)
    else:
        waits = rng.standard_exponential(count)
        waits /= -math.log1p(-probability)
    return np.minimum(waits, longest - 1, out=waits).astype(np.int32) + 1


@dataclass(frozen=True)
class PotentialInfections:
    """Whom each person would infect once infected, and after how many steps."""

    counts: Integers
    targets: Integers
    delays: Integers


def spread_on_network(
    network: Network,
    tau: float | Floats,
    gamma: float,
    steps: int,
    cases: Integers,
    immunized: Integers,
    rng: Generator,
) -> Outbreak:
    """Simulate a run by drawing only the contacts that transmit. Infection times are shortest paths through them."""
    periods = steps_until(gamma, network.nodes, steps + 1, rng)
    contacts = draw_contacts(network, tau, periods, steps, rng)
    infected_at = earliest_arrivals(contacts, cases, immunized, steps)

    def find_infectors(rng: Generator) -> Integers:
        sources = np.arange(network.nodes).repeat(contacts.counts)
        arrival = infected_at[sources] + contacts.delays
        decisive = (arrival <= steps) & (arrival == infected_at[contacts.targets])
        # Of several people who succeed in the same step, one is credited at random.
        pairs = np.unique(contacts.targets[decisive].astype(np.int64) * network.nodes + sources[decisive])
        targets, sources = np.divmod(rng.permutation(pairs), network.nodes)
        targets, first = np.unique(targets, return_index=True)
        infectors = np.full(network.nodes, NOBODY)
        infectors[targets] = sources[first]
        return infectors

    return Outbreak(steps, infected_at, infected_at + periods, immunized, find_infectors)


def draw_contacts(
    network: Network, tau: float | Floats, periods: Integers, steps: int, rng: Generator
) -> PotentialInfections:
    """Draw whom each person would infect in their infectious period. `tau` is one number, or one for each link."""
    degree, neighbours = network.out_degree, network.adjacency.indices
    if isinstance(tau, np.ndarray) or tau * periods.mean() > 0.4:
        # The links differ, or so many transmit that it is cheapest to draw when each one first does.
        delays = steps_until(tau, len(neighbours), steps + 1, rng)
        delays[delays > periods.repeat(degree)] = steps + 1
        return PotentialInfections(degree, neighbours, delays)

    # A Poisson process at this rate hits a given link in a given step with probability τ.
    counts = rng.poisson(-math.log1p(-tau) * degree * periods)
    moments = rng.random(counts.sum())
    moments *= periods.repeat(counts)
    delays = moments.astype(np.int32)
    moments -= delays  # The remainder is uniform again, and picks the link.
    moments *= degree.repeat(counts)
    links = moments.astype(np.int32)
    links += network.adjacency.indptr[:-1].repeat(counts)
    delays += 1
    return PotentialInfections(counts, neighbours.take(links), delays)


def earliest_arrivals(contacts: PotentialInfections, cases: Integers, immunized: Integers, steps: int) -> Integers:
    """Find each person's step of infection by Δ-stepping (Meyer and Sanders, 2003), which here beats SciPy's Dijkstra.

    Everyone due within a short window passes the infection on at once. The few who are then reached
    earlier than was thought take another turn, so the window affects the speed and never the result.
    """
    never = steps + 1
    starts = contacts.counts.cumsum() - contacts.counts
    infected_at = np.full(len(starts), never, np.int32)
    infected_at[immunized] = -1  # No arrival is earlier, so none infects them.
    infected_at[cases] = 0
    due = np.full(len(starts), never, np.int32)
    due[cases] = 0
    sample = contacts.delays[:: len(contacts.delays) // 4096 + 1]
    contacts_per_step = (sample == 1).sum() / max(len(sample), 1) * contacts.counts.mean()
    window = int(0.8 / max(contacts_per_step, 0.02))

    while (now := due.min()) < steps:
        people = (due <= min(now + window, steps)).nonzero()[0]
        due[people] = never
        counts = contacts.counts[people]
        theirs = spans(starts[people], counts)
        targets = contacts.targets.take(theirs)
        arrivals = infected_at[people].repeat(counts) + contacts.delays.take(theirs)
        earlier = (arrivals < infected_at.take(targets)).nonzero()[0]
        targets = targets.take(earlier)
        np.minimum.at(infected_at, targets, arrivals.take(earlier))
        due[targets] = infected_at.take(targets)
    infected_at[immunized] = never
    return infected_at


def spread_on_random_graph(
    population: int,
    p: float,
    tau: float,
    gamma: float,
    steps: int,
    cases: int,
    immunized: int,
    rng: Generator,
) -> Outbreak:
    """Simulate a run on a fresh G(N, p) that is never built, by Sellke's (1983) construction.

    Someone infectious for a steps has reached any other person with probability p(1 − (1 − τ)^a),
    independently. So all susceptible people are under the same pressure, and each gives in when its
    total passes their own exponential threshold. People are numbered in that order.
    """
    exposed = population - immunized
    susceptible = exposed - cases
    periods = steps_until(gamma, exposed, steps + 1, rng)
    # The gaps between sorted exponentials are exponential too (Rényi, 1953), which saves the sort.
    thresholds = (rng.standard_exponential(susceptible) / np.arange(susceptible, 0, -1)).cumsum()
    hazard = hazard_by_age(p, tau, steps + 1)

    pressure = np.zeros(2 * steps + 3)
    total, acting, infected = 0.0, 0, cases
    ever_infected = [cases]
    for step in range(1, steps + 1):
        if infected > acting:
            ending = np.bincount(periods[acting:infected])[:0:-1]
            pressure[step : step + len(ending)] += np.add.accumulate(ending)[::-1] * hazard[: len(ending)]
            acting = infected
        total += pressure.item(step)
        infected = cases + int(thresholds.searchsorted(total))
        ever_infected.append(infected)

    infected_at = np.arange(steps + 2).repeat(np.diff([0, *ever_infected, population]))
    recovered_at = infected_at.copy()
    recovered_at[:exposed] += periods

    def find_infectors(rng: Generator) -> Integers:
        infectors = np.full(population, NOBODY)
        for step in np.unique(infected_at[cases:infected]):
            first, last = ever_infected[step - 1], ever_infected[step]
            infectious = np.flatnonzero(recovered_at[:first] >= step)
            weights = hazard[step - 1 - infected_at[infectious]]
            infectors[first:last] = rng.choice(infectious, last - first, p=weights / weights.sum())
        return infectors

    return Outbreak(steps, infected_at, recovered_at, np.arange(exposed, population), find_infectors)


def hazard_by_age(p: float, tau: float, ages: int) -> Floats:
    """The pressure on a given person from someone in their first, second, … infectious step. Shape (ages,)."""
    linked_but_spared = p * (1 - tau) ** np.arange(ages)
    linked = linked_but_spared / np.maximum(1 - p + linked_but_spared, 1e-300)
    # Certain infection is an infinite hazard. A huge one does the same, and can be a weight.
    certain = linked * tau >= 1
    return np.where(certain, 1e6, -np.log1p(-np.where(certain, 0, linked * tau)))
