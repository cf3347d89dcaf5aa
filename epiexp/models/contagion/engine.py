"""Simulate any rule exactly, with one random number for each move in place of one for each link and step.

On entering a state, a person draws an exponential resistance. Each step's hazard wears it down, and they move when it
is used up. As the exponential has no memory, that happens in a step with the rule's probability (after Sellke, 1983).
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from epiexp.core.arrays import Booleans, Integers
from epiexp.models.contagion import draws
from epiexp.models.contagion.batch import Batch
from epiexp.models.contagion.hazards import Floats32, Hazards, People
from epiexp.models.contagion.parsed_rule import Rule
from epiexp.models.contagion.scenario import Contagion

STEPS_BETWEEN_DROPS = 16


class Moves(NamedTuple):
    """The cells that change state at one step, and the number of the transition that each takes."""

    step: int
    """The first step at which the cells are in their new states."""
    cells: Integers
    transitions: Integers


class NumberedRule(NamedTuple):
    """A rule's transitions as arrays of state numbers. Vaccination is one more transition, into one more state."""

    sources: Integers
    targets: Integers
    is_infection: Booleans
    is_exposure: Booleans
    has_way_out: Booleans
    """Shape (states + 1,). The other arrays have shape (transitions + 1,)."""
    first_case_state: int

    @classmethod
    def of(cls, rule: Rule) -> "NumberedRule":
        number = rule.states.index
        return cls(
            np.array([*(number(each.source) for each in rule.transitions), 0]),
            np.array([*(number(each.target) for each in rule.transitions), len(rule.states)]),
            np.array([*(each in rule.infections for each in rule.transitions), False]),
            np.array([*(each in rule.exposures for each in rule.transitions), False]),
            np.array([*(bool(rule.out_of(state)) for state in rule.states), False]),
            number(rule.first_case_state),
        )


def spread(scenario: Contagion, batch: Batch) -> Iterator[Moves]:
    """Yield the moves of some runs, in order of time. At first, all but the first cases are in state 0."""
    rule, size = NumberedRule.of(scenario.parsed_rule), batch.cells.size
    people = People(np.zeros(size, np.uint8), np.zeros(size, np.int16), np.arange(size))
    people.states[batch.cells_of([each.cases for each in batch.setups])] = rule.first_case_state
    seeds = batch.by_cell([each.seeds for each in batch.setups])
    resistance = draws.exponential(seeds, slice(None)).astype(np.float32)  # Each active cell has one.
    keeps_time, has_dead_ends = scenario.parsed_rule.has("timed"), not rule.has_way_out[:-1].all()

    for first, end in pairwise([*_turning_points(scenario), scenario.steps]):
        if scenario.vaccinates and first == scenario.immunization_step:
            dosed = batch.cells_of([each.dosed for each in batch.setups])
            immunized = dosed[people.states[dosed] == 0]
            people.states[immunized] = rule.targets[-1]
            yield Moves(first, immunized, np.full(len(immunized), len(rule.targets) - 1))
        hazards = Hazards(
            scenario, first, batch.links_in_lockdown if first in scenario.lockdown_steps else batch.links, people
        )
        for step in range(first, end):
            if has_dead_ends and not (step + 1) % STEPS_BETWEEN_DROPS:
                resistance = _drop_dead_ends(rule, hazards, resistance)
            resistance -= (total := hazards.total(step))
            places = (resistance < 0).nonzero()[0]
            if len(places):
                cells = places if len(resistance) == size else people.active.take(places)
                transitions = _choose_transitions(hazards, step, cells, seeds)
                people.states[cells] = new_states = rule.targets.take(transitions)
                if keeps_time:
                    people.entered[cells] = step + 1
                resistance[places] = draws.exponential(seeds, cells)
                hazards.update(places, cells, new_states)
                yield Moves(step + 1, cells, transitions)
            elif not total.any() and not hazards.is_anyone_waiting():
                break  # Nothing can happen before the next turning point.


def _drop_dead_ends(rule: NumberedRule, hazards: Hazards, resistance: Floats32) -> Floats32:
    """Stop looking at cells that can never move again, if they are many. Returns the resistance of the others."""
    people = hazards.people
    can_move = rule.has_way_out.take(people.of_active(people.states))
    if np.count_nonzero(can_move) > 0.7 * len(can_move):
        return resistance
    kept = can_move.nonzero()[0]
    people.active = people.active.take(kept)
    hazards.look_up_active()
    return resistance.take(kept)


def _turning_points(scenario: Contagion) -> list[int]:
    """List step 0 and the steps at which doses are given, links close or open, or a transition starts or ends."""
    steps = {edge for each in scenario.parsed_rule.transitions for edge in (each.start, each.end or 0)}
    if scenario.lockdown_steps:
        steps |= {scenario.lockdown_steps.start, scenario.lockdown_steps.stop}
    steps = {0, *(step for step in steps if step < scenario.steps)}
    return sorted(steps | {scenario.immunization_step} if scenario.vaccinates else steps)


def _choose_transitions(hazards: Hazards, step: int, cells: Integers, seeds: draws.Seeds) -> Integers:
    """Choose the transition of each cell that moves. Where several compete, each wins in proportion to its hazard."""
    states = hazards.people.states.take(cells)
    transitions = hazards.first_way_out.take(states)
    if hazards.rivals and len(contested := hazards.has_rivals.take(states).nonzero()[0]):
        cells = cells.take(contested)
        cumulative = hazards.of_rivals(step, cells).cumsum(axis=0)
        winners = (cumulative > draws.uniform(seeds, cells) * cumulative[-1]).argmax(axis=0)
        transitions[contested] = np.take([each.number for each in hazards.rivals], winners)
    return transitions
