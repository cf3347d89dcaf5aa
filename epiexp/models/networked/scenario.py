"""The parameters for a network, its first cases, immunization and weights, and what follows directly from them."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, Self

from epiexp.core.arrays import Floats
from epiexp.core.caching import cached_property
from epiexp.core.errors import InputError, invalid_value, quoted
from epiexp.core.messages import Option
from epiexp.core.parameters import Choice, Names, Number, Switch, Text, log_stops
from epiexp.core.scenario import Scenario, head_count
from epiexp.core.units import SECONDS
from epiexp.models.networked.chart_options import CHART_PARAMETERS, TABLES
from epiexp.networks import lookup
from epiexp.networks.generators import equal_sizes
from epiexp.networks.group_parameters import ContactMatrix, GroupNames, GroupSizes, Matrix, check_contacts, in_order_of
from epiexp.networks.groups import Groups, ScatteredGroups, groups_by, head_counts
from epiexp.networks.kinds import GROUPS, KINDS, LABELS, MIXING, REWIRING, NetworkChoice, has_own_groups
from epiexp.networks.network import MAX_NODES, Network


def is_generated(scenario: "NetworkScenario") -> bool:
    return scenario.network in KINDS


def sets_contacts(scenario: "NetworkScenario") -> bool:
    """Whether the mean number of contacts is a setting, and does not follow from a network or a matrix."""
    return is_generated(scenario) and not scenario.contact_matrix


def has_groups(scenario: "NetworkScenario") -> bool:
    """Whether the people are in groups. Like each `applies`, it also takes a page's unchecked values."""
    return (
        scenario.network == "groups" or has_own_groups(scenario) if is_generated(scenario) else bool(scenario.group_by)
    )


GROUP_LISTS = ("immunized_groups", "initial_groups")
HOW_TO_HAVE_GROUPS = ("choose the network 'groups', or a network of your own and ", Option("group_by"))

# A model with other words or defaults declares a field again, as `dataclasses.replace(POPULATION, …).field()`.
POPULATION = Number(
    300, 1, MAX_NODES, stops=log_stops(10, 100_000), label="Population", symbol="N", unit="people",
    help="The number of people. A network that you bring sets it.", applies=is_generated,
)  # fmt: skip
CONNECTION_PROBABILITY = Number(
    0.02, 0.0, 1.0, stops=(0.0, *log_stops(0.00001, 1.0)), label="Chance of a link", symbol="p",
    help="The share of all pairs of people who are linked. Each has (N − 1)·p contacts on average.",
    applies=lambda scenario: sets_contacts(scenario) and scenario.mean_degree is None,
)  # fmt: skip
IMMUNIZED = Number(
    0.0, 0.0, 1.0, step=0.01, percent=True, label="Immunized", unit="share of people",
    help="People who are never infected, and never pass it on.",
)  # fmt: skip
INITIAL_INFECTED = Number(
    0.01, 0.0, 1.0, stops=(0.0, *log_stops(0.00001, 1.0)), percent=True, label="Initial cases", unit="share of people",
    help="Those who are infected at the start. Any positive share is at least one person.",
    applies=lambda scenario: not scenario.first_cases,
)  # fmt: skip
FIRST_CASES = Names[Sequence[Hashable]](
    (), label="First cases", tooltip=True,
    help="Who is infected at the start, in place of the random initial cases: by name, or by "
    "number from 0 on a generated network. A range such as 20-199 works too.",
)  # fmt: skip
STEP_LENGTH = Number(
    1.0, 1e-9, 1e9, label="Length of a step",
    help="Only for the labels and the pages' controls. The other parameters count steps, whatever their length.",
)  # fmt: skip
STEP_UNIT = Choice(
    "day",
    {unit: unit for unit in (*SECONDS, "period", "quarter")},
    label="Unit of that length",
    help="Only for the labels.",
)


