"""A lesson and its steps. A step checks itself, so that a mistake shows before it is in front of a class."""

import difflib
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from epiexp.core.caching import cached_property
from epiexp.core.errors import InputError, invalid_value, quoted
from epiexp.core.parameters import Choice, Number, Numbers, Parameters, Switch, Text
from epiexp.core.scenario import RUNS, SEED, SHOWN_RUN, Scenario
from epiexp.lessons.answers import read_number
from epiexp.lessons.case_numbers import SHOWN, Summaries, fill_in, holds
from epiexp.lessons.shown_numbers import shown_numbers
from epiexp.models import costs
from epiexp.models.catalogue import MODELS
from epiexp.models.investors.scenario import Investors
from epiexp.models.result import Result, checked_options
from epiexp.models.school.scenario import School
from epiexp.networks.group_parameters import ContactMatrix, GroupSizes
from epiexp.networks.network import Network
from epiexp.readers.networks.examples import EXAMPLES, example

START, YOURS = "start", "yours"
"""The names of the two cases that every step has: the step as it opens, and as the student left it."""
OWN_RULE = "The lesson's rule"
"""What a student's list of rules calls one that has no name."""
VIEWS = {
    "curves": "Curves and network",
    "network-first": "The same, with a phone on the network until the answer",
    "network": "Network",
    "kinds": "Kinds side by side",
    "chart": "Curves alone",
    "threshold": "The reach over time, and against R₀",
}
CHOICE, NUMBER, TEXT = "choice", "number", "text"
ASKS = {CHOICE: "A choice", NUMBER: "A number", TEXT: "A few sentences"}
"""What a step can ask the student for."""

_TEXT = Text("", label="", help="")


