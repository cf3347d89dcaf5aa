"""The school model as a plain loop. `engine.py` draws from the same distribution, and is far faster."""

import itertools
import math
from random import Random
from typing import NamedTuple

from epiexp.models.school.scenario import School

SUSCEPTIBLE, INFECTED, RECOVERED = "SIR"
Links = list[list[int]]
States = list[list[str]]
"""Everyone's state, indexed by virus and then by person."""


class ContactLists(NamedTuple):
    """Each person's close and casual contacts and grade, as lists for the plain loop."""

    close: Links
    """Each person's contacts of strength p1."""
    casual: Links
    """Each person's contacts of strength p2."""
    grade: list[int]
    """Each person's grade, counted from 0. Teachers have 9."""


def step(school: School, people: ContactLists, morning: States, rng: Random) -> States:
    """One day. Everything is decided from the morning's states."""
    evening = [list(states) for states in morning]
    for virus, states in enumerate(morning):
        for person, state in enumerate(states):
            if state == SUSCEPTIBLE and rng.random() < chance_to_catch(school, people, morning, virus, person):
                evening[virus][person] = INFECTED
            elif state == INFECTED and rng.random() < school.recovery:
                evening[virus][person] = RECOVERED
            elif state == RECOVERED and rng.random() < school.immunity_loss:
                evening[virus][person] = SUSCEPTIBLE
    return evening


def chance_to_catch(school: School, people: ContactLists, morning: States, virus: int, person: int) -> float:
    """Equation 3 of Berryman, Johnson and Abbott (2005)."""
    p1 = school.p1_by_virus[virus] if school.p1_by_virus else school.p1
    p2 = school.p2_by_virus[virus] if school.p2_by_virus else school.p2
    ill_in_class = sum(morning[virus][other] == INFECTED for other in people.close[person])
    ill_elsewhere = sum(morning[virus][other] == INFECTED for other in people.casual[person])
    chance = min(1, ill_in_class * p1 + ill_elsewhere * p2) * (1 - school.eta[people.grade[person]])
    for other_virus, states in enumerate(morning):
        if states[person] != SUSCEPTIBLE:
            chance *= 1 - school.alpha.item(virus, other_virus)
    return chance


def build(scenario: School, rng: Random) -> ContactLists:
    """Build the contact lists of pupils by grade, class and seat; then class teachers; then science teachers."""
    classes, size = scenario.classes_per_grade, scenario.class_size
    pupils, width = 9 * classes * size, math.isqrt(size)
    people = pupils + 9 * classes + 7
    close: Links = [[] for _ in range(people)]
    casual: Links = [[] for _ in range(people)]

    def link(links: Links, a: int, b: int) -> None:
        links[a].append(b)
        links[b].append(a)

    for room in range(9 * classes):
        for a, b in itertools.combinations(range(size), 2):
            rows, seats = abs(a // width - b // width), abs(a % width - b % width)
            if {"full": 1, "moore": max(rows, seats), "von-neumann": rows + seats}[scenario.seating] == 1:
                link(close, room * size + a, room * size + b)
        for seat in range(size):
            link(close, room * size + seat, pupils + room)
    for grade in range(9):
        members = range(grade * classes * size, (grade + 1) * classes * size)
        for a, b in itertools.combinations(members, 2):
            if rng.random() < scenario.friendship:
                link(casual, a, b)
        for pupil in members if grade >= 2 else ():
            link(casual, pupil, people - 9 + grade)
    for a, b in itertools.combinations(range(pupils, people), 2):
        link(casual, a, b)
    return ContactLists(close, casual, [min(person // (classes * size), 9) for person in range(people)])


def run(school: School, rng: Random) -> list[States]:
    """Simulate everyone's states on each day. Doses, late starts and infection from outside are left to the engine."""
    people = build(school, rng)
    everyone = range(len(people.grade))
    first_cases = [rng.sample(everyone, school.initial_cases) for _ in range(school.virus_count)]
    days = [[[INFECTED if person in cases else SUSCEPTIBLE for person in everyone] for cases in first_cases]]
    for _ in range(school.steps):
        days.append(step(school, people, days[-1], rng))
    return days
