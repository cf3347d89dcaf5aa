"""Draw a pinned scenario's curves behind the current scenario's, for comparison."""

from epiexp.charts.style import CONTEXT, GREY, HIDDEN, LEVEL, MAIN, Chart, Trace, translucent
from epiexp.charts.y_axis import with_y_axis

PINNED = "Pinned"


def with_pinned(shown: Chart, pinned: Chart, label: str = "", *, small: bool = False) -> Chart:
    """Add a pinned chart's main curves or bars to another chart, under a label. The axes grow to hold both.

    Both charts must come from the same function. A `small` one gets fewer and smaller beads.
    """
    as_pinned_bars = _as_grey_bars if shown["layout"]["xaxis"].get("type") == "category" else _as_rings
    pinned_traces = [
        (as_pinned_bars(trace) if trace["type"] == "bar" else _as_beads(trace, small)) | {
            "name": label or PINNED, "legendgroup": PINNED, "showlegend": index == 0, "legendrank": 2000,
            "hovertemplate": f"%{{y}}<extra>{trace['name']}, pinned</extra>",
        }
        for index, trace in enumerate(trace for trace in pinned["data"] if trace.get("meta") == MAIN)
    ]  # fmt: skip
    levels = [trace["y"][0] for trace in shown["data"] if trace.get("meta") == LEVEL]
    pinned_traces += [
        trace
        | {
            "name": f"{trace['name']} ({label or PINNED})",
            "legendgroup": PINNED,
            "line": trace["line"] | {"dash": "dot"},
        }
        for trace in pinned["data"]
        if trace.get("meta") == LEVEL and all(abs(trace["y"][0] - level) > 0.005 for level in levels)
    ]
    layout = dict(shown["layout"])
    for name, axis in shown["layout"].items():
        if name.startswith(("xaxis", "yaxis")) and "range" in axis and name in pinned["layout"]:
            layout[name] = axis | {
                "range": [axis["range"][0], max(axis["range"][1], pinned["layout"][name]["range"][1])]
            }
    if layout["xaxis"].get("type") == "category":  # The last bar is the total, and stays last among the pin's.
        *names, total = shown["data"][0]["x"]
        layout["xaxis"] = layout["xaxis"] | {
            "categoryarray": [*dict.fromkeys(names + pinned["data"][0]["x"][:-1]), total]
        }
    if layout["yaxis"] != shown["layout"]["yaxis"]:
        shown = with_y_axis(shown, layout["yaxis"])
    traces = [trace | HIDDEN if trace.get("meta") == CONTEXT else trace for trace in shown["data"]]
    return {"data": pinned_traces + traces, "layout": layout}


def _as_beads(curve: Trace, small: bool) -> Trace:
    """Draw a pinned curve as a thin string of beads, since a faint line vanishes on a dark page or a projector."""
    size, count, outline = (6, 12, 1) if small else (9, 24, 1.5)
    return curve | {
        "mode": "lines+markers",
        "line": curve["line"] | {"dash": "solid", "width": 0.8 if small else 1.2},
        "marker": {"symbol": "circle-open", "size": size, "maxdisplayed": count, "line": {"width": outline}},
    }


def _as_grey_bars(bars: Trace) -> Trace:
    return bars | {"marker": {"color": translucent(GREY, 0.6)}}


def _as_rings(bars: Trace) -> Trace:
    marker = {"symbol": "circle", "size": 14, "color": "#fff", "line": {"color": GREY, "width": 3}}
    return {"type": "scatter", "mode": "markers", "x": bars["x"], "y": bars["y"], "marker": marker}
