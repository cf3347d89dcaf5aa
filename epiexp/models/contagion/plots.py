"""The general model's charts.

While a slider is dragged, the stage can only move the traces that it has. So whatever a slider moves is a trace, and
not a shape of the layout, and no slider but that of the steps changes an axis.
"""

import numpy as np

from epiexp.charts import style
from epiexp.charts.line_labels import label_at, with_line_labels
from epiexp.charts.style import Chart, Layout, Style, Trace, chart, line, share_axis
from epiexp.core.arrays import Floats
from epiexp.core.parameters import log_stops
from epiexp.models.contagion import mean_field
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.contagion.statistics import ContagionStatistics, Runs
from epiexp.models.contagion.vocabulary import state_roles, state_styles, vocabulary

MAX_LINES_AT_FIRST = 5
LOCKDOWN, VACCINATION = Style("Lockdown", style.GREY), Style("Vaccination", style.PURPLE)
CAPACITY = Style("Capacity", style.GREY, "longdash")
SHARE = "Share of people"
THEORY_TOPS = (0.1, 0.25, 0.5, 1.0)


def curves(result: ContagionStatistics, run: int | None = None) -> Chart:
    """Plot each state in one run, counted from 0, or as a mean, with the interventions and the wave without them."""
    if run is None:
        return _curves(result, result.described_runs, result.described_runs)
    drawn, hidden = _curves(result, [run], result.described_runs), hidden_at_first(result.scenario)
    traces = [trace | style.HIDDEN if trace["legendgroup"] in hidden else trace for trace in drawn["data"]]
    return {"data": traces, "layout": drawn["layout"]}


def _curves(result: ContagionStatistics, chosen: Runs, shaded: Runs) -> Chart:
    """Plot the means of the `chosen` runs, over a band of the `shaded` ones."""
    scenario = result.scenario
    traces = _lockdown(scenario)
    if result.baseline:
        traces += _without_interventions(scenario, result.baseline, chosen)
    if scenario.capacity:
        traces.append(line([0, scenario.steps], [scenario.capacity] * 2, CAPACITY, 1.5, hoverinfo="skip"))
    traces += _other_states(result, chosen) + _infectious(result, chosen, shaded, _infectious_style(scenario))
    traces += _vaccination(scenario)
    return chart(traces, height=420, xaxis=_time_axis(scenario), yaxis=share_axis(SHARE))


def hidden_at_first(scenario: Contagion) -> list[str]:
    """List the legend groups of the main chart's lines that are hidden until the visitor asks for them."""
    rule, infectious = scenario.parsed_rule, _infectious_style(scenario).label
    styles, roles = state_styles(rule), state_roles(rule)
    by_importance = sorted(rule.states, key=lambda state: {"S": 0, "R": 1, "E": 3}.get(roles.get(state, ""), 2))
    optional = [styles[state].label for state in by_importance if styles[state].label != infectious]
    if scenario.vaccinates:
        optional.insert(2, style.IMMUNIZED.label)
    room = MAX_LINES_AT_FIRST - 1 - int(scenario.intervenes) - int(scenario.capacity > 0)
    # The exposed run just below the infectious, where they would hide what an intervention changes.
    in_the_way = [styles[state].label for state, role in roles.items() if role == "E" and scenario.intervenes]
    return [label for place, label in enumerate(optional) if place >= room or label in in_the_way]


def small_chart(result: ContagionStatistics) -> Chart:
    """The means of all runs, those that fizzle included, for a small panel. Its key names only the states."""
    drawn = _curves(result.without_baseline(), result.all_runs, result.all_runs)
    hidden = hidden_at_first(result.scenario)
    traces = [trace for trace in drawn["data"] if trace["mode"] != "text" and trace["legendgroup"] not in hidden]
    return style.as_small_panel({"data": traces, "layout": drawn["layout"] | {"yaxis": share_axis() | {"dtick": 0.5}}})


def theory_chart(result: ContagionStatistics) -> Chart:
    """The runs' mean infectious share, beside the mean field's. The rule must have mean-field equations."""
    scenario, rule = result.scenario, result.scenario.parsed_rule
    theory = mixing_curve(scenario)
    mixing = line(scenario.all_steps, theory, Style("If everyone met everyone", style.GREY, "dash"))
    runs, on_network = result.described_runs, style.INFECTED._replace(label="On this network")
    traces = [*_lockdown(scenario), mixing, *_infectious(result, runs, runs, on_network)]
    top = style.stable_axis_top(float(max(theory.max(), result.infectious.max() / scenario.population)), THEORY_TOPS)
    for trace in traces:
        if trace["legendgroup"] == LOCKDOWN.label:
            trace["y"] = top * np.asarray(trace["y"])
    axes = {"xaxis": _time_axis(scenario), "yaxis": share_axis(vocabulary(rule).infectious, top)}
    return with_line_labels(chart(traces, height=380, **axes))


