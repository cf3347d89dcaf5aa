"""Draw measured data over a chart of simulated runs."""

from typing import NamedTuple

from epiexp.charts import style
from epiexp.charts.style import Chart, Style


class DataPoints(NamedTuple):
    """Measured shares by step, with the label and colour of the line that they belong with."""

    steps: tuple[float, ...]
    shares: tuple[float, ...]
    look: Style


def with_points(chart: Chart, points: DataPoints) -> Chart:
    marker = {"color": points.look.color, "symbol": "circle", "size": 10}  # A pinned curve has open circles.
    trace = style.line(points.steps, points.shares, points.look, mode="markers", marker=marker)
    return {"data": [*chart["data"], trace], "layout": chart["layout"]}
