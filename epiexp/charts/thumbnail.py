"""Draw a series or a network that was read as a small SVG with no text."""

import numpy as np

from epiexp.charts.style import BLUE, GREY
from epiexp.core.arrays import Floats
from epiexp.networks.layouts import Points
from epiexp.networks.network import Network

WIDTH, HEIGHT, MARGIN = 480, 220, 6
STRIP_HEIGHT, MAX_DOTS, MAX_LINES = 130, 60, 1_000


def series_thumbnail(times: Floats, values: Floats) -> str:
    """Draw a series on an axis that includes zero. A long one is reduced to its extremes in each column of pixels."""
    low, high = min(values.min(), 0), max(values.max(), 0)
    x = MARGIN + (WIDTH - 2 * MARGIN) * (times - times[0]) / np.ptp(times)
    y = STRIP_HEIGHT - MARGIN - (STRIP_HEIGHT - 2 * MARGIN) * (values - low) / ((high - low) or 1)
    if len(x) > 2 * WIDTH:
        columns, starts = np.unique(x.round(), return_index=True)
        x, y = (
            columns.repeat(2),
            np.column_stack([each.reduceat(y, starts) for each in (np.minimum, np.maximum)]).ravel(),
        )
    points = np.column_stack([x, y])
    floor = svg_path(np.array([[[0, STRIP_HEIGHT - MARGIN], [WIDTH, STRIP_HEIGHT - MARGIN]]]), GREY, 1)
    dots = svg_path(points[:, None], BLUE, 8) if len(points) <= MAX_DOTS else ""
    return as_svg(floor + svg_path(points[None], BLUE, 3) + dots, STRIP_HEIGHT)


def network_thumbnail(network: Network, layout: Points) -> str:
    """Draw a small network, with a sample of its links if they are many."""
    points = MARGIN + layout * [WIDTH - 2 * MARGIN, HEIGHT - 2 * MARGIN]
    links = np.column_stack(network.ends())
    lines = svg_path(points[links[:: len(links) // MAX_LINES + 1]], GREY, min(2, 15 / np.sqrt(len(links) + 1)))
    return as_svg(lines + svg_path(points[:, None], BLUE, 12 if network.nodes <= MAX_DOTS else 8), HEIGHT)


def svg_path(lines: Floats, color: str, width: float) -> str:
    """Write an SVG path for `lines`, of shape (lines, points, 2). A line of one point is a dot."""
    moves = "".join("M" + " ".join(f"{x:.0f},{y:.0f}" for x, y in line) + "h0" for line in lines)
    return f'<path d="{moves}" stroke="{color}" stroke-width="{width:.2g}" stroke-linecap="round"/>'


def as_svg(content: str, height: int, width: int = WIDTH) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" fill="none" stroke-width="4" '
        f'stroke-linejoin="round">{content}</svg>'
    )
