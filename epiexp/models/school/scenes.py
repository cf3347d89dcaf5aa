"""One run of a school with two colds, animated: the floor plan, one classroom, and the network of classes."""

from typing import Any

import numpy as np

from epiexp.charts import style
from epiexp.charts.scene import Scene
from epiexp.charts.style import Style
from epiexp.core.arrays import Flags, Integers
from epiexp.models.school.community import GRADES, KINDERGARTEN, Roll
from epiexp.models.school.outcome import SchoolOutcome
from epiexp.models.school.plots import colds
from epiexp.models.school.runs import Term
from epiexp.networks.layouts import Points

WELL, FIRST, SECOND, BOTH, RECOVERED, IMMUNIZED = range(6)
STYLES = [
    style.SUSCEPTIBLE._replace(label="Susceptible"),
    *colds(2),
    Style("Both colds", style.AMBER, shape="star"),
    style.RECOVERED._replace(label="Recovered"),
    style.IMMUNIZED,
]
TEACHER_SIZE = 1.4


def grade_name(grade: int) -> str:
    return GRADES[grade] if grade < KINDERGARTEN else f"Grade {GRADES[grade]}"


def room_name(room: int, classes: int) -> str:
    return f"{grade_name(room // classes)}, class {room % classes + 1}"


class Replay:
    """The first run of a result, person by person."""

    def __init__(self, result: SchoolOutcome) -> None:
        term = Term(result.scenario, result.seed, range(1))
        days = [state for state, _ in term.days()]
        self.school, self.roll = term.school, term.school.roll
        self.infected: Flags = np.array([day.infected[0] for day in days])
        recovered = np.array([day.recovered[0].any(axis=0) for day in days])
        well = np.where(recovered, RECOVERED, np.where(term.immunized[0], IMMUNIZED, WELL))
        self.states: Integers = np.where(self.infected.any(axis=1), _which_colds(self.infected), well)
        self.styles = STYLES if term.immunized.any() else STYLES[:IMMUNIZED]

    def timeline(self, people: Any = slice(None)) -> dict[str, Any]:
        shares = self.infected[..., people].mean(axis=2)
        curves = list(zip(colds(2), shares.T, strict=True))
        return {"curves": curves, "unit": "Day", "start": int(shares.sum(axis=1).argmax())}


def floor_plan(result: SchoolOutcome) -> Scene:
    replay = Replay(result)
    roll = replay.roll
    seats = _seat_plan(roll)
    room_size = seats.max(axis=0) + 1.7
    grade, storey = np.divmod(np.arange(roll.rooms), roll.classes)
    corners = np.column_stack([grade, storey]) * room_size + (0, 0.07 * roll.classes * room_size[1])
    whole = corners[-1] + room_size + (0, 1.6)

    points = np.empty((roll.people, 2))
    points[roll.by_room] = corners[:, None] + seats + 0.85
    middles = (np.arange(len(GRADES)) + 0.5) * room_size[0]
    points[roll.pupils + roll.rooms :] = [(x, whole[1] - 0.6) for x in middles[KINDERGARTEN:]]
    shape = whole[0] / whole[1]
    return Scene(
        caption="One run. Each column is a grade. Teachers are larger: one in each class, and science teachers below.",
        points=points / whole,
        names=_names(roll),
        styles=replay.styles,
        states=replay.states,
        sizes=np.where(np.arange(roll.people) < roll.pupils, 1, TEACHER_SIZE)[None],
        boxes=np.hstack([(corners + 0.15) / whole, (corners + room_size - 0.15) / whole]).tolist(),
        labels=[(x / whole[0], 0.02, name) for x, name in zip(middles, GRADES, strict=True)],
        radius=0.36 / min(whole),
        aspect=(shape / 1.5, shape * 1.3),
        **replay.timeline(),
    )


