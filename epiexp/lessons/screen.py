"""What one screen of a lesson shows: its words, its picture and its controls."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import cast

from epiexp.core.caching import cached_property
from epiexp.core.changes import NO_CHANGES, describe_changes, read_changes, scenario_query
from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Number, Parameter, as_text
from epiexp.core.scenario import Scenario
from epiexp.core.time_labels import parameters_as_shown
from epiexp.lessons.answers import read_number
from epiexp.lessons.case_numbers import Summaries, fill_in
from epiexp.lessons.step import CHOICE, NUMBER, OWN_RULE, START, TEXT, YOURS, Lesson, Step
from epiexp.lessons.views import NO_LOCKDOWN, KindsStepView, SolutionView, StepView
from epiexp.models.catalogue import MODELS
from epiexp.models.costs import refuse_if_too_large
from epiexp.models.investors.scenario import Investors
from epiexp.models.networked.scenario import NetworkScenario
from epiexp.models.result import Result
from epiexp.networks.group_parameters import GroupNames
from epiexp.pictures.options import StageOptions
from epiexp.pictures.spec import PictureSpec
from epiexp.pictures.views import Panels

PREDICT, TRY, ANSWER, RECAP = "predict", "try", "answer", "recap"
SCREENS = (PREDICT, TRY, ANSWER, RECAP)
"""A lesson's screens, in order. Each step has the first three, and the recap follows the last answer."""
INTRODUCTION = "Each takes about ten minutes. In every step you predict, try it out, and then see the answer."
_PANELS: dict[str, Panels] = {"network": "network", "chart": "curves", "threshold": "curves"}
"""The panels of a step's stage, by the step's `view`. Other views have both the curves and the network."""
_VIEWS_OF_OPTIONS = {"by_group": "groups", "ages": "ages", "grades": "grades"}
"""The options of a chart for which a model's page has a view."""


