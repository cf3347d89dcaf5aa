"""The school model's charts."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np

from epiexp.charts import style
from epiexp.charts.style import (
    Chart,
    Layout,
    Style,
    Trace,
    axis,
    chart,
    joined_lines,
    line,
    median_and_band,
    share_axis,
    stable_axis_top,
)
from epiexp.core.arrays import Floats
from epiexp.models.school.community import GRADES
from epiexp.models.school.scenario import STRATEGIES
from epiexp.models.school.statistics import OLDEST, STAFF, YOUNGEST, SchoolStatistics
from epiexp.models.school.strategies import StrategyRank

PUPILS, TEACHERS = Style("Pupils", style.SKY), Style("Teachers", style.AMBER, "dash")
# These two stand beside the floor plan, and so have none of its states' colours.
YOUNG = Style("Youngest (kindergarten)", style.VIOLET)
OLD = Style(f"Oldest (grade {GRADES[-1]})", style.GREY, "dash")
RATE_TITLE = "Colds each, in ten weeks"
_COLD_STYLES = [
    (style.VERMILION, "solid", "circle"),
    (style.PURPLE, "dash", "diamond"),
    (style.AMBER, "dot", "circle"),
    (style.SKY, "dashdot", "circle"),
    (style.GREY, "longdash", "circle"),
]


def cold_styles(count: int) -> list[Style]:
    return [
        Style(f"Cold {number}", *line_style) for number, line_style in zip(range(1, count + 1), cycle(_COLD_STYLES))
    ]


def by_age(result: SchoolStatistics, run: int | None = None) -> Chart:
    """Plot how many colds the youngest and the oldest have caught so far: in one run, or as medians."""
    colds = result.per_person_so_far
    traces = []
    for group, line_style in ((YOUNGEST, YOUNG), (OLDEST, OLD)):
        band, middle = _over_band(result, colds[..., group], line_style, run)
        traces += [band, middle] if run is None else [middle]  # One grade varies so much that bands would merge.
    teachers = np.median(colds[..., STAFF], axis=0) if run is None else colds[run, :, STAFF]
    traces.append(line(result.scenario.all_steps, teachers, TEACHERS, 2) | style.HIDDEN)
    top = stable_axis_top(max(trace["y"].max() for trace in traces), (4, 8))
    y = axis("Colds per pupil so far", range=[-0.01 * top, top], hoverformat=".2f", automargin=False)
    return chart(traces, height=420, xaxis=_time_axis(result), yaxis=y)


def curves(result: SchoolStatistics, run: int | None = None) -> Chart:
    """Plot the share of the school that has each cold, day by day: in one run, or as medians."""
    infected, traces = result.ill_shares, []
    for virus, line_style in enumerate(cold_styles(infected.shape[2])):
        traces += _over_band(result, infected[..., virus], line_style, run)
    top = stable_axis_top(max(trace["y"].max() for trace in traces), (0.2, 0.4, 1))
    return chart(traces, height=420, xaxis=_time_axis(result), yaxis=share_axis("Share who are ill", top))


def all_states(result: SchoolStatistics, run: int | None = None) -> Chart:
    """Plot S, I and R, in one panel for each cold."""
    infected, recovered = np.moveaxis(result.counts / result.scenario.roster.people, -1, 0)
    shares = {style.SUSCEPTIBLE: 1 - infected - recovered, style.INFECTED: infected, style.RECOVERED: recovered}
    traces_by_title = {
        f"<b>{cold.label}</b>": [
            trace for look, share in shares.items() for trace in _over_band(result, share[..., virus], look, run)
        ]
        for virus, cold in enumerate(cold_styles(infected.shape[2]))
    }
    return style.panels(traces_by_title, _time_axis(result), share_axis("Share of the school"), height=380)


def _over_band(result: SchoolStatistics, runs: Floats, line_style: Style, run: int | None) -> list[Trace]:
    return median_and_band(result.scenario.all_steps, runs, line_style, None if run is None else runs[run])


def by_grade(result: SchoolStatistics) -> Chart:
    """Plot colds per person per ten weeks for each grade and for teachers: the mean, and the spread over the runs."""
    means = result.per_ten_weeks.mean(axis=0)
    low, high = np.percentile(result.per_ten_weeks, style.BAND, axis=0)
    bars = {
        "type": "bar",
        "name": "Mean",
        "legendgroup": "Mean",
        "meta": style.MAIN,
        "showlegend": False,
        "x": [*GRADES, "Staff"],
        "y": means.astype(np.float32),
        "marker": {"color": [PUPILS.color] * len(GRADES) + [TEACHERS.color]},
        "error_y": style.whiskers(means, low, high),
        "hovertemplate": "%{y:.2f}<extra></extra>",
    }
    top = stable_axis_top(high.max(), (4.5, 9, 18))
    y = axis(RATE_TITLE, range=[0, top], hoverformat=".2f")
    return chart([bars], xaxis=axis("Grade", type="category", tickangle=0), yaxis=y)


def against_immunity(results: Mapping[float, SchoolStatistics]) -> Chart:
    """Plot colds per person per ten weeks against natural immunity η, by which `results` is keyed."""
    etas = np.array(list(results))
    rates = np.stack([result.per_ten_weeks for result in results.values()], axis=1)
    grades = rates[..., : len(GRADES)]
    traces = [
        *median_and_band(etas, grades.mean(axis=2), PUPILS),
        *median_and_band(etas, rates[..., -1], TEACHERS),
        joined_lines(etas, np.median(grades, axis=0).T, Style("Each grade", style.GREY), 0.8),
    ]
    top = stable_axis_top(np.percentile(rates, style.BAND[1], axis=0).max(), (6, 12))
    x = axis("Natural immunity η, the same for everyone", hoverformat=".2f")
    return chart(traces, xaxis=x, yaxis=axis(RATE_TITLE, range=[0, top], hoverformat=".2f"))


def ranking(ranks: Sequence[StrategyRank]) -> Chart:
    """Plot the infections averted by each strategy, the best at the top."""
    traces = []
    for tied, line_style, symbol in (
        (True, Style("Best, or level with it", style.BLUE), "circle"),
        (False, Style("Behind the best", style.GREY), "square"),
    ):
        rows = [row for row, each in enumerate(ranks) if each.tied_with_best == tied]
        averted, margin = np.array([ranks[row][1:3] for row in rows]).reshape(-1, 2).T
        dots: Trace = {
            "mode": "markers",
            "marker": {"size": 13, "symbol": symbol, "color": line_style.color},
            "showlegend": True,
        }
        spread = style.whiskers(averted, averted - margin, averted + margin, line_style.color)
        traces.append(line(averted, rows, line_style, error_x=spread, hovertemplate="%{x:,.0f}<extra></extra>", **dots))
    names = [
        style.label(f"{STRATEGIES[each.strategy]}: {each.averted:,.0f}", 14, xref="paper", x=0, y=row, yshift=19)
        for row, each in enumerate(ranks)
    ]
    return chart(
        traces,
        height=360,
        hovermode="closest",
        annotations=names,
        margin=style.MARGIN | {"l": 12},
        xaxis=axis("Infections averted", rangemode="tozero"),
        yaxis=axis(range=[len(ranks) - 0.6, -0.7], dtick=1, showticklabels=False),
    )


def _time_axis(result: SchoolStatistics) -> Layout:
    return style.time_axis("Day", result.scenario.steps)
