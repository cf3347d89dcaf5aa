"""Sketch a chart or a run's network as a small SVG with no text, for a card or a recap."""

from collections.abc import Sequence

import numpy as np

from epiexp.charts.animation import NetworkAnimation
from epiexp.charts.pinned import PINNED
from epiexp.charts.style import GREY, MARK, Chart, Layout, Trace, is_hidden, translucent
from epiexp.charts.thumbnail import as_svg, svg_path
from epiexp.core.arrays import Floats

Size = tuple[int, int]
STRIP, CARD = (320, 130), (150, 110)
"""The width and the height of a sketch in a recap, and on a card."""
MARGIN, MAX_POINTS, MAX_LINKS = 4, 120, 500


def sketch(charts: Sequence[Chart], size: Size = STRIP) -> str:
    """Sketch the lines or bars that some charts show, on the axes of the first."""
    layout = charts[0]["layout"]
    if any(trace["type"] == "bar" for trace in charts[0]["data"]):
        return as_svg(_bars(charts[0], size), size[1], size[0])
    traces = [trace for drawn in charts for trace in drawn["data"] if not is_hidden(trace) and "yaxis" not in trace]
    lines = [trace for trace in traces if trace.get("mode", "").startswith("lines")]
    kept = [trace for trace in lines if "fill" not in trace or trace.get("meta") == MARK]
    return as_svg("".join(_polyline(trace, layout, size) for trace in kept), size[1], size[0])


def network_sketch(animation: NetworkAnimation) -> str:
    """Sketch the people at one step, with their links if those are few."""
    # The step with the most even mix of states shows most of what happens.
    layout, states = animation.layout, min(animation.states, key=lambda states: np.bincount(states).max())
    points = 2 * (2 * MARGIN + layout.points * (np.array(CARD) - 4 * MARGIN))  # A path has whole numbers only.
    links = svg_path(points[layout.links], translucent(GREY, 0.5), 1) if len(layout.links) <= MAX_LINKS else ""
    width = min(150 / np.sqrt(len(points)), 16)
    people = (
        svg_path(points[states == state, None], translucent(look.color, 0.5 if "open" in look.shape else 1), width)
        for state, look in enumerate(animation.styles)
    )
    return as_svg(links + "".join(people), 2 * CARD[1], 2 * CARD[0])


def _bars(drawn: Chart, size: Size) -> str:
    """Draw each bar as a wide upright line, with a bar's width between groups."""
    bars = [trace for trace in drawn["data"] if trace["type"] == "bar"]
    width = size[0] / (len(bars[0]["y"]) * (len(bars) + 1))
    shapes = []
    for place, trace in enumerate(bars, 1):
        # A trace has one colour, or one for each bar.
        colors = np.broadcast_to(trace.get("marker", {}).get("color", GREY), len(trace["y"]))
        for group, (top, color) in enumerate(zip(_heights(trace["y"], drawn["layout"], size), colors, strict=True)):
            x = width * (place + (len(bars) + 1) * group)
            points = f"{x:.1f},{size[1] - MARGIN} {x:.1f},{top:.1f}"
            shapes.append(f'<polyline points="{points}" stroke="{color}" stroke-width="{width:.1f}"/>')
    return "".join(shapes)


def _heights(values: Floats, layout: Layout, size: Size) -> Floats:
    """Place a chart's values on the sketch's upright axis, which runs downwards."""
    up = layout["yaxis"]
    scaled = np.log10(values.clip(1e-12)) if up.get("type") == "log" else values
    return np.interp(scaled, up["range"], [size[1] - MARGIN, MARGIN])


def _polyline(trace: Trace, layout: Layout, size: Size) -> str:
    across = layout["xaxis" + trace.get("xaxis", "x")[1:]]
    stride = 1 if "fill" in trace else 1 + len(trace["y"]) // MAX_POINTS
    shown = np.isfinite(trace["y"]) & (np.arange(len(trace["y"])) % stride == 0)
    xs = np.interp(trace["x"][shown], across["range"], np.multiply(across.get("domain", [0, 1]), size[0]))
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, _heights(trace["y"][shown], layout, size), strict=True))
    if "fill" in trace:
        return f'<polyline points="{points}" fill="{trace["fillcolor"]}"/>'
    look = 'stroke-dasharray="2 4"' if trace["legendgroup"] == PINNED else ""
    width = max(trace["line"]["width"], 2)
    return f'<polyline points="{points}" stroke="{trace["line"]["color"]}" stroke-width="{width}" {look}/>'