class NetworkScenario(Scenario):
    """The settings of a contagion on a network: who is linked to whom, who starts it, and who is immunized."""

    person: ClassVar[str] = "person"
    people: ClassVar[str] = "people"
    """The words that pages and figures use for one person, and for several."""

    population: int = POPULATION.field()
    connection_probability: float = CONNECTION_PROBABILITY.field()
    immunized: float = IMMUNIZED.field()
    immunization: str = Choice(
        "random",
        {"random": "At random", "best-connected": "Best-connected first", "acquaintance": "Contacts of random people"},
        label="Who is immunized",
        tooltip=True,
        help="Immunize at random, start with those who have the most contacts, or ask random people to name a contact.",
        applies=lambda scenario: scenario.immunized > 0,
    ).field()  # fmt: skip
    initial_infected: float = INITIAL_INFECTED.field()
    network: str | Network = NetworkChoice(
        "random", LABELS, label="Kind of network",
        help="Who talks to whom. Every kind gets the same mean number of contacts, so they compare fairly.",
    ).field()  # fmt: skip
    mean_degree: float | None = Number(
        None, 0.0, float(MAX_NODES), label="Contacts each", symbol="χ", unit="mean degree",
        help="Sets the mean number of contacts directly, in place of the connection probability.",
        applies=sets_contacts,
    ).field()  # fmt: skip
    rewiring: float = REWIRING.field()
    groups: int = GROUPS.field()
    mixing: float = MIXING.field()
    group_by: str | None = Text(
        None, label="Group by", applies=lambda scenario: not is_generated(scenario),
        help="The attribute that divides the people of your own network into groups, such as their class.",
    ).field()  # fmt: skip
    group_sizes: Mapping[str, float] | None = GroupSizes(
        None, label="Sizes of the groups", applies=is_generated,
        help="In a generated network, the groups' names and shares of people, in place of equal groups.",
    ).field()  # fmt: skip
    contact_matrix: Matrix | None = ContactMatrix(
        None, label="Contact matrix", symbol="C", applies=is_generated,
        help="In a network of groups, how many contacts a person of the row's group has in the column's group. It "
        "takes the place of the mean degree and the mixing.",
    ).field()  # fmt: skip
    immunized_groups: Sequence[str] = GroupNames(
        (), label="Doses go first to", nobody="no group",
        help="These groups get the doses first, in this order, and then everyone else.",
        applies=lambda scenario: scenario.immunized > 0 and has_groups(scenario),
    ).field()  # fmt: skip
    initial_groups: Sequence[str] = GroupNames(
        (), label="It starts in", nobody="any group", help="The random initial cases are drawn from these groups.",
        applies=lambda scenario: has_groups(scenario) and not scenario.first_cases,
    ).field()  # fmt: skip
    first_cases: Sequence[Hashable] = FIRST_CASES.field()
    immunized_people: Sequence[Hashable] = Names(
        (), label="Immunized people", help="Who is immunized on top of the share, by name, number or range."
    ).field()
    network_number: int | None = Number(
        None, 0, 99_999, label="Network number", applies=is_generated,
        help="Every run uses the generated network that this run would have. Choosing people implies 0.",
    ).field()  # fmt: skip
    weighted: bool = Switch(
        False, label="Use the links' weights", applies=lambda scenario: not is_generated(scenario),
        tooltip=True,
        help="A link of twice the mean weight counts as two links. It needs a network of your own that has weights.",
    ).field()  # fmt: skip

    def __post_init__(self) -> None:
        object.__setattr__(self, "contact_matrix", in_order_of(self.contact_matrix, self.group_sizes))
        super().__post_init__()
        if isinstance(self.network, Network):
            object.__setattr__(self, "population", self.network.nodes)
        self._check_groups()
        if is_generated(self) and self.contacts > self.population - 1:
            raise invalid_value(
                "mean_degree", self.mean_degree, f"at most population − 1, which is {self.population - 1:,}"
            )
        if self.weighted and (fault := self._why_weights_are_unusable()):
            raise InputError(f"weighted needs a weight for each link, but {fault}")
        if self.names_people:
            self._spell_people_as_the_network_does()

    def _check_groups(self) -> None:
        """Refuse settings that do not fit the groups, and spell the groups as the network does."""
        if self.group_by is not None and is_generated(self):
            raise InputError(Option("group_by"), " needs a network of your own, whose people have attributes")
        if has_own_groups(self) and not is_generated(self):
            raise InputError(
                "group_sizes and contact_matrix are for a generated network. For your own, set ", Option("group_by")
            )
        if (groups := self.grouping) and self.contact_matrix:
            check_contacts(self.contact_matrix, groups)
        for field in GROUP_LISTS:
            if names := getattr(self, field):
                groups = self.groups_for(Option(field))
                numbers = dict.fromkeys(groups.number(Option(field), name) for name in names)
                object.__setattr__(self, field, tuple(groups.names[each] for each in numbers))

    @cached_property
    def grouping(self) -> Groups | None:
        """The groups that the people are in, if any. Only a network of groups keeps each one's people together."""
        if isinstance(self.network, Network):
            return None if self.group_by is None else groups_by(self.network, self.group_by)
        kind = Groups if self.network == "groups" else ScatteredGroups
        if self.group_sizes:
            return kind(tuple(self.group_sizes), head_counts(self.group_sizes, self.population))
        if not has_groups(self):
            return None
        sizes = equal_sizes(self.population, len(self.contact_matrix or ()) or self.groups)
        return kind(tuple(str(number + 1) for number in range(len(sizes))), sizes)

    def groups_for(self, asker: str | Option) -> Groups:
        """Return the groups, or raise an InputError that says who needs them and how to have some."""
        if not self.grouping:
            raise InputError(asker, " needs groups, and this network has none: ", *HOW_TO_HAVE_GROUPS)
        return self.grouping

    @property
    def uses_groups(self) -> bool:
        """Whether the runs depend on who is in which group, apart from their links."""
        return bool(self.immunized_groups or self.initial_groups)

    def _why_weights_are_unusable(self) -> str | None:
        if not isinstance(self.network, Network):
            return "a generated network has none"
        if self.network.weights_fault:
            return self.network.weights_fault
        return "this network has none" if self.network.weights is None else None

    def _spell_people_as_the_network_does(self) -> None:
        names = getattr(self.network, "names", None) or range(self.population)
        cases, immunized = self.named_positions
        if both := set(cases) & set(immunized):
            raise InputError(f"{quoted(names[min(both)])} cannot be in both first_cases and immunized_people")
        object.__setattr__(self, "first_cases", tuple(names[each] for each in cases))
        object.__setattr__(self, "immunized_people", tuple(names[each] for each in immunized))

    def positions_of(self, field: str, people: Hashable, *, suggest: bool = True) -> list[int]:
        """Find a person's or a range's positions, or raise an InputError on that field, which may suggest names."""
        network = self.network if isinstance(self.network, Network) else self.population
        return lookup.positions(field, people, network, suggest=suggest)

    @property
    def names_people(self) -> bool:
        """Whether any first case or immunized person is chosen by name or number."""
        return bool(self.first_cases or self.immunized_people)

    @cached_property
    def named_positions(self) -> tuple[list[int], list[int]]:
        """The positions of the first cases and of the immunized people who are named."""
        return self._named_in("first_cases"), self._named_in("immunized_people")

    def _named_in(self, field: str) -> list[int]:
        found: list[int] = []
        for each in getattr(self, field):
            found += self.positions_of(field, each)
            if len(found) > Names.MAX_NAMES:
                raise InputError(f"{field} takes at most {Names.MAX_NAMES:,} people")
        return list(dict.fromkeys(found))

    @property
    def fixed_network_number(self) -> int | None:
        """The run whose generated network all runs use, if the scenario asks for one network."""
        return 0 if self.network_number is None and self.names_people else self.network_number

    @property
    def builds_network(self) -> bool:
        """Whether a run needs its network in memory. An engine may do without for a random graph."""
        return True

    @property
    def draws_provisional_links(self) -> bool:
        """Whether the animation shows links that building the network would visibly replace."""
        return False

    @property
    def contacts(self) -> float:
        """χ, the mean degree."""
        if isinstance(self.network, Network):
            return self.network.mean_degree
        if self.contact_matrix and self.grouping:
            by_group = zip(self.grouping.sizes, self.contact_matrix, strict=True)
            return sum(size * sum(row) for size, row in by_group) / self.population
        if self.mean_degree is None:
            return (self.population - 1) * self.connection_probability
        return self.mean_degree

    @property
    def density(self) -> float:
        """The share of all pairs that are linked."""
        return min(self.contacts / max(self.population - 1, 1), 1.0)

    @property
    def links(self) -> int:
        """The number of links, or its expected value for a generated network."""
        if isinstance(self.network, Network):
            entries = len(self.network.adjacency.indices)
            return entries if self.network.directed else entries // 2
        return round(self.population * self.contacts / 2)

    @property
    def links_built(self) -> int:
        """The number of links that a run has to generate."""
        return self.links if self.builds_network and not isinstance(self.network, Network) else 0

    def link_probabilities(self, tau: float) -> float | Floats:
        """The probability of infection per step: τ for all links, or with weights 1 − (1 − τ)^(w/w̄) for each."""
        weights = self.network.relative_weights if isinstance(self.network, Network) and self.weighted else None
        return tau if weights is None else 1 - (1 - tau) ** weights

    @property
    def immunized_count(self) -> int:
        """The immunized, as a head count. A named first case is never among them."""
        wanted = head_count(self.immunized, self.population) + len(self.immunized_people)
        return min(wanted, self.population - len(self.first_cases))

    @property
    def cases_wanted(self) -> int:
        """The initial cases that were asked for, as a head count."""
        at_random = max(head_count(self.initial_infected, self.population), int(self.initial_infected > 0))
        return len(self.first_cases) or at_random

    @property
    def case_count(self) -> int:
        """The initial cases, who cannot outnumber those who are not immunized."""
        return min(self.cases_wanted, self.population - self.immunized_count)

    @property
    def initial_shares(self) -> tuple[float, float]:
        """The shares that are immunized and infected at step 0."""
        return self.immunized_count / self.population, self.case_count / self.population

    def anonymous(self) -> Self:
        """A copy for another network: as many first cases and immunized people, but none by name, and no weights."""
        immunized, infected = self.initial_shares
        shares = {"immunized": immunized, "initial_infected": infected} if self.names_people else {}
        return self.changed(shares | {"first_cases": (), "immunized_people": (), "weighted": False})

    def on_kind(self, kind: str) -> Self:
        """A copy on a generated network with as many contacts, and with groups of the same sizes if they matter."""
        changes: dict[str, object] = {"network": kind}
        if self.grouping and self.uses_groups and kind != self.network and not has_own_groups(self):
            changes["group_sizes"] = self.grouping.shares
        if is_generated(self):
            return self.changed(changes)
        probability = self.parameters()["connection_probability"].default
        changes |= {"mean_degree": self.contacts, "connection_probability": probability, "group_by": None}
        return self.anonymous().changed(changes)

    def scaled_down(self, max_people: int, max_links: int) -> Self:
        """A copy with a round number of people within both limits, and the same share of pairs linked."""
        people = min(max_people, int(math.sqrt(2 * max_links / max(self.density, 1e-12))))
        unit = 10 ** max(len(str(people)) - 2, 0)
        links = {"mean_degree": self.parameters()["mean_degree"].default, "connection_probability": self.density}
        return self.changed({"population": people // unit * unit, **links})


class TimedScenario(NetworkScenario):
    """The settings of a contagion on a network whose steps have a length, such as a day."""

    if TYPE_CHECKING:  # Each model declares these itself, so that they come last among its fields.
        step_length: float = STEP_LENGTH.field()
        step_unit: str = STEP_UNIT.field()

    chart_parameters: ClassVar = CHART_PARAMETERS

    @classmethod
    def outcomes(cls, values: Mapping[str, object]) -> dict[str, str]:
        """The label of each outcome that the chart can be about at these values of the fields, by name."""
        return {}

    @classmethod
    def outcomes_by_group(cls, values: Mapping[str, object]) -> dict[str, str]:
        """The outcomes that can be counted in each group: the ill, and each state but the one that all start in."""
        ill, _, *states = ((name, label) for name, label in cls.outcomes(values).items() if name not in TABLES)
        return dict([ill, *states])

    def check_chart(self, options: Mapping[str, object]) -> None:
        if (outcome := options.get("outcome")) and outcome not in (offered := self.outcomes(vars(self))):
            raise invalid_value("outcome", outcome, f"one that this scenario has: {', '.join(offered)}")
        if options.get("by_group"):
            self.groups_for("a chart by group")
            if outcome and outcome not in (offered := self.outcomes_by_group(vars(self))):
                raise invalid_value("outcome", outcome, f"for a chart by group, one of {', '.join(offered)}")

    @property
    def unit(self) -> str:
        """What a step is called."""
        return self.step_unit if self.step_length == 1 else "step"

    def at(self, step: float) -> str:
        """Say when a step is: "on day 5", or "in week 5"."""
        return f"{'on' if (moment := self.moment(step)).startswith('day') else 'in'} {moment}"

    def moment(self, step: float) -> str:
        """Name a step as the charts' time axis does: "day 5.2" if the model has `time_fields`, or else "step 130"."""
        return f"{self.step_unit} {step * self.step_length:g}" if self.time_fields else f"{self.unit} {step:g}"
