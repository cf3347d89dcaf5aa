"""Plot the share ever infected over time, and beside it the final size against R₀, which turns upwards at 1."""

import numpy as np

from epiexp.charts import style
from epiexp.charts.line_labels import label_at
from epiexp.charts.style import Chart, Style, Trace, line
from epiexp.lessons.charts import BEFORE, EVER_REACHED, lesson_lines
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.networked.random_mixing import limiting_size

IN_THEORY = Style("In theory", style.PURPLE)
EDGES = (1.4, 3.0, 12.0)
"""The values at which the R₀ axis can end. A larger R₀ is drawn at the last of them."""
_RIGHT = {"xaxis": "x2"}


def threshold_chart(result: InvestorsResult, before: InvestorsResult | None, *, whole: bool) -> Chart:
    """Draw both panels. Unless `whole` is set, the theory ends at the result's R₀, so that a drag traces it out."""
    scenario, (r0, size) = result.scenario, _point(result)
    edge = style.stable_axis_top(max(r0, _point(before or result)[0]), EDGES)
    ratios = np.linspace(0, edge if whole else r0, 71)
    immunized, infected = scenario.initial_shares
    limits = [limiting_size(ratio, 1.0, initial_infected=infected, immunized=immunized) for ratio in ratios.tolist()]
    top = 0.6 if edge == EDGES[0] else 1.0
    traces = [
        line(ratios, limits, IN_THEORY, 3, meta=style.MAIN, **_RIGHT),
        *(_outcome(before, Style(BEFORE, style.GREY), BEFORE) if before else []),
        *_outcome(result, EVER_REACHED, f"{size:.0%}"),
    ]
    drawn = style.chart(
        traces,
        showlegend=False,
        hovermode=False,
        margin=style.MARGIN | {"t": 28},
        xaxis=style.time_axis(scenario.unit.capitalize(), scenario.steps) | {"domain": [0, 0.42], "nticks": 4},
        xaxis2=style.axis("Others persuaded, R₀", range=[0, 1.05 * edge], domain=[0.5, 1], showgrid=False, nticks=5),
        yaxis=style.share_axis("Ever reached", top),
    )
    return {"data": traces, "layout": drawn["layout"] | (_threshold(top) if whole or r0 > 1 else {})}


def _threshold(top: float) -> style.Layout:
    """Shade the side of R₀ = 1 on which interest dies out."""
    shading = {"fillcolor": style.translucent(style.GREY, 0.15), "line": {"width": 0}, "layer": "below"}
    return {
        "shapes": [{"type": "rect", "xref": "x2", "x0": 0, "x1": 1, "y0": 0, "y1": top} | shading],
        "annotations": [style.label("Dies out", font={}, xref="x2", x=0.5, y=top, yanchor="top")],
    }


def _point(result: InvestorsResult) -> tuple[float, float]:
    summary = result.summary()
    return min(round(summary["r0"], 9), EDGES[-1]), summary["final_size"]


def _outcome(result: InvestorsResult, look: Style, label: str) -> list[Trace]:
    """Draw a result's curve, and a dotted line from its end to its dot in the right panel."""
    (curve,), (r0, size) = lesson_lines(result), _point(result)
    return [
        line(curve["x"], curve["y"], look, 4),
        line([0, r0], [size, size], look._replace(dash="dot"), 2, **_RIGHT),
        line([r0], [size], look, mode="markers", marker={"size": 16, "color": look.color}, cliponaxis=False, **_RIGHT),
        label_at(result.scenario.steps, size + 0.01, label, look.color) | {"textposition": "top left"},
    ]
