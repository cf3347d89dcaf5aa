"""A lesson's recap: what each step found, with a sketch of its answer."""

import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import cachetools

from epiexp.charts.sketch import sketch
from epiexp.core.scenario import Scenario
from epiexp.lessons.screen import ANSWER, LessonScreen, with_full_stop
from epiexp.lessons.step import NUMBER, Lesson
from epiexp.models.costs import Cost, in_turn
from epiexp.pictures.making import Simulator, simulate_parts
from epiexp.pictures.spec import PictureSpec


class Finding(NamedTuple):
    """One step of a recap."""

    number: int
    title: str
    words: str
    """What the step found, in Markdown."""
    sketch: str
    """The answer's curves or bars, as an SVG with no text. It is empty if it would have been too much work."""
    answer: str
    """The right choice or number, if there is one."""
    is_right: Callable[[str | None], bool | None]
    """Judge a prediction or a typed answer, if it can be judged."""


def findings(
    lesson: Lesson, simulator: Simulator, affords: Callable[[Cost], bool] = lambda cost: True
) -> list[Finding]:
    """Sum up each step. `affords` is asked before each piece of work, so that a page can bound them all."""
    return [_finding(LessonScreen(lesson, number, ANSWER), simulator, affords) for number in lesson.numbered]


def _finding(screen: LessonScreen, simulator: Simulator, affords: Callable[[Cost], bool]) -> Finding:
    step, spec = screen.step, screen.spec()
    cases = {name: each for name, each in step.scenarios().items() if step.ask == NUMBER and name in step.answer}
    drawn = _sketch(spec, simulator) if affords(spec.cost()) else ""
    if cases and not affords(in_turn([(each, step.run_count) for each in cases.values()])):
        return Finding(screen.number, step.title, step.found or step.predict, drawn, "", lambda given: None)
    results = {name: simulator.simulate(each, step.run_count, step.seed) for name, each in cases.items()}
    words, answer = step.found or step.predict, screen.right_answer(results)
    if answer and (step.ask == NUMBER or not step.found):
        words += f" **{with_full_stop(answer)}**"
    return Finding(screen.number, step.title, words, drawn, answer, partial(screen.is_right, results))


@cachetools.cached(cachetools.LRUCache(100), key=lambda spec, _: spec.key(), condition=threading.Condition())
def _sketch(spec: PictureSpec[Scenario], simulator: Simulator) -> str:
    return sketch([spec.view.chart(part) for part in simulate_parts(spec, simulator).values()])
