"""The school model's parameters, and what follows directly from them."""

from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from epiexp.core.caching import cached_property
from epiexp.core.errors import InputError, invalid_value
from epiexp.core.parameters import Choice, Choices, Number, Numbers, Switch, is_list, log_stops
from epiexp.core.scenario import SHOWN_RUN, Scenario, head_count
from epiexp.models.school.community import GRADES, GROUPS, Roster

AGE_PROFILE = (0.0, 0.05, *(round(0.05 + grade / 16, 4) for grade in range(1, 8)), 0.6)
STRATEGIES = {
    "random": "At random",
    "youngest": "Youngest first",
    "best-connected": "Best-connected first",
    "teachers": "Teachers first",
    "grades": "Chosen grades first",
}
ETA_STEPS = tuple(step / 20 for step in range(20))
MAX_VIRUSES, MAX_PUPILS_PER_GRADE, MAX_PEOPLE_TIMES_VIRUSES = 100, 10_000, 2_000_000
PROBABILITY_STOPS = (0.0, *log_stops(0.0001, 1.0, ticks=(1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)))
PROBABILITY = Number(0.0, 0.0, 1.0, stops=PROBABILITY_STOPS, label="", help="")


Matrix = tuple[tuple[float, ...], ...]
Probabilities = NDArray[np.float32]


class CrossImmunity(Number[float | Matrix]):
    """A parameter that takes one α for every pair of viruses, or the whole matrix, with semicolons between rows."""

    @property
    def allowed(self) -> str:
        return f"{super().allowed}, or a symmetric matrix of such numbers with 1 on its diagonal"

    def canonical(self, name: str, value: object) -> object:
        if not is_list(value):
            return super().canonical(name, value)
        rows = [row for row in value if is_list(row) and len(row) == len(value)]
        if not 1 <= len(rows) == len(value) <= MAX_VIRUSES:
            raise invalid_value(name, value, f"a square matrix of at most {MAX_VIRUSES} rows")
        matrix = tuple(tuple(PROBABILITY.check(f"each entry of {name}", entry) for entry in row) for row in rows)
        if not np.allclose(matrix, np.transpose(matrix), rtol=0, atol=1e-12):
            raise invalid_value(name, matrix, "symmetric")
        if not np.allclose(np.diagonal(matrix), 1, rtol=0, atol=1e-12):
            raise invalid_value(name, matrix, "1 all along its diagonal")
        return matrix

    def parse(self, name: str, text: str) -> float | Matrix:
        if "," not in text:
            return super().parse(name, text)
        return self.check(
            name, [[PROBABILITY.parse(name, entry) for entry in row.split(",")] for row in text.split(";")]
        )


def _immunizing(scenario: "School") -> bool:
    return scenario.immunized > 0


