"""The short courses into which the lessons are arranged, and the picture on each lesson's card."""

import threading
from collections.abc import Mapping
from typing import Literal, NamedTuple

import cachetools

from epiexp.charts.sketch import CARD, network_sketch, sketch
from epiexp.core.scenario import Scenario
from epiexp.lessons.screen import ANSWER, PREDICT, LessonScreen
from epiexp.lessons.step import Lesson
from epiexp.pictures.making import Simulator, animate, simulate_parts
from epiexp.pictures.spec import PictureSpec


class Cover(NamedTuple):
    """The step whose answer is on a lesson's card, and the panel of it that is sketched."""

    step: int
    panel: Literal["curves", "network"] = "curves"


COURSES = {
    "Ideas and markets": {
        "threshold": Cover(3), "investors": Cover(1), "bubbles": Cover(2), "news": Cover(2),
    },
    "Epidemics": {
        "lockdown": Cover(2), "waning": Cover(1), "overshoot": Cover(2), "priority": Cover(2), "school": Cover(1),
    },
    "Networks": {
        "networks": Cover(1, "network"), "challenge": Cover(2, "network"), "behaviour": Cover(1, "network"),
        "refusers": Cover(2, "network"), "closure": Cover(1),
    },
}  # fmt: skip
OTHERS = "More lessons"
MAX_SECONDS = 1
"""The most work that the picture of a teacher's lesson may take. The list must not wait for it."""


def by_course(lessons: Mapping[str, Lesson]) -> dict[str, list[str]]:
    """List the lessons' names by course, in the order in which to take them. A teacher's own come last."""
    courses = {title: [name for name in names if name in lessons] for title, names in COURSES.items()}
    courses[OTHERS] = [name for name in lessons if not any(name in names for names in COURSES.values())]
    return {title: names for title, names in courses.items() if names}


def next_lesson(lessons: Mapping[str, Lesson], name: str) -> str | None:
    names = [each for course in by_course(lessons).values() for each in course]
    return next(iter(names[names.index(name) + 1 :]), None)


def cover(name: str, lesson: Lesson, simulator: Simulator) -> str:
    """Sketch a lesson's picture as an SVG, or return nothing if that would take too long."""
    ours = next((covers[name] for covers in COURSES.values() if name in covers and lesson.is_built_in), None)
    chosen = ours or Cover(1)
    spec = LessonScreen(lesson, chosen.step, ANSWER if ours else PREDICT).spec()  # A teacher's answer stays secret.
    if spec.cost().seconds > MAX_SECONDS:
        return ""
    return _sketch(spec, "network" if spec.view.panels == "network" else chosen.panel, simulator)


@cachetools.cached(
    cachetools.LRUCache(100), key=lambda spec, panel, _: (spec.key(), panel), condition=threading.Condition()
)
def _sketch(spec: PictureSpec[Scenario], panel: str, simulator: Simulator) -> str:
    if panel == "network":
        return animate(next(iter(spec.parts().values())), simulator, network_sketch)[1] or ""
    return sketch([spec.view.chart(part) for part in simulate_parts(spec, simulator).values()], CARD)
