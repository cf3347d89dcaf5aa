"""Charts of a series, and of the curve that fits it."""

import html
from collections.abc import Sequence

import numpy as np

from epiexp.analysis.fitting.spikes import Spike
from epiexp.charts import style
from epiexp.charts.style import Chart, Layout, Style, Trace, axis, chart, line
from epiexp.core.arrays import Floats
from epiexp.readers.series.reader import Series

DATA_STYLE, CURVE_STYLE = Style("Data", style.BLUE), Style("Fit", style.VERMILION)
BAND_STYLE = CURVE_STYLE._replace(label="Curves that also fit")
WEEKDAY_STYLE = CURVE_STYLE._replace(label="With the weekly rhythm", dash="dot")
SPIKE_STYLE = Style("Left out", style.GREY, shape="triangle-up")
MAX_POINTS_DRAWN = 2_000
HEADROOM = 1.25
"""The top of the axis, as a multiple of the highest value."""


def fit_chart(
    series: Series,
    window: slice,
    title: str,
    values: Floats,
    curve_times: Floats,
    curve: Floats,
    plausible_curves: Floats,
    spikes: Sequence[Spike],
    *,
    rule: str,
    has_weekly_pattern: bool,
) -> Chart:
    """Chart the data, the fitted curve in its band, and the residuals.

    `values` are the fit at the window's times. `curve` and `plausible_curves`, shape (curves, times), are at
    `curve_times`. The data alone set the axis, so a curve may leave the chart, and a spike stands at its top edge.
    """
    times, observed = series.times[window], series.values[window]
    residuals, x = observed - values, _x_values(series, curve_times)
    bottom, top = min(float(observed.min()), 0), HEADROOM * float(observed.max())
    # The band leaves out curves that tower over the data between two rows, since they do not describe it.
    drawn = np.vstack([curve.clip(max=top), plausible_curves[plausible_curves.max(axis=1) <= top]])
    band_trace = style.band(curve_times, drawn.min(axis=0), drawn.max(axis=0), BAND_STYLE, showlegend=True)
    traces = [
        _markers(series, times, observed, DATA_STYLE),
        line(curve_times, curve, CURVE_STYLE._replace(label=f"{rule} fit")) | {"x": x, "hoverinfo": "skip"},
        _markers(series, times, residuals, Style("Residual", style.GREY), yaxis="y2", showlegend=False),
        band_trace | {"x": [*x, *reversed(x)]},
    ]
    if has_weekly_pattern:
        traces.append(line(times, values, WEEKDAY_STYLE, 1, hoverinfo="skip") | {"x": _x_values(series, times)})
    if spikes:
        traces.append(_spike_markers(series, spikes, top, (times[0] + times[-1]) / 2))
    return chart(
        traces,
        height=380,
        xaxis=_time_axis(series) | {"anchor": "y2"},
        yaxis=axis(_axis_title(title), domain=[0.27, 1], range=[bottom - 0.03 * (top - bottom), top]),
        yaxis2=axis("Data − fit", domain=[0, 0.18], zeroline=True, zerolinecolor=style.GREY, nticks=4),
    )


def whole_series_chart(series: Series, window: slice) -> Chart:
    """Chart the whole series, with the fitted window shaded."""
    shown = slice(None, None, len(series.times) // MAX_POINTS_DRAWN + 1)
    times, values = series.times[shown], series.values[shown]
    trace = line(times, values, DATA_STYLE, 1.5) | {"x": _x_values(series, times)}
    first, last = _x_values(series, series.times[window][[0, -1]])
    window_shading = {"type": "rect", "x0": first, "x1": last, "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}}
    window_shading["fillcolor"] = style.translucent(CURVE_STYLE.color, 0.15)
    return chart(
        [trace],
        shapes=[window_shading],
        xaxis=_time_axis(series),
        yaxis=axis(_axis_title(series.column), rangemode="tozero"),
    )


def _markers(series: Series, times: Floats, values: Floats, line_style: Style, **properties: object) -> Trace:
    shown = slice(None, None, len(times) // MAX_POINTS_DRAWN + 1)
    marker = {"color": line_style.color, "size": 8 if len(times) < 100 else 4}
    trace = line(times[shown], values[shown], line_style, mode="markers", marker=marker, cliponaxis=False, **properties)
    return trace | {"x": _x_values(series, times[shown]), "y": values[shown]}


def _spike_markers(series: Series, spikes: Sequence[Spike], top: float, middle: float) -> Trace:
    """Mark the rows that were left out, each labelled with its value on the side that faces the chart's `middle`."""
    times, heights = np.array([spike.time for spike in spikes]), [min(spike.value, 0.94 * top) for spike in spikes]
    look = {"marker": {"color": SPIKE_STYLE.color, "symbol": SPIKE_STYLE.shape, "size": 11}, "cliponaxis": False}
    sides = ["middle left" if time > middle else "middle right" for time in times]
    words = {"text": [f"{spike.value:,.10g}, left out" for spike in spikes], "textposition": sides, "showlegend": False}
    trace = line(times, heights, SPIKE_STYLE, mode="markers+text", hovertemplate="%{text}", **look, **words)
    return trace | {"x": _x_values(series, times)}


def _x_values(series: Series, times: Floats) -> list[float] | list[str]:
    """Convert times to what the file has: dates, or numbers."""
    if series.dates is None:
        return times.tolist()
    return (
        np.interp(times, series.times, series.dates.astype(float)).round().astype("datetime64[s]").astype(str).tolist()
    )


def _time_axis(series: Series) -> Layout:
    return axis(series.unit.capitalize() if series.dates is None else "", showgrid=False)


def _axis_title(text: str) -> str:
    """Shorten a title and escape it, since Plotly reads tags in any text."""
    return html.escape(text[:24] + "…" if len(text) > 25 else text, quote=False)
