"""The general model's parameters, and what follows directly from them."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import wraps
from typing import ClassVar, Self, TypeVar

import numpy as np

from epiexp.core.arrays import Integers
from epiexp.core.caching import cached_property
from epiexp.core.errors import invalid_value
from epiexp.core.messages import Option
from epiexp.core.parameters import Choice, Number, Parameter, Parameters, Switch, Text, even_stops
from epiexp.core.scenario import ParameterGroup, head_count
from epiexp.models.contagion.arithmetic import MAX_NUMBER, SYMBOLS, Values
from epiexp.models.contagion.built_in import LABELS, READY, RuleChoice, name_of, rule_of, standard_text
from epiexp.models.contagion.checks import MAX_STEPS, checked_values
from epiexp.models.contagion.diseases import DISEASES
from epiexp.models.contagion.generations import has_herd_immunity_level
from epiexp.models.contagion.own_parameters import CONTACT_RATES, own_parameters
from epiexp.models.contagion.parsed_rule import Rule
from epiexp.models.contagion.transitions import Start, Transition
from epiexp.models.contagion.vocabulary import state_styles, vocabulary
from epiexp.models.contagion.wording import wordings
from epiexp.models.networked import scenario as shared
from epiexp.models.networked.chart_options import (
    CASES_CAUSED,
    HERD_IMMUNITY,
    ILL,
    NEW_CASES,
    R_OVER_TIME,
    WHOLE_COURSE,
)
from epiexp.models.networked.scenario import TimedScenario, has_groups
from epiexp.networks.groups import Groups
from epiexp.networks.network import MAX_NODES
from epiexp.networks.populations import AGES

C = TypeVar("C", bound="Contagion")

CHANCES = even_stops(0.0, (0.05, 0.005), (0.3, 0.01), (0.5, 0.02), (1.0, 0.05))
DAYS = tuple(map(int, even_stops(0, (60, 1), (100, 2), (150, 5), (300, 25), (500, 100), (2500, 500))))
"""The stops of a slider of days. It has every day until an outbreak at the defaults is past its peak."""
LOCKDOWN, VACCINATION = "lockdown", "vaccination"
INTERVENTION_FIELDS = {
    LOCKDOWN: ("lockdown", "lockdown_start", "lockdown_length", "lockdown_trigger", "lockdown_scope"),
    VACCINATION: (
        "immunized", "immunization", "immunized_people", "immunized_groups", "refusal_clustering", "immunization_step",
        "immunization_length", "vaccine_efficacy",
    ),
}  # fmt: skip


def _if_rule_uses(field: str) -> Callable[["ContagionRates"], bool]:
    return lambda scenario: field in rule_of(scenario.rule).names_used


def _if_locked_down(scenario: "Contagion") -> bool:
    return scenario.lockdown > 0


def _if_vaccinated(scenario: "Contagion") -> bool:
    return scenario.immunized > 0 or bool(scenario.immunized_people)


def _taken_names() -> set[str]:
    """The names that a sweep would not take for a rule's own parameter: the fields, its arguments and its columns."""
    return {*Contagion.parameters(), "scenario", "runs", "seed", "executor", "progress", "run", "none"}


def _taking_own_parameters(scenario: type[C]) -> type[C]:
    """Let a rule's own parameters be given by name like fields, which a dataclass cannot declare."""
    initialize = scenario.__init__

    @wraps(initialize)
    def with_own_parameters(self: C, /, **values: object) -> None:
        initialize(self, **scenario.as_fields(values, {}))  # type: ignore[arg-type]

    scenario.__init__ = with_own_parameters  # type: ignore[method-assign, assignment]
    return scenario