def mixing_curve(scenario: Contagion) -> Floats:
    """The infectious share if everyone met everyone. Shape (steps + 1,)."""
    rule = scenario.parsed_rule
    return mean_field.path(scenario)[:, [*map(rule.states.index, rule.infectious_states)]].sum(axis=1)


def _other_states(result: ContagionStatistics, chosen: Runs) -> list[Trace]:
    scenario, rule = result.scenario, result.scenario.parsed_rule
    styles, infectious = list(state_styles(rule).values()), _infectious_style(scenario)
    if len(rule.infectious_states) > 1:  # The line for their sum has the same colour as the first of them.
        styles = [each._replace(dash="dot") if each.color == infectious.color else each for each in styles]
    if scenario.vaccinates:
        styles.append(style.IMMUNIZED)
    return [
        line(scenario.all_steps, shares, each, 2, meta=style.CONTEXT)
        for each, shares in zip(styles, result.mean_shares(chosen).T, strict=False)
        if each != infectious
    ]


def _infectious_style(scenario: Contagion) -> Style:
    rule = scenario.parsed_rule
    if len(rule.infectious_states) > 1:
        return style.INFECTED._replace(label=f"{vocabulary(rule).infectious}, in all")
    return state_styles(rule)[rule.infectious_states[0]]


def _infectious(result: ContagionStatistics, chosen: Runs, shaded: Runs, line_style: Style) -> list[Trace]:
    """Draw the infectious as a bold line with a band, because the sentence is about them."""
    bold = result.infectious_shares(chosen).mean(axis=0)
    return style.median_and_band(result.scenario.all_steps, result.infectious_shares(shaded), line_style, bold)


def _without_interventions(scenario: Contagion, baseline: ContagionStatistics, chosen: Runs) -> list[Trace]:
    name = "Without either" if len(scenario.interventions) > 1 else f"No {scenario.interventions[0]}"
    faint = Style(name, style.translucent(style.VERMILION, 0.6))
    return [line(scenario.all_steps, baseline.infectious_shares(chosen).mean(axis=0), faint, 1.5)]


def _lockdown(scenario: Contagion) -> list[Trace]:
    """Shade the lockdown. Its traces stay even at length 0, so that the length can be dragged through 0."""
    if not scenario.lockdown:
        return []
    start = min(scenario.lockdown_start, scenario.steps)
    end = min(start + scenario.lockdown_length, scenario.steps)
    span = _polygon([start, start, end, end], [0, 1, 1, 0], LOCKDOWN, opacity=0.17, outline=0)
    return [span, _mark_label(scenario, start, LOCKDOWN, "top", shown=end > start)]


def _vaccination(scenario: Contagion) -> list[Trace]:
    """Mark the vaccination with a triangle on the time axis, and a thin stem up to its label."""
    if not scenario.vaccinates:
        return []
    step, half_width, height = scenario.immunization_step, 0.015 * scenario.steps, 0.04
    x, y = [step, step, step - half_width, step + half_width, step], [1, height, -0.01, -0.01, height]
    mark = _polygon(x, y, VACCINATION, opacity=1, outline=0.7)
    return [mark, _mark_label(scenario, step, VACCINATION, "bottom", shown=True)]


def _polygon(x: list[float], y: list[float], look: Style, *, opacity: float, outline: float) -> Trace:
    shading = {"fill": "toself", "fillcolor": style.translucent(look.color, opacity)}
    return line(x, y, look, outline, hoverinfo="skip", **shading)


def _mark_label(scenario: Contagion, step: int, look: Style, vertical: str, *, shown: bool) -> Trace:
    """Label an intervention just above or just below the top of the plot, so that two such labels never meet."""
    side = "left" if step > 0.75 * scenario.steps else "right"
    text = label_at(step, 1.0, look.label if shown else "", look.color)
    return text | {"textposition": f"{vertical} {side}", "legendgroup": look.label}


def _time_axis(scenario: Contagion) -> Layout:
    """Make a time axis that runs in steps, and is labelled in the scenario's unit of time."""
    axis = style.time_axis(scenario.step_unit.capitalize(), scenario.steps)
    if scenario.step_length == 1:
        return axis
    duration = scenario.steps * scenario.step_length
    spacing = min((each for each in log_stops(1e-9, 1e9, (1, 2, 5)) if 6 * each >= duration), default=duration)
    times = spacing * np.arange(int(duration / spacing) + 1)
    return axis | {"tickvals": (times / scenario.step_length).tolist(), "ticktext": [f"{time:g}" for time in times]}
