"""The general model's charts.

While a slider is dragged, the stage can only move the traces that it has. So whatever a slider moves is a trace, and
not a shape of the layout, and no slider but that of the steps changes an axis.
"""

import numpy as np

from epiexp.charts import style
from epiexp.charts.line_labels import label_at, with_line_labels
from epiexp.charts.style import MARK, Chart, Layout, Style, Trace, chart, line, share_axis
from epiexp.charts.y_axis import fitted
from epiexp.core.arrays import Floats
from epiexp.core.parameters import log_stops
from epiexp.core.units import percent
from epiexp.models.contagion import mean_field
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.contagion.statistics import ContagionStatistics, Runs
from epiexp.models.contagion.vocabulary import dead_states, state_roles, state_styles, sum_style, vocabulary
from epiexp.models.networked.course import Series
from epiexp.models.networked.outcomes.curves import CAPACITY, baseline_line

MAX_LINES_AT_FIRST = 5
LOCKDOWN, VACCINATION = Style("Lockdown", style.GREY), Style("Vaccination", style.PURPLE)
SHARE = "Share of people"
THEORY_TOPS = (0.1, 0.25, 0.5, 1.0)


def curves(result: ContagionStatistics, run: int | None = None) -> Chart:
    """Plot each state in one run, counted from 0, or as a mean, with the interventions and the wave without them."""
    if run is None:
        return _curves(result, result.described_runs, result.described_runs)
    drawn, hidden = _curves(result, [run], result.described_runs), _hidden_at_first(result)
    traces = [trace | style.HIDDEN if trace["legendgroup"] in hidden else trace for trace in drawn["data"]]
    return {"data": traces, "layout": drawn["layout"]}


def _curves(result: ContagionStatistics, chosen: Runs, shaded: Runs) -> Chart:
    """Plot the means of the `chosen` runs, over a band of the `shaded` ones."""
    scenario, rule = result.scenario, result.scenario.parsed_rule
    traces = _lockdown(result, chosen)
    if found := result.baseline_and_name():
        for each in found[0].infectious_series:
            shares = each.counts[chosen].mean(axis=0) / scenario.population
            traces.append(baseline_line(scenario.all_steps, shares, each.look, found[1], has_rivals=bool(rule.rivals)))
    if scenario.capacity:
        name = f"Capacity for {scenario.capacity_state}" if scenario.capacity_state else CAPACITY.label
        traces.append(line([0, scenario.steps], [scenario.capacity] * 2, CAPACITY, 1.5, hoverinfo="skip", name=name))
    traces += _other_states(result, chosen)
    for each in result.infectious_series:
        traces += _bold_line(scenario, each, chosen, shaded)
    if rule.rivals:  # Lesson files may name their sum.
        total = result.infectious_shares(chosen).mean(axis=0)
        traces.append(line(scenario.all_steps, total, sum_style(rule)._replace(color=style.GREY), 2) | style.HIDDEN)
    titles = {state: f"Dead ({state})" for state in dead_states(rule) if len(state) < 3} | dict(vocabulary(rule).titles)
    traces = [trace | {"name": titles.get(trace["name"], trace["name"])} for trace in traces + _vaccination(scenario)]
    return chart(traces, height=420, xaxis=time_axis(scenario), yaxis=share_axis(SHARE))


def _hidden_at_first(result: ContagionStatistics) -> list[str]:
    """List the legend groups of the main chart's lines that are hidden until the visitor asks for them."""
    scenario, rule, bold = (
        result.scenario,
        result.scenario.parsed_rule,
        [each.look.label for each in result.infectious_series],
    )
    styles, roles = state_styles(rule), state_roles(rule)
    ranks = {state: {"S": 0, "R": 1, "E": 3}.get(roles.get(state, ""), 2) for state in rule.states}
    ranks |= dict.fromkeys(always := [*dead_states(rule)[:1], *filter(None, [scenario.capacity_state])], -1)
    optional = [
        styles[state].label for state in sorted(ranks, key=ranks.__getitem__) if styles[state].label not in bold
    ]
    if scenario.vaccinates:
        optional.insert(2, style.IMMUNIZED.label)
    taken = len(bold) * (1 + scenario.intervenes) + int(scenario.capacity > 0)  # Each bold line has its baseline.
    room = max(MAX_LINES_AT_FIRST - taken, len(always))
    # The exposed run just below the infectious, where they would hide what an intervention changes.
    in_the_way = [styles[state].label for state, role in roles.items() if role == "E" and scenario.intervenes]
    return [label for place, label in enumerate(optional) if place >= room or label in in_the_way]


