"""Set up each run of the investors, and hand it to an engine."""

import numpy as np

from epiexp.core.arrays import Integers
from epiexp.core.errors import InputError
from epiexp.core.progress import Progress, partial_progress
from epiexp.core.streams import stream
from epiexp.models.investors import engine, ndlib_engine
from epiexp.models.investors.scenario import Investors
from epiexp.models.networked.initial_state import initial_state
from epiexp.models.networked.run_networks import is_small, network_of
from epiexp.networks.network import Network

SPREAD_STREAM, INFECTORS_STREAM, DRAWN_LINKS_STREAM, REACH_STREAM = 0, 3, 4, 5
"""The network has stream 1, and the initial state 2."""


def outbreak(scenario: Investors, seed: int, run: int, network: Network | None = None) -> engine.Outbreak:
    rule, rng = (scenario.gamma, scenario.steps_of_spread), stream(seed, run, SPREAD_STREAM)
    if not scenario.builds_network:
        heads = (scenario.case_count, scenario.immunized_count)
        graph = (scenario.population, scenario.density)
        return engine.spread_on_random_graph(*graph, scenario.tau, *rule, *heads, rng).delayed(scenario.delay)
    network = network or network_of(scenario, seed, run)
    people = initial_state(scenario, network, seed, run)
    tau = scenario.link_probabilities(scenario.tau)
    return engine.spread_on_network(network, tau, *rule, *people, rng).delayed(scenario.delay)


def counts(scenario: Investors, runs: int, seed: int, progress: Progress) -> Integers:
    """Simulate the runs, and count S, I and R. Shape (runs, steps + 1, 3)."""
    # The shared network is held here, because the largest do not fit in the cache.
    large = scenario.builds_network and not is_small(scenario)
    shared = network_of(scenario, seed, 0) if large else None
    table = np.empty((runs, scenario.steps + 1, 3), np.int32)
    for run in range(runs):
        table[run] = outbreak(scenario, seed, run, shared).counts()
        progress((run + 1) / runs)
    return table


def counts_in_ndlib(scenario: Investors, runs: int, seed: int, progress: Progress) -> Integers:
    if scenario.weighted:
        raise InputError("engine ndlib cannot use weights: its SIR model has one probability for all links")
    if scenario.links > ndlib_engine.MAX_LINKS:
        raise InputError(
            f"engine ndlib takes at most {ndlib_engine.MAX_LINKS:,} links, not {scenario.links:,}: "
            "lower population or connection_probability"
        )
    rule = (scenario.tau, scenario.gamma, scenario.steps_of_spread)
    table = np.tile(
        np.array([scenario.population - scenario.immunized_count, 0, 0], np.int32), (runs, scenario.steps + 1, 1)
    )
    converted = None
    for run in range(runs):
        network = network_of(scenario, seed, run)
        if network is not converted:
            converted, graph = network, network.to_networkx(named=False)
        people = initial_state(scenario, network, seed, run)
        report = partial_progress(progress, range(run, run + 1), runs)
        table[run, scenario.delay :] = ndlib_engine.spread_in_ndlib(
            graph, *rule, *people, stream(seed, run, SPREAD_STREAM), report
        )
    progress(1.0)
    return table
