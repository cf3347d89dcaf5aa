"""Say where a scenario cannot be simulated quite as asked, or has a part that can have no effect."""

from itertools import combinations

from epiexp.core.errors import quoted, quoted_list
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.networked.outbreaks import outbreak_notes


def notes_on(scenario: Contagion) -> list[str]:
    rule, notes = scenario.parsed_rule, []
    for each in rule.transitions:
        if (chance := scenario.unbounded_probability(each)) > 1:
            per = "link" if each.kind == "contact" else scenario.unit
            notes.append(
                f"The move from {each.source} to {each.target} would need a chance of {chance:.3g} per {per}. "
                "It is held at 1."
            )
    for one, other in combinations(rule.states, 2):
        if one.casefold() == other.casefold():
            notes.append(f"{quoted(one)} and {quoted(other)} are two different states, because capitals matter.")
    if scenario.weighted and not rule.has("contact"):
        notes.append("The links' weights have no effect: only a move with 'by' uses them, and 'if' counts people.")
    elif scenario.weighted and rule.has("threshold"):
        notes.append("A move with 'if' counts people, whatever the links' weights. Only a move with 'by' uses them.")
    if unreached := sorted(set(rule.states) - _possible_states(scenario)):
        notes.append(
            f"Nobody can ever be in {quoted_list(unreached)}: everyone starts in {quoted(rule.starting_state)}, "
            f"and the first cases in {quoted(rule.first_case_state)}."
        )
    notes = outbreak_notes(scenario, notes)
    if scenario.lockdown and scenario.lockdown_start >= scenario.steps:
        notes.append("The runs end before the lockdown starts.")
    if scenario.immunized_count and not scenario.vaccinates:
        notes.append("The runs end before the doses are given.")
    return notes


def _possible_states(scenario: Contagion) -> set[str]:
    """Find the states that anyone can reach. A move by contact needs someone to have reached the contact's state."""
    rule = scenario.parsed_rule
    possible = {rule.starting_state, rule.first_case_state}
    for _ in rule.states:
        possible |= {
            each.target
            for each in rule.transitions
            if each.source in possible and (not each.contact_states or possible.intersection(each.contact_states))
        }
    return possible
