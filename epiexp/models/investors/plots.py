"""The investor model's charts."""

import math
from collections.abc import Mapping

import numpy as np

from epiexp.charts import style
from epiexp.charts.line_labels import label_at
from epiexp.charts.style import Chart, Layout, Style, Trace, axis, chart, joined_lines, label, line, share_axis
from epiexp.core.units import format_duration, percent
from epiexp.models.investors import theory
from epiexp.models.investors.presets import ESTIMATES
from epiexp.models.investors.scenario import Investors
from epiexp.models.investors.statistics import InvestorsStatistics

STATES = (style.SUSCEPTIBLE, style.INFECTED._replace(label="Interested (I)"), style.RECOVERED)
MEAN_FIELD = Style("Interest if all mix", style.GREY)
MIXING_LIMIT = Style("Limit, random mixing", style.PURPLE, "dot")
NETWORK_LIMIT = Style("Limit, random links", style.AMBER, "longdash")
FIZZLES = Style("Runs that fizzle", style.GREY)
FINAL_SIZES = Style("Final sizes", style.GREEN)
VISIBLY = 0.02
"""Lines that are closer than this look like one."""
SHARE = "Share of investors"


def curves(result: InvestorsStatistics, run: int | None = None) -> Chart:
    """Plot S, I and R with the limiting size, for one run counted from 0, or as medians of all runs.

    Beside one run, the other theory and the other runs' outcomes are hidden. Theory that repeats a line is left out.
    """
    scenario, extra = result.scenario, {} if run is None else style.HIDDEN
    traces = _states(result) if run is None else _one_run(result, run)
    if (immunized := scenario.initial_shares[0]) >= VISIBLY / 2:
        traces.append(line([0, scenario.steps], [immunized] * 2, style.IMMUNIZED, 2, meta=style.CONTEXT))
    mixing, links = result.mixing_limit, result.on_network.limit
    name = "Limit in theory" if scenario.network == "random" else "Limit if links were random"
    if abs(mixing - links) > VISIBLY / 2:
        traces.append(_limit(result, links, NETWORK_LIMIT, name))
        traces.append(_limit(result, mixing, MIXING_LIMIT, "Limit if all mix") | extra)
    else:
        traces.append(_limit(result, mixing, MIXING_LIMIT, name))
    path = result.mean_field_path[:, 1]
    if abs(path.max() - result.curve_summary.peak) > 2 * VISIBLY:
        traces.append(line(result.scenario.all_steps, path, MEAN_FIELD, 1.5) | extra)
    if len(others := result.shares[~result.described_runs, :, 1:]):
        name = f"{len(others)} fizzle{'s' if len(others) == 1 else ''}"
        traces.append(line(result.scenario.all_steps, others.sum(axis=2).mean(axis=0), FIZZLES, 3, name=name) | extra)
    caption = label_at(scenario.steps, result.final_sizes.min() - 0.03, FINAL_SIZES.label, FINAL_SIZES.color)
    caption |= {"textposition": "bottom left", "legendgroup": FINAL_SIZES.label}
    if result.final_sizes.min() < 0.1:
        caption |= {"y": [float(result.final_sizes.max()) + 0.03], "textposition": "top left"}
    traces += [_final_sizes(result) | extra, caption | extra]
    return chart(traces, height=420, xaxis=time_axis(result), yaxis=share_axis(SHARE))


def _one_run(result: InvestorsStatistics, run: int) -> list[Trace]:
    """Draw one run's S, I and R. The interested are bold and have a band, because the sentence is about them."""
    steps, (susceptible, infected, recovered) = result.scenario.all_steps, result.shares[run].T
    return [
        line(steps, susceptible, STATES[0], 2, meta=style.CONTEXT),
        *style.median_and_band(steps, result.shares[result.described_runs, :, 1], STATES[1], infected),
        line(steps, recovered, STATES[2], 2, meta=style.MAIN),
    ]


