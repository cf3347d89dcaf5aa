"""The views of a lesson's step, which have only the lines, the numbers and the words that the step needs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

from epiexp.charts.line_labels import with_line_labels
from epiexp.charts.pinned import with_pinned
from epiexp.charts.style import MAIN, Chart, is_hidden, with_only_lines, without_bands
from epiexp.charts.y_axis import fitted
from epiexp.core.changes import what_differs
from epiexp.core.scenario import Scenario
from epiexp.core.units import format_duration, percent, time_as_text
from epiexp.lessons import charts
from epiexp.lessons.case_numbers import fill_in
from epiexp.lessons.step import YOURS, Step
from epiexp.lessons.threshold_chart import threshold_chart
from epiexp.models.catalogue import MODELS
from epiexp.models.contagion.plots import LOCKDOWN
from epiexp.models.contagion.result import ContagionResult
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.contagion.statistics import DAYS_CLOSED
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.result import HeadlineMetric
from epiexp.pictures.views import KindsView, Parts, Simulated, View, first_of

UNASKED = ("Limit, random links", "Herd immunity at", "If everyone met everyone")
"""The lines and numbers that a step leaves out unless it names them."""
NO_LOCKDOWN = "No lockdown"
WITHHELD_SENTENCE = "This is how it begins."


def is_scored(step: Step) -> bool:
    """Whether the step is a challenge to stay under capacity with the fewest days closed."""
    is_dated = isinstance(step.start, Contagion) and not step.start.lockdown_trigger
    return is_dated and DAYS_CLOSED in (step.numbers or ())


@dataclass(frozen=True, kw_only=True)
class StepView(View):
    """One scenario of a lesson's step. Its pin, if it has one, is the scenario that the step starts from."""

    step: Step
    answered: bool
    withheld: bool = False
    """Whether the question is about this very scenario, so that only its beginning may be shown."""

    def chart(self, part: Simulated) -> Chart:
        if self.step.view == "threshold" and not self.withheld:
            now, before = (cast(InvestorsResult, each and each.result) for each in (part, part.pinned))
            return threshold_chart(now, before, whole=self.answered)
        drawn = self._wanted_lines(part)
        if self.withheld:
            if getattr(part.result.scenario, "lockdown_reacts", False):  # Its shading would tell what is to come.
                drawn = with_only_lines(drawn, lambda name: name != LOCKDOWN.label)
            drawn = charts.withheld_after(drawn, self.step.until)
        if part.pinned and self.step.by_group:
            drawn = _bars_side_by_side(drawn, self._wanted_lines(part.pinned), part.result.scenario, self.step.start)
        elif part.pinned:
            drawn = with_pinned(drawn, self._wanted_lines(part.pinned), charts.BEFORE)
        if self.step.axis_top and not self.step.log_axis:
            drawn = fitted(drawn, (self.step.axis_top,))
        has_no_lines = self.withheld and not self.step.until
        return drawn if has_no_lines else with_line_labels(drawn)

    def _wanted_lines(self, part: Simulated) -> Chart:
        """The model's chart with the lines that the step names, or else with those that its page opens on."""
        named = self.step.lines
        drawn = without_bands((part.described if named is None else part.result).draw(**part.options))
        hidden = {trace.get("legendgroup") for trace in drawn["data"] if is_hidden(trace)}
        is_over_time = not any(trace["type"] == "bar" for trace in drawn["data"])
        totals = charts.lesson_lines(part.result) if named and is_over_time else []
        own = [trace for trace in totals if trace["legendgroup"] in (named or ())]
        return with_only_lines(
            {"data": drawn["data"] + own, "layout": drawn["layout"]},
            lambda name: self._wants(name, named) and (named is not None or name not in hidden),
        )

    def _wants(self, name: str, listed: list[str] | None) -> bool:
        if name in self.step.revealed:
            return self.answered
        return name not in UNASKED if listed is None else name in listed

    def opening_step(self, usual: int, last: int) -> int:
        chosen = self.step.until if self.withheld else self.step.pauses_at
        return usual if chosen is None else min(chosen, last)

    def sentence(self, parts: Parts) -> str:
        part = first_of(parts)
        if self.withheld:
            return WITHHELD_SENTENCE
        if self.step.sentence:
            return fill_in(self.step.sentence, {YOURS: self.step.summary_of(part.result)})
        if self.step.doses:
            given = len(getattr(part.result.scenario, "immunized_people", ()))
            against = f", against {_reached(part.pinned or part)} with none" if given else ""
            return f"With {given} of {self.step.doses} doses, {_reached(part)} are reached on average{against}."
        return _score_of_lockdown(part) if is_scored(self.step) else super().sentence(parts)

    def metrics(self, part: Simulated) -> Mapping[str, HeadlineMetric]:
        if self.withheld or self.step.numbers == []:
            return {}
        metrics = dict(MODELS[self.step.model].headline_metrics(part.described, **part.options))
        if is_scored(self.step):
            scenario = cast(Contagion, part.result.scenario)
            closed, title = len(scenario.lockdown_steps) * scenario.step_length, f"{scenario.step_unit.title()}s closed"
            cost = HeadlineMetric(closed, time_as_text, "How long links are closed.", title=title)
            metrics = {DAYS_CLOSED: cost} | metrics
        return {label: each for label, each in metrics.items() if self._wants(label, self.step.numbers)}

    def caption(self, parts: Parts) -> str:
        runs = self.step.run_count
        if runs == 1:
            return ""
        if self.panels == "curves":
            return f"The {'bars' if self.step.by_group else 'curves'} are averages of {runs} runs."
        if not self.step.means and not self.step.doses:
            return f"The picture and the numbers are of one run in {runs}."
        if self.step.sentence or self.step.doses:
            return f"The numbers are means of {runs} runs. The dots show one of them."
        return f"The picture shows one of {runs} runs. The answer gives their means."


