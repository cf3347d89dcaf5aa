"""Check the lines and the numbers that a step names. Which there are is known only once its cases are simulated."""

from collections.abc import Callable, Iterator

from epiexp.core.errors import quoted, quoted_list
from epiexp.lessons import charts
from epiexp.lessons.shown_numbers import shown_numbers
from epiexp.lessons.step import Lesson, Step, suggestion
from epiexp.lessons.views import is_scored
from epiexp.models.catalogue import MODELS
from epiexp.models.contagion.statistics import DAYS_CLOSED
from epiexp.models.costs import Cost
from epiexp.pictures.making import Simulator, simulate_parts
from epiexp.pictures.spec import PictureSpec
from epiexp.pictures.views import first_of


def lesser_mistakes(
    lesson: Lesson, simulator: Simulator, affords: Callable[[Cost], bool] = lambda cost: True
) -> list[str]:
    """List the mistakes with which a lesson still opens. `affords` is asked before a step is simulated."""
    found = list(lesson.warnings)
    for number, step in lesson.numbered.items():
        if not lesson.is_built_in and affords(step.cost_of_cases()):
            found += [f"Step {number} of “{lesson.title}” {each}" for each in unknown_names(step, simulator)]
    return found


def unknown_names(step: Step, simulator: Simulator) -> list[str]:
    """Say which of a step's `lines`, `numbers` and `revealed` none of its cases has. Each follows "Step 1 …"."""
    if not (step.lines or step.numbers or step.revealed or step.shown_names):
        return []
    lines: dict[str, str] = {}
    numbers = {DAYS_CLOSED: DAYS_CLOSED} if is_scored(step) else {}
    missing: list[str] = []
    for case, scenario in step.scenarios().items():
        spec = PictureSpec(scenario, step.run_count, step.seed, step.shown_run, step.chart_options)
        part = first_of(simulate_parts(spec, simulator))
        traces = [*part.result.draw(**part.options)["data"], *charts.lesson_lines(part.result)]
        lines |= {trace["legendgroup"]: trace["legendgroup"] for trace in traces if "legendgroup" in trace}
        metrics = MODELS[step.model].headline_metrics(part.result, **part.options)
        numbers |= {name: each.title or name for name, each in metrics.items()}
        if quotes := sorted(name for of_case, name in step.shown_names if of_case == case):
            shown = shown_numbers(part.result, step.shown_run, step.chart_options)
            missing += _missing("number", quotes, {name: name for name in shown})
    return [
        *missing,
        *_missing("line", step.lines or [], lines),
        *_missing("number", step.numbers or [], numbers),
        *_missing("line or number", step.revealed, lines | numbers),
    ]


def _missing(what: str, named: list[str], titles: dict[str, str]) -> Iterator[str]:
    """Word a warning for each unknown name. `titles` has what a page calls each known one, as a teacher may have."""
    by_title = {title: name for name, title in titles.items()}
    for name in named:
        if name not in titles:
            likely = suggestion(by_title.get(name, name), titles) or "."
            yield f"names the {what} {quoted(name)}, which its chart lacks. It has {quoted_list(titles, 20)}{likely}"