def classroom(result: SchoolOutcome, room: int) -> Scene:
    replay = Replay(result)
    roll = replay.roll
    people, seats = roll.by_room[room], _seat_plan(roll)
    seats[-1, 0] -= 1
    seats -= seats.min(axis=0) - 0.5
    whole = seats.max(axis=0) + 0.5
    among_pupils = np.triu(replay.school.classrooms.matrix(room)[:-1, :-1]).nonzero()
    return Scene(
        caption=(
            f"{room_name(room, roll.classes)} in one run, with its {len(among_pupils[0]):,} seating links. "
            "The teacher, on the left, is linked to every pupil too. Friendships are not drawn."
        ),
        points=seats / whole,
        names=np.array(_names(roll))[people].tolist(),
        styles=replay.styles,
        states=replay.states[:, people],
        sizes=np.where(people < roll.pupils, 1, TEACHER_SIZE)[None],
        links=(among_pupils[0], among_pupils[1]),
        link_opacity=0.15 if result.scenario.seating == "full" else 0.5,
        radius=min(0.16 / min(whole), 0.04),
        aspect=(1.2, 2),
        **replay.timeline(people),
    )


def class_network(result: SchoolOutcome) -> Scene:
    """Each class as one node. Friendships join the classes of a grade, and only teachers join the grades."""
    replay = Replay(result)
    roll = replay.roll
    grade, place = np.divmod(np.arange(roll.rooms), roll.classes)
    science = np.arange(KINDERGARTEN, len(GRADES))

    def around(turn: Any, radius: float) -> Points:
        return radius * np.column_stack([np.sin(2 * np.pi * turn), -np.cos(2 * np.pi * turn)])

    turn = (grade + (place + 0.5) / roll.classes * 0.75 - 0.375) / len(GRADES)
    points = 0.5 + np.vstack([
        around(grade / len(GRADES), 0.36) + around(place / roll.classes, 0.075),
        around(turn, 0.19),
        around(science / len(GRADES), 0.36),
    ])  # fmt: skip
    # The nodes are the classes and then the teachers, in the order of the roll.
    links: list[Any] = [(room, roll.rooms + room) for room in range(roll.rooms)]
    links += [(room, 2 * roll.rooms + grade[room] - KINDERGARTEN) for room in np.flatnonzero(grade >= KINDERGARTEN)]
    for each in range(len(GRADES)):
        friends = replay.school.grades.matrix(each)[:-1, :-1].reshape((roll.classes, roll.class_size) * 2)
        links += (each * roll.classes + np.argwhere(np.triu(friends.any(axis=(1, 3)), 1))).tolist()

    in_class = replay.infected[..., roll.by_room[:, :-1]]
    ill_share = in_class.any(axis=1).mean(axis=2)
    teachers = replay.infected[..., roll.pupils :]
    sources, targets = np.array(links).T
    names = [room_name(room, roll.classes) for room in range(roll.rooms)] + _names(roll)[roll.pupils :]
    return Scene(
        caption=(
            "One run. A class is one node, which grows with its number of ill pupils. Friendships join the classes of "
            "a grade. Only the teachers, who are all linked to each other, join the grades."
        ),
        points=points,
        names=names,
        styles=[STYLES[WELL]._replace(label="Nobody ill"), *STYLES[FIRST:RECOVERED]],
        states=_which_colds(np.concatenate([in_class.any(axis=3), teachers], axis=2)),
        sizes=np.hstack([1 + 1.6 * np.sqrt(ill_share), np.full(teachers[:, 0].shape, 0.65)]),
        links=(sources, targets),
        labels=[
            (0.5, 0.5, "Teachers"),
            *((x, y, GRADES[each]) for each, (x, y) in enumerate(0.5 + around(np.arange(9) / len(GRADES), 0.495))),
        ],
        radius=0.014,
        aspect=(1, 2.2),
        **replay.timeline(),
    )


def _which_colds(infected: Flags) -> Integers:
    return FIRST * infected[:, 0] + SECOND * infected[:, 1]


def _seat_plan(roll: Roll) -> Points:
    """The seats of one room, in rows that face left, and then the teacher in front of them."""
    row, seat = roll.seats
    return np.vstack([np.column_stack([row + 1.2, seat]), (0, seat.max() / 2)])


def _names(roll: Roll) -> list[str]:
    rooms = [room_name(room, roll.classes) for room in range(roll.rooms)]
    return [
        *(f"{room}, seat {seat + 1}" for room in rooms for seat in range(roll.class_size)),
        *(f"{room}, teacher" for room in rooms),
        *(f"{grade_name(grade)}, science teacher" for grade in range(KINDERGARTEN, len(GRADES))),
    ]
