"""Rough, high estimates of how long the investors take to simulate."""

from epiexp.models.investors import reach
from epiexp.models.investors.scenario import Investors


def seconds(scenario: Investors, runs: int) -> float:
    nodes, steps = scenario.population, scenario.steps
    if not scenario.builds_network:
        return runs * (3e-8 * nodes + 1e-5 * steps)
    per_link = scenario.tau * min(1 / max(scenario.gamma, 1e-9), steps)
    contacts = nodes * scenario.contacts * (per_link if per_link <= 0.4 and not scenario.weighted else 1)
    return 1e-7 * scenario.links + runs * (3e-8 * contacts + 1.5e-7 * nodes + 1e-5 * steps)


def ranking_seconds(scenario: Investors) -> float:
    """Estimate how long it takes to find everyone's reach."""
    return 3e-7 * reach.affordable_samples(scenario) * reach.effort_per_sample(scenario) + 1e-7 * scenario.links