def small_chart(result: InvestorsStatistics) -> Chart:
    """The mean curves over all runs, those that fizzle included, for a small panel."""
    steps, shares = result.scenario.all_steps, np.moveaxis(result.shares, 2, 0)
    low, high = np.percentile(shares[2], style.BAND, axis=0)
    by_state = zip(shares, STATES, (style.CONTEXT, style.MAIN, style.MAIN), strict=True)
    lines = (line(steps, runs.mean(axis=0), state, 2.2, meta=role) for runs, state, role in by_state)
    traces = [style.band(steps, low, high, STATES[2]), *lines]
    return style.as_small_panel(chart(traces, xaxis=time_axis(result), yaxis=share_axis("Shares") | {"dtick": 0.5}))


def _final_sizes(result: InvestorsStatistics) -> Trace:
    """A histogram of all runs' final sizes, on its side at the right edge. No bar is too short to see."""
    runs, edges = np.histogram(result.final_sizes, 40, (0, 1))
    bars = np.pad(runs.repeat(2), 1) / runs.max()
    x = result.scenario.steps * (1 - np.where(bars, 0.01 + 0.09 * bars, 0))
    shaded = {"fill": "toself", "fillcolor": style.translucent(FINAL_SIZES.color, 0.55)}
    return line(x, edges.repeat(2), FINAL_SIZES, 0, hoverinfo="skip", **shaded)


def four_presets(results: Mapping[str, InvestorsStatistics]) -> Chart:
    """Draw the paper's figure: a panel for each estimate, with its limiting size."""
    titled = {}
    for name, result in results.items():
        scenario, limit = result.scenario, result.mixing_limit
        rates = f"β = {scenario.beta:.2g}, γ = {scenario.gamma:.2g} ({name})"
        value = label_at(scenario.steps, limit + 0.03, f"Limit {percent(limit, 1)}", MIXING_LIMIT.color)
        value |= {"textposition": "top left", "legendgroup": MIXING_LIMIT.label}
        title = f'<b>{ESTIMATES[name].description}</b><br><span style="font-size:80%">{rates}</span>'
        titled[title] = [*_states(result), _limit(result, limit, MIXING_LIMIT), value]
    y = share_axis(SHARE, 1.16) | {"dtick": 0.5}
    return style.panels(titled, time_axis(result), y, title_size=16)


def limiting_size_curve(result: InvestorsStatistics) -> Chart:
    """The limiting size against R₀, with the simulated point. An infinite R₀ stands at the right edge."""
    summary = result.summary()
    r0 = summary["r0"]
    edge = 12.0 if r0 <= 12 or math.isinf(r0) else 10 * math.ceil(min(r0, 1e6) / 10)
    ratios = np.union1d(np.linspace(0, 12, 241), np.linspace(0, edge, 61))
    sizes = [theory.mixing_limit(ratio, 1.0, *result.scenario.initial_shares) for ratio in ratios.tolist()]
    low, high = np.percentile(result.final_sizes[result.described_runs], style.BAND)
    final_size, simulated = (
        result.curve_summary.size,
        "Runs that take off" if result.outbreak_classes.split else "Simulated",
    )

    def point(size: float, name: str, color: str, symbol: str, **more: object) -> Trace:
        marker = {"color": color, "symbol": symbol, "size": 13, "line": {"width": 2, "color": color}}
        return line(
            [min(r0, edge)],
            [size],
            Style(f"{name}: {percent(size, 1)}", color),
            mode="markers",
            marker=marker,
            **more,
        )

    spread = style.whiskers(final_size, low, high, style.VERMILION)
    return chart(
        [
            line(ratios, sizes, MIXING_LIMIT),
            point(summary["network_limiting_size"], NETWORK_LIMIT.label, NETWORK_LIMIT.color, "diamond-open"),
            point(
                final_size,
                f"{simulated}, by {result.scenario.unit} {result.scenario.steps}",
                style.VERMILION,
                "circle",
                error_y=spread,
            ),
        ],
        xaxis=axis("β/γ, which is R₀ if everyone meets everyone", range=[0, 1.02 * edge], hoverformat=".2f"),
        yaxis=share_axis("Share ever interested", top=1.02),
        shapes=[{"type": "line", "x0": 1, "x1": 1, "y0": 0, "y1": 1, "line": {"color": style.GREY, "width": 1}}],
        annotations=[label("R₀ = 1", x=1, y=0.06, xanchor="left", xshift=8)],
    )