@dataclass(frozen=True, kw_only=True)
class Step:
    """One step of a lesson: a question to predict, a task to try, and an explanation. Its fields are the TOML keys."""

    title: str
    model: str
    predict: str
    ask: str = CHOICE
    choices: list[str] = field(default_factory=list)
    answer: str = ""
    """The right choice, or the right number, which may be a placeholder."""
    tolerance: float = 0.0
    unit: str = ""
    """By how much a student's number may miss the answer, and what both are counted in."""
    task: str
    controls: list[str]
    explain: str
    claims: list[str] = field(default_factory=list)
    settings: dict[str, object] = field(default_factory=dict)
    cases: dict[str, dict[str, object]] = field(default_factory=dict)
    shows: str = ""
    """The case shown with the answer. By default: `yours` with doses, else one the controls can set, else `start`."""
    view: str = "curves"
    lines: list[str] | None = None
    numbers: list[str] | None = None
    """The lines and the numbers that the step needs, by their names on the page."""
    revealed: list[str] = field(default_factory=list)
    """The lines and numbers that appear only with the answer, because they would give it away."""
    runs: int | None = None
    seed: int = SEED.default
    shown_run: int | None = None
    means: bool = True
    """Whether the numbers in the text are means of all runs, or those of the run that the picture shows."""
    doses: int = 0
    """How many people the student may immunize by tapping them."""
    rivals: dict[str, str] = field(default_factory=dict)
    """The labels of the cases that the student's doses are compared with, by case. The answer shows the last."""
    sliders: dict[str, list[float]] = field(default_factory=dict)
    """The stops of some controls' sliders, by control. A list of two values keeps the usual stops between them."""
    sentence: str = ""
    """A sentence to show above the picture in place of the model's own, with placeholders for the case `yours`."""
    until: int = 0
    """The step of the run at which the curves are cut off during the question, if it asks about the start itself."""
    pauses_at: int | None = None
    """The step of the run at which the picture opens. By default it opens at the peak."""
    axis_top: float | None = None
    """The top of the chart's vertical axis, so that the curves fill it and it holds still from question to answer."""
    outcome: str | None = None
    log_axis: bool = False
    by_group: bool = False
    """What an outbreak's chart is about, whether its axis is logarithmic, and whether it is by group, as for `plot`."""
    chart: dict[str, object] = field(default_factory=dict)
    """Other options of the model's `plot`, such as the school's `grades`."""
    found: str = ""
    """The text that the recap shows for this step, in place of its question and answer."""
    networks: Mapping[str, Network] = field(default_factory=dict)
    """The lesson's own networks, which `settings` and `cases` can name. A file has them outside its steps."""

    def __post_init__(self) -> None:
        self._check_types()
        self._check_answer()
        if unknown := [name for name in self.controls if name not in self.controllable]:
            raise unknown_name("each of controls", unknown[0], self.controllable)
        self._check_display_options()
        shown = [name for _, name in self.shown_names]
        stand_ins = {
            name: dict.fromkeys([*MODELS[self.model].result.metrics_of(vars(each)), *shown], 1.0)
            for name, each in (self.scenarios() | {YOURS: self.start}).items()
        }
        fill_in(self.explain, stand_ins)
        fill_in(self.sentence, {YOURS: stand_ins[YOURS]})
        self.false_claims(stand_ins)
        if self.ask == NUMBER:
            answer = fill_in(self.answer, {name: stand_ins[name] for name in self.scenarios()})
            try:
                read_number(answer)
            except InputError:
                raise invalid_value("answer", self.answer, "one number, or one placeholder for it") from None

    def _check_types(self) -> None:
        for name, options in (("model", dict.fromkeys(MODELS, "")), ("view", VIEWS), ("ask", ASKS)):
            object.__setattr__(self, name, Choice("", options, label="", help="").check(name, getattr(self, name)))
        if self.ask == NUMBER and type(self.answer) in (int, float):
            object.__setattr__(self, "answer", str(self.answer))
        for name in ("title", "predict", "answer", "task", "explain", "sentence", "found", "shows", "unit"):
            _TEXT.check(name, getattr(self, name))
        for name in ("choices", "controls", "claims", "lines", "numbers", "revealed"):
            items = getattr(self, name)
            if items is not None and not (isinstance(items, list) and all(isinstance(each, str) for each in items)):
                raise invalid_value(name, items, 'a list of texts, as in ["one", "another"]')
        Switch(True, label="", help="").check("means", self.means)
        examples = {
            "settings": "{ beta = 0.2 }",
            "cases": "{ fast = { beta = 0.4 } }",
            "rivals": '{ hubs = "Best connected" }',
            "sliders": "{ beta = [0.1, 0.4] }",
            "chart": "{ grades = true }",
        }
        for name, written in examples.items():
            kind = {"cases": dict, "rivals": str}.get(name, object)
            table = getattr(self, name)
            if not isinstance(table, dict) or not all(isinstance(each, kind) for each in table.values()):
                raise invalid_value(name, table, f"a table such as {written}")

    def _check_answer(self) -> None:
        if self.ask != CHOICE and self.choices:
            raise InputError(f"a step that asks for {ASKS[self.ask].lower()} has no choices")
        if self.ask == CHOICE and not self.choices:
            raise InputError('it needs choices, or else ask = "number" or ask = "text"')
        if self.ask == CHOICE and self.answer not in self.choices:
            raise invalid_value("answer", self.answer, "one of the choices, letter for letter")
        Number(0.0, 0.0, 1e15, label="", help="").check("tolerance", self.tolerance)
        if self.ask == NUMBER and not self.unit and "%" in self.answer:
            object.__setattr__(self, "unit", "%")

    def _check_display_options(self) -> None:
        for case in (self.shown_case, *self.rivals):
            if case not in (START, YOURS, *self.cases):
                raise invalid_value(
                    "shows, and each of rivals,", case, "one of " + ", ".join([START, YOURS, *self.cases])
                )
        has_view = {"kinds": MODELS[self.model].network_comparison, "threshold": self.model == Investors.name}
        if not has_view.get(self.view, True):
            raise invalid_value("view", self.view, "one that the model has")
        is_of_outbreak = self.view not in ("kinds", "threshold") and "outcome" in self.start.chart_parameters
        if (self.outcome or self.log_axis or self.by_group) and not is_of_outbreak:
            raise InputError("outcome, log_axis and by_group are for the curves of the investors and of the contagion")
        other_options = [name for name in self.start.chart_parameters if not hasattr(self, name)]
        if unknown := [name for name in self.chart if name not in other_options]:
            raise unknown_name("each option in chart", unknown[0], other_options)
        for scenario in self.scenarios().values():
            scenario.check_chart(checked_options(scenario.chart_parameters, self.chart_options))
        last_step = max(each.steps for each in self.scenarios().values())
        Number(0, 0, last_step, label="", help="").check("until", self.until)
        Number(None, 0, last_step, label="", help="").check("pauses_at", self.pauses_at)
        Number(None, 1e-6, 1e9, label="", help="").check("axis_top", self.axis_top)
        for name in self.sliders:
            self.slider_stops(name)
        RUNS.for_page().check("runs", self.run_count)
        for name, declared in (("seed", SEED), ("shown_run", SHOWN_RUN)):
            object.__setattr__(self, name, declared.check(name, getattr(self, name)))
        if Number(0, 0, 100, label="", help="").check("doses", self.doses) and "immunized_people" not in self.controls:
            raise InputError("a step with doses needs immunized_people among its controls")

    @property
    def chart_options(self) -> dict[str, object]:
        if self.model == School.name and not self.chart:
            return {"ages": not any(line.startswith("Cold ") for line in self.lines or ())}
        options = {"outcome": self.outcome, "log_axis": self.log_axis, "by_group": self.by_group}
        return {name: value for name, value in options.items() if value} | self.chart

    @property
    def controllable(self) -> list[str]:
        return controllable(self._declared(self.settings))

    @cached_property
    def real_networks(self) -> dict[str, str]:
        """The label of each real network that the step names: one of the lesson's own, or an example."""
        named = [str(values.get("network")) for values in (self.settings, *self.cases.values())]
        labels = {name: each.title for name, each in EXAMPLES.items()} | dict.fromkeys(self.networks, "")
        return {name: labels[name] or _own_label(name, self.networks) for name in named if name in labels}

    def _declared(self, values: Mapping[str, object]) -> Parameters:
        declared = MODELS[self.model].scenario.parameters_for(values)
        if isinstance(kinds := declared.get("network"), Choice) and self.real_networks:
            declared["network"] = replace(kinds, options={**kinds.options, **self.real_networks})
        return declared

    def slider_stops(self, name: str) -> tuple[float, ...]:
        declared = self._declared(self.settings)[name].for_page() if name in self.controls else None
        if not isinstance(declared, Number):
            raise invalid_value("each of sliders", name, "a control that takes a number")
        listed = Numbers[tuple[float, ...]]((), declared, label="", help="")
        stops = tuple(sorted(set(listed.check(f"sliders.{name}", self.sliders[name]))))
        if len(stops) == 2:
            stops = tuple(stop for stop in declared.positions if stops[0] <= stop <= stops[1])
        if len(stops) < 2:
            raise invalid_value(
                f"sliders.{name}",
                self.sliders[name],
                "three or more stops, or a range that holds two of the usual ones",
            )
        return stops

    @property
    def run_count(self) -> int:
        return MODELS[self.model].scenario.default_runs if self.runs is None else self.runs

    @property
    def shown_case(self) -> str:
        """The name of the case that is shown with the answer."""
        settable = [name for name, changes in self.cases.items() if changes and set(changes) <= set(self.controls)]
        settable.sort(key=lambda name: self.controls[0] not in self.cases[name])
        return self.shows or (YOURS if self.doses else next(iter(settable), START))

    def scenario(self, **changes: object) -> Scenario:
        """Build the step's scenario with some changes, within a page's limits, because the step links to a page."""
        declared = self._declared(values := self.settings | changes)
        if unknown := [name for name in values if name not in declared]:
            raise unknown_name("a setting", unknown[0], declared)
        # TOML has no None, so `false` unsets an optional setting.
        values |= {name: None for name in values if values[name] is False and declared[name].default is None}
        checked = {name: declared[name].for_page().check(name, value) for name, value in values.items()}
        if (network := str(checked.get("network"))) in self.real_networks:
            checked["network"] = self.networks.get(network) or example(network)
        return MODELS[self.model].scenario.of(checked)

    @cached_property
    def start(self) -> Scenario:
        """The scenario that the step opens on."""
        return self.scenario()

    def scenarios(self) -> dict[str, Scenario]:
        """The scenario of each case that the text speaks of, by name. `start` is the step as it opens."""
        return dict(self._scenarios)

    @cached_property
    def _scenarios(self) -> dict[str, Scenario]:
        return {START: self.start} | {name: self.scenario(**changes) for name, changes in self.cases.items()}

    def cost_of_cases(self, *, with_pictures: bool = False) -> costs.Cost:
        """Estimate the work of all cases' runs, and of their pictures' numbers if those are asked for or named."""
        cases = self.scenarios().values()
        seconds, megabytes = costs.in_turn([(each, self.run_count) for each in cases])
        if with_pictures or self.shown_names:
            seconds += sum(costs.chart(each, self.run_count, self.chart_options).seconds for each in cases)
        return costs.Cost(seconds, megabytes)

    def summary_of(self, result: Result[Scenario], other_text: str = "") -> dict[str, float]:
        """The numbers of a case that the step's texts and claims can name, or another text."""
        needs_picture = self.shown_names or SHOWN in other_text
        numbers = shown_numbers(result, self.shown_run, self.chart_options) if needs_picture else {}
        shown = {name: float(each.value) for name, each in numbers.items()}
        if self.means:
            return result.summary() | shown
        run = result.run_index(self.shown_run)
        return {name: float(np.broadcast_to(each, result.runs)[run]) for name, each in result.by_run().items()} | shown

    @property
    def shown_names(self) -> set[tuple[str, str]]:
        """The numbers of pictures that the step names, each with its case."""
        texts = " ".join([self.explain, self.answer, self.sentence, *self.claims])
        return set(re.findall(rf"\b(\w+)\.({SHOWN}\w*)", texts))

    def false_claims(self, summaries: Summaries) -> list[str]:
        """The step's claims that the cases' summaries contradict."""
        return [claim for claim in self.claims if not holds(claim, summaries)]


