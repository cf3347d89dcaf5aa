"""Read a lesson that a visitor wrote. It is a stranger's text on the host's address, so it is bounded and disarmed."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from itertools import count

from epiexp.core.errors import InputError
from epiexp.lessons.links import refuse_if_long
from epiexp.lessons.reading import Table, lesson_from, step_from
from epiexp.lessons.step import Lesson, Step
from epiexp.models.costs import refuse_if_too_large
from epiexp.networks.network import Network

PREFIX = "own-"
MAX_STEPS, MAX_TITLE, MAX_AIM, MAX_NAMED_PEOPLE, MAX_STOPS = 20, 200, 2_000, 2_000, 200
MAX_ITEMS = {"choices": 10, "controls": 8, "cases": 12, "claims": 20, "lines": 30, "numbers": 30, "revealed": 30}
_WORDS = ("title", "predict", "choices", "answer", "unit", "task", "explain", "sentence", "found", "rivals")
_JOINER = "\u2060"


def visitors_lesson(text: str) -> Lesson:
    refuse_if_long(len(text.encode()))
    numbers = count(1)

    def counted_step(table: Table, networks: Mapping[str, Network]) -> Step:
        if next(numbers) > MAX_STEPS:
            raise InputError(f"a visitor's lesson may have up to {MAX_STEPS} steps")
        return visitors_step(table, networks)

    lesson = lesson_from("This lesson", text, counted_step)
    if len(lesson.title) > MAX_TITLE or len(lesson.aim) > MAX_AIM:
        raise InputError(f"A lesson's title may have up to {MAX_TITLE} characters, and its aim {MAX_AIM:,}.")
    return replace(
        lesson, title=disarmed(lesson.title.strip() or "A lesson"), aim=disarmed(lesson.aim), by_visitor=True
    )


def visitors_step(table: Table, networks: Mapping[str, Network]) -> Step:
    for key, most in MAX_ITEMS.items():
        if isinstance(items := table.get(key), list | dict) and len(items) > most:
            raise InputError(f"a step may have up to {most} {key}, and this one has {len(items):,}")
    step = step_from(table | {key: _all_disarmed(table[key]) for key in _WORDS if key in table}, networks)
    if any(len(stops) > MAX_STOPS for stops in step.sliders.values()):
        raise InputError(f"a slider may list up to {MAX_STOPS} stops")
    for scenario in step.scenarios().values():
        refuse_if_too_large(scenario)
        if sum(len(getattr(scenario, key, ())) for key in ("first_cases", "immunized_people")) > MAX_NAMED_PEOPLE:
            raise InputError(f"a case may name up to {MAX_NAMED_PEOPLE:,} people. For more, give a share")
    return step


def name_of(lesson: Lesson) -> str:
    """Name a lesson for a URL, by its title alone, so that a class keeps its votes when a step is corrected."""
    letters = unicodedata.normalize("NFKC", lesson.title).casefold()
    return PREFIX + ("-".join(re.findall(r"[^\W_]+", letters))[:40].rstrip("-") or "lesson")


def _all_disarmed(value: object) -> object:
    if isinstance(value, dict):
        return {key: disarmed(each) if isinstance(each, str) else each for key, each in value.items()}
    if isinstance(value, list):
        return [disarmed(each) if isinstance(each, str) else each for each in value]
    return disarmed(value) if isinstance(value, str) else value


def disarmed(text: str) -> str:
    """Break up all that could make an image, a tag, a diagram or a link that hides its address.

    An invisible character does it, where a backslash would show on a ballot or in a chart, which take no Markdown.
    """
    return re.sub(r"(?=\[)|(?<=[]<])|(?<=``)|(?<=~~)", _JOINER, text)