def flow_diagram(result: InvestorsStatistics, step: int) -> Chart:
    """S → I → R, with the mean-field head counts and flows at one step."""
    scenario = result.scenario
    s, i, r = (result.mean_field_path[step] * scenario.population).tolist()
    shapes, notes = [], []
    for x, letter, count, state in zip((0.0, 4.0, 8.0), "SIR", (s, i, r), STATES, strict=True):
        colors = {
            "fillcolor": style.translucent(state.color, 0.2),
            "line": {"color": state.color, "width": 2},
        }
        shapes.append({"type": "rect", "x0": x, "x1": x + 1.8, "y0": -0.8, "y1": 0.8} | colors)
        notes.append(label(f"<b>{letter}</b><br>{count:,.0f}", 17, x=x + 0.9, y=0))
    flows = {"β·S·I/N": scenario.beta * s * i / scenario.population, "γ·I": scenario.gamma * i}
    for x, (formula, flow) in zip((1.8, 5.8), flows.items(), strict=True):
        tail = {"ax": x + 0.1, "ay": 0, "axref": "x", "ayref": "y"}
        notes.append(
            {"x": x + 2.1, "y": 0, "text": "", "arrowhead": 2, "arrowwidth": 2, "arrowcolor": style.GREY} | tail
        )
        notes.append(label(formula, 15, x=x + 1.1, y=0.4))
        notes.append(label(f"{flow:,.1f}<br>per {scenario.unit}", x=x + 1.1, y=-0.52))
    hidden = {"visible": False, "fixedrange": True}
    return chart(
        [], height=130, margin=dict.fromkeys("lrtb", 4), shapes=shapes, annotations=notes,
        xaxis=hidden | {"range": [-0.1, 9.9]}, yaxis=hidden | {"range": [-1, 1]},
    )  # fmt: skip


def engine_comparison(ours: InvestorsStatistics, ndlib: InvestorsStatistics) -> Chart:
    """NDlib's runs, one by one, over our median and band."""
    shares = np.moveaxis(ndlib.shares, 2, 1).reshape(-1, ndlib.scenario.steps + 1)
    theirs = joined_lines(ndlib.scenario.all_steps, shares, Style("NDlib's runs", style.GREY), 1.3)
    return chart([*_states(ours), theirs], height=340, xaxis=time_axis(ours), yaxis=share_axis(SHARE))


def _states(result: InvestorsStatistics) -> list[Trace]:
    shares = np.moveaxis(result.shares[result.described_runs], 2, 0)
    pairs = zip(shares, STATES, strict=True)
    return [trace for runs, state in pairs for trace in style.median_and_band(result.scenario.all_steps, runs, state)]


def _limit(result: InvestorsStatistics, size: float, line_style: Style, name: str = "") -> Trace:
    named = {"name": f"{name}: {percent(size, 1)}"} if name else {}
    return line([0, result.scenario.steps], [size, size], line_style, 2, hoverinfo="skip", legendrank=1002, **named)


def time_axis(result: InvestorsStatistics) -> Layout:
    return style.time_axis(_time_title(result.scenario), result.scenario.steps)


def _time_title(scenario: Investors) -> str:
    return (
        f"Step, of {format_duration(scenario.step_length, scenario.step_unit)}"
        if scenario.unit == "step"
        else scenario.unit.capitalize()
    )
