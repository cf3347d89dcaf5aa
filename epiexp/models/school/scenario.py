"""The school model's parameters, and what follows directly from them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from epiexp.caching import cached_property
from epiexp.errors import InputError, refusal
from epiexp.models.base import Progress, Scenario, head_count
from epiexp.models.school.community import GRADES, GROUPS, Roll
from epiexp.models.school.result import SchoolResult
from epiexp.models.school.rules import Chances
from epiexp.models.school.runs import tally
from epiexp.parameters import Choice, Choices, Number, Numbers, Switch, is_list, log_stops

AGE_PROFILE = (0.0, 0.05, *(round(0.05 + grade / 16, 4) for grade in range(1, 8)), 0.6)
STRATEGIES = {
    "random": "At random",
    "youngest": "Youngest first",
    "best-connected": "Best-connected first",
    "teachers": "Teachers first",
    "grades": "Chosen grades first",
}
ETA_STEPS = tuple(step / 20 for step in range(20))
MAX_VIRUSES, MAX_GRADE, MAX_INFECTIBLE = 100, 10_000, 2_000_000
CHANCES = (0.0, *log_stops(0.0001, 1.0, ticks=(1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)))
CHANCE = Number(0.0, 0.0, 1.0, stops=CHANCES, label="", help="")


class Similarity(Number):
    """One α for every pair of viruses, or the whole matrix. As text, its rows are set apart by semicolons."""

    @property
    def allowed(self) -> str:
        return f"{super().allowed}, or a symmetric matrix of such numbers with 1 on its diagonal"

    def check(self, name: str, value: Any) -> Any:
        if not is_list(value):
            return super().check(name, value)
        if not 1 <= len(value) <= MAX_VIRUSES or any(not is_list(row) or len(row) != len(value) for row in value):
            raise refusal(name, value, f"a square matrix of at most {MAX_VIRUSES} rows")
        matrix = tuple(tuple(CHANCE.check(f"each entry of {name}", entry) for entry in row) for row in value)
        if not np.allclose(matrix, np.transpose(matrix), rtol=0, atol=1e-12):
            raise refusal(name, matrix, "symmetric")
        if not np.allclose(np.diagonal(matrix), 1, rtol=0, atol=1e-12):
            raise refusal(name, matrix, "1 all along its diagonal")
        return matrix

    def parse(self, name: str, text: str) -> Any:
        if "," not in text:
            return super().parse(name, text)
        return self.check(name, [[CHANCE.parse(name, entry) for entry in row.split(",")] for row in text.split(";")])

    def format(self, value: Any) -> str:
        return ";".join(",".join(map(str, row)) for row in value) if is_list(value) else str(value)


def _immunizing(scenario: School) -> bool:
    return scenario.immunized > 0


@dataclass(frozen=True, kw_only=True)
class School(Scenario[SchoolResult]):
    """Related colds in a school: SIRS on a network of classrooms. A step is a day."""

    name: ClassVar = "school"
    chart_parameters: ClassVar = {
        "states": Switch(
            False, label="Show S, I and R for each cold", help="Also show who is susceptible or recovered."
        )
    }
    _figures: ClassVar = {
        "infections_per_pupil": ("Colds per pupil", False),
        "infections_per_youngest_pupil": ("Colds per pupil in K4", False),
        "infections_per_oldest_pupil": ("Colds per pupil in grade 7", False),
        "infections_per_teacher": ("Colds per teacher", False),
        "infections": ("Colds in all", False),
        "peak_cases": ("Most colds at once", False),
        "peak_step": ("Day of the peak", False),
        "doses": ("Doses", False),
    }

    p1: float = Number(
        0.02, 0.0, 1.0, stops=CHANCES, label="Infection in class", symbol="p₁", unit="per contact and day",
        help="The chance of catching a cold from an ill neighbour in class, or between a pupil and the class teacher.",
        applies=lambda scenario: scenario.p1_by_virus is None,
    ).field()  # fmt: skip
    p2: float = Number(
        0.005, 0.0, 1.0, stops=CHANCES, label="Infection elsewhere", symbol="p₂", unit="per contact and day",
        help="The same chance between friends, among teachers, and between a pupil and the science teacher.",
        applies=lambda scenario: scenario.p2_by_virus is None,
    ).field()  # fmt: skip
    cross_immunity: Any = Similarity(
        0.5, 0.0, 1.0, step=0.05, label="Cross-immunity", symbol="α", unit="0 to 1",
        help="How much having one cold, or being immune to it, protects against another.",
    ).field()  # fmt: skip
    seating: str = Choice(
        "full", {"full": "Everyone", "moore": "8 nearest seats (Moore)", "von-neumann": "4 nearest (von Neumann)"},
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
        help="A dose raises a person's immunity η to this, against every cold.",
    ).field()  # fmt: skip
    natural_immunity: float | None = Number(
        None, 0.0, 1.0, stops=ETA_STEPS, label="Natural immunity", symbol="η", unit="the same for all",
        help="The share of infections that anyone shrugs off. It replaces the values by grade.",
        applies=lambda scenario: scenario.natural_immunity is not None,
    ).field()  # fmt: skip
    immunity_by_grade: tuple[float, ...] = Numbers(
        AGE_PROFILE, Number(0.0, 0.0, 1.0, step=0.05, label="", help=""), len(GROUPS), label="Natural immunity",
        symbol="η",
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
        0.0, 0.0, 1.0, stops=CHANCES, label="Infection from outside", unit="per day",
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
        None, CHANCE, label="Infection in class", symbol="p₁", help="Each virus's own, in place of the shared one."
    ).field()
    p2_by_virus: tuple[float, ...] | None = Numbers(
        None, CHANCE, label="Infection elsewhere", symbol="p₂", help="Each virus's own, in place of the shared one."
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
        if (grade := self.classes_per_grade * self.class_size) > MAX_GRADE:
            raise refusal("classes_per_grade × class_size", grade, f"at most {MAX_GRADE:,}")
        most = min(MAX_VIRUSES, MAX_INFECTIBLE // self._roll.people)
        if self._virus_count > most:
            raise refusal("viruses", self._virus_count, f"at most {most} in a school of this size")

    @property
    def _virus_counts(self) -> dict[str, int]:
        lists = {name: getattr(self, name) for name in ("cross_immunity", "p1_by_virus", "p2_by_virus", "start_days")}
        stated = {"viruses": self.viruses} if self.viruses else {}
        return stated | {name: len(value) for name, value in lists.items() if is_list(value)}

    @cached_property
    def _virus_count(self) -> int:
        return next(iter(self._virus_counts.values()), 2)

    @cached_property
    def _roll(self) -> Roll:
        return Roll(self.classes_per_grade, self.class_size)

    @cached_property
    def _alpha(self) -> Chances:
        alpha = np.full((self._virus_count,) * 2, self.cross_immunity, np.float32)
        np.fill_diagonal(alpha, 1)
        return alpha

    @cached_property
    def _strengths(self) -> tuple[Chances, ...]:
        """p1 and p2, each as a column with a row for every virus."""
        values = (self.p1_by_virus or self.p1, self.p2_by_virus or self.p2)
        return tuple(np.full(self._virus_count, each, np.float32)[:, None] for each in values)

    @property
    def _start_days(self) -> tuple[int, ...]:
        return self.start_days or (0,) * self._virus_count

    @property
    def _eta(self) -> tuple[float, ...]:
        return self.immunity_by_grade if self.natural_immunity is None else (self.natural_immunity,) * len(GROUPS)

    @property
    def _doses(self) -> int:
        return head_count(self.immunized, self._roll.people)

    @property
    def _rows_per_run(self) -> int:
        return (self.steps + 1) * self._virus_count

    def _seconds(self, runs: int) -> float:
        people, grade = self._roll.people, self.classes_per_grade * self.class_size
        a_day = self._virus_count * people * (2e-8 + 2e-9 * self._virus_count + 3e-11 * grade)
        return 1e-4 * self.steps + runs * (5e-4 + 4e-9 * people * grade + self.steps * a_day)

    def _simulate(self, runs: int, seed: int, engine: str, progress: Progress) -> SchoolResult:
        return SchoolResult(self, runs, seed, engine, *tally(self, runs, seed, progress))