def marks(result: ContagionStatistics, chosen: Runs) -> list[Trace]:
    return _lockdown(result, chosen) + _vaccination(result.scenario)


def small_chart(result: ContagionStatistics) -> Chart:
    """The means of all runs, those that fizzle included, for a small panel. Its key names only the states."""
    drawn = _curves(result.without_baseline(), result.all_runs, result.all_runs)
    hidden = _hidden_at_first(result)
    traces = [
        trace
        for trace in drawn["data"]
        if trace["mode"] != "text" and trace["legendgroup"] not in hidden and not style.is_hidden(trace)
    ]
    return style.as_small_panel(
        {"data": traces, "layout": drawn["layout"] | {"yaxis": share_axis("Shares") | {"dtick": 0.5}}}
    )


def small_chart_of_the_ill(result: ContagionStatistics) -> Chart:
    """The infectious as a mean of all runs, those that fizzle included, for a small panel."""
    scenario, runs = result.scenario, result.all_runs
    traces = [trace for trace in marks(result, runs) if trace["mode"] != "text"]
    if scenario.capacity and not scenario.capacity_state:
        traces.append(line([0, scenario.steps], [scenario.capacity] * 2, CAPACITY, 1.5, hoverinfo="skip"))
    traces += [trace for each in result.infectious_series for trace in _bold_line(scenario, each, runs, runs)]
    words = vocabulary(scenario.parsed_rule)
    title = words.title(words.infectious).partition(" (")[0]
    return style.as_small_panel(chart(traces, xaxis=time_axis(scenario), yaxis=share_axis(title)))


def theory_chart(result: ContagionStatistics) -> Chart:
    """The runs' mean infectious share, beside the mean field's. The rule must have mean-field equations."""
    scenario, rule, runs = result.scenario, result.scenario.parsed_rule, result.described_runs
    traces = _lockdown(result, runs)
    for each, theory in zip(result.infectious_series, mixing_curves(scenario), strict=True):
        mixing = Style("If everyone met everyone", style.GREY, "dash")
        if rule.rivals:
            mixing = Style(f"{each.look.label}, if all mix", each.look.color, "dash")
        here = each.look._replace(dash="solid") if rule.rivals else style.INFECTED._replace(label="On this network")
        traces += [
            line(scenario.all_steps, theory, mixing),
            *_bold_line(scenario, each._replace(look=here), runs, runs),
        ]
    words = vocabulary(rule)
    axes = {"xaxis": time_axis(scenario), "yaxis": share_axis(words.title(words.infectious))}
    drawn = with_line_labels(fitted(chart(traces, height=380, **axes), THEORY_TOPS))
    return style.with_band_named(drawn) if result.runs > 1 else drawn


def mixing_curves(scenario: Contagion) -> list[Floats]:
    """The infectious share if everyone met everyone, or each rival's. Each has shape (steps + 1,)."""
    rule, path = scenario.parsed_rule, mean_field.path(scenario)
    return [
        path[:, [*map(rule.states.index, states)]].sum(axis=1) for states in rule.rivals or [rule.infectious_states]
    ]


