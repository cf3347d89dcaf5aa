"""A lesson's recap: what each step found, with a sketch of its answer."""

import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import cachetools
import numpy as np

from epiexp.charts.pinned import PINNED
from epiexp.charts.style import Chart, Trace
from epiexp.core.arrays import Floats
from epiexp.core.scenario import Scenario
from epiexp.lessons.screen import ANSWER, LessonScreen, with_full_stop
from epiexp.lessons.step import NUMBER, Lesson
from epiexp.models.costs import Cost, in_turn
from epiexp.pictures.making import Simulator, simulate_parts
from epiexp.pictures.spec import PictureSpec

WIDTH, HEIGHT, MARGIN = 320, 130, 4
MAX_POINTS = 120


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
    sketch = _sketch(spec, simulator) if affords(spec.cost()) else ""
    if cases and not affords(in_turn([(each, step.run_count) for each in cases.values()])):
        return Finding(screen.number, step.title, step.found or step.predict, sketch, "", lambda given: None)
    results = {name: simulator.simulate(each, step.run_count, step.seed) for name, each in cases.items()}
    words, answer = step.found or step.predict, screen.right_answer(results)
    if answer and (step.ask == NUMBER or not step.found):
        words += f" **{with_full_stop(answer)}**"
    return Finding(screen.number, step.title, words, sketch, answer, partial(screen.is_right, results))


@cachetools.cached(cachetools.LRUCache(100), key=lambda spec, _: spec.key(), condition=threading.Condition())
def _sketch(spec: PictureSpec[Scenario], simulator: Simulator) -> str:
    """Sketch the lines or bars of all the answer's charts as one SVG, on the axes of the first chart."""
    charts = [spec.view.chart(part) for part in simulate_parts(spec, simulator).values()]
    shapes = "".join(
        _polyline(trace, charts[0])
        for drawn in charts
        for trace in drawn["data"]
        if trace.get("mode", "").startswith("lines") and "fill" not in trace and "yaxis" not in trace
    )
    if charts[0]["layout"]["xaxis"].get("type") == "category":
        shapes = _bars(charts[0])
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" fill="none" stroke-linejoin="round">'
        f"{shapes}</svg>"
    )


def _bars(drawn: Chart) -> str:
    """Draw each bar as a wide upright line, with a bar's width between groups."""
    bars = [trace for trace in drawn["data"] if trace["type"] == "bar"]
    width = WIDTH / (len(bars[0]["y"]) * (len(bars) + 1))
    shapes = []
    for place, trace in enumerate(bars, 1):
        colors = np.broadcast_to(trace["marker"]["color"], len(trace["y"]))  # A trace has one, or one for each bar.
        for group, (top, color) in enumerate(zip(_heights(trace["y"], drawn), colors, strict=True)):
            x = width * (place + (len(bars) + 1) * group)
            points = f"{x:.1f},{HEIGHT - MARGIN} {x:.1f},{top:.1f}"
            shapes.append(f'<polyline points="{points}" stroke="{color}" stroke-width="{width:.1f}"/>')
    return "".join(shapes)


def _heights(values: Floats, drawn: Chart) -> Floats:
    """Place a chart's values on the sketch's upright axis, which runs downwards."""
    up = drawn["layout"]["yaxis"]
    scaled = np.log10(values.clip(1e-12)) if up.get("type") == "log" else values
    return np.interp(scaled, up["range"], [HEIGHT - MARGIN, MARGIN])


def _polyline(trace: Trace, drawn: Chart) -> str:
    across = drawn["layout"]["xaxis" + trace.get("xaxis", "x")[1:]]
    shown = np.isfinite(trace["y"]) & (np.arange(len(trace["y"])) % (1 + len(trace["y"]) // MAX_POINTS) == 0)
    xs = np.interp(trace["x"][shown], across["range"], np.multiply(across.get("domain", [0, 1]), WIDTH))
    ys = _heights(trace["y"][shown], drawn)
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))
    look = 'stroke-dasharray="2 4"' if trace["legendgroup"] == PINNED else ""
    width = max(trace["line"]["width"], 2)
    return f'<polyline points="{points}" stroke="{trace["line"]["color"]}" stroke-width="{width}" {look}/>'
