"""Choose who is immunized, and who is infected at step 0."""

import numpy as np

from epiexp.core.arrays import Floats, Integers
from epiexp.core.streams import stream
from epiexp.models.networked.scenario import NetworkScenario
from epiexp.networks.network import Network

INITIAL_STATE_STREAM = 2


def initial_state(scenario: NetworkScenario, network: Network, seed: int, run: int) -> tuple[Integers, Integers]:
    """The positions of a run's initial cases, and of its immunized people."""
    return draw_initial_state(scenario, network, stream(seed, run, INITIAL_STATE_STREAM))


def draw_initial_state(
    scenario: NetworkScenario, network: Network, rng: np.random.Generator
) -> tuple[Integers, Integers]:
    """Pick the initial cases and the immunized: first those who are named, and then the other immunized."""
    named_cases, named_immunized = (np.sort(np.array(each, int)) for each in scenario.named_positions)
    count, queue = scenario.immunized_count - len(named_immunized), rng.permutation(network.nodes)
    if len(named_cases) or len(named_immunized):
        queue = queue[~np.isin(queue, np.append(named_cases, named_immunized))]
    places = _places_to_immunize(scenario.immunization, network, queue, count, rng)
    immunized, others = queue[places], np.delete(queue, places) if count else queue
    if scenario.immunization == "best-connected" and count:
        others = rng.permutation(others)  # The ranking left those who lost a tie late in the queue.
    # The cases come from the back of the queue, so that they stay the same people as more are immunized.
    cases = named_cases if len(named_cases) else others[::-1][: scenario.case_count]
    return cases, np.append(named_immunized, immunized)


def cases_then_doses(scenario: NetworkScenario, network: Network, seed: int, run: int) -> tuple[Integers, Integers]:
    """Pick the initial cases as if nobody were immunized, and then those of the others who get a later dose."""
    rng = stream(seed, run, INITIAL_STATE_STREAM)
    named_cases, named_immunized = (np.sort(np.array(each, int)) for each in scenario.named_positions)
    count, queue = scenario.immunized_count - len(named_immunized), rng.permutation(network.nodes)
    cases = named_cases if len(named_cases) else queue[::-1][: scenario.case_count]
    queue = queue[~np.isin(queue, np.append(cases, named_immunized))]
    places = _places_to_immunize(scenario.immunization, network, queue, count, rng)
    return cases, np.append(named_immunized, queue[places])


def _places_to_immunize(
    strategy: str, network: Network, queue: Integers, count: int, rng: np.random.Generator
) -> Integers:
    """Pick the places of `count` people to immunize, in a queue that is in random order."""
    if strategy == "random" or not count:
        return np.arange(min(count, len(queue)))
    if strategy == "best-connected":
        return np.argsort(-network.out_degree[queue], kind="stable")[:count]
    # If random people keep naming a random contact, the wait until someone is first named is exponential.
    luck, rates = rng.standard_exponential(len(queue)), _naming_rates(network)[queue]
    waits = np.divide(luck, rates, out=np.full(len(queue), np.inf), where=rates > 0)
    return np.lexsort((luck, waits))[:count]


def _naming_rates(network: Network) -> Floats:
    """How often each person is named if everyone names one contact who can infect them. Shape (people,)."""
    return network.adjacency @ (1 / np.maximum(network.in_degree, 1))


def initial_probabilities(scenario: NetworkScenario, network: Network) -> tuple[Floats, Floats]:
    """Each person's chance to be immunized, and to be an initial case. Both have shape (people,)."""
    named_cases, named_immunized = scenario.named_positions
    immunized, cases, unnamed = np.zeros(network.nodes), np.zeros(network.nodes), np.ones(network.nodes, bool)
    immunized[named_immunized], cases[named_cases], unnamed[named_cases + named_immunized] = 1, 1, False
    doses = scenario.immunized_count - len(named_immunized)
    if scenario.immunization == "acquaintance" and doses:
        immunized[unnamed] = _chances_by_naming(_naming_rates(network)[unnamed], doses)
    elif scenario.immunization == "best-connected":
        immunized[unnamed] = _chances_by_rank(network.out_degree[unnamed], doses)
    else:
        immunized[unnamed] = doses / max(unnamed.sum(), 1)
    if not named_cases and scenario.case_count:
        cases = (1 - immunized) * scenario.case_count / (network.nodes - scenario.immunized_count)
    return immunized, cases


def _chances_by_rank(rank: Integers, doses: int) -> Floats:
    """Each person's chance of a dose if the highest ranks go first. People of equal rank have equal chances."""
    equals = np.bincount(rank)
    doses_left = doses - (len(rank) - equals.cumsum())
    return np.clip(doses_left / np.maximum(equals, 1), 0, 1)[rank]


def _chances_by_naming(rates: Floats, doses: int) -> Floats:
    """Approximate each person's chance of a dose by that of being named before the doses are expected to run out."""
    from scipy.optimize import brentq  # slow to import

    if doses >= np.count_nonzero(rates):
        return _chances_by_rank((rates > 0).astype(int), doses)
    time = brentq(lambda time: -np.expm1(-rates * time).sum() - doses, 0, 40 / rates[rates > 0].min())
    return -np.expm1(-rates * time)
