"""Charts of users' own data."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING, Any

import numpy as np

from epiexp.analysis.fit import Fit
from epiexp.figures import style
from epiexp.figures.style import Style, Trace, axis, chart, line
from epiexp.networks.network import Network
from epiexp.readers.series import Series

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

DATA, CURVE = Style("Data", style.BLUE), Style("SIR fit", style.VERMILION)
MOST_DRAWN = 2_000


def fitted(fit: Fit) -> Figure:
    """The curve over the data, with the residuals below."""
    series, times = fit.series, fit.series.times[fit._window]
    smooth = np.linspace(times[0], times[-1], 400)
    residuals = fit._observed - fit._fitted
    return chart(
        [
            _dots(series, times, fit._observed, DATA),
            line(smooth, fit._curve(smooth), CURVE) | {"x": _along(series, smooth), "hoverinfo": "skip"},
            _dots(series, times, residuals, Style("Residual", style.GREY), yaxis="y2", showlegend=False),
        ],
        height=380,
        xaxis=_time_axis(series) | {"anchor": "y2"},
        yaxis=axis(_title(series), domain=[0.3, 1], rangemode="tozero"),
        yaxis2=axis("Residual", domain=[0, 0.22], zeroline=True, zerolinecolor=style.GREY, nticks=4),
    )


def whole_series(series: Series, window: slice) -> Figure:
    shown = slice(None, None, len(series.times) // MOST_DRAWN + 1)
    trace = line(series.times[shown], series.values[shown], DATA, 1.5) | {"x": _along(series, series.times[shown])}
    first, last = _along(series, series.times[window][[0, -1]])
    shade = {"type": "rect", "x0": first, "x1": last, "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}}
    shade["fillcolor"] = style.translucent(CURVE.color, 0.15)
    return chart([trace], shapes=[shade], xaxis=_time_axis(series), yaxis=axis(_title(series), rangemode="tozero"))


def degree_distribution(network: Network) -> Figure:
    degrees, counts = np.unique(network.out_degree, return_counts=True)
    if degrees[-1] > 100:  # a long tail needs logarithms, which have no place for 0
        dots = line(degrees[degrees > 0], counts[degrees > 0], Style("Nodes", style.BLUE), mode="markers")
        trace, scale = dots | {"marker": {"color": style.BLUE}}, {"type": "log", "dtick": 1}
    else:
        trace, scale = {"type": "bar", "x": degrees, "y": counts, "name": "Nodes", "marker": {"color": style.BLUE}}, {}
    title = "Links out of a node" if network.directed else "Links of a node"
    return chart(
        [trace], height=280, margin=style.MARGIN | {"t": 12}, xaxis=axis(title, **scale), yaxis=axis("Nodes", **scale)
    )


def _dots(series: Series, times: Any, values: Any, look: Style, **more: Any) -> Trace:
    shown = slice(None, None, len(times) // MOST_DRAWN + 1)
    marker = {"color": look.color, "size": 8 if len(times) < 100 else 4}
    dots = line(times[shown], values[shown], look, mode="markers", marker=marker, cliponaxis=False, **more)
    return dots | {"x": _along(series, times[shown]), "y": values[shown]}


def _along(series: Series, times: Any) -> list[Any]:
    """Times as the file has them: dates, or numbers."""
    if series.dates is None:
        return times.tolist()
    return (
        np.interp(times, series.times, series.dates.astype(float)).round().astype("datetime64[s]").astype(str).tolist()
    )


def _time_axis(series: Series) -> dict[str, Any]:
    return axis(series.unit.capitalize() if series.dates is None else "", showgrid=False)


def _title(series: Series) -> str:
    """Plotly reads tags in any text."""
    return html.escape(series.column[:32] + "…" * (len(series.column) > 32), quote=False)
