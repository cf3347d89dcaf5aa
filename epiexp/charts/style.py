"""The colours, line styles, axes and trace builders that every figure shares.

Traces are plain dictionaries: Plotly's validation of them costs more than a whole simulation, so it is
left to the tests.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, NotRequired, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from epiexp.core.arrays import Array

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Trace = dict[str, Any]
Layout = dict[str, Any]
"""Traces and layouts are Plotly's JSON, whose schema has no Python types."""

# After Okabe and Ito's colour-blind-safe palette, adjusted to stand out on both white and near-black.
BLUE, VERMILION, GREEN = "#2b87d1", "#e0620d", "#009e73"
PURPLE, AMBER, SKY, GREY = "#c4629b", "#c99000", "#56b4e9", "#85888f"
VIOLET = "#8a63e8"
"""The colour of data, and of lines that are no state. No state has it."""
HEAT = [[0, "#fdf0c8"], [0.4, "#f9b24f"], [0.7, VERMILION], [1, "#9c1127"]]
"""A colour scale from little to much. It also darkens, so that it reads in grey."""
GRID = "rgba(133,136,143,0.2)"
LEGEND = {"orientation": "h", "x": 0, "yanchor": "bottom", "tracegroupgap": 0}
MARGIN = {"l": 72, "r": 12, "t": 44, "b": 56}
"""Fixed margins. Plotly redraws a chart whenever it widens one, so axes whose labels fit turn `automargin` off."""
MAIN = "main"
"""The `meta` of the curves that stay in the chart when a scenario is pinned."""
CONTEXT = "context"
"""The `meta` of the curves that are hidden to make room for those of a pinned scenario."""
LEVEL = "level"
"""The `meta` of a level that a main curve is read against, which a pinned scenario brings if its own differs."""
MARK = "mark"
"""The `meta` of the marks of interventions, which span the plot's height whatever its axis."""
HIDDEN: Trace = {"visible": "legendonly"}
"""The trace property that hides a line until the visitor asks for it."""
BAND = (5, 95)
"""The percentiles over runs that a band spans."""
BAND_NAME = "Other runs"


class Chart(TypedDict):
    """A Plotly figure as plain dictionaries and lists."""

    data: list[Trace]
    layout: Layout
    frames: NotRequired[list[Layout]]


class Style(NamedTuple):
    """How one series or state is drawn: its legend label, colour, dash and marker shape."""

    label: str
    color: str
    dash: str = "solid"
    shape: str = "circle"
    """One of Plotly's marker symbols."""


SUSCEPTIBLE = Style("Susceptible (S)", BLUE, "dash", "circle-open")
INFECTED = Style("Infected (I)", VERMILION, "solid", "circle")
RECOVERED = Style("Recovered (R)", GREEN, "dashdot", "square")
IMMUNIZED = Style("Immunized", GREY, "dot", "x")
SPARE_STYLES = [
    Style("", *look)
    for look in ((BLUE, "solid"), (VERMILION, "dash"), (GREEN, "dashdot"), (PURPLE, "dot"), (AMBER, "longdash"))
]
"""Line styles for series that have no colour of their own."""


