"""A chart's main curves as a small, wordless SVG."""

import numpy as np
from plotly.graph_objects import Figure

from epiexp.charts.style import MAIN

WIDTH, HEIGHT, MARGIN = 480, 220, 6
DASHES = {"solid": "none", "dash": "12 7", "dashdot": "12 6 3 6", "dot": "3 6"}


def thumbnail(figure: Figure) -> str:
    styles, series = zip(*((trace.line, trace.y) for trace in figure.data if trace.meta == MAIN), strict=True)
    values = np.array(series, float)
    heights = HEIGHT - MARGIN - (HEIGHT - 2 * MARGIN) * (values - values.min()) / (np.ptp(values) or 1)
    across = np.linspace(MARGIN, WIDTH - MARGIN, values.shape[1])
    lines = []
    for style, row in zip(styles, heights, strict=True):
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(across, row, strict=True))
        lines.append(
            f'<polyline points="{points}" stroke="{style.color}" stroke-dasharray="{DASHES.get(style.dash, "none")}"/>'
        )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" fill="none" stroke-width="4" '
        f'stroke-linejoin="round">{"".join(lines)}</svg>'
    )