class ContagionRates(ParameterGroup):
    """The rule and its rates. As the last base class they come first, and `--slider` defaults to the first rate."""

    rule: str = RuleChoice(
        "seir", LABELS, _taken_names, label="Rule",
        help="Who moves from which state to which, and how: a built-in rule, or a transition on each line.",
    ).field()  # fmt: skip
    beta: float = Number(
        0.5, 0.0, 100.0, stops=CONTACT_RATES, label="Infection rate", symbol="β", unit="per day",
        tooltip=True,
        help="How many others an infectious person infects in a day, while everyone is still susceptible.",
        applies=_if_rule_uses("beta"),
    ).field()  # fmt: skip
    gamma: float = Number(
        0.1, 0.0, 1.0, step=0.005, stops=CHANCES, label="Recovery rate", symbol="γ", unit="per day",
        help="The chance that an infectious person recovers on a given day.", applies=_if_rule_uses("gamma"),
    ).field()  # fmt: skip
    sigma: float = Number(
        0.3, 0.0, 1.0, step=0.005, stops=CHANCES, label="Onset rate", symbol="σ", unit="per day",
        tooltip=True,
        help="The chance that an exposed person becomes infectious on a given day. Incubation lasts 1/σ days on "
        "average.", applies=_if_rule_uses("sigma"),
    ).field()  # fmt: skip
    omega: float = Number(
        0.02, 0.0, 1.0, step=0.005, stops=CHANCES, label="Waning rate", symbol="ω", unit="per day",
        tooltip=True,
        help="The chance that a recovered person loses their immunity on a given day.", applies=_if_rule_uses("omega"),
    ).field()  # fmt: skip
    threshold: float = Number(
        0.2, 0.0, 1.0, step=0.01, percent=True, label="Threshold", symbol="θ", unit="share of contacts",
        tooltip=True,
        help="A person joins in once at least this share of their contacts have.", applies=_if_rule_uses("threshold"),
    ).field()  # fmt: skip


