"""The general model as a plain loop. `engine.py` draws from the same distribution, and is far faster."""

import math
from collections.abc import Collection
from random import Random

import networkx as nx

from epiexp.models.contagion.scenario import Contagion
from epiexp.models.contagion.transitions import Transition

IMMUNIZED = "immunized"
Contact = tuple[str, float]
"""A contact's state, and the weight of the link from them divided by the mean weight."""


def chance(scenario: Contagion, transition: Transition, contacts: list[Contact], steps_in_state: int) -> float:
    """The probability that one transition, on its own, moves a person in a step."""
    probability = scenario.probability(transition)
    weights = [weight for state, weight in contacts if state in transition.contact_states]
    if transition.kind == "contact":
        return 1 - (1 - probability) ** sum(weights)
    if transition.kind == "threshold":
        share = transition.min_share.value(scenario) if transition.min_share else 0
        is_met = len(weights) >= transition.min_count and len(weights) / len(contacts) >= share
        return probability if is_met else 0
    if transition.kind == "timed":
        return 1 if steps_in_state >= transition.after else 0
    return probability


def move(state: str, chances: list[tuple[str, float]], rng: Random) -> str:
    """Let the transitions out of a state compete. Each is given by its target and its chance."""
    if certain := [target for target, p in chances if p == 1]:
        return rng.choice(certain)
    if rng.random() < math.prod(1 - p for _, p in chances):
        return state
    return rng.choices([target for target, _ in chances], [-math.log1p(-p) for _, p in chances])[0]


def step(scenario: Contagion, graph: nx.DiGraph, today: list[str], ages: list[int], day: int, rng: Random) -> list[str]:
    """Everyone acts on today's states, and moves at most once. `ages` counts each one's steps in their state."""
    tomorrow = []
    for person, state in enumerate(today):
        contacts = [(today[other], link["weight"]) for other, link in graph.pred[person].items()]
        acting = [each for each in scenario.parsed_rule.out_of(state) if each.acts_in(day)]
        chances = [(each.target, chance(scenario, each, contacts, ages[person])) for each in acting]
        tomorrow.append(move(state, chances, rng))
    return tomorrow


def usual_and_locked_down(scenario: Contagion, graph: nx.Graph, rng: Random) -> list[nx.DiGraph]:
    """The network with all its links, and with those that a lockdown leaves open. Weights have a mean of 1."""
    usual, locked_down = nx.create_empty_copy(graph), nx.create_empty_copy(graph)
    mean = graph.size("weight") / graph.size() if scenario.weighted else 1
    for one, other, weight in graph.edges(data="weight"):
        usual.add_edge(one, other, weight=weight / mean if scenario.weighted else 1)
        if rng.random() >= scenario.lockdown:
            locked_down.add_edge(one, other, **usual[one][other])
    return [usual.to_directed(), locked_down.to_directed()]


def run(
    scenario: Contagion, graph: nx.Graph, cases: Collection[int], dosed: Collection[int], rng: Random
) -> list[list[str]]:
    """Everyone's state at each step. People are numbered from 0."""
    susceptible, first_case = scenario.parsed_rule.starting_state, scenario.parsed_rule.first_case_state
    usual, locked_down = usual_and_locked_down(scenario, graph, rng)
    today = [first_case if person in cases else susceptible for person in range(len(graph))]
    history, ages = [], [1] * len(graph)
    for day in range(scenario.steps + 1):
        if day == scenario.immunization_step:
            today = [IMMUNIZED if each in dosed and state == susceptible else state for each, state in enumerate(today)]
        history.append(today)
        tomorrow = step(scenario, locked_down if day in scenario.lockdown_steps else usual, today, ages, day, rng)
        ages = [age + 1 if old == new else 1 for age, old, new in zip(ages, today, tomorrow, strict=True)]
        today = tomorrow
    return history
