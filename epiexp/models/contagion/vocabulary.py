"""The words for what a rule spreads, and the label, colour and shape of each of its states."""

from typing import NamedTuple

from epiexp.charts import style
from epiexp.charts.style import Style
from epiexp.models.contagion.built_in import rule_of
from epiexp.models.contagion.cases import reachable
from epiexp.models.contagion.parsed_rule import Rule


class Vocabulary(NamedTuple):
    """How sentences and labels speak of an infection, a rumour or a behaviour."""

    subject: str
    infectious: str
    """A label for all infectious states together."""
    are_infectious: str
    ever_label: str
    are_ever_infected: str
    have_been_infected: str
    letters: dict[str, str]
    """What the usual letters stand for."""


INFECTION = Vocabulary(
    "The outbreak", "Infectious", "are infectious", "Ever infected", "are ever infected", "have been infected",
    {"S": "Susceptible", "E": "Exposed", "I": "Infectious", "R": "Recovered"},
)  # fmt: skip
RUMOUR = Vocabulary(
    "The rumour", "Telling", "are telling it", "Ever hear it", "ever hear it", "have heard it",
    {"S": "Unaware", "I": "Telling", "R": "Silent"},
)  # fmt: skip
BEHAVIOUR = Vocabulary(
    "The behaviour", "Taking part", "take part", "Ever join in", "ever join in", "have joined in",
    {"S": "Holding out", "I": "Taking part", "R": "Gave up"},
)  # fmt: skip

EXPOSED = Style("", style.AMBER, "dot", "diamond")
OTHER_STYLES = [
    Style("", style.PURPLE, "longdash", "triangle-up"),
    Style("", "#8c6fe0", "longdashdot", "triangle-down"),
    Style("", "#d43a55", "dash", "star"),
    Style("", "#a5794f", "dashdot", "diamond"),
    Style("", style.SKY, "dot", "square"),
    Style("", "#7f9c1f", "solid", "triangle-up"),
]
"""The styles of states that do not act as S, E, I or R."""


def vocabulary(rule: Rule) -> Vocabulary:
    if rule.transitions == rule_of("rumour").transitions:
        return RUMOUR
    return BEHAVIOUR if {each.kind for each in rule.exposures} == {"threshold"} else INFECTION


def state_styles(rule: Rule) -> dict[str, Style]:
    """A style for each state, by name. Those with the roles of S, I and R look as they do on every other page."""
    usual = {"S": style.SUSCEPTIBLE, "E": EXPOSED, "I": style.INFECTED, "R": style.RECOVERED}
    roles, others, words = state_roles(rule), iter(OTHER_STYLES), vocabulary(rule).letters
    styles = {}
    for state in rule.states:
        role = roles.get(state)
        label = f"{words[state]} ({state})" if state == role and state in words else state
        styles[state] = (usual[role] if role else next(others))._replace(label=label)
    return styles


def state_roles(rule: Rule) -> dict[str, str]:
    """Find the states that act as S, E, I and R, whatever their names. Returns that letter by name."""
    start, infectious = rule.starting_state, rule.infectious_states
    roles = {start: "S", infectious[0]: "I"}
    others = [state for state in rule.states if state not in (start, *infectious)]
    incubating = (
        each.target
        for each in rule.exposures
        if each.target in others and any(onward.target in infectious for onward in rule.out_of(each.target))
    )
    if exposed := next(incubating, None):
        roles[exposed] = "E"
    # Nothing in a rule tells recovery from death, so the name decides: an initial R wins, and D or V never does.
    after_illness = reachable(infectious, rule.transitions)
    endings = [
        state
        for state in others
        if state in after_illness and state not in roles and all(each.target == start for each in rule.out_of(state))
    ]
    if recovered := [state for state in endings if state[0] in "Rr"] or [s for s in endings if s[0] not in "DdVv"]:
        roles[recovered[0]] = "R"
    return roles
