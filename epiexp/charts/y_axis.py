"""Fit a chart's vertical axis to its lines, or make it logarithmic. The marks of interventions keep their height."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from epiexp.charts.style import MARK, Chart, Layout, Trace, stable_axis_top
from epiexp.core.arrays import Floats

SHARE_TOPS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0)
COUNT_TOPS = tuple(top * 10.0**power for power in range(7) for top in (5, 10, 25))


def fitted(drawn: Chart, tops: tuple[float, ...] = ()) -> Chart:
    """End the y axis at the first of `tops` that holds every line, doubling the last as often as it takes."""
    axis = drawn["layout"]["yaxis"]
    lines = (trace for trace in drawn["data"] if trace.get("meta") != MARK and "yaxis" not in trace)
    highest = float(max((np.nanmax(trace["y"], initial=0) for trace in lines), default=0))
    is_share = axis.get("tickformat", "").endswith("%")
    # The lines are in single precision, in which 0.1 is a hair more.
    top = stable_axis_top((1 - 1e-6) * highest, tops or (SHARE_TOPS if is_share else COUNT_TOPS))
    if is_share:
        top = min(top, 1.0)
        axis = axis | {"tickformat": ".0%" if top >= 0.1 else ".3~%", "hoverformat": ".1%" if top >= 0.1 else ".2%"}
    traces = _with_marks_at(drawn, lambda heights: top * heights)
    return {"data": traces, "layout": drawn["layout"] | {"yaxis": axis | {"range": [-0.01 * top, 1.02 * top]}}}


def on_one_axis(charts: Sequence[Chart]) -> list[Chart]:
    """Fit the y axes of several charts to the lines of them all."""
    top = max(fitted(each)["layout"]["yaxis"]["range"][1] for each in charts) / 1.02
    return [fitted(each, (top,)) for each in charts]


def with_y_axis(drawn: Chart, axis: Layout) -> Chart:
    """Give a chart a taller axis of the same kind."""
    if axis.get("type") == "log":
        return {"data": drawn["data"], "layout": drawn["layout"] | {"yaxis": axis}}
    traces = _with_marks_at(drawn, lambda heights: axis["range"][1] / 1.02 * heights)
    return {"data": traces, "layout": drawn["layout"] | {"yaxis": axis}}


def on_log_axis(drawn: Chart, smallest: float) -> Chart:
    """Make the y axis logarithmic, from just below the `smallest` value above 0. A line at 0 is below the chart."""
    axis = drawn["layout"]["yaxis"]
    high = math.log10(axis["range"][1] / 1.02)
    low = min(math.log10(0.7 * smallest), high - 1)
    is_share, has_few_decades = axis.get("tickformat", "").endswith("%"), high - low < 2.5
    steps = (1, 2, 5) if has_few_decades else (1,)
    ticks = [step * 10.0**power for power in range(math.floor(low), math.ceil(high) + 1) for step in steps]
    logarithmic = {
        "type": "log", "range": [low, high + 0.02 * (high - low)], "tickvals": ticks,
        "tickformat": ".5~%" if is_share else ",~r", **({"hoverformat": ".3~p"} if is_share else {}),
    }  # fmt: skip
    traces = _with_marks_at(drawn, lambda heights: 10 ** (low + (high - low) * heights))
    return {"data": traces, "layout": drawn["layout"] | {"yaxis": axis | logarithmic}}


def _with_marks_at(drawn: Chart, value_at: Callable[[Floats], Floats]) -> list[Trace]:
    """Move the marks of a chart with a linear axis. `value_at` takes their heights as shares of the plot's."""
    top = drawn["layout"]["yaxis"]["range"][1] / 1.02
    return [
        trace | {"y": value_at(np.asarray(trace["y"], float) / top)} if trace.get("meta") == MARK else trace
        for trace in drawn["data"]
    ]