def translucent(color: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(color[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def opaque(color: str) -> str:
    """Return the colour from which a `translucent` one was made. Any other is returned as it is."""
    if not color.startswith("rgba("):
        return color
    return "#" + bytes(map(int, color.removeprefix("rgba(").split(",")[:3])).hex()


def line(x: ArrayLike, y: ArrayLike, style: Style, width: float = 3, /, **more: object) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": np.asarray(x, np.float32),
        "y": np.asarray(y, np.float32),
        "name": style.label,
        "legendgroup": style.label,
        "line": {"color": style.color, "dash": style.dash, "width": width},
    } | more


def joined_lines(x: ArrayLike, ys: ArrayLike, style: Style, width: float, **more: object) -> Trace:
    """Draw several lines as one trace, which draws faster and takes one place in the legend."""
    rows = np.asarray(ys, float)
    gap = np.full((len(rows), 1), np.nan)
    xs = np.hstack([np.broadcast_to(x, rows.shape), gap])
    return line(xs.ravel(), np.hstack([rows, gap]).ravel(), style, width, hoverinfo="skip", **more)


def band(x: Array, low: Array, high: Array, style: Style, **more: object) -> Trace:
    outline = line(np.concatenate([x, x[::-1]]), np.concatenate([high, low[::-1]]), style, 0)
    shading = {"fill": "toself", "fillcolor": translucent(style.color, 0.16)}
    return outline | shading | {"showlegend": False, "hoverinfo": "skip"} | more


def median_and_band(x: Array, runs: Array, style: Style, bold: Array | None = None, **more: object) -> list[Trace]:
    """Draw the band that holds most `runs`, of shape (runs, len(x)), and on it their median or else the `bold` run."""
    low, median, high = np.percentile(runs, [BAND[0], 50, BAND[1]], axis=0)
    middle, width = (median, 3) if bold is None else (bold, 4)
    return [band(x, low, high, style), line(x, middle, style, width, meta=MAIN, **more)]


def without_bands(drawn: Chart) -> Chart:
    """Drop the shading of other runs around a line."""
    bands = _bands(drawn)
    kept = [trace for trace in drawn["data"] if not any(trace is each for each in bands)]
    notes = [note for note in drawn["layout"].get("annotations", ()) if note.get("name") != BAND_NAME]
    return {"data": kept, "layout": drawn["layout"] | {"annotations": notes}}


def with_band_named(drawn: Chart) -> Chart:
    """Say what the shading around a line is, at the end of the row that has the time axis's title."""
    if not (colors := list(dict.fromkeys(trace["fillcolor"] for trace in _bands(drawn)))) or "grid" in drawn["layout"]:
        return drawn
    swatch = translucent(opaque(colors[0]) if len(colors) == 1 else GREY, 0.35)
    text = f'<span style="color:{swatch};font-size:150%">■</span> {BAND_NAME}'
    if any("<br>" in tick for tick in drawn["layout"]["xaxis"].get("ticktext", ())):  # Dates fill that row.
        note = _at_the_right(text, y=1, yanchor="bottom")
    else:
        note = _at_the_right(f" <br>{text}", y=0, yanchor="top")
    notes = [*drawn["layout"].get("annotations", ()), note | {"name": BAND_NAME}]
    return {"data": drawn["data"], "layout": drawn["layout"] | {"annotations": notes}}


def _bands(drawn: Chart) -> list[Trace]:
    lines = {trace["legendgroup"] for trace in drawn["data"] if trace.get("meta") == MAIN}
    return [trace for trace in drawn["data"] if "fill" in trace and trace["legendgroup"] in lines]


def band_caption(runs: int, shown_run: int | None = None, which: str = "") -> str:
    """Say what `median_and_band` draws of so many runs. `shown_run` is the number of the bold one, if there is one."""
    middle, those = f"the middle {BAND[1] - BAND[0]}%", f"{runs} runs {which}".strip()
    if shown_run and runs > 1:
        return f"The lines and the dots show run {shown_run}. The shading holds {middle} of {those}."
    return f"Lines are medians of {those}; bands hold {middle} of them." if runs > 1 else "Lines show a single run."


def axis(title: str = "", **more: object) -> Layout:
    shared = {"gridcolor": GRID, "zeroline": False, "fixedrange": True}
    return {"title": {"text": title}} | shared | more


def time_axis(unit: str, steps: int) -> Layout:
    return axis(unit, range=[0, steps], showgrid=False, automargin=False)


def stable_axis_top(highest: float, tops: tuple[float, ...]) -> float:
    """Choose an axis's upper limit from a few far-apart `tops`, so that it holds still while a slider moves."""
    top = next((top for top in tops if highest <= top), tops[-1])
    while top < highest:
        top *= 2
    return top


def whiskers(middle: ArrayLike, low: ArrayLike, high: ArrayLike, color: str = GREY) -> Layout:
    """Make Plotly error bars that span from `low` to `high` around `middle`."""
    above, below = (
        np.atleast_1d(np.maximum(gap, 0)).tolist() for gap in (np.subtract(high, middle), np.subtract(middle, low))
    )
    return {"array": above, "arrayminus": below, "color": color}


def share_axis(title: str = "", top: float = 1.0) -> Layout:
    """Make an axis for shares from 0 to `top`, labelled in percent."""
    return axis(title, range=[-0.01 * top, 1.02 * top], tickformat=".0%", hoverformat=".1%", automargin=False)


def chart(traces: list[Trace], *, height: int = 400, **layout: object) -> Chart:
    shared = {
        "template": {"layout": {"font": {"size": 14}}},
        "height": height,
        "margin": MARGIN,
        "hovermode": "x unified",
        "hoverlabel": {"namelength": -1},
        "legend": LEGEND | {"y": 1},
        "dragmode": False,  # Otherwise a chart swallows the swipe that should scroll the page.
    }
    return {"data": traces, "layout": shared | layout}


def as_figure(drawn: Chart) -> Figure:
    from plotly.graph_objects import Figure  # It is slow to import, and the command rarely needs it.

    figure = Figure(drawn, _validate=False)
    for part in (figure, figure.layout, *figure.data):
        part._validate = True  # noqa: SLF001  (the caller's own changes need Plotly's conversions)
    return figure


def panels(
    traces_by_title: dict[str, list[Trace]],
    x: Layout,
    y: Layout,
    *,
    columns: int = 2,
    height: int = 460,
    title_size: int = 13,
) -> Chart:
    """Arrange small charts in a grid, on the same scales, with one legend below them."""
    rows = math.ceil(len(traces_by_title) / columns)
    x = x | {"automargin": True}  # The axis must clear the legend.
    traces: list[Trace] = []
    layout: Layout = {"annotations": []}
    for index, (title, panel) in enumerate(traces_by_title.items()):
        suffix, is_lowest = str(index + 1) if index else "", index + columns >= len(traces_by_title)
        for trace in panel:
            in_legend = index == 0 and trace.get("showlegend", True)
            traces.append(trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": in_legend})
        unlabelled = {"showticklabels": False, "title": {"text": ""}}
        layout[f"xaxis{suffix}"] = x if is_lowest else x | unlabelled
        layout[f"yaxis{suffix}"] = y | unlabelled if index % columns else y
        position = {"xref": f"x{suffix} domain", "yref": f"y{suffix} domain", "x": 0, "y": 1, "yanchor": "bottom"}
        layout["annotations"].append(label(title, title_size, xanchor="left", align="left", **position))
    return chart(
        traces,
        height=height,
        grid={"rows": rows, "columns": columns, "pattern": "independent", "xgap": 0.15, "ygap": 0.26},
        margin=MARGIN | {"t": 3 * title_size},
        legend=LEGEND | {"y": 0, "yref": "container"},
        **layout,
    )


def side_by_side(charts: Mapping[str, Chart], full_size: Chart) -> Chart:
    """Join small panels, by their titles, into one chart. Its axes take their titles from a full-size one."""
    first = next(iter(charts.values()))["layout"]
    x, y = (first[name] | {"title": full_size["layout"][name]["title"]} for name in ("xaxis", "yaxis"))
    traces = {title.replace("\n", "<br>"): each["data"] for title, each in charts.items()}
    return panels(traces, x, y, columns=min(len(charts), 3))


def with_visibility(drawn: Chart, shown: Mapping[str, bool]) -> Chart:
    """Show or hide some lines, by their legend groups, as a click on the legend does."""
    flags = {group: {"visible": True} if is_shown else HIDDEN for group, is_shown in shown.items()}
    traces = [trace | flags.get(trace.get("legendgroup", ""), {}) for trace in drawn["data"]]
    return {"data": traces, "layout": drawn["layout"]}


def with_only_lines(drawn: Chart, wanted: Callable[[str], bool]) -> Chart:
    """Show only the lines whose legend group is wanted, even hidden ones, or leave the chart as it is if none is.

    A second panel that is left empty gives its room to the first.
    """
    kept = (trace for trace in drawn["data"] if "legendgroup" not in trace or wanted(trace["legendgroup"]))
    traces = [{name: value for name, value in trace.items() if name not in HIDDEN} for trace in kept]
    if not traces:
        return drawn
    layout = dict(drawn["layout"])
    for this, other in (("x", "y"), ("y", "x")):
        if f"{this}axis2" in layout and not any(f"{this}axis" in trace for trace in traces):
            del layout[f"{this}axis2"]
            layout[f"{this}axis"] = layout[f"{this}axis"] | {"domain": [0, 1]}
            layout[f"{other}axis"] = layout[f"{other}axis"] | {"anchor": this}
    return {"data": traces, "layout": layout}


def is_hidden(trace: Trace) -> bool:
    return trace.get("visible") == HIDDEN["visible"]


def as_small_panel(drawn: Chart, title: str = "") -> Chart:
    """Make a chart one of several panels whose key stands elsewhere. Its title is by default that of its axes."""
    layout: Layout = drawn["layout"] | {"showlegend": False, "margin": {"l": 50, "r": 6, "t": 18, "b": 28}}
    time, what = (layout[name]["title"]["text"] for name in ("xaxis", "yaxis"))
    layout["annotations"] = [
        _at_the_right(title or f"{what} by {time.partition(',')[0].lower()}", y=1, yanchor="bottom")
    ]
    for name in ("xaxis", "yaxis"):
        layout[name] = layout[name] | {"title": {"text": ""}, "nticks": 4, "tickangle": 0}
    return {"data": drawn["data"], "layout": layout}


def _at_the_right(text: str, **more: object) -> Layout:
    """Make a note in the chart's own type that ends at the plot's right edge."""
    return label(text, font={}, borderpad=0, xref="paper", yref="paper", x=1, xanchor="right") | more


def label(text: str, size: int = 13, **more: object) -> Layout:
    """Make a text annotation with no arrow."""
    return {"text": text, "showarrow": False, "font": {"size": size}} | more
