"""Setting up each run (its network, its immunized people, its first cases) and handing it to an engine."""

import numpy as np

from epiexp.core.arrays import Floats, Integers
from epiexp.core.caching import cached
from epiexp.core.errors import InputError
from epiexp.core.progress import Progress, within
from epiexp.core.streams import stream
from epiexp.models.investors import engine, ndlib_engine
from epiexp.models.investors.scenario import Investors
from epiexp.networks.kinds import KINDS
from epiexp.networks.network import MAX_LINKS, Network

SPREAD, NETWORK, START, TRACE, REVEAL = range(5)

SMALL_NETWORK = 20_000
"""Up to this many nodes plus links, each run gets a network of its own. Larger ones differ too little."""
ALWAYS_BUILT = 2_500
"""Up to this many nodes plus links, G(N, p) is built although it need not be, so that it can be drawn."""


def builds_network(scenario: Investors) -> bool:
    targeted = scenario.immunization == "best-connected" and scenario.immunized_count > 0
    return scenario.network != "random" or targeted or scenario.population + scenario.links <= ALWAYS_BUILT


def network_of(scenario: Investors, seed: int, run: int) -> Network:
    if isinstance(scenario.network, Network):
        return scenario.network
    if scenario.links > MAX_LINKS:
        raise InputError(
            f"this {scenario.network} network would have {scenario.links:,} links, and the limit is "
            f"{MAX_LINKS:,}: lower population or connection_probability"
        )
    own = run if scenario.population + scenario.links <= SMALL_NETWORK else 0
    shape = KINDS[scenario.network].shape(scenario)
    return _generate(scenario.network, scenario.population, scenario.contacts, shape, seed, own)


@cached(megabytes=40, size=lambda network: network.nbytes)
def _generate(kind: str, nodes: int, mean_degree: float, shape: tuple[float, ...], seed: int, run: int) -> Network:
    return KINDS[kind].build(nodes, mean_degree, stream(seed, run, NETWORK), *shape)


def immunization_chances(scenario: Investors, network: Network) -> Floats:
    """Each person's chance to be immunized. People with equally many contacts have equal chances."""
    count = scenario.immunized_count
    if scenario.immunization == "random" or not count:
        return np.full(network.nodes, count / network.nodes)
    with_degree = np.bincount(network.out_degree)
    with_more = network.nodes - with_degree.cumsum()
    return np.clip((count - with_more) / np.maximum(with_degree, 1), 0, 1)[network.out_degree]


def choose_people(scenario: Investors, network: Network, rng: np.random.Generator) -> tuple[Integers, Integers]:
    """The initial cases and the immunized. The immunized are chosen first."""
    count = scenario.immunized_count
    queue = rng.permutation(network.nodes)
    if scenario.immunization == "random" or not count:
        immunized, others = queue[:count], queue[count:]
    else:
        best_first = np.argsort(-network.out_degree[queue], kind="stable")
        immunized, others = queue[best_first[:count]], np.delete(queue, best_first[:count])
        others = rng.permutation(others)  # those who lost a tie stood late in the queue
    # From the back of the queue, so that the same people start it as immunity grows.
    return others[::-1][: scenario.case_count], immunized


def outbreak(scenario: Investors, seed: int, run: int, network: Network | None = None) -> engine.Outbreak:
    rule = (scenario.tau, scenario.gamma, scenario.steps)
    rng = stream(seed, run, SPREAD)
    if not builds_network(scenario):
        start = (scenario.case_count, scenario.immunized_count)
        return engine.spread_on_random_graph(scenario.population, scenario.density, *rule, *start, rng)
    network = network or network_of(scenario, seed, run)
    people = choose_people(scenario, network, stream(seed, run, START))
    return engine.spread_on_network(network, *rule, *people, rng)


def counts(scenario: Investors, runs: int, seed: int, progress: Progress) -> Integers:
    """S, I and R by run and step."""
    # Held here because the largest networks do not fit in the cache.
    large = builds_network(scenario) and scenario.population + scenario.links > SMALL_NETWORK
    shared = network_of(scenario, seed, 0) if large else None
    table = np.empty((runs, scenario.steps + 1, 3), np.int32)
    for run in range(runs):
        table[run] = outbreak(scenario, seed, run, shared).counts()
        progress((run + 1) / runs)
    return table


def counts_in_ndlib(scenario: Investors, runs: int, seed: int, progress: Progress) -> Integers:
    if scenario.links > ndlib_engine.MAX_LINKS:
        raise InputError(
            f"engine ndlib takes at most {ndlib_engine.MAX_LINKS:,} links, not {scenario.links:,}: "
            "lower population or connection_probability"
        )
    rule = (scenario.tau, scenario.gamma, scenario.steps)
    table = np.empty((runs, scenario.steps + 1, 3), np.int32)
    converted = None
    for run in range(runs):
        network = network_of(scenario, seed, run)
        if network is not converted:
            converted, graph = network, network.to_networkx(named=False)
        people = choose_people(scenario, network, stream(seed, run, START))
        report = within(progress, range(run, run + 1), runs)
        table[run] = ndlib_engine.spread_in_ndlib(graph, *rule, *people, stream(seed, run, SPREAD), report)
    progress(1.0)
    return table
