"""Label a chart's lines directly, in place of a legend."""

import numpy as np

from epiexp.charts.pinned import PINNED
from epiexp.charts.style import HIDDEN, Chart, Trace, is_hidden, opaque
from epiexp.core.arrays import Floats

COLUMNS = 120
LETTER_WIDTH, LABEL_HEIGHT = 0.021, 0.062
"""The width of a letter and the height of a label, as shares of a small plot."""
WIDEST_TYPE = 1.45
"""The factor by which a label is wider on a phone with a broad font, where it must not be cut off either."""
MAX_LABELS = 12
_CANDIDATE_COLUMNS = np.arange(6, COLUMNS - 5, 6)
_CORNERS = {"top right": (1, 1), "top left": (-1, 1), "bottom right": (1, -1), "bottom left": (-1, -1)}


def with_line_labels(chart: Chart) -> Chart:
    """Replace a chart's legend with a label at the clearest place beside each line.

    A chart with several panels, or very many lines, keeps its legend.
    """
    layout = chart["layout"]
    lines = [
        trace
        for trace in chart["data"]
        if trace.get("mode", "").startswith("lines") and "fill" not in trace and "yaxis" not in trace
    ]
    if (
        "grid" in layout
        or not 0 < len(lines) <= MAX_LABELS
        or any("range" not in layout[f"{each}axis"] for each in "xy")
    ):
        return chart
    (left, right), (bottom, top) = layout["xaxis"]["range"], layout["yaxis"]["range"]
    xs = np.linspace(left, right, COLUMNS + 1)
    values, is_log = np.array([_interpolate(trace, xs) for trace in lines]), layout["yaxis"].get("type") == "log"
    heights = ((np.log10(values.clip(10**bottom)) if is_log else values) - bottom) / (top - bottom)
    # `occupied`, shape (2, lines, COLUMNS), has each line's lowest and highest point in each column.
    occupied = np.sort([heights[:, :-1], heights[:, 1:]], axis=0)
    hidden = [index for index, trace in enumerate(lines) if is_hidden(trace)]
    in_sight = occupied.copy()
    in_sight[:, hidden] = np.nan
    colors = [opaque(trace["line"]["color"]) for trace in lines]
    # A stage opens with its cursor on the peak of the boldest line.
    peak = int(np.nan_to_num(heights[np.argmax([trace["line"]["width"] for trace in lines])]).argmax())
    labels = []
    for index in sorted(range(len(lines)), key=lambda index: (index in hidden, lines[index]["legendgroup"] == PINNED)):
        trace, in_the_way = lines[index], occupied if index in hidden else in_sight
        same_color = [other for other, color in enumerate(colors) if other != index and color == colors[index]]
        column, corner, box = _best_label_position(
            heights[index], in_the_way, index, same_color, len(trace["name"]), peak
        )
        if np.isnan(heights[index, column]):  # The line is too short to carry a label.
            continue
        occupied, in_sight = (np.concatenate([each, box], axis=1) for each in (occupied, in_sight))
        gap = 0.025 if trace["line"]["width"] == 0 else 0.008  # Points take more room than a line.
        upwards = _CORNERS[corner][1]
        height = bottom + (np.nanmax(box[int(upwards < 0)]) + gap * upwards) * (top - bottom)
        labels.append(
            label_at(xs[column], 10**height if is_log else height, trace["name"], trace["line"]["color"])
            | {"textposition": corner, "legendgroup": trace["legendgroup"]}
            | (HIDDEN if index in hidden else {})
        )
    no_legend = {"showlegend": False, "margin": layout["margin"] | {"t": 28}}
    return {"data": chart["data"] + labels, "layout": layout | no_legend}


def label_at(x: float, y: float, text: str, color: str) -> Trace:
    """Make a trace that shows one text label at a point."""
    return {
        "type": "scatter", "mode": "text", "x": [float(x)], "y": [float(y)], "text": [f" {text} "], "name": "",
        "textfont": {"color": color, "weight": 600}, "cliponaxis": False, "hoverinfo": "skip", "showlegend": False,
    }  # fmt: skip


