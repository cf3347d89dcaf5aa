"""Animations of one school run: the floor plan, one classroom, and the network of classes."""

import numpy as np

from epiexp.charts import style
from epiexp.charts.animation import NetworkAnimation, NetworkLayout, node_sizes
from epiexp.charts.network_layout import max_people_drawn
from epiexp.charts.style import Style
from epiexp.core.arrays import Array, Booleans, Floats, Integers
from epiexp.models.school.community import GRADES, KINDERGARTEN_GRADES, Roster
from epiexp.models.school.plots import cold_styles
from epiexp.models.school.runs import SchoolBatch
from epiexp.models.school.statistics import SchoolStatistics
from epiexp.networks.layouts import Points


def grade_name(grade: int) -> str:
    return GRADES[grade] if grade < KINDERGARTEN_GRADES else f"Grade {GRADES[grade]}"


def room_name(room: int, classes: int) -> str:
    return f"{grade_name(room // classes)}, class {room % classes + 1}"


class RunHistory:
    """Every person's state on every day of one run, which is simulated again unless the result has kept it."""

    def __init__(self, result: SchoolStatistics, run: int) -> None:
        batch = SchoolBatch(result.scenario, result.seed, range(run, run + 1))
        self.links, self.roster = batch.links, batch.links.roster
        if result.typical_states is not None and run == result.typical_run:
            days = np.unpackbits(result.typical_states, axis=-1, count=self.roster.people).view(bool)
        else:
            days = np.array([(state.infected[0], state.recovered[0]) for state, _ in batch.days()])
        self.infected: Booleans = days[:, 0]
        count = result.scenario.virus_count
        several = Style("Both colds" if count == 2 else "Several colds", style.AMBER, shape="star")
        self.styles = [style.SUSCEPTIBLE._replace(label="Susceptible"), *cold_styles(count), several]
        recovered = days[:, 1].any(axis=1)
        recovered_state, immunized_state = len(self.styles), len(self.styles) + 1
        well = np.where(recovered, recovered_state, np.where(batch.immunized[0], immunized_state, 0))
        self.states: Integers = np.where(self.infected.any(axis=1), _infection_states(self.infected), well)
        self.styles.append(style.RECOVERED._replace(label="Recovered"))
        if batch.immunized.any():
            self.styles.append(style.IMMUNIZED)
        everyone = np.ones((1, 1, self.roster.people), bool)
        casual, pupils = self.links.casual(everyone)[0, 0].astype(float), self.roster.pupils
        casual[:pupils] = result.scenario.friendship * (pupils / len(GRADES) - 1)
        self.contacts = self.links.close(everyone)[0, 0] + casual
        """The contacts of each person, shape (people,). Friends are the expected number, so runs share a layout."""

    def animation(self, layout: NetworkLayout, people: Integers) -> NetworkAnimation:
        start = _first_day_near_peak(self.infected.take(people, axis=2).sum(axis=(1, 2)))
        return NetworkAnimation(
            layout=layout, styles=self.styles, states=self.states[:, people], unit="Day", start=start
        )


