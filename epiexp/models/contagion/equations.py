"""Write a rule's mean-field equations in LaTeX. They step a day at a time, as the runs do."""

from epiexp.models.contagion.mean_field import vaccinated_share, why_no_equations
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.contagion.transitions import Transition


def equations(scenario: Contagion) -> list[str]:
    """Write a line for each state's share at the next step, and then the lines that define their terms.

    There are none for a rule that has no such equations: `why_no_equations` gives the reason.
    """
    rule = scenario.parsed_rule
    if why_no_equations(rule):
        return []
    numbered = list(enumerate(rule.transitions, 1))
    flows, definitions = [], []
    for number, transition in numbered:
        rivals = [other for other, each in numbered if each.source == transition.source]
        if len(rivals) == 1:
            chance = _chance(scenario, transition)
        else:
            chance, total = f"p_{{{number}}}", " + ".join(f"h_{{{other}}}" for other in rivals)
            definitions.append(f"h_{{{number}}} = {_hazard(scenario, transition)}")
            definitions.append(rf"{chance} = \frac{{h_{{{number}}}}}{{{total}}} (1 - e^{{-({total})}})")
        flows.append((transition, rf"{chance} \, {_name(transition.source)}"))
    lines = []
    for state in rule.states:
        gains = [f"+ {flow}" for each, flow in flows if each.target == state]
        losses = [f"- {flow}" for each, flow in flows if each.source == state]
        lines.append(" ".join([f"{_name(state)}' = {_name(state)}", *gains, *losses]))
    if closed := scenario.lockdown_steps:
        definitions.append(rf"c = 1 - {scenario.lockdown:.12g} \, {_indicator(closed.start, closed.stop)}")
    if scenario.vaccinates:
        start, spared = _name(rule.starting_state), 1 - vaccinated_share(scenario)
        definitions.append(rf"{start} \to {spared:.3g} \, {start} \quad \text{{at }} t = {scenario.immunization_step}")
    return lines + definitions


def legend(scenario: Contagion) -> str:
    """Say in plain text what the symbols in the equations stand for."""
    rule = scenario.parsed_rule
    parts = [f"Each state stands for its share of people on one {scenario.unit}, and a prime marks the next."]
    if any(len(rule.out_of(state)) > 1 for state in rule.states):
        parts.append(
            "Moves out of one state compete: h is the hazard of the rule's line of that number, and p its chance."
        )
    if scenario.per_link:
        parts.append("χ is the mean number of contacts.")
    if scenario.lockdown_steps:
        parts.append("c is the share of links that are open.")
    if scenario.lockdown_steps or any(each.has_window for each in rule.transitions):
        parts.append("A condition in square brackets is 1 while it holds, and else 0.")
    return " ".join(parts)


def _chance(scenario: Contagion, transition: Transition) -> str:
    """Write the chance per step that a transition has on its own."""
    if transition.kind == "contact":
        return f"(1 - e^{{-{_hazard(scenario, transition)}}})"
    rate = r" \, ".join([*_rate_factors(transition), *_window_factors(transition)])
    return rf"\min({rate}, 1)" if scenario.unbounded_probability(transition) > 1 else rate


def _hazard(scenario: Contagion, transition: Transition) -> str:
    if transition.kind == "spontaneous":
        return rf"-\ln(1 - {_chance(scenario, transition)})"
    factors = _rate_factors(transition)
    if scenario.per_link:
        factors.append(r"\chi")
    if scenario.lockdown_steps:
        factors.append("c")
    contacts = " + ".join(map(_name, transition.contact_states))
    factors.append(f"({contacts})" if len(transition.contact_states) > 1 else contacts)
    return r" \, ".join(factors + _window_factors(transition))


def _rate_factors(transition: Transition) -> list[str]:
    factor, fields = transition.rate
    symbols = [f"\\{name}" for name in fields]
    if symbols and factor == 1:
        return symbols
    digits, _, exponent = f"{factor:.6g}".partition("e")
    return [rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits, *symbols]


def _window_factors(transition: Transition) -> list[str]:
    return [_indicator(transition.start, transition.end)] if transition.has_window else []


def _indicator(start: int, end: int | None) -> str:
    if end is None:
        return rf"[t \ge {start}]"
    return rf"[{start} \le t < {end}]" if start else f"[t < {end}]"


def _name(state: str) -> str:
    """Write a state's name in LaTeX. Of the characters that a name may have, only the underscore needs escaping."""
    return r"\text{" + state.replace("_", r"\_") + "}"
