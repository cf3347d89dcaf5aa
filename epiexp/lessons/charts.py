"""Adapt a model's chart for a lesson: add running totals, set the y axis, and hide the later time steps."""

import numpy as np

from epiexp.charts import style
from epiexp.charts.style import MAIN, Chart, Style, Trace, line
from epiexp.core.scenario import Scenario
from epiexp.models.contagion.plots import LOCKDOWN, VACCINATION
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.result import Result
from epiexp.models.school.community import GRADES
from epiexp.models.school.result import SchoolResult

EVER_REACHED, ALL_PUPILS = Style("Ever reached", style.GREEN), Style("All pupils", style.VERMILION)
BEFORE = "Before"
MARKS = (LOCKDOWN.label, VACCINATION.label)
"""The legend groups of the marks that span the chart's whole height, whatever its axis."""


def lesson_lines(result: Result[Scenario]) -> list[Trace]:
    """Draw running totals, as means of the runs. They end at the number that many questions ask about."""
    steps = result.scenario.all_steps
    if isinstance(result, InvestorsResult):
        return [line(steps, result.shares[..., 1:].sum(axis=2).mean(axis=0), EVER_REACHED, 4, meta=MAIN)]
    if isinstance(result, SchoolResult):
        return [line(steps, result.per_person_so_far[..., : len(GRADES)].mean(axis=(0, 2)), ALL_PUPILS, 4, meta=MAIN)]
    return []


def with_axis_top(drawn: Chart, top: float) -> Chart:
    """End the y axis at `top`, doubled as often as it takes for every line to fit."""
    axis = drawn["layout"]["yaxis"]
    lines = (trace for trace in drawn["data"] if trace.get("legendgroup") not in MARKS and "yaxis" not in trace)
    top = style.stable_axis_top(float(max((np.nanmax(trace["y"]) for trace in lines), default=0)), (top,))
    if axis.get("tickformat") == ".0%":
        top = min(top, 1.0)
    traces = [
        trace | {"y": top * np.asarray(trace["y"])} if trace.get("legendgroup") in MARKS else trace
        for trace in drawn["data"]
    ]
    return {"data": traces, "layout": drawn["layout"] | {"yaxis": axis | {"range": [-0.01 * top, 1.02 * top]}}}


def withheld_after(drawn: Chart, step: int) -> Chart:
    """Cut a chart's lines off at a step, and put a question mark where the rest would be."""
    last = drawn["layout"]["xaxis"]["range"][1]
    traces = []
    for trace in drawn["data"]:
        if trace.get("legendgroup") in MARKS:
            traces.append(trace)
        elif trace["mode"] == "lines" and "fill" not in trace:
            shown = trace["x"] <= step
            is_level = len(shown) == 2  # A level line, such as the capacity, gives no outcome away.
            traces.append(trace if is_level else trace | {"x": trace["x"][shown], "y": trace["y"][shown]})
    future = {"type": "rect", "x0": step, "x1": last, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shading = {"fillcolor": style.translucent(style.GREY, 0.12), "line": {"width": 0}}
    mark = style.label("?", x=(step + last) / 2, y=0.7, yref="paper", font={"size": 80, "color": style.GREY})
    return {"data": traces, "layout": drawn["layout"] | {"shapes": [future | shading], "annotations": [mark]}}