@dataclass(frozen=True)
class LessonScreen:
    """One phase of a lesson's step (predict, try or answer), with the settings that the student has changed."""

    lesson: Lesson
    number: int
    name: str = PREDICT
    written_changes: str | None = None
    """The student's changes, as a URL has them."""
    shown_run: int | None = None

    @property
    def step(self) -> Step:
        return self.lesson.numbered[self.number]

    @property
    def answered(self) -> bool:
        return self.name == ANSWER

    @property
    def heading(self) -> str:
        place = f"step {self.number} of {len(self.lesson.steps)}" if self.number else "warm-up"
        title = f": {self.step.title}" if self.answered else ""  # A title can give the answer away.
        return f"{self.lesson.title}, {place}{title}"

    @property
    def forward_label(self) -> str:
        is_last = self.number == len(self.lesson.steps)
        return {PREDICT: "Try it", TRY: "Show the answer", ANSWER: "Recap" if is_last else "Next step"}[self.name]

    @property
    def applied(self) -> dict[str, object]:
        """The settings that the answer changes, or none before the answer is shown."""
        return self.step.cases.get(self.step.shown_case, {}) if self.answered else {}

    @property
    def base(self) -> Scenario:
        """The scenario before the student's changes."""
        return self.step.scenarios()[self.step.shown_case] if self.applied else self.step.start

    @cached_property
    def controls(self) -> dict[str, Parameter[object]]:
        """The parameters of the step's controls, with the values of `base` as their defaults."""
        base = self.base

        def control(name: str) -> Parameter[object]:
            declared = replace(parameters_as_shown(base)[name].for_page(), default=base.value_of(name))
            if isinstance(declared, Number) and declared.default is None:  # A slider cannot stand for "not set".
                return replace(declared, stops=(), step=None)
            if name == "rule" and isinstance(declared, Choice):
                return replace(declared, options={**declared.options, **self._own_rules(declared)})
            if name in self.step.sliders and isinstance(declared, Number):
                return replace(declared, stops=self.step.slider_stops(name))
            if name == "network" and self.step.real_networks:
                return self._network_choice(self.applied)
            if isinstance(declared, GroupNames) and isinstance(base, NetworkScenario):
                return declared.as_choice(base.groups_for(name))
            return declared

        return {name: control(name) for name in self.step.controls}

    def _own_rules(self, declared: Choice[object]) -> dict[str, str]:
        """Label the rules of the step's cases that have no name, so that a student can choose between them."""
        rules = dict.fromkeys(str(each.value_of("rule")) for each in self.step.scenarios().values())
        own = [rule for rule in rules if rule not in list(declared.options)]
        return {rule: OWN_RULE + (f" {at}" if own[1:] else "") for at, rule in enumerate(own, 1)}

    def _network_choice(self, changes: Mapping[str, object]) -> Choice[str]:
        """Offer the kinds of network and the step's real ones by name, opening on the one that some changes give."""
        kinds = cast(Choice[str], self.step.start.parameters()["network"])
        chosen = str({**self.step.settings, **changes}.get("network", kinds.default))
        return Choice(chosen, {**kinds.options, **self.step.real_networks}, label=kinds.label, help=kinds.help)

    @cached_property
    def changes(self) -> dict[str, object]:
        text = self.written_changes or NO_CHANGES
        sets_contacts = "mean_degree" in self.step.sliders and "connection_probability" not in self.controls
        if sets_contacts and text.startswith("connection_probability:"):
            # Released URLs of the step on few contacts set their number through p, among the paper's 8,000 investors.
            contacts = Investors.of(read_changes("changes", text, Investors.parameters())).contacts
            return {"mean_degree": min(round(contacts, 1), self.step.slider_stops("mean_degree")[-1])}
        return read_changes("changes", text, self.controls)

    @cached_property
    def scenario(self) -> Scenario:
        scenario = self.step.scenario(**self.applied | self.changes) if self.changes else self.base
        refuse_if_too_large(scenario)
        if self.step.doses and len(getattr(scenario, "immunized_people", ())) > self.step.doses:
            raise InputError(f"There are only {self.step.doses} doses. Take some back.")
        return scenario

    @property
    def shows_the_answer(self) -> bool:
        """Whether the picture is the case that the explanation speaks of."""
        return self.answered and (self.step.shown_case == YOURS or self.scenario == self.base)

    @property
    def is_withheld(self) -> bool:
        """Whether the whole picture would be the answer. A student who moves a control finds it out by trying."""
        return self.step.shown_case == START and not self.answered and not self.written_changes

    @property
    def shows_the_solution(self) -> bool:
        """Whether a student's doses stand beside the best ones."""
        return bool(self.answered and self.step.doses and self.step.rivals)

    def spec(self) -> PictureSpec[Scenario]:
        """Describe the picture: the scenario as the student or the answer changed it, with the step's start pinned."""
        step, scenario = self.step, self.scenario
        has_rival = NO_LOCKDOWN in (step.lines or ())  # That line takes the place of the start.
        kind = KindsStepView if step.view == "kinds" else SolutionView if self.shows_the_solution else StepView
        compares = kind is StepView or (kind is KindsStepView and step.shown_case != START)
        pinned = step.start if compares and scenario != step.start and not has_rival else None
        view = kind(panels=self._panels, step=step, answered=self.answered, withheld=self.is_withheld)
        shown_run = self.shown_run or step.shown_run
        return PictureSpec(scenario, step.run_count, step.seed, shown_run, step.chart_options, view, pinned)

    def full_page_query(self) -> dict[str, str] | None:
        """The URL parameters that open this picture on its model's page, unless it is on the lesson's own network."""
        step, query = self.step, scenario_query(self.scenario)
        if (
            step.real_networks
            and (network := self._network_choice(self.applied | self.changes).default) in step.real_networks
        ):
            if network in step.networks:
                return None
            query["network"] = network
            query.pop(step.start.size_field, None)
        options = {name: value for name, value in step.chart_options.items() if value}
        views = [view for option, view in _VIEWS_OF_OPTIONS.items() if options.pop(option, None)]
        runs = {"runs": step.run_count, "seed": step.seed}
        options |= {name: value for name, value in runs.items() if value != step.start.run_parameters()[name].default}
        options |= {"view": views[0]} if views else {}
        options |= {"shown_run": step.shown_run} if step.shown_run else {}
        return query | {name: as_text(value) for name, value in options.items()}

    @property
    def _panels(self) -> Panels:
        stands_alone = MODELS[self.step.model].chart_stands_alone(self.step.chart_options)
        return "curves" if stands_alone else _PANELS.get(self.step.view, "both")

    def stage_options(self) -> StageOptions:
        step = self.step
        # A phone has room for one panel. Where the curves are withheld, it is the network that Play moves.
        has_no_curves = self.is_withheld and (self.name == TRY or not step.until)
        asks_of_network = step.view == "network-first" and not self.answered
        play_would_answer = self.is_withheld and self.name == PREDICT
        return StageOptions(
            first_tab="network" if step.view == "kinds" or has_no_curves or asks_of_network else "curves",
            can_play=self._panels != "curves" and not play_would_answer,
            plain=True,
        )

    def state(self) -> str:
        """Say which case the picture is, in Streamlit's Markdown, unless its sentence does."""
        start = self.step.start
        before, after = (each.by_parameter(vars(each)) for each in (start, self.scenario))
        declared = parameters_as_shown(self.scenario)
        if self.step.real_networks:
            declared["network"] = now = self._network_choice(self.applied | self.changes)
            before["network"], after["network"] = self._network_choice({}).default, now.default
        changed = describe_changes(declared, before, after, "{}: {} → {}")
        if self.step.doses or not (changed or self.step.shown_case != START):
            return ""
        if not changed:
            return ":gray-badge[Before the change]"
        if self.shows_the_answer:
            badge = ":green-badge[After the change]"
        else:
            badge = ":orange-badge[Your own try, not the answer]" if self.answered else ":blue-badge[Your try]"
        return f"{badge} {changed}"

    def cases(self) -> dict[str, Scenario]:
        """The scenarios that the explanation speaks of, by name. Simulate each with the step's runs."""
        return {YOURS: self.scenario} | self.step.scenarios()

    def summaries(self, results: Mapping[str, Result[Scenario]]) -> Summaries:
        return {name: self.step.summary_of(result) for name, result in results.items()}

    def explanation(self, results: Mapping[str, Result[Scenario]], guess: str | None = None) -> str:
        """The answer and its reason in Markdown, from the results of `cases`."""
        step, held = self.step, self.is_right(results, guess)
        said = "prediction" if step.ask == CHOICE else "number"
        verdict = {None: "", True: f"Your {said} held. ", False: f"Your {said} did not hold. "}[held]
        answer = self.right_answer(results)
        lead = f"**{verdict}The answer: {with_full_stop(answer)}** " if answer else ""
        return lead + fill_in(step.explain, self.summaries(results))

    def right_answer(self, results: Mapping[str, Result[Scenario]]) -> str:
        """The right choice, or the right number with its unit and tolerance. Written answers may have none."""
        step = self.step
        if step.ask != NUMBER:
            return step.answer.strip()
        number = fill_in(step.answer, self.summaries(results)).strip()
        unit = "" if number.endswith(step.unit) else step.unit if step.unit == "%" else f" {step.unit}"
        points = f" point{'s' * (step.tolerance != 1)}" if step.unit == "%" else ""
        return number + unit + (f", give or take {step.tolerance:,g}{points}" if step.tolerance else "")

    def is_right(self, results: Mapping[str, Result[Scenario]], given: str | None) -> bool | None:
        """Judge a choice, or a number against the answer as it is written. Anything else gives None."""
        step = self.step
        if not given or step.ask == TEXT:
            return None
        if step.ask == CHOICE:
            return given == step.answer
        try:
            miss = abs(read_number(given) - read_number(fill_in(step.answer, self.summaries(results))))
        except InputError:
            return None
        return round(miss, 9) <= step.tolerance  # In floats, 0.4 misses 0.3 by a hair more than 0.1.


def with_full_stop(words: str) -> str:
    return words if words.endswith(tuple(".!?…")) else f"{words}."
