"""The investor model, word for word. `engine.py` draws from the same distribution, and is far faster."""

from collections.abc import Collection
from random import Random

from epiexp.models.investors.scenario import Investors

SUSCEPTIBLE, INFECTED, RECOVERED, IMMUNIZED = "SIRX"


def step(contacts: list[list[int]], today: list[str], tau: float, gamma: float, rng: Random) -> list[str]:
    """Everyone acts on today's states, so the newly infected act from the next step."""
    tomorrow = list(today)
    for person, state in enumerate(today):
        if state == INFECTED:
            for contact in contacts[person]:
                if today[contact] == SUSCEPTIBLE and rng.random() < tau:
                    tomorrow[contact] = INFECTED
            if rng.random() < gamma:
                tomorrow[person] = RECOVERED
    return tomorrow


def run(
    scenario: Investors, contacts: list[list[int]], cases: Collection[int], immunized: Collection[int], rng: Random
) -> list[list[str]]:
    """Everyone's state at each step. `contacts` lists, for each person, those whom they can infect."""
    people = range(len(contacts))
    history = [[INFECTED if each in cases else IMMUNIZED if each in immunized else SUSCEPTIBLE for each in people]]
    for _ in range(scenario.steps):
        history.append(step(contacts, history[-1], scenario.tau, scenario.gamma, rng))
    return history
