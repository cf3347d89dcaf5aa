"""Setting up runs (friendships, immunization, first cases) and simulating them side by side."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epiexp.core.arrays import Booleans, Integers
from epiexp.core.caching import cached
from epiexp.core.progress import Progress, partial_progress
from epiexp.core.streams import batches, stream
from epiexp.models.school.community import GRADES, GROUPS, Contacts, Roster, build_contacts
from epiexp.models.school.engine import State, step
from epiexp.models.school.scenario import Probabilities, School

# Separate streams give two scenarios' runs the same friends, first cases and transmission draws, so they pair up.
TRANSMISSION_STREAM, FRIENDSHIP_STREAM, FIRST_CASES_STREAM, IMMUNIZATION_STREAM = range(4)
MAX_KEPT_BYTES = 4_000_000
"""Up to this size, everyone's states in all runs are kept, so that the run to animate need not be simulated again."""

PackedStates = NDArray[np.uint8]
"""People's states as bits, packed by `np.packbits` along the last axis, which is the people's."""


class SchoolBatch:
    """A batch of runs of a school scenario, set up and then simulated side by side, day by day."""

    def __init__(self, scenario: School, seed: int, runs: range) -> None:
        self.scenario, self.seed, self.runs = scenario, seed, runs
        self.links = _contacts(scenario.roster, scenario.seating, scenario.friendship, seed, runs)
        self.immunized = np.zeros((len(runs), scenario.roster.people), bool)
        if scenario.doses:
            self.immunized = immunize(self.links, scenario, self._streams(IMMUNIZATION_STREAM))

    def days(self) -> Iterator[tuple[State, Booleans]]:
        """Yield each day's state, and who has just caught each virus. First cases are not counted as caught."""
        scenario, people = self.scenario, self.scenario.roster.people
        shape = (len(self.runs), scenario.virus_count, people)
        eta, rngs, case_rngs = self.immunity(), self._streams(TRANSMISSION_STREAM), self._streams(FIRST_CASES_STREAM)
        first_cases = [
            [rng.permutation(people)[: scenario.initial_cases] for _ in range(shape[1])] for rng in case_rngs
        ]
        state, uniforms = State(np.zeros(shape, bool), np.zeros(shape, bool)), np.empty(shape, np.float32)
        caught = np.zeros(shape, bool)
        for day in range(scenario.steps + 1):
            if day > 0:
                for rng, run_uniforms in zip(rngs, uniforms, strict=True):
                    rng.random(out=run_uniforms, dtype=np.float32)
                morning, state = state, step(self.links, state, eta, scenario, day - 1, uniforms)
                caught = state.infected & ~morning.infected
            for virus, start in enumerate(scenario.first_days):
                if day == start:
                    np.put_along_axis(state.infected[:, virus], np.array(first_cases)[:, virus], True, axis=1)
            yield state, caught

    def immunity(self) -> Probabilities:
        """Return everyone's immunity η after any dose, shape (runs, 1, people)."""
        natural = np.array(self.scenario.eta, np.float32)[self.scenario.roster.group]
        return np.maximum(natural, self.immunized * np.float32(self.scenario.immunization_strength))[:, None]

    def _streams(self, purpose: int) -> list[np.random.Generator]:
        return [stream(self.seed, run, purpose) for run in self.runs]


@cached(megabytes=16, size=lambda links: links.grades.bits.nbytes + 64 * links.roster.people)
def _contacts(roster: Roster, seating: str, friendship: float, seed: int, runs: range) -> Contacts:
    return build_contacts(roster, seating, friendship, [stream(seed, run, FRIENDSHIP_STREAM) for run in runs])


def immunize(links: Contacts, scenario: School, rngs: list[np.random.Generator]) -> Booleans:
    """Mark who gets a dose, shape (runs, people). People are chosen by priority, and at random among equals."""
    group = links.roster.group
    immunized = np.zeros((len(rngs), len(group)), bool)
    everyone = np.ones((len(rngs), 1, len(group)), bool)
    priority = {
        "random": 0,
        "youngest": -group,
        "teachers": group == len(GRADES),
        "grades": np.isin(group, [GRADES.index(grade) for grade in scenario.immunized_grades]),
        "best-connected": (links.close(everyone) + links.casual(everyone))[:, 0],
    }[scenario.immunization]
    queue = np.argsort(np.array([rng.random(len(group)) for rng in rngs]) - priority, axis=1)
    np.put_along_axis(immunized, queue[:, : scenario.doses], True, axis=1)
    return immunized


class SchoolHistory(NamedTuple):
    """The daily counts of all runs of a school, and each person's states if they fit in memory."""

    counts: Integers
    """The numbers of infected and of recovered people, shape (runs, steps + 1, viruses, 2)."""
    infections: Integers
    """The new infections with any virus, shape (runs, steps + 1, groups)."""
    states: PackedStates | None
    """Who is infected and who recovered, shape (runs, steps + 1, 2, viruses, ⌈people / 8⌉), or None if too large."""


def simulate_history(scenario: School, runs: int, seed: int, progress: Progress) -> SchoolHistory:
    roster, viruses = scenario.roster, scenario.virus_count
    counts = np.empty((runs, scenario.steps + 1, viruses, 2), np.int32)
    infections = np.empty((runs, scenario.steps + 1, len(GROUPS)), np.int32)
    group_starts = roster.group.searchsorted(range(len(GROUPS)))
    states_shape = (runs, scenario.steps + 1, 2, viruses, math.ceil(roster.people / 8))
    states = np.empty(states_shape, np.uint8) if math.prod(states_shape) <= MAX_KEPT_BYTES else None
    for batch in batches(runs, 50_000 // (viruses * roster.people)):
        report, rows = partial_progress(progress, batch, runs), slice(batch.start, batch.stop)
        for day, (state, caught) in enumerate(SchoolBatch(scenario, seed, batch).days()):
            for column, flags in enumerate(state):
                packed = np.packbits(flags, axis=-1)
                counts[rows, day, :, column] = np.bitwise_count(packed).sum(axis=-1, dtype=np.int32)
                if states is not None:
                    states[rows, day, column] = packed
            infections[rows, day] = np.add.reduceat(caught.sum(axis=1, dtype=np.int32), group_starts, axis=1)
            report(day / scenario.steps)
    return SchoolHistory(counts, infections, states)
