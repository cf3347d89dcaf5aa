"""The colours, dashes and chart furniture that every figure shares.

Traces are plain dictionaries: Plotly's validation of them costs more than a whole simulation, so it is
left to the tests.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Trace = dict[str, Any]

# After Okabe and Ito's colour-blind-safe palette, adjusted to stand out on both white and near-black.
BLUE, VERMILION, GREEN = "#2b87d1", "#e0620d", "#009e73"
PURPLE, AMBER, SKY, GREY = "#c4629b", "#c99000", "#56b4e9", "#85888f"
GRID = "rgba(133,136,143,0.2)"
LEGEND = {"orientation": "h", "x": 0, "yanchor": "bottom", "tracegroupgap": 0, "font": {"size": 13}}
MARGIN = {"l": 72, "r": 12, "t": 44, "b": 56}
"""Plotly draws a chart again each time that it widens a margin, so axes whose labels are known to fit ask for none."""
ON_PAPER = {"paper_bgcolor": "#fff", "plot_bgcolor": "#fff", "font": {"color": "#31333f", "family": "sans-serif"}}
"""For a figure that goes into a report, whatever the page's theme."""
MAIN = "main"
"""Marks the curves that stay as ghosts when a scenario is pinned."""
BAND = (5, 95)
"""The percentiles over runs that a band spans."""


class Style(NamedTuple):
    label: str
    color: str
    dash: str = "solid"
    shape: str = "circle"


SUSCEPTIBLE = Style("Susceptible (S)", BLUE, "dash", "ring")
INFECTED = Style("Infected (I)", VERMILION, "solid", "circle")
RECOVERED = Style("Recovered (R)", GREEN, "dashdot", "square")
IMMUNIZED = Style("Immunized", GREY, "dot", "cross")


def translucent(color: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(color[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def percent(share: float) -> str:
    """A share to the nearest percent, with more digits where it would pass for none or all."""
    distance = min(share, 1 - share)
    decimals = 0 if distance >= 0.0095 or distance < 5e-7 else min(int(np.ceil(-np.log10(distance) - 1e-9)) - 2, 4)
    return f"{share:.{max(decimals, 0)}%}"


def three_digits(value: float) -> str:
    return "∞" if np.isinf(value) else f"{value:,.0f}" if 100 <= value < 1e9 else f"{value:.3g}"


def line(x: ArrayLike, y: ArrayLike, style: Style, width: float = 3, **more: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": np.asarray(x, np.float32),
        "y": np.asarray(y, np.float32),
        "name": style.label,
        "legendgroup": style.label,
        "line": {"color": style.color, "dash": style.dash, "width": width},
    } | more


def joined(x: ArrayLike, ys: ArrayLike, style: Style, width: float, **more: Any) -> Trace:
    """Several lines as one trace, which draws faster and takes one place in the legend."""
    rows = np.asarray(ys, float)
    gap = np.full((len(rows), 1), np.nan)
    across = np.hstack([np.broadcast_to(x, rows.shape), gap])
    return line(across.ravel(), np.hstack([rows, gap]).ravel(), style, width, hoverinfo="skip", **more)


def band(x: NDArray[Any], low: NDArray[Any], high: NDArray[Any], style: Style, **more: Any) -> Trace:
    outline = line(np.concatenate([x, x[::-1]]), np.concatenate([high, low[::-1]]), style, width=0)
    shading = {"fill": "toself", "fillcolor": translucent(style.color, 0.22)}
    return outline | shading | {"showlegend": False, "hoverinfo": "skip"} | more


def median_and_band(x: NDArray[Any], runs: NDArray[Any], style: Style, **more: Any) -> list[Trace]:
    """The median of some runs, one to a row, over the band that holds most of them."""
    low, median, high = np.percentile(runs, [BAND[0], 50, BAND[1]], axis=0)
    return [band(x, low, high, style), line(x, median, style, meta=MAIN, **more)]


def band_caption(runs: int) -> str:
    if runs == 1:
        return "Lines show a single run."
    return f"Lines are medians of {runs} runs; bands hold the middle {BAND[1] - BAND[0]}% of them."


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    shared = {"gridcolor": GRID, "zeroline": False, "fixedrange": True}
    return {"title": {"text": title}, "tickfont": {"size": 13}} | shared | more


def time_axis(unit: str, steps: int) -> dict[str, Any]:
    return axis(unit, range=[0, steps], showgrid=False, automargin=False)


def steady_top(highest: float, tops: tuple[float, ...]) -> float:
    """The first of a few far-apart tops that fits, so that an axis holds still while a slider moves."""
    top = next((top for top in tops if highest <= top), tops[-1])
    while top < highest:
        top *= 2
    return top


def whiskers(middle: Any, low: Any, high: Any, color: str = GREY) -> dict[str, Any]:
    above, below = (np.atleast_1d(np.maximum(gap, 0)).tolist() for gap in (high - middle, middle - low))
    return {"array": above, "arrayminus": below, "color": color}


def share_axis(title: str = "", top: float = 1.0) -> dict[str, Any]:
    return axis(title, range=[-0.01 * top, 1.02 * top], tickformat=".0%", hoverformat=".1%", automargin=False)


def chart(traces: list[Trace], *, height: int = 400, **layout: Any) -> Figure:
    from plotly.graph_objects import Figure  # slow to import, and the command rarely needs it

    shared = {
        "template": {"layout": {"font": {"size": 14}}},
        "height": height,
        "margin": MARGIN,
        "hovermode": "x unified",
        "hoverlabel": {"namelength": -1},
        "legend": LEGEND | {"y": 1},
    }
    figure = Figure({"data": traces, "layout": shared | layout}, _validate=False)
    for part in (figure, figure.layout, *figure.data):
        part._validate = True  # the caller's own changes need Plotly's conversions
    return figure


def panels(
    titled: dict[str, list[Trace]],
    x: dict[str, Any],
    y: dict[str, Any],
    *,
    columns: int = 2,
    height: int = 460,
) -> Figure:
    """Small charts on the same scales, with one legend below them."""
    rows, x = -(-len(titled) // columns), x | {"automargin": True}  # to clear the legend
    traces: list[Trace] = []
    layout: dict[str, Any] = {"annotations": []}
    for index, (title, panel) in enumerate(titled.items()):
        row, column = divmod(index, columns)
        n = str(index + 1) if index else ""
        for trace in panel:
            in_legend = not index and trace.get("showlegend", True)
            traces.append(trace | {"xaxis": f"x{n}", "yaxis": f"y{n}", "showlegend": in_legend})
        bare = {"showticklabels": False, "title": {"text": ""}}
        layout[f"xaxis{n}"] = x if row == rows - 1 else x | bare
        layout[f"yaxis{n}"] = y | bare if column else y
        where = {"xref": f"x{n} domain", "yref": f"y{n} domain", "x": 0, "y": 1, "yanchor": "bottom"}
        layout["annotations"].append(label(title, 12, xanchor="left", align="left", **where))
    return chart(
        traces,
        height=height,
        grid={"rows": rows, "columns": columns, "pattern": "independent", "xgap": 0.15, "ygap": 0.26},
        margin=MARGIN | {"t": 40},
        legend=LEGEND | {"y": 0, "yref": "container"},
        **layout,
    )


def label(text: str, size: int = 13, **more: Any) -> dict[str, Any]:
    return {"text": text, "showarrow": False, "font": {"size": size}} | more
