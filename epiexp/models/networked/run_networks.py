"""Choose, generate and cache the network of each run."""

from epiexp.core.caching import cached
from epiexp.core.errors import InputError
from epiexp.core.streams import stream
from epiexp.models.networked.scenario import NetworkScenario
from epiexp.networks.kinds import KINDS
from epiexp.networks.network import MAX_LINKS, Network

NETWORK_STREAM = 1
SMALL_NETWORK = 20_000
"""Up to this many nodes plus links, each run gets a network of its own. Larger networks barely differ."""
HUGE_NETWORK = 1_000_000
"""The cache is emptied before a network with more links is built."""


def is_small(scenario: NetworkScenario) -> bool:
    return scenario.population + scenario.links <= SMALL_NETWORK


def network_number(scenario: NetworkScenario, run: int) -> int:
    """Which of the seed's generated networks a run uses."""
    if scenario.fixed_network_number is not None:
        return scenario.fixed_network_number
    return run if is_small(scenario) else 0


def network_of(scenario: NetworkScenario, seed: int, run: int) -> Network:
    """The network that a run spreads on: the user's own, or a generated one."""
    if isinstance(scenario.network, Network):
        return scenario.network
    if scenario.links > MAX_LINKS:
        raise InputError(
            f"this {scenario.network} network would have {scenario.links:,} links, and the limit is "
            f"{MAX_LINKS:,}: lower population or connection_probability"
        )
    shape, number = KINDS[scenario.network].shape(scenario), network_number(scenario, run)
    return _generate(scenario.network, scenario.population, scenario.contacts, shape, seed, number)


def forget_networks() -> None:
    """Free the memory of the generated networks that this process has kept."""
    _generate.cache_clear()  # type: ignore[attr-defined]


@cached(megabytes=40, size=lambda network: network.nbytes)
def _generate(kind: str, nodes: int, mean_degree: float, shape: tuple[float, ...], seed: int, number: int) -> Network:
    if nodes * mean_degree / 2 > HUGE_NETWORK:  # Building takes several times the memory of keeping.
        forget_networks()
    return KINDS[kind].build(nodes, mean_degree, stream(seed, number, NETWORK_STREAM), *shape)