@dataclass(frozen=True, kw_only=True)
class KindsStepView(KindsView, StepView):
    """A step's scenario on each kind of network."""

    def charts(self, parts: Parts) -> Mapping[str, Chart]:
        drawn = super().charts(parts)
        if not self.withheld:
            return drawn
        return {
            name: charts.withheld_after(each, self.step.until) for name, each in zip(parts, drawn.values(), strict=True)
        }

    def sentence(self, parts: Parts) -> str:
        return WITHHELD_SENTENCE if self.withheld else super().sentence(parts)


@dataclass(frozen=True, kw_only=True)
class SolutionView(StepView):
    """The student's choice of whom to immunize, beside the last strategy that the step compares it with."""

    def scenarios(self, scenario: Scenario) -> Mapping[str, Scenario]:
        *_, (case, label) = self.step.rivals.items()
        yours = "Your doses" if getattr(scenario, "immunized_people", ()) else "No doses"
        return {yours: scenario, label: self.step.scenario(**self.step.cases.get(case, {}))}

    def charts(self, parts: Parts) -> Mapping[str, Chart]:
        return {f"{title}: {_reached(part)}": self.chart(part) for title, part in parts.items()}

    def sentence(self, parts: Parts) -> str:
        return "The share that is reached on average:"


def _bars_side_by_side(drawn: Chart, pinned: Chart, now: Scenario, before: Scenario) -> Chart:
    """Put the bars from before a change next to those after it, and name both by the setting that differs."""
    bars = [each | {"name": what_differs(now, before)} if each.get("meta") == MAIN else each for each in drawn["data"]]
    both = with_pinned({"data": bars, "layout": drawn["layout"]}, pinned, what_differs(before, now))
    in_order = sorted(both["data"], key=lambda each: each.get("meta") == MAIN)
    return {"data": [each | {"legendrank": rank} for rank, each in enumerate(in_order)], "layout": both["layout"]}


def _reached(part: Simulated) -> str:
    return percent(part.result.summary()["final_size"])


def _score_of_lockdown(part: Simulated) -> str:
    result = cast(ContagionResult, part.result)
    scenario, over = result.scenario, result.summary_of([part.run]).steps_over_capacity
    closed = scenario.lockdown_steps
    closed_for, over_for = (
        format_duration(steps * scenario.step_length, scenario.step_unit) for steps in (len(closed), over)
    )
    cost = f"Closed for {closed_for} from {scenario.moment(closed.start)}" if closed else "Never closed"
    outcome = f"over capacity for {over_for}" if over else "never over capacity"
    return f"{cost}, and {outcome}."
