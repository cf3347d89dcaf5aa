"""Who is immunized, and who is interested, at step 0."""

import numpy as np

from epiexp.core.arrays import Floats, Integers
from epiexp.models.investors.scenario import Investors
from epiexp.networks.network import Network


def choose(scenario: Investors, network: Network, rng: np.random.Generator) -> tuple[Integers, Integers]:
    """The initial cases and the immunized. Those who are named come first, and then the immunized."""
    named_cases, named_immunized = (np.sort(np.array(each, int)) for each in scenario.chosen)
    count, queue = scenario.immunized_count - len(named_immunized), rng.permutation(network.nodes)
    if len(named_cases) or len(named_immunized):
        queue = queue[~np.isin(queue, np.append(named_cases, named_immunized))]
    if scenario.immunization == "random" or not count:
        immunized, others = queue[:count], queue[count:]
    else:
        best_first = np.argsort(-network.out_degree[queue], kind="stable")
        immunized, others = queue[best_first[:count]], np.delete(queue, best_first[:count])
        others = rng.permutation(others)  # those who lost a tie stood late in the queue
    # From the back of the queue, so that the same people start it as immunity grows.
    cases = named_cases if len(named_cases) else others[::-1][: scenario.case_count]
    return cases, np.append(named_immunized, immunized)


def chances(scenario: Investors, network: Network) -> tuple[Floats, Floats]:
    """Each person's chance to be immunized, and to be an initial case."""
    named_cases, named_immunized = scenario.chosen
    immunized, cases, unnamed = np.zeros(network.nodes), np.zeros(network.nodes), np.ones(network.nodes, bool)
    immunized[named_immunized], cases[named_cases], unnamed[named_cases + named_immunized] = 1, 1, False
    # People of equal rank have equal chances.
    rank = network.out_degree[unnamed] * (scenario.immunization != "random")
    equals = np.bincount(rank)
    doses_left = scenario.immunized_count - len(named_immunized) - (len(rank) - equals.cumsum())
    immunized[unnamed] = np.clip(doses_left / np.maximum(equals, 1), 0, 1)[rank]
    if not named_cases and scenario.case_count:
        cases = (1 - immunized) * scenario.case_count / (network.nodes - scenario.immunized_count)
    return immunized, cases