def floor_plan(result: SchoolStatistics, run: int) -> NetworkAnimation:
    """Animate the whole school, with a row of rooms for each grade. A very large school has its rows cut short."""
    history = RunHistory(result, run)
    roster, seats = history.roster, _seat_positions(history.roster)
    max_per_grade = max_people_drawn(0, result.scenario.steps, real=True) // len(GRADES)
    classes = min(roster.classes, max(max_per_grade // (roster.class_size + 1), 1))
    room_size = seats.max(axis=0) + 1.7
    grade, place = np.divmod(np.arange(len(GRADES) * classes), classes)
    margin = 0.075 * max(classes * room_size[0], len(GRADES) * room_size[1] / 2)
    corners = np.column_stack([place, grade]) * room_size + (margin, 0)
    extent = corners[-1] + room_size + (2, 0)
    middles = (np.arange(len(GRADES)) + 0.5) * room_size[1]
    people = np.append(roster.by_room[grade * roster.classes + place], roster.science_teachers)
    points = np.vstack(
        [*(corners[:, None] + seats + 0.85), *((extent[0] - 1, y) for y in middles[KINDERGARTEN_GRADES:])]
    )
    aspect, names = extent[0] / extent[1], _person_names(roster)
    sample_note = ""
    if classes < roster.classes:
        sample_note = f"A sample: {classes} of the {roster.classes} classes in each grade. "
    layout = NetworkLayout(
        caption=f"{sample_note}A box is a class, and a row a grade (K: kindergarten). Teachers are larger.",
        points=points / extent,
        names=[names[person] for person in people.tolist()],
        sizes=node_sizes(history.contacts[people], 0.7 / min(extent)).clip(max=1.3 / min(extent)),
        boxes=np.hstack([(corners + 0.15) / extent, (corners + room_size - 0.15) / extent]).round(4).tolist(),
        labels=[(0.4 * margin / extent[0], y / extent[1], name) for y, name in zip(middles, GRADES, strict=True)],
        aspect=(aspect / 1.3, aspect * 2),
    )
    return history.animation(layout, people)


def classroom(result: SchoolStatistics, run: int, room: int) -> NetworkAnimation:
    """Animate one classroom, with its seating links."""
    history = RunHistory(result, run)
    roster = history.roster
    people, seats = roster.by_room[room], _seat_positions(roster)
    seats[-1, 0] -= 1
    seats -= seats.min(axis=0) - 0.2
    extent = seats.max(axis=0) + 0.2
    links = np.argwhere(np.triu(history.links.classrooms.matrix(room)))
    layout = NetworkLayout(
        caption=(
            f"{room_name(room, roster.classes)}, with its {len(links):,} seating links. The teacher, on the left, is "
            "linked to every pupil too. Friendships are not drawn."
        ),
        points=seats / extent,
        names=np.array(_person_names(roster))[people].tolist(),
        sizes=node_sizes(history.contacts[people], min(0.3 / min(extent), 0.08)),
        links=links,
    )
    return history.animation(layout, people)


def class_network(result: SchoolStatistics, run: int) -> NetworkAnimation:
    """Animate the network of classes, each as one node.

    Friendships join the classes of a grade, and only teachers join the grades.
    """
    history = RunHistory(result, run)
    roster = history.roster
    grade, place = np.divmod(np.arange(roster.rooms), roster.classes)
    science = np.arange(KINDERGARTEN_GRADES, len(GRADES))

    def on_circle(turn: Floats, radius: float) -> Points:
        return radius * np.column_stack([np.sin(2 * np.pi * turn), -np.cos(2 * np.pi * turn)])

    turn = (grade + (place + 0.5) / roster.classes * 0.75 - 0.375) / len(GRADES)
    points = 0.5 + np.vstack([
        on_circle(grade / len(GRADES), 0.36) + on_circle(place / roster.classes, 0.075),
        on_circle(turn, 0.19),
        on_circle(science / len(GRADES), 0.36),
    ])  # fmt: skip
    # The nodes are the classes and then the teachers, in the order of the roster.
    links = [[room, roster.rooms + room] for room in range(roster.rooms)]
    links += [
        [room, 2 * roster.rooms + room // roster.classes - KINDERGARTEN_GRADES]
        for room in range(KINDERGARTEN_GRADES * roster.classes, roster.rooms)
    ]
    for each in range(len(GRADES)):
        friends = history.links.grades.matrix(each).reshape((roster.classes, roster.class_size) * 2)
        links += (each * roster.classes + np.argwhere(np.triu(friends.any(axis=(1, 3)), 1))).tolist()

    in_class = history.infected[..., roster.by_room[:, :-1]]
    ill_share = in_class.any(axis=1).mean(axis=2)
    teachers = history.infected[..., roster.pupils :]
    layout = NetworkLayout(
        caption=(
            "A class is one node, which grows with its number of ill pupils. Friendships join the classes of a grade. "
            "Only the teachers, who are all linked to each other, join the grades."
        ),
        points=points,
        names=[room_name(room, roster.classes) for room in range(roster.rooms)]
        + _person_names(roster)[roster.pupils :],
        sizes=np.full(len(points), 0.028),
        links=np.array(links),
        labels=[
            (0.5, 0.5, "Teachers"),
            *((x, y, GRADES[each]) for each, (x, y) in enumerate(0.5 + on_circle(np.arange(9) / len(GRADES), 0.495))),
        ],
    )
    well, *ill = history.styles[: result.scenario.virus_count + 2]
    return NetworkAnimation(
        layout=layout,
        styles=[well._replace(label="Nobody ill"), *ill],
        states=_infection_states(np.concatenate([in_class.any(axis=3), teachers], axis=2)),
        size_factors=np.hstack([1 + 1.6 * np.sqrt(ill_share), np.full(teachers[:, 0].shape, 0.65)]),
        unit="Day",
        start=_first_day_near_peak(ill_share.sum(axis=1)),
    )


def _first_day_near_peak(ill: Array) -> int:
    return int((ill >= 0.8 * ill.max()).argmax())


def _infection_states(infected: Booleans) -> Integers:
    """Encode infections, shape (days, people): 0 for none, a cold's number from 1, or viruses + 1 for several colds."""
    colds_had = infected.sum(axis=1, dtype=np.uint8)
    only = np.einsum("dvp,v->dp", infected, np.arange(1, infected.shape[1] + 1, dtype=np.uint8))
    return np.where(colds_had > 1, infected.shape[1] + 1, only)


def _seat_positions(roster: Roster) -> Points:
    """Position the seats of one room, in rows that face left, and then the teacher in front of them."""
    row, seat = roster.seats
    return np.vstack([np.column_stack([row + 1.2, seat]), (0, seat.max() / 2)])


def _person_names(roster: Roster) -> list[str]:
    rooms = [room_name(room, roster.classes) for room in range(roster.rooms)]
    return [
        *(f"{room}, seat {seat + 1}" for room in rooms for seat in range(roster.class_size)),
        *(f"{room}, teacher" for room in rooms),
        *(f"{grade_name(grade)}, science teacher" for grade in range(KINDERGARTEN_GRADES, len(GRADES))),
    ]
