"""The school's rules as a plain loop over people. It is the tests' reference, and the benchmark's peer."""

import itertools
import math
import random

from epiexp import School

Links = list[list[int]]


def build(scenario: School, rng: random.Random) -> tuple[Links, Links, list[int]]:
    """Each person's p1 contacts, their p2 contacts, and their grade from 0 (9 for teachers)."""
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
    return close, casual, [min(person // (classes * size), 9) for person in range(people)]


def run(scenario: School, seed: int) -> tuple[list[int], list[int]]:
    """For two viruses with shared rates: infections by grade, and the number of cases on each day."""
    rng = random.Random(seed)
    close, casual, grade = build(scenario, rng)
    states = [["S"] * len(grade) for _ in range(2)]
    for state in states:
        for person in rng.sample(range(len(grade)), scenario.initial_cases):
            state[person] = "I"
    infections, cases = [0] * 10, []
    for _ in range(scenario.steps):
        evening = [list(state) for state in states]
        for virus, state in enumerate(states):
            for person, now in enumerate(state):
                if now == "I":
                    chance = scenario.recovery
                elif now == "R":
                    chance = scenario.immunity_loss
                else:
                    near = sum(state[other] == "I" for other in close[person])
                    far = sum(state[other] == "I" for other in casual[person])
                    chance = min(1, near * scenario.p1 + far * scenario.p2)
                    chance *= 1 - scenario.immunity_by_grade[grade[person]]
                    if states[1 - virus][person] != "S":
                        chance *= 1 - scenario.cross_immunity
                if rng.random() < chance:
                    evening[virus][person] = {"S": "I", "I": "R", "R": "S"}[now]
                    infections[grade[person]] += now == "S"
        states = evening
        cases.append(sum(state.count("I") for state in states))
    return infections, cases