class School(Scenario):
    """Related colds in a school: SIRS on a network of classrooms. A step is a day.

    Someone susceptible to a virus, with l ill contacts in class and f elsewhere, catches it with probability
    min(1, l·p1 + f·p2)·(1 − η)·(1 − α). The last factor holds while they have another virus, or are immune to it.

    Example:
        >>> epiexp.School(seating="moore", start_days=[0, 14])
        School(seating='moore', start_days=(0, 14))
    """

    name: ClassVar = "school"
    chart_parameters: ClassVar = {
        "states": Switch(
            False, label="Show S, I and R for each cold", help="Also show who is susceptible or recovered."
        ),
        "ages": Switch(False, label="By age", help="Show the colds that the youngest and the oldest have caught."),
        "grades": Switch(False, label="By grade", help="Show each grade's colds per person per ten weeks, as bars."),
        "shown_run": SHOWN_RUN,
    }

    p1: float = Number(
        0.02, 0.0, 1.0, stops=PROBABILITY_STOPS, label="Infection in class", symbol="p₁", unit="per contact and day",
        help="The chance of catching a cold from an ill neighbour in class, or between a pupil and the class teacher.",
        applies=lambda scenario: scenario.p1_by_virus is None,
    ).field()  # fmt: skip
    p2: float = Number(
        0.005, 0.0, 1.0, stops=PROBABILITY_STOPS, label="Infection elsewhere", symbol="p₂", unit="per contact and day",
        tooltip=True,
        help="The same chance between friends, among teachers, and between a pupil and the science teacher.",
        applies=lambda scenario: scenario.p2_by_virus is None,
    ).field()  # fmt: skip
    cross_immunity: float | Matrix = CrossImmunity(
        0.5, 0.0, 1.0, step=0.05, label="Cross-immunity", symbol="α", unit="0 to 1",
        tooltip=True,
        help="How much having one cold, or being immune to it, protects against another.",
    ).field()  # fmt: skip
    seating: str = Choice(
        "full", {"full": "Everyone", "moore": "Up to 8 seats (Moore)", "von-neumann": "Up to 4 (von Neumann)"},
        label="Seating", unit="contacts in class", help="Whom a pupil can infect within the classroom.",
    ).field()  # fmt: skip
    immunized: float = Number(
        0.0, 0.0, 1.0, step=0.01, percent=True, label="Immunized", unit="share of the school",
        help="The number of doses, as a share of all pupils and teachers.",
    ).field()  # fmt: skip
    immunization: str = Choice(
        "random", STRATEGIES, label="Who is immunized", applies=_immunizing,
        help="Who stands first in the queue. Doses that are left over go to others at random.",
    ).field()  # fmt: skip
    immunized_grades: tuple[str, ...] = Choices(
        ("3", "4"), dict(zip(GRADES, GRADES, strict=True)), label="Chosen grades",
        help="The grades that come first when chosen grades are immunized.",
        applies=lambda scenario: _immunizing(scenario) and scenario.immunization == "grades",
    ).field()  # fmt: skip
    immunization_strength: float = Number(
        0.95, 0.0, 1.0, step=0.05, label="Strength of a dose", unit="0 to 1", applies=_immunizing,
        tooltip=True,
        help="A dose raises a person's immunity η to this, against every cold.",
    ).field()  # fmt: skip
    natural_immunity: float | None = Number(
        None, 0.0, 1.0, stops=ETA_STEPS, label="Natural immunity", symbol="η", unit="the same for all",
        tooltip=True,
        help="The share of infections that anyone shrugs off. It replaces the values by grade.",
        applies=lambda scenario: scenario.natural_immunity is not None,
    ).field()  # fmt: skip
    immunity_by_grade: tuple[float, ...] = Numbers(
        AGE_PROFILE, Number(0.0, 0.0, 1.0, step=0.05, label="", help=""), len(GROUPS), label="Natural immunity",
        symbol="η",
        tooltip=True,
        help="For K4, K5, grades 1 to 7 and teachers. The default is the paper's age profile.",
        applies=lambda scenario: scenario.natural_immunity is None,
    ).field()  # fmt: skip
    recovery: float = Number(
        0.2, 0.0, 1.0, step=0.01, label="Recovery", unit="per day", help="The chance that a cold ends on a given day."
    ).field()
    immunity_loss: float = Number(
        0.1, 0.0, 1.0, step=0.01, label="Loss of immunity", unit="per day",
        help="The chance that someone who has recovered becomes susceptible again on a given day.",
    ).field()  # fmt: skip
    friendship: float = Number(
        0.2, 0.0, 1.0, step=0.01, percent=True, label="Friendship", unit="share of pairs in a grade",
        help="The chance that two pupils of one grade are friends.",
    ).field()  # fmt: skip
    classes_per_grade: int = Number(
        6, 1, 1000, stops=tuple(range(1, 13)), label="Classes per grade", help="There are nine grades."
    ).field()
    class_size: int = Number(
        20, 1, 500, stops=tuple(range(2, 41)), label="Class size", unit="pupils", help="Each class also has a teacher."
    ).field()
    outside_infection: float = Number(
        0.0, 0.0, 1.0, stops=PROBABILITY_STOPS, label="Infection from outside", unit="per day",
        help="Everyone's chance to meet each cold outside school, once that cold has started. Immunity applies.",
    ).field()  # fmt: skip
    initial_cases: int = Number(
        10, 0, 1_000_000, stops=(0, 1, 2, 3, 5, 10, 20, 50, 100), label="First cases", unit="people per cold",
        help="Drawn from everyone, and not counted as infections.",
    ).field()  # fmt: skip
    viruses: int | None = Number(
        None, 1, MAX_VIRUSES, label="Viruses",
        help="How many there are. If it is not set: as many as a matrix or a list by virus has, or else two.",
    ).field()  # fmt: skip
    p1_by_virus: tuple[float, ...] | None = Numbers(
        None, PROBABILITY, label="Infection in class", symbol="p₁", help="Each virus's own, in place of the shared one."
    ).field()
    p2_by_virus: tuple[float, ...] | None = Numbers(
        None,
        PROBABILITY,
        label="Infection elsewhere",
        symbol="p₂",
        tooltip=True,
        help="Each virus's own, in place of the shared one.",
    ).field()
    start_days: tuple[int, ...] | None = Numbers(
        None, Number(0, 0, 10_000, stops=tuple(range(71)), label="", help=""), label="Starting day",
        help="The day on which each virus has its first cases. If it is not set, all start on day 0.",
    ).field()  # fmt: skip
    steps: int = Number(
        70, 1, 10_000, stops=(7, 14, 28, 42, 56, 70, 98, 140, 210, 280, 365, 730), label="Steps", unit="days",
        help="How long a run lasts.",
    ).field()  # fmt: skip

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(set(self._virus_counts.values())) > 1:
            counts = ", ".join(f"{name} has {count}" for name, count in self._virus_counts.items())
            raise InputError(f"the number of viruses must be the same everywhere, but {counts}")
        if (grade_size := self.classes_per_grade * self.class_size) > MAX_PUPILS_PER_GRADE:
            raise invalid_value("classes_per_grade × class_size", grade_size, f"at most {MAX_PUPILS_PER_GRADE:,}")
        max_viruses = min(MAX_VIRUSES, MAX_PEOPLE_TIMES_VIRUSES // self.roster.people)
        if self.virus_count > max_viruses:
            raise invalid_value("viruses", self.virus_count, f"at most {max_viruses} in a school of this size")

    @property
    def _virus_counts(self) -> dict[str, int]:
        lists = {name: getattr(self, name) for name in ("cross_immunity", "p1_by_virus", "p2_by_virus", "start_days")}
        stated = {"viruses": self.viruses} if self.viruses else {}
        return stated | {name: len(value) for name, value in lists.items() if is_list(value)}

    @cached_property
    def virus_count(self) -> int:
        """The number of viruses: as `viruses`, a matrix or a list by virus gives it, or else two."""
        return next(iter(self._virus_counts.values()), 2)

    @cached_property
    def roster(self) -> Roster:
        return Roster(self.classes_per_grade, self.class_size)

    @cached_property
    def alpha(self) -> Probabilities:
        """The cross-immunity of each pair of viruses, shape (viruses, viruses)."""
        alpha = np.full((self.virus_count,) * 2, self.cross_immunity, np.float32)
        np.fill_diagonal(alpha, 1)
        return alpha

    @cached_property
    def contact_probabilities(self) -> tuple[Probabilities, ...]:
        """The chances of infection p1 and p2, each of shape (viruses, 1)."""
        values = (self.p1_by_virus or self.p1, self.p2_by_virus or self.p2)
        return tuple(np.full(self.virus_count, each, np.float32)[:, None] for each in values)

    @property
    def first_days(self) -> tuple[int, ...]:
        """The day on which each virus starts."""
        return self.start_days or (0,) * self.virus_count

    @property
    def eta(self) -> tuple[float, ...]:
        """The natural immunity of each grade, and then of teachers."""
        return self.immunity_by_grade if self.natural_immunity is None else (self.natural_immunity,) * len(GROUPS)

    @property
    def doses(self) -> int:
        """How many people are immunized."""
        return head_count(self.immunized, self.roster.people)

    @property
    def rows_per_run(self) -> int:
        return (self.steps + 1) * self.virus_count
