"""A sweep's chart, with theory over it where the model has some."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from epiexp.analysis.sweep import Sweep
from epiexp.figures import style
from epiexp.figures.investors import MIXING_LIMIT, NETWORK_LIMIT
from epiexp.figures.style import Style, Trace, axis, chart, line

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

THRESHOLD = Style("R₀ = 1", style.VERMILION, "dash")
SIZES = ("final_size", "final_recovered")


def swept(sweep: Sweep, figure: str) -> Figure:
    title, is_share = sweep.scenario._figures[figure]
    values = np.where(np.isinf(grid := sweep._grid(figure)), np.nan, grid)  # R₀ is infinite at γ = 0
    scale = {"tickformat": ".0%" if is_share else "", "hoverformat": ".1%" if is_share else ".4~g"}
    return (_curve if len(sweep.values) == 1 else _heat_map)(sweep, figure, title, values, scale)


def _curve(sweep: Sweep, figure: str, title: str, values: Any, scale: dict[str, Any]) -> Figure:
    ((name, x),) = sweep.values.items()
    known = ~np.isnan(values[:, 0])
    at = np.array(x)[known]
    traces = style.median_and_band(at, values[known].T, Style(title, style.BLUE), mode="lines+markers")
    if figure in SIZES:
        limits = {"limiting_size": MIXING_LIMIT, "network_limiting_size": NETWORK_LIMIT}
        traces += [line(at, sweep._grid(key)[known, 0], look, 2) for key, look in limits.items()]
    if threshold := _threshold(sweep):
        top = np.nanmax(values, initial=0)
        traces.append(line([threshold[name]] * 2, [0, top], THRESHOLD, 1.5, hoverinfo="skip"))
    return chart(traces, height=430, xaxis=_field_axis(sweep, name), yaxis=axis(title, rangemode="tozero", **scale))


def _heat_map(sweep: Sweep, figure: str, title: str, values: Any, scale: dict[str, Any]) -> Figure:
    (across, x), (up, y) = sweep.values.items()
    means = values.mean(axis=2)
    bar = {"title": {"text": title, "side": "right"}, "tickformat": scale["tickformat"], "thickness": 14}
    cells: Trace = {"type": "heatmap", "x": x, "y": y, "z": means.T, "colorbar": bar}
    traces = [cells | {"hoverinfo": "skip", "colorscale": "Viridis"}]
    if set(sweep.values) == {"beta", "gamma"}:
        traces += _lines_of_equal_reach(sweep)
    elif threshold := _threshold(sweep):
        ends = [
            [threshold[name]] * 2 if name in threshold else [each[0], each[-1]] for name, each in sweep.values.items()
        ]
        traces.append(line(ends[0], ends[1], THRESHOLD, hoverinfo="skip", showlegend=True))
    # A heat map cannot be selected, so unseen markers take the hovers and the clicks.
    played = ~np.isnan(means.ravel())
    where = np.array(sweep._cells)[played].reshape(-1, 2)
    traces.append({
        "type": "scatter", "mode": "markers", "x": where[:, 0].tolist(), "y": where[:, 1].tolist(), "showlegend": False,
        "customdata": means.ravel()[played].tolist(), "marker": {"opacity": 0, "size": 14, "color": style.GREY},
        "hovertemplate": f"{across} %{{x}}, {up} %{{y}}<br>{title}: "
        f"%{{customdata:{scale['hoverformat']}}}<extra></extra>",
    })  # fmt: skip
    axes = {"xaxis": _field_axis(sweep, across), "yaxis": _field_axis(sweep, up)}
    return chart(traces, height=450, hovermode="closest", hoverdistance=100, **axes)


def _lines_of_equal_reach(sweep: Sweep) -> list[Trace]:
    """The limiting size z depends on R₀ = −ln(1 − z)/z alone, so each z is a line through the origin."""
    ratios = {THRESHOLD: 1.0}
    if not sweep.scenario.immunized:  # type: ignore[attr-defined]
        for size, dash in ((0.5, "dot"), (0.9, "solid")):
            ratios[MIXING_LIMIT._replace(label=f"Limit {size:.0%}, random mixing", dash=dash)] = (
                -math.log(1 - size) / size
            )
    betas, gammas = sweep.values["beta"], sweep.values["gamma"]
    traces = []
    for look, r0 in ratios.items():
        low, high = max(gammas[0], betas[0] / r0), min(gammas[-1], betas[-1] / r0)
        if low < high:
            at = {"gamma": np.linspace(low, high, 50), "beta": r0 * np.linspace(low, high, 50)}
            x, y = (at[name] for name in sweep.values)
            traces.append(line(x, y, look, hoverinfo="skip", showlegend=True))
    return traces


def _threshold(sweep: Sweep) -> dict[str, float]:
    """The value at which a swept rate equals the other, fixed one, if the sweep passes it."""
    rates = {"beta": "gamma", "gamma": "beta"}
    crossing = {
        name: getattr(sweep.scenario, rates[name])
        for name in sweep.values
        if name in rates and rates[name] not in sweep.values
    }
    return {name: at for name, at in crossing.items() if sweep.values[name][0] <= at <= sweep.values[name][-1]}


def _field_axis(sweep: Sweep, name: str) -> dict[str, Any]:
    values = np.array(sweep.values[name], float)
    gaps = np.diff(values)
    logarithmic = values[0] > 0 and len(gaps) > 1 and gaps[-1] > 5 * gaps[0]
    values = np.log10(values) if logarithmic else values
    margins = np.diff(values)[[0, -1]] / 2 if len(gaps) else (0.5, 0.5)
    scale = {"type": "log" if logarithmic else "linear", "range": [values[0] - margins[0], values[-1] + margins[1]]}
    scale |= {"tickformat": ",~r"} if logarithmic else {}  # or 0.002 is labelled 2
    return axis(sweep.scenario.parameters()[name].title, showgrid=False, hoverformat=".4~g", **scale)