def _other_states(result: ContagionStatistics, chosen: Runs) -> list[Trace]:
    scenario, rule = result.scenario, result.scenario.parsed_rule
    styles, bold = list(state_styles(rule).values()), [each.look for each in result.infectious_series]
    # A line for several states has the same colour as the first of them.
    styles = [each._replace(dash="dot") if each.color in (one.color for one in bold) else each for each in styles]
    if scenario.vaccinates:
        styles.append(style.IMMUNIZED)
    # Deaths stay in sight beside a pin.
    dead = [state_styles(rule)[state].label for state in dead_states(rule)]
    return [
        line(scenario.all_steps, shares, each, 2, **({} if each.label in dead else {"meta": style.CONTEXT}))
        for each, shares in zip(styles, result.mean_shares(chosen).T, strict=False)
        if each.label not in (one.label for one in bold)
    ]


def _bold_line(scenario: Contagion, series: Series, chosen: Runs, shaded: Runs) -> list[Trace]:
    """Draw the infectious as a bold line with a band, because the sentence is about them."""
    shares = series.counts / scenario.population
    return style.median_and_band(scenario.all_steps, shares[shaded], series.look, shares[chosen].mean(axis=0))


def _lockdown(result: ContagionStatistics, chosen: Runs) -> list[Trace]:
    """Shade the lockdowns, as high as the share of people in them, which is a mean over some runs.

    The traces stay even if nobody is ever closed, so that a slider can be dragged through that.
    """
    if not (scenario := result.scenario).lockdown:
        return []
    shares = np.append(0, result.counts.closed[chosen].mean(axis=0) / scenario.population)
    if not len(changes := np.flatnonzero(np.diff(shares))):
        changes = np.array([min(scenario.lockdown_start, scenario.steps)] * 2)
    heights = np.column_stack([shares[changes], shares[changes + 1]]).ravel()
    span = _polygon(changes.repeat(2).astype(float).tolist(), heights.tolist(), LOCKDOWN, opacity=0.17, outline=0)
    highest = int(changes[shares[changes + 1].argmax()])
    # The shading keeps its height on any axis, so with groups its label says how many that height stands for.
    text = f"{percent(shares.max())} closed" if scenario.closing_groups else LOCKDOWN.label
    return [span, _mark_label(scenario, highest, LOCKDOWN, "top", text if shares.any() else "", shares.max() or 1)]


def _vaccination(scenario: Contagion) -> list[Trace]:
    """Mark the vaccination with a triangle on the time axis, which a campaign draws out, and a stem up to its label."""
    if not scenario.vaccinates:
        return []
    step, half_width, height = scenario.immunization_step, 0.015 * scenario.steps, 0.04
    last = min(step + scenario.immunization_length - 1, scenario.steps)
    x, y = [step, step, step - half_width, last + half_width, step], [1, height, -0.01, -0.01, height]
    mark = _polygon(x, y, VACCINATION, opacity=1, outline=0.7)
    return [mark, _mark_label(scenario, step, VACCINATION, "bottom", VACCINATION.label)]


def _polygon(x: list[float], y: list[float], look: Style, *, opacity: float, outline: float) -> Trace:
    shading = {"fill": "toself", "fillcolor": style.translucent(look.color, opacity)}
    return line(x, y, look, outline, hoverinfo="skip", meta=MARK, **shading)


def _mark_label(scenario: Contagion, step: int, look: Style, vertical: str, text: str, height: float = 1) -> Trace:
    """Label an intervention just above or just below the top of the plot, so that two such labels never meet."""
    side = "left" if step > 0.75 * scenario.steps else "right"
    label = label_at(step, height, text, look.color)
    return label | {"textposition": f"{vertical} {side}", "legendgroup": look.label, "meta": MARK}


def time_axis(scenario: Contagion) -> Layout:
    """Make a time axis that runs in steps, and is labelled in the scenario's unit of time."""
    axis = style.time_axis(scenario.step_unit.capitalize(), scenario.steps)
    if scenario.step_length == 1:
        return axis
    duration = scenario.steps * scenario.step_length
    spacing = min((each for each in log_stops(1e-9, 1e9, (1, 2, 5)) if 6 * each >= duration), default=duration)
    times = spacing * np.arange(int(duration / spacing) + 1)
    return axis | {"tickvals": (times / scenario.step_length).tolist(), "ticktext": [f"{time:g}" for time in times]}