@dataclass(frozen=True)
class Lesson:
    """A lesson's title, aim and steps, as read from one TOML file."""

    title: str
    aim: str
    steps: list[Step]
    warm_up: Step | None = None
    """An optional step 0, so that adding one leaves the URLs of the others as they were."""
    warnings: tuple[str, ...] = ()
    """Mistakes with which the lesson still opens."""
    text: str = field(default="", repr=False)
    is_built_in: bool = False
    by_visitor: bool = False
    """Whether it came in a link or an upload, and not from the server's host."""

    @property
    def numbered(self) -> dict[int, Step]:
        """The steps by number, from 1, or from 0 if there is a warm-up."""
        return ({0: self.warm_up} if self.warm_up else {}) | dict(enumerate(self.steps, 1))


def controllable(declared: Parameters) -> list[str]:
    """The settings that a student can be given a control for. A table of numbers is too large for one."""
    return [name for name, each in declared.items() if not isinstance(each, Numbers | GroupSizes | ContactMatrix)]


def unknown_name(what: str, name: str, known: Collection[str]) -> InputError:
    """Build the error for a misspelt name, which suggests the likely one."""
    error = invalid_value(what, name, "one of " + ", ".join(known) if known else "left out for this model")
    return InputError(f"{error}{suggestion(name, known)}")


def suggestion(name: str, known: Collection[str]) -> str:
    """Return a sentence that suggests the likely name, after a full stop, or nothing."""
    by_folded = {each.casefold(): each for each in known}
    close = difflib.get_close_matches(name.casefold()[:100], by_folded, 1, 0.7)
    return f". Did you mean {quoted(by_folded[close[0]])}?" if close else ""


def _own_label(name: str, networks: Collection[str]) -> str:
    """Label one of a lesson's own networks by its place, so that the label needs no escaping."""
    return "The lesson's network" + (f" {list(networks).index(name) + 1}" if len(networks) > 1 else "")
