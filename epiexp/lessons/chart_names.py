"""Check the lines and the numbers that a step names. Which there are is known only once its cases are simulated."""

from collections.abc import Iterator

from epiexp.core.errors import quoted, quoted_list
from epiexp.lessons import charts
from epiexp.lessons.step import Step, suggestion
from epiexp.lessons.views import is_scored
from epiexp.models.catalogue import MODELS
from epiexp.models.contagion.statistics import DAYS_CLOSED
from epiexp.pictures.making import Simulator, simulate_parts
from epiexp.pictures.spec import PictureSpec
from epiexp.pictures.views import first_of


def unknown_names(step: Step, simulator: Simulator) -> list[str]:
    """Say which of a step's `lines`, `numbers` and `revealed` none of its cases has. Each follows "Step 1 …"."""
    if not (step.lines or step.numbers or step.revealed):
        return []
    lines: dict[str, str] = {}
    numbers = {DAYS_CLOSED: DAYS_CLOSED} if is_scored(step) else {}
    for scenario in step.scenarios().values():
        spec = PictureSpec(scenario, step.run_count, step.seed, step.shown_run, step.chart_options)
        part = first_of(simulate_parts(spec, simulator))
        traces = [*part.result.draw(**part.options)["data"], *charts.lesson_lines(part.result)]
        lines |= {trace["legendgroup"]: trace["legendgroup"] for trace in traces if "legendgroup" in trace}
        metrics = MODELS[step.model].headline_metrics(part.result, **part.options)
        numbers |= {name: each.title or name for name, each in metrics.items()}
    return [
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
