"""The simulation of a lesson's step, as the stage shows it."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Self, cast

from epiexp.charts.animation import NetworkAnimation
from epiexp.charts.line_labels import with_line_labels
from epiexp.charts.pinned import with_pinned
from epiexp.charts.style import Chart, is_hidden, with_only_lines, without_bands
from epiexp.core.progress import no_progress
from epiexp.core.scenario import Scenario
from epiexp.core.units import format_duration, percent, time_as_text
from epiexp.lessons import YOURS, Step, charts, fill_in
from epiexp.lessons.threshold_chart import threshold_chart
from epiexp.models.contagion.result import ContagionResult
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.result import HeadlineMetric, Result
from epiexp.pictures.packing import PackedAnimation
from epiexp.ui.stage.simulation_view import Animator, SimulationView

UNASKED = ("Limit, random links", "Herd immunity at", "If everyone met everyone")
"""What a step that names no lines or numbers does without."""
NO_LOCKDOWN, DAYS_CLOSED = "No lockdown", "Days closed"
WITHHELD_SENTENCE = "This is how it begins."
WITHOUT_NETWORK = ("chart", "threshold")


def is_scored(step: Step) -> bool:
    """Whether the step is a challenge to stay under capacity with the fewest days closed."""
    return step.model == Contagion.name and DAYS_CLOSED in (step.numbers or ())


@dataclass(kw_only=True)
class LessonStepView(SimulationView[Scenario, Result[Scenario]]):
    """The simulation of a lesson's step, with only the lines and numbers that the step needs."""

    step: Step
    answered: bool
    withheld: bool = False
    """Whether the question is about this very scenario, so that only its beginning may be shown."""

    def key(self) -> Hashable:
        return super().key(), repr(self.step), self.answered, self.withheld

    def detached(self) -> Self:
        return replace(self, pinned=self.pinned and self.pinned.detached(), progress=no_progress)

    def changed_to(self, scenario: Scenario) -> Self:
        """Another scenario in the same step, with this one behind it, unless a line for no lockdown is there."""
        has_rival = NO_LOCKDOWN in (self.step.lines or ())
        return (
            self if scenario == self.scenario else replace(self, scenario=scenario, pinned=None if has_rival else self)
        )

    def part(self, scenario: Scenario) -> "LessonStepView":
        """One of several scenarios that stand side by side."""
        given = self.model, scenario, self.runs, self.seed, self.shown_run, self.options
        return LessonStepView(
            *given,
            progress=self.progress,
            shared=self.shared,
            step=self.step,
            answered=self.answered,
            withheld=self.withheld,
        )

    @property
    def chart_options(self) -> Mapping[str, object]:
        """With no network beside it, a chart need not follow one run."""
        return self.options if self.step.view in WITHOUT_NETWORK else super().chart_options

    def chart(self) -> Chart:
        before = cast(LessonStepView | None, self.pinned)
        if self.step.view == "threshold" and not self.withheld:
            now, earlier = (cast(InvestorsResult, each and each.charted) for each in (self, before))
            return threshold_chart(now, earlier, whole=self.answered)
        drawn = self.wanted_lines()
        if self.withheld:
            drawn = charts.withheld_after(drawn, self.step.until)
        if before:
            drawn = with_pinned(drawn, before.wanted_lines(), charts.BEFORE)
        if self.step.axis_top:
            drawn = charts.with_axis_top(drawn, self.step.axis_top)
        has_no_lines = self.withheld and not self.step.until
        return drawn if has_no_lines else with_line_labels(drawn)

    def wanted_lines(self) -> Chart:
        """The model's chart with the lines that the step names, or else with those that its page opens on."""
        named = self.step.lines
        drawn = without_bands((self.described if named is None else self.charted).draw(**self.chart_options))
        hidden = {trace.get("legendgroup") for trace in drawn["data"] if is_hidden(trace)}
        own = [trace for trace in charts.lesson_lines(self.charted) if trace["legendgroup"] in (named or ())]
        return with_only_lines(
            {"data": drawn["data"] + own, "layout": drawn["layout"]},
            lambda name: self._wants(name, named) and (named is not None or name not in hidden),
        )

    def _wants(self, name: str, listed: list[str] | None) -> bool:
        if name in self.step.revealed:
            return self.answered
        return name not in UNASKED if listed is None else name in listed

    def animation(self, animator: Animator | None = None) -> NetworkAnimation | None:
        made = None if self.step.view in WITHOUT_NETWORK else super().animation(animator)
        return made and replace(made, start=self._opening(made.start))

    def packed_animation(self, animator: Animator | None = None) -> PackedAnimation | None:
        made = None if self.step.view in WITHOUT_NETWORK else super().packed_animation(animator)
        return made._replace(start=self._opening(made.start)) if made else None

    def _opening(self, peak: int) -> int:
        """The moment that the stage opens on."""
        chosen = self.step.until if self.withheld else self.step.pauses_at
        return peak if chosen is None else min(chosen, self.scenario.steps)

    def sentence(self) -> str:
        if self.withheld:
            return WITHHELD_SENTENCE
        if self.step.sentence:
            return fill_in(self.step.sentence, {YOURS: self.charted.summary()})
        if self.step.doses:
            return self._score_of_doses()
        return self._score_of_lockdown() if is_scored(self.step) else super().sentence()

    def _score_of_doses(self) -> str:
        given, start = len(getattr(self.scenario, "immunized_people", ())), self.pinned or self
        final_size, before = (percent(each.result.summary()["final_size"]) for each in (self, start))
        against = f", against {before} with none" if given else ""
        return f"With {given} of {self.step.doses} doses, {final_size} are reached on average{against}."

    def _score_of_lockdown(self) -> str:
        result = cast(ContagionResult, self.result)
        scenario, over = result.scenario, result.summary_of([self.run]).steps_over_capacity
        closed = scenario.lockdown_steps
        closed_for, over_for = (
            format_duration(steps * scenario.step_length, scenario.step_unit) for steps in (len(closed), over)
        )
        cost = f"Closed for {closed_for} from {scenario.moment(closed.start)}" if closed else "Never closed"
        outcome = f"over capacity for {over_for}" if over else "never over capacity"
        return f"{cost}, and {outcome}."

    def headline_metrics(self) -> Mapping[str, HeadlineMetric]:
        if self.withheld or self.step.numbers == []:
            return {}
        metrics = dict(self.model.headline_metrics(self.described, **self.chart_options))
        if is_scored(self.step):
            scenario = cast(Contagion, self.scenario)
            closed, title = len(scenario.lockdown_steps) * scenario.step_length, f"{scenario.step_unit.title()}s closed"
            cost = HeadlineMetric(closed, time_as_text, "How long links are closed.", title=title)
            metrics = {DAYS_CLOSED: cost} | metrics
        return {label: each for label, each in metrics.items() if self._wants(label, self.step.numbers)}

    def caption(self) -> str:
        """Say which runs the picture shows. This needs no result, so that a page in a crowd simulates nothing."""
        step, runs = self.step, self.runs
        if runs == 1:
            return ""
        if step.view in WITHOUT_NETWORK:
            return f"The curves are averages of {runs} runs."
        if step.sentence or step.doses or step.view == "kinds":
            return f"The numbers are means of {runs} runs. The dots show one of them."
        return f"The picture shows one of {runs} runs. The answer gives their means."