def _interpolate(trace: Trace, xs: Floats) -> Floats:
    """Interpolate a trace's y at each of `xs`. Of several lines in one trace, the first is used."""
    end = np.append(np.flatnonzero(np.isnan(trace["y"])), len(trace["y"]))[0]
    left = np.nan if trace["x"][0] > xs[_CANDIDATE_COLUMNS[0]] else None  # A line that starts late is not there before.
    return np.interp(xs, trace["x"][:end], trace["y"][:end], left, np.nan)


def _best_label_position(
    heights: Floats, occupied: Floats, own: int, same_color: list[int], letters: int, cursor: int
) -> tuple[int, str, Floats]:
    """Find the column and corner at which a label crosses least, and is furthest from other lines.

    Also returns the box that the label occupies there.
    """
    sideways, upwards = np.array(list(_CORNERS.values())).T[:, :, None]
    width = round(COLUMNS * LETTER_WIDTH * (letters + 1))
    first, start = _CANDIDATE_COLUMNS - width * (sideways < 0), heights[_CANDIDATE_COLUMNS]
    covered = (first[..., None] + np.arange(width)).clip(0, COLUMNS - 1)
    lows, highs = occupied.take(covered, axis=2)
    # A label stands off a jagged line by as much as that rises beside it, up to a limit.
    jag = np.where(upwards > 0, np.fmax.reduce(highs[own], axis=2) - start, start - np.fmin.reduce(lows[own], axis=2))
    low = start + upwards * jag.clip(0, LABEL_HEIGHT / 2) - LABEL_HEIGHT * (upwards < 0)
    middle = (low + LABEL_HEIGHT / 2)[..., None]
    gaps = np.fmin(np.maximum(lows - middle, middle - highs) - LABEL_HEIGHT / 2, 1)  # An empty column gives 1.
    crossings = (gaps < -0.012).sum(axis=(0, 3))
    clearance = np.delete(gaps.min(axis=3), own, axis=0).min(axis=0, initial=0.15)
    cut_off = (sideways > 0) & (first + WIDEST_TYPE * width > COLUMNS)
    outside = (first < 0) | cut_off | ~((low > -0.01) & (low < 1.01))
    # Where another line runs along this one, a label could be taken for either's.
    others = np.delete(occupied, own, axis=1)[..., _CANDIDATE_COLUMNS]
    ambiguous = (np.abs(others - heights[_CANDIDATE_COLUMNS]) < 0.015).all(axis=0).any(axis=0)
    # A baseline or a pin has the main line's colour. Where the two are close, a label must be nearer to its own.
    apart = np.abs(occupied[0, same_color][:, _CANDIDATE_COLUMNS] - heights[_CANDIDATE_COLUMNS])
    is_nearer = gaps[same_color].mean(axis=3) < gaps[own].mean(axis=2)
    misleading = (is_nearer & (apart < LABEL_HEIGHT)[:, None]).any(axis=0)
    drift = np.abs(gaps[own]).max(axis=2)
    cost = (
        1000 * outside
        + 20 * ambiguous
        + 15 * misleading
        + 2 * crossings
        + (low > 0.88)
        + 2 * ((low < 0.02) & (upwards < 0))
        + ((first < cursor - 2) & (cursor + 2 < first + width))
        - 10 * clearance
        + np.nan_to_num(2 * drift - 2.2 * (low - np.nanmax(heights, initial=0)).clip(-0.3))
        + 0.002 * np.abs(_CANDIDATE_COLUMNS - 70)
    )
    corner, column = np.unravel_index(cost.argmin(), cost.shape)
    box = np.full((2, 1, COLUMNS), np.nan)
    box[:, 0, covered[corner, column]] = low[corner, column] + np.array([[0], [LABEL_HEIGHT]])
    return int(_CANDIDATE_COLUMNS[column]), list(_CORNERS)[corner], box
