"""Estimate everyone's reach at once: the mean final size when they alone are the first case.

Who would infect whom, and after how many steps, can be drawn before a first case is chosen. A search backwards from
one person then finds everyone whose outbreak would reach them in time (after Borgs et al., 2014). So a few such
searches in each draw do the work of a simulation for every person.
"""

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from epiexp.core.arrays import Booleans, Floats, Integers
from epiexp.core.progress import Progress
from epiexp.core.streams import batches, stream
from epiexp.models.investors import engine, runs
from epiexp.models.investors.scenario import Investors
from epiexp.models.networked.initial_state import draw_initial_state
from epiexp.networks.network import Network

SEARCHES = 4
"""The number of searches in each component of a draw. A component of no more people is searched from all of them."""
BATCH, EFFORT = 100_000, 6_000_000
"""The most people plus contacts in the draws that are searched together, and by default in all draws."""
MIN_SAMPLES, MAX_SAMPLES = 40, 10_000


def effort_per_sample(scenario: Investors) -> int:
    per_link = 1 if scenario.weighted else min(scenario.tau * scenario.infectious_steps, 1)
    return round(scenario.population * (1 + scenario.contacts * per_link))


def affordable_samples(scenario: Investors) -> int:
    return min(max(EFFORT // effort_per_sample(scenario), MIN_SAMPLES), MAX_SAMPLES)


def ranking_seconds(scenario: Investors) -> float:
    """Estimate how long it takes to find everyone's reach."""
    return 3e-7 * affordable_samples(scenario) * effort_per_sample(scenario) + 1e-7 * scenario.links


def reach(scenario: Investors, network: Network, seed: int, samples: int, progress: Progress) -> tuple[Floats, Floats]:
    """Estimate everyone's reach, as a share of the population, and its standard error. The immunized have none."""
    scenario = scenario.changed({"first_cases": (), "steps": scenario.steps_of_spread, "delay": 0})
    rng, (count, total, squares) = stream(seed, 0, runs.REACH_STREAM), np.zeros((3, network.nodes))
    copies, tau = network, scenario.link_probabilities(scenario.tau)
    for batch in batches(samples, BATCH // (network.nodes + network.adjacency.nnz)):
        if copies.nodes != len(batch) * network.nodes:
            copies = Network(sparse.block_diag([network.adjacency] * len(batch), "csr"), network.directed)
        exposed = np.ones((len(batch), network.nodes), bool)
        if scenario.immunized_count:
            for row in exposed:
                row[draw_initial_state(scenario, network, rng)[1]] = False
        chances = np.tile(tau, len(batch)) if isinstance(tau, np.ndarray) else tau
        backwards = _draw_backwards(copies, chances, scenario.gamma, scenario.steps, exposed.ravel(), rng)
        sizes = exposed * _reached(backwards, scenario.steps, rng).reshape(exposed.shape) / network.nodes
        count, total, squares = count + exposed.sum(axis=0), total + sizes.sum(axis=0), squares + (sizes**2).sum(axis=0)
        progress(batch.stop / samples)
    mean = total / np.maximum(count, 1)
    return mean, np.sqrt((squares - mean * total).clip(0) / np.maximum(count * (count - 1), 1))


def possible_ranks(means: Floats, errors: Floats) -> tuple[Integers, Integers]:
    """Find each person's best and worst rank within noise. Means differ, at about 95%, if ±1.4 errors do not meet."""
    low, high = means - 1.4 * errors - 1e-12, means + 1.4 * errors + 1e-12
    return 1 + len(means) - np.sort(low).searchsorted(high, "right"), len(means) - np.sort(high).searchsorted(low)


def _draw_backwards(
    network: Network, tau: float | Floats, gamma: float, steps: int, exposed: Booleans, rng: Generator
) -> sparse.csr_array:
    """Draw a matrix whose entry (v, u) is the number of steps that u, once infected, would take to infect v."""
    nodes = network.nodes
    contacts = engine.draw_contacts(network, tau, engine.steps_until(gamma, nodes, steps + 1, rng), steps, rng)
    sources = np.arange(nodes).repeat(contacts.counts)
    counted = (contacts.delays <= steps) & exposed[sources] & exposed[contacts.targets]
    pairs = contacts.targets[counted].astype(np.int64) * nodes + sources[counted]
    pairs, delays = np.divmod(np.sort(pairs * (steps + 1) + contacts.delays[counted]), steps + 1)
    first = np.diff(pairs, prepend=-1) > 0  # A link may transmit more than once, and the earliest counts.
    ends = tuple(end.astype(np.int32) for end in np.divmod(pairs[first], nodes))
    return sparse.csr_array((delays[first].astype(float), ends), shape=(nodes, nodes))


def _reached(backwards: sparse.csr_array, steps: int, rng: Generator) -> Floats:
    """Estimate without bias how many people each person reaches, themselves included.

    A search cannot leave its component, so all components are searched at once. Each person who is searched from
    stands for an equal part of their component.
    """
    _, component = connected_components(backwards, directed=False)
    sizes, shuffled = np.bincount(component), rng.permutation(len(component))
    by_component, firsts = shuffled[np.argsort(component[shuffled], kind="stable")], sizes.cumsum() - sizes
    found = np.zeros(len(component))
    for turn in range(min(SEARCHES, sizes.max())):
        origins = by_component[firsts[sizes > turn] + turn]
        delays = dijkstra(backwards, indices=origins, min_only=True, limit=steps)
        found += (delays > 0) & (delays <= steps)
    return 1 + found * np.maximum(sizes / SEARCHES, 1)[component]
