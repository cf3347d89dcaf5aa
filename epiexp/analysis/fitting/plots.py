"""Charts of a series, and of the curve that fits it."""

import html
from collections.abc import Callable

import numpy as np

from epiexp.charts import style
from epiexp.charts.style import Chart, Layout, Style, Trace, axis, chart, line
from epiexp.core.arrays import Floats
from epiexp.readers.series import Series

DATA, CURVE = Style("Data", style.BLUE), Style("SIR fit", style.VERMILION)
MOST_DRAWN = 2_000


def fitted(series: Series, window: slice, curve: Callable[[Floats], Floats]) -> Chart:
    """The curve over the data, with the residuals below."""
    times, observed = series.times[window], series.values[window]
    smooth = np.linspace(times[0], times[-1], 400)
    residuals = observed - curve(times)
    return chart(
        [
            _dots(series, times, observed, DATA),
            line(smooth, curve(smooth), CURVE) | {"x": _along(series, smooth), "hoverinfo": "skip"},
            _dots(series, times, residuals, Style("Residual", style.GREY), yaxis="y2", showlegend=False),
        ],
        height=380,
        xaxis=_time_axis(series) | {"anchor": "y2"},
        yaxis=axis(_title(series), domain=[0.3, 1], rangemode="tozero"),
        yaxis2=axis("Residual", domain=[0, 0.22], zeroline=True, zerolinecolor=style.GREY, nticks=4),
    )


def whole_series(series: Series, window: slice) -> Chart:
    shown = slice(None, None, len(series.times) // MOST_DRAWN + 1)
    trace = line(series.times[shown], series.values[shown], DATA, 1.5) | {"x": _along(series, series.times[shown])}
    first, last = _along(series, series.times[window][[0, -1]])
    shade = {"type": "rect", "x0": first, "x1": last, "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}}
    shade["fillcolor"] = style.translucent(CURVE.color, 0.15)
    return chart([trace], shapes=[shade], xaxis=_time_axis(series), yaxis=axis(_title(series), rangemode="tozero"))


def _dots(series: Series, times: Floats, values: Floats, look: Style, **more: object) -> Trace:
    shown = slice(None, None, len(times) // MOST_DRAWN + 1)
    marker = {"color": look.color, "size": 8 if len(times) < 100 else 4}
    dots = line(times[shown], values[shown], look, mode="markers", marker=marker, cliponaxis=False, **more)
    return dots | {"x": _along(series, times[shown]), "y": values[shown]}


def _along(series: Series, times: Floats) -> list[float] | list[str]:
    """Times as the file has them: dates, or numbers."""
    if series.dates is None:
        return times.tolist()
    return (
        np.interp(times, series.times, series.dates.astype(float)).round().astype("datetime64[s]").astype(str).tolist()
    )


def _time_axis(series: Series) -> Layout:
    return axis(series.unit.capitalize() if series.dates is None else "", showgrid=False)


def _title(series: Series) -> str:
    """Plotly reads tags in any text."""
    return html.escape(series.column[:32] + "…" * (len(series.column) > 32), quote=False)
