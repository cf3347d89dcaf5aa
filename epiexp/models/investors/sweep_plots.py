"""The investor model's theory, drawn over a sweep."""

import math

import numpy as np

from epiexp.charts import style
from epiexp.charts.style import Style, Trace, line
from epiexp.models.investors.plots import MIXING_LIMIT, NETWORK_LIMIT
from epiexp.models.investors.scenario import Investors
from epiexp.models.model import SweepGrid

THRESHOLD = Style("Threshold, β/γ = 1", style.VERMILION, "dash")
SIZES = ("final_size", "final_recovered")


def sweep_theory(sweep: SweepGrid[Investors]) -> list[Trace]:
    if set(sweep.values) == {"beta", "gamma"}:
        return _contours_of_limiting_size(sweep)
    traces, (first, *second) = [], sweep.values.values()
    if not second and sweep.metric in SIZES:
        limits = {"limiting_size": MIXING_LIMIT, "network_limiting_size": NETWORK_LIMIT}
        traces += [line(first, sweep.grid(name)[:, 0], look, 2) for name, look in limits.items()]
    # A swept rate reaches R₀ = 1 where it equals the other, fixed one.
    crossings = {"beta": sweep.scenario.gamma, "gamma": sweep.scenario.beta}
    if any(each[0] <= crossings.get(name, -1) <= each[-1] for name, each in sweep.values.items()):
        ends = [[crossings[name]] * 2 if name in crossings else each[[0, -1]] for name, each in sweep.values.items()]
        up = ends[1] if second else [0, np.nanmax(sweep.grid(sweep.metric), initial=0)]
        traces.append(line(ends[0], up, THRESHOLD, 3 if second else 1.5, hoverinfo="skip", showlegend=True))
    return traces


def _contours_of_limiting_size(sweep: SweepGrid[Investors]) -> list[Trace]:
    """Draw contours of the limiting size z. Each is a line through the origin, because β/γ = −ln(1 − z)/z."""
    ratios = {THRESHOLD: 1.0}
    if not sweep.scenario.immunized:
        for size, dash in ((0.5, "dashdot"), (0.9, "solid")):
            ratios[MIXING_LIMIT._replace(label=f"{size:.0%} in theory, if all mix", dash=dash)] = (
                -math.log(1 - size) / size
            )
    betas, gammas = sweep.values["beta"], sweep.values["gamma"]
    traces = []
    for look, r0 in ratios.items():
        low, high = max(gammas[0], betas[0] / r0), min(gammas[-1], betas[-1] / r0)
        if low < high:
            at = {"gamma": np.linspace(low, high, 50), "beta": r0 * np.linspace(low, high, 50)}
            x, y = (at[name] for name in sweep.values)
            edge = line(x, y, look._replace(color="#ffffff", dash="solid"), 5, hoverinfo="skip", showlegend=False)
            traces += [edge, line(x, y, look, hoverinfo="skip", showlegend=True)]  # No colour shows on every cell.
    return traces
