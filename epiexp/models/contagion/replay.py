"""Simulate one run again, person by person. That is cheaper than keeping every run in such detail."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from epiexp.core.arrays import Booleans, Integers
from epiexp.core.caching import cached_property
from epiexp.core.streams import stream
from epiexp.models.contagion.batch import Batch
from epiexp.models.contagion.engine import NumberedRule, spread
from epiexp.models.contagion.run_setup import INFECTORS_STREAM, set_up
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.networked.run_networks import network_of
from epiexp.networks.network import spans

NOBODY = -1
CONTACTS_AT_ONCE = 200_000
"""Infectors are chosen for cases with about this many contacts at a time, which bounds the memory."""


class Change(NamedTuple):
    """The people who change state at one step, and which of them are new cases."""

    step: int
    people: Integers
    new_states: Integers
    cases: Integers
    """The new cases whom a contact infected."""
    infectors: Integers
    """The person who infected each of `cases`."""
    outside_cases: Integers
    """The new cases whom nobody infected, as by `S -> I: 0.01`."""


class Replay:
    """Any run on a seed, as its first states and the changes that follow."""

    def __init__(self, scenario: Contagion, seed: int, run: int) -> None:
        self.scenario, self.seed, self.run = scenario, seed, run
        self.rule = NumberedRule.of(scenario.parsed_rule)
        self.setup = set_up(scenario, network_of(scenario, seed, run), seed, run)

    def first_states(self) -> Integers:
        """The number of each person's state before any dose is given. Shape (people,)."""
        states = np.zeros(self.scenario.population, np.uint8)
        states[self.setup.cases] = self.rule.first_case_state
        return states

    def changes(self) -> Iterator[Change]:
        states, rng = self.first_states(), stream(self.seed, self.run, INFECTORS_STREAM)
        exposed_by = np.full(len(states), NOBODY)
        at_once = math.ceil(CONTACTS_AT_ONCE / max(self.scenario.contacts, 1))
        for step, people, transitions in spread(self.scenario, Batch.of([self.setup], weighted=self.scenario.weighted)):
            exposures = np.flatnonzero(self.rule.is_exposure.take(transitions))
            for first in range(0, len(exposures), at_once):
                some = exposures[first : first + at_once]
                exposed_by[people[some]] = self._infectors(step - 1, people[some], transitions[some], states, rng)
            states[people] = new_states = self.rule.targets.take(transitions)
            is_case = self.rule.is_infection.take(transitions)
            cases = people[is_case]
            infectors = exposed_by.take(cases)
            exposed_by[people[is_case | (new_states == 0)]] = NOBODY
            known = infectors != NOBODY
            yield Change(step, people, new_states, cases[known], infectors[known], cases[~known])

    def _infectors(
        self, step: int, cases: Integers, transitions: Integers, states: Integers, rng: np.random.Generator
    ) -> Integers:
        """Credit each case to one of the contacts that its transition counted, at random, and by weight if any."""
        starts, sources, entries = self._incoming
        contacts = starts.take(cases + 1) - starts.take(cases)
        incoming = spans(starts.take(cases), contacts)
        sources, transitions = sources.take(incoming), transitions.repeat(contacts)
        weights = self._counts_state[transitions, states.take(sources)].astype(float)
        if self.setup.closed is not None and step in self.scenario.lockdown_steps:
            weights[self.setup.closed.take(entries.take(incoming))] = 0
        if self.scenario.weighted and (relative := self.setup.network.relative_weights) is not None:
            by_contact = np.array([each.kind == "contact" for each in self.scenario.parsed_rule.transitions])
            weights *= np.where(by_contact[transitions], relative[entries[incoming]], 1)
        # Each candidate waits an exponential time divided by its weight, and so comes first in proportion to that.
        candidates = weights.nonzero()[0]
        owners = np.arange(len(cases)).repeat(contacts).take(candidates)
        waits, least = rng.standard_exponential(len(candidates)) / weights.take(candidates), np.full(len(cases), np.inf)
        np.minimum.at(least, owners, waits)
        winners, infectors = np.flatnonzero(waits == least.take(owners)), np.full(len(cases), NOBODY)
        infectors[owners.take(winners)] = sources.take(candidates.take(winners))
        return infectors

    @cached_property
    def _incoming(self) -> tuple[Integers, Integers, Integers]:
        """The links sorted by target: each person's first index, and each link's source and entry in the adjacency."""
        network = self.setup.network
        by_target = network.matrix_of(np.arange(network.adjacency.nnz, dtype=np.int32)).tocsc()
        return by_target.indptr, by_target.indices, by_target.data

    @cached_property
    def _counts_state(self) -> Booleans:
        """Whether each transition names each state after `by` or `if`. Shape (transitions, states + 1)."""
        rule = self.scenario.parsed_rule
        return np.array([[state in each.contact_states for state in (*rule.states, None)] for each in rule.transitions])