@_taking_own_parameters
class Contagion(TimedScenario, ContagionRates):
    """Any contagion on any network, with lockdowns and vaccination.

    The rule is data: the name of a built-in one, or text with a transition on each line. A transition happens by
    chance (`I -> R: gamma`), by contact (`S -> E by I: beta`), at a threshold (`S -> I if 25% I`) or after a time
    (`E -> I after 3`), and may be limited to some steps (`from 20 to 60`) or to some groups (`for old`). Everyone
    starts in the first state named. Which states count as cases is guessed from the transitions, unless a line says
    it (`infected: E, I`).

    A line such as `efficacy = 0.7` defines a parameter, which can then be given and read by name, like a field.

    Example:
        >>> epiexp.Contagion(rule="sirs", lockdown=0.7, lockdown_start=20)
        Contagion(rule='sirs', lockdown=0.7, lockdown_start=20)
        >>> epiexp.Contagion(rule="Well → Ill by Ill: β; Ill → Well after 5").rule
        'Well -> Ill by Ill: beta; Ill -> Well after 5'
        >>> epiexp.Contagion(rule="vaccine", efficacy=0.5)
        Contagion(rule='vaccine; efficacy = 50%')
    """

    name: ClassVar = "contagion"
    presets: ClassVar = {
        **{name: {"rule": name, **each.settings} for name, each in READY.items()},
        **{name: each.settings for name, each in DISEASES.items()},
        "ages": AGES,
    }
    time_fields: ClassVar = ("immunization_step", "immunization_length", "lockdown_start", "lockdown_length", "steps")

    population: int = replace(shared.POPULATION, default=400).field()
    mean_degree: float = Number(
        6.0, 0.0, float(MAX_NODES), stops=even_stops(0.0, (8.0, 0.5), (12.0, 1.0), (20.0, 2.0), (100.0, 10.0)),
        label="Contacts", symbol="χ", unit="per person", help="How many contacts a person has on average.",
        applies=lambda scenario: shared.sets_contacts(scenario) and scenario.connection_probability is None,
    ).field()  # fmt: skip
    connection_probability: float | None = Number(  # type: ignore[assignment]
        None, 0.0, 1.0, label="Connection probability", symbol="p", applies=shared.sets_contacts,
        help="Sets the share of all pairs of people who are linked, in place of the number of contacts.",
    ).field()  # fmt: skip
    immunized: float = replace(
        shared.IMMUNIZED, label="Vaccinated",
        help="People who get a dose. It immunizes them for good if they are in the starting state at the time.",
    ).field()  # fmt: skip
    initial_infected: float = replace(
        shared.INITIAL_INFECTED, default=0.02,
        applies=lambda scenario: not scenario.first_cases and not rule_of(scenario.rule).first_cases_start,
    ).field()  # fmt: skip
    immunization_step: int = Number(
        0, 0, MAX_STEPS, stops=DAYS, label="Day of vaccination", help="When the first doses are given.",
        applies=_if_vaccinated,
    ).field()  # fmt: skip
    immunization_length: int = Number(
        1, 1, MAX_STEPS, stops=DAYS[1:], label="Length of the campaign", unit="days", applies=_if_vaccinated,
        help="The doses are spread evenly over this time, in their order.",
    ).field()  # fmt: skip
    vaccine_efficacy: float = Number(
        1.0, 0.0, 1.0, step=0.05, percent=True, label="Efficacy", unit="share of doses that take",
        help="The chance that a dose takes. One that does not take does nothing.", applies=_if_vaccinated,
    ).field()  # fmt: skip
    refusal_clustering: float = Number(
        0.0, 0.0, 1.0, step=0.05, percent=True, label="Refusers together", unit="share of the unvaccinated",
        tooltip=True,
        help="These fill one group after another, or with no groups are those nearest to a random person.",
        applies=lambda scenario: scenario.immunized > 0,
    ).field()  # fmt: skip
    lockdown: float = Number(
        0.0, 0.0, 1.0, step=0.05, percent=True, label="Lockdown", unit="share of links closed",
        help="The chance that a link is closed while the lockdown lasts. A closed link is no contact.",
    ).field()  # fmt: skip
    lockdown_start: int = Number(
        15, 0, MAX_STEPS, stops=DAYS, label="Start of lockdown", unit="day", help="The first day with closed links.",
        applies=lambda scenario: _if_locked_down(scenario) and not scenario.lockdown_trigger,
    ).field()  # fmt: skip
    lockdown_length: int = Number(
        30, 0, MAX_STEPS, stops=DAYS, label="Length of lockdown", unit="days", help="How long the links stay closed.",
        applies=_if_locked_down,
    ).field()  # fmt: skip
    lockdown_trigger: float = Number(
        0.0, 0.0, 1.0, stops=even_stops(0.0, (0.05, 0.005), (0.2, 0.01), (0.5, 0.05), (1.0, 0.25)), percent=True,
        label="Trigger", unit="share infectious", applies=_if_locked_down,
        tooltip=True,
        help="A lockdown begins whenever this share is reached and none is in force. At 0 its start is fixed.",
    ).field()  # fmt: skip
    lockdown_scope: str = Choice(
        "everyone", {"everyone": "Everyone at once", "group": "Each group by itself"}, label="Who is closed",
        tooltip=True,
        help="A group closes on its own share, and a link is closed while the group at either end is.",
        applies=lambda scenario: _if_locked_down(scenario) and scenario.lockdown_trigger > 0 and has_groups(scenario),
    ).field()  # fmt: skip
    capacity: float = Number(
        0.0, 0.0, 1.0, stops=even_stops(0.0, (0.3, 0.01), (1.0, 0.05)), percent=True, label="Capacity",
        unit="share of people", tooltip=True,
        help="How many can be cared for at once. It only draws a line and counts the days "
        "above it, and 0 means none.",
    ).field()  # fmt: skip
    capacity_state: str | None = Text(
        None, label="State with the capacity", applies=lambda scenario: scenario.capacity > 0,
        help="The state whose people the capacity counts, such as those in hospital. By default, the infectious.",
    ).field()  # fmt: skip
    per_link: bool = Switch(
        False, label="Rates are per link", applies=lambda scenario: rule_of(scenario.rule).has("contact"),
        tooltip=True,
        help="A rate of contact is the chance for each link, as in NDlib, and is not divided by the mean degree.",
    ).field()  # fmt: skip
    steps: int = Number(
        150, 1, MAX_STEPS, stops=(10, 20, 30, 60, 90, 120, 150, 200, 250, 365, 500, 730, 1000, 1500, 2500),
        label="Steps", unit="days", help="How long a run lasts.",
    ).field()  # fmt: skip
    step_length: float = shared.STEP_LENGTH.field()
    step_unit: str = shared.STEP_UNIT.field()

    def __post_init__(self) -> None:
        typed = self.rule
        super().__post_init__()
        # An error counts the lines as they were typed, or as an editor shows a rule that is on one line.
        checked_values(rule := rule_of(typed if "\n" in typed else self.parsed_rule.as_lines), self._rule_fields)
        for line in rule.lines_with_numbers:
            for name in line.groups:
                self.groups_for(f"{line.place}: 'for'").number(f"{line.place}: it", name)
        if self._closes_by_group:
            self.groups_for(Option("lockdown_scope"))
        if self.capacity_state not in (None, *(states := self.parsed_rule.states)):
            raise invalid_value("capacity_state", self.capacity_state, f"a state of the rule: {', '.join(states)}")
        own = self.parsed_rule.parameters.items()
        vars(self).update({name: each.number for name, each in own if not hasattr(type(self), name)})

    @classmethod
    def parameters_for(cls, values: Mapping[str, object]) -> dict[str, Parameter[object]]:
        declared, rule = cls.parameters(), cls._rule_among(values)
        reworded = {
            name: replace(declared[name], label=label, help=help) for name, (label, help) in wordings(rule).items()
        }
        return {"rule": declared["rule"]} | own_parameters(rule) | declared | reworded

    @classmethod
    def own_parameters(cls, values: Mapping[str, object]) -> Parameters:
        return own_parameters(cls._rule_among(values))

    @classmethod
    def as_fields(cls, changes: Mapping[str, object], values: Mapping[str, object]) -> dict[str, object]:
        if changes.keys() <= cls._declared.keys():
            return dict(changes)
        rule, number = (
            rule_of(cls._rule_among({**values, **changes})),
            Number(0.0, 0.0, float(MAX_NUMBER), label="", help=""),
        )
        own = {name: number.check(name, changes[name]) for name in rule.parameters if name in changes}
        fields = {name: value for name, value in changes.items() if name not in own}
        return fields | {"rule": standard_text(rule.with_values(own))} if own else fields

    @classmethod
    def by_parameter(cls, values: Mapping[str, object]) -> dict[str, object]:
        rule = rule_of(cls._rule_among(values))
        own = {name: each.number for name, each in rule.parameters.items()}
        return {**values, **own, "rule": name_of(rule) or rule.shape}

    @classmethod
    def _rule_among(cls, values: Mapping[str, object]) -> str:
        declared = cls.parameters()["rule"]
        return str(declared.check("rule", values.get("rule", declared.default)))

    @classmethod
    def outcomes(cls, values: Mapping[str, object]) -> dict[str, str]:
        rule = rule_of(cls._rule_among(values))
        words, cases_end = vocabulary(rule), bool(rule.exposures) and (rule.has_peak or rule.can_recur)
        offered = {ILL: f"Those who {words.are_infectious}", NEW_CASES: words.new_cases}
        offered |= {state: each.label for state, each in state_styles(rule).items()}
        offered |= dict.fromkeys(() if rule.infectious_states[1:] else rule.infectious_states, offered[ILL])
        offered |= {name: WHOLE_COURSE[name] for name in (R_OVER_TIME, CASES_CAUSED) if cases_end}
        return offered | ({HERD_IMMUNITY: WHOLE_COURSE[HERD_IMMUNITY]} if has_herd_immunity_level(rule) else {})

    @property
    def parsed_rule(self) -> Rule:
        return rule_of(self.rule)

    @cached_property
    def rule_values(self) -> Values:
        """The value of each field and definition that the rule can name."""
        return checked_values(self.parsed_rule, self._rule_fields)

    @property
    def _rule_fields(self) -> Values:
        return {name: getattr(self, name) for name in SYMBOLS}

    @property
    def contacts(self) -> float:
        if shared.sets_contacts(self) and self.connection_probability is not None:
            return (self.population - 1) * self.connection_probability
        return super().contacts

    def probability(self, transition: Transition) -> float:
        """A transition's chance in a step, held at 1. For one by contact this is τ, the chance for each link."""
        return min(self.unbounded_probability(transition), 1.0)

    def unbounded_probability(self, transition: Transition) -> float:
        rate = transition.rate.value(self.rule_values)
        if transition.kind != "contact" or self.per_link:
            return rate
        return rate / self.contacts if self.contacts else 0.0

    @property
    def lockdown_steps(self) -> range:
        """The steps, from t to t + 1, in which a lockdown with a fixed start closes links."""
        if not self.lockdown or self.lockdown_trigger:
            return range(0)
        return range(self.lockdown_start, min(self.lockdown_start + self.lockdown_length, self.steps))

    @property
    def lockdown_reacts(self) -> bool:
        return bool(self.lockdown and self.lockdown_trigger and self.lockdown_length)

    @property
    def locks_down(self) -> bool:
        """Whether links may be closed before the runs end."""
        return self.lockdown_reacts or bool(self.lockdown_steps)

    @property
    def _closes_by_group(self) -> bool:
        return self.lockdown_reacts and self.lockdown_scope == "group"

    @property
    def closing_groups(self) -> Groups | None:
        """The groups, if each has its own lockdowns."""
        return self.grouping if self._closes_by_group else None

    @property
    def uses_groups(self) -> bool:
        return (
            super().uses_groups or self._closes_by_group or self.parsed_rule.names_groups or self.refusers_together > 0
        )

    @property
    def refusers_together(self) -> int:
        """How many of the unvaccinated are together."""
        unvaccinated = self.population - self.immunized_count
        return head_count(self.refusal_clustering, unvaccinated) if self.immunized else 0

    @property
    def doses_at_once(self) -> bool:
        """Whether all doses are given at step 0."""
        return not self.immunization_step and self.immunization_length == 1

    @property
    def doses_come_first(self) -> bool:
        """Whether the first cases and the people of `start` lines are drawn among those who get no dose.

        They are if all doses are given at step 0, unless a line is for groups, which the doses could leave with nobody.
        """
        return self.doses_at_once and not any(each.groups for each in self.parsed_rule.starts)

    @cached_property
    def dose_steps(self) -> Integers:
        """The step at which each dose is given, in their order. Shape (doses,)."""
        doses = self.immunized_count
        return self.immunization_step + np.arange(doses) * self.immunization_length // max(doses, 1)

    @property
    def vaccinates(self) -> bool:
        """Whether any dose is given before the runs end."""
        return self.immunized_count > 0 and self.immunization_step <= self.steps

    @property
    def interventions(self) -> list[str]:
        """The names of the interventions that begin before the runs end, the earlier first."""
        start = self.steps + 1 if self.lockdown_reacts else self.lockdown_start  # It reacts to what doses leave.
        starts = {LOCKDOWN: start} if self.locks_down else {}
        starts |= {VACCINATION: self.immunization_step} if self.vaccinates else {}
        return sorted(starts, key=starts.__getitem__)

    @property
    def intervenes(self) -> bool:
        return bool(self.interventions)

    @property
    def immunized_count(self) -> int:
        """The number of doses. Doses after step 0 do not displace any first case."""
        if self.doses_come_first:
            return super().immunized_count
        random_doses = min(super().immunized_count, self.population - self.cases_wanted)
        return max(random_doses, len(self.immunized_people))

    @property
    def case_count(self) -> int:
        return super().case_count if self.doses_come_first else self.cases_wanted

    @property
    def cases_wanted(self) -> int:
        start = self.parsed_rule.first_cases_start
        if not start or self.first_cases:
            return super().cases_wanted
        if start.groups and not self.initial_groups:
            return 0  # These lines are among `start_counts`.
        return sum(self.wanted_in(each) for each in self.parsed_rule.starts if each.state == start.state)

    @cached_property
    def start_counts(self) -> dict[Start, int]:
        """How many each `start` line places, besides the first cases. The last go short, and a group may run out."""
        rule, counts = self.parsed_rule, {}
        left = self.population - self.case_count - (self.immunized_count if self.doses_come_first else 0)
        for start in rule.starts:
            if start.state != rule.first_case_state or (
                start.groups and not self.first_cases and not self.initial_groups
            ):
                counts[start] = min(self.wanted_in(start), left)
                left -= counts[start]
        return counts

    @property
    def first_counts(self) -> dict[str, int]:
        """The head count of each state at step 0, before any doses."""
        rule = self.parsed_rule
        placed = dict.fromkeys(rule.states, 0) | {rule.first_case_state: self.case_count}
        for start, count in self.start_counts.items():
            placed[start.state] += count
        return placed | {rule.starting_state: self.population - sum(placed.values())}

    @property
    def all_first_cases(self) -> int:
        """How many start in any infected state."""
        return sum(count for state, count in self.first_counts.items() if state in self.parsed_rule.infected_states)

    def wanted_in(self, start: Start) -> int:
        """The head count that a `start` line asks for. Any positive share of cases is at least one person."""
        share, people = start.share.value(self.rule_values), self.population
        if start.groups and (groups := self.grouping):
            people = sum(groups.sizes[each] for each in groups.numbers(start.groups))
        return max(head_count(share, people), int(share > 0 and start.state in self.parsed_rule.infected_states))

    def with_defaults(self, *fields: str) -> Self:
        """A copy with some fields set back to their defaults."""
        declared = self.parameters()
        return self.changed({name: declared[name].default for name in fields})

    def without_interventions(self, but: Collection[str] = ()) -> Self:
        """A copy that keeps only the interventions named in `but`. Its runs are on the same networks."""
        fields = (field for name, fields in INTERVENTION_FIELDS.items() if name not in but for field in fields)
        return self.with_defaults(*fields).changed({"network_number": self.fixed_network_number})
