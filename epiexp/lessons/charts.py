"""Adapt a model's chart for a lesson: add running totals, and hide the later time steps."""

from epiexp.charts import style
from epiexp.charts.style import MAIN, MARK, Chart, Style, Trace, line
from epiexp.core.scenario import Scenario
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.result import Result
from epiexp.models.school.community import GRADES
from epiexp.models.school.result import SchoolResult

EVER_REACHED, ALL_PUPILS = Style("Ever reached", style.GREEN), Style("All pupils", style.VIOLET)
BEFORE = "Before"


def lesson_lines(result: Result[Scenario]) -> list[Trace]:
    """Draw running totals, as means of the runs. They end at the number that many questions ask about."""
    steps = result.scenario.all_steps
    if isinstance(result, InvestorsResult):
        return [line(steps, result.shares[..., 1:].sum(axis=2).mean(axis=0), EVER_REACHED, 4, meta=MAIN)]
    if isinstance(result, SchoolResult):
        return [line(steps, result.per_person_so_far[..., : len(GRADES)].mean(axis=(0, 2)), ALL_PUPILS, 4, meta=MAIN)]
    return []


def withheld_after(drawn: Chart, step: int) -> Chart:
    """Cut a chart's lines off at a step, and put a question mark where the rest would be."""
    mark = style.label("?", x=0.5, xref="paper", y=0.7, yref="paper", font={"size": 80, "color": style.GREY})
    if drawn["layout"]["xaxis"].get("type") == "category":  # Bars tell only of the end, so just their names stay.
        names = {"type": "bar", "x": drawn["data"][0]["x"], "y": 0 * drawn["data"][0]["y"], "legendgroup": "Groups"}
        return {"data": [names], "layout": drawn["layout"] | {"annotations": [mark], "showlegend": False}}
    last = drawn["layout"]["xaxis"]["range"][1]
    traces = []
    for trace in drawn["data"]:
        if trace.get("meta") == MARK:
            traces.append(trace)
        elif trace.get("mode") == "lines" and "fill" not in trace:
            shown = trace["x"] <= step
            is_level = len(shown) == 2  # A level line, such as the capacity, gives no outcome away.
            traces.append(trace if is_level else trace | {"x": trace["x"][shown], "y": trace["y"][shown]})
    future = {"type": "rect", "x0": step, "x1": last, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shading = {"fillcolor": style.translucent(style.GREY, 0.12), "line": {"width": 0}}
    mark |= {"x": (step + last) / 2, "xref": "x"}
    return {"data": traces, "layout": drawn["layout"] | {"shapes": [future | shading], "annotations": [mark]}}
