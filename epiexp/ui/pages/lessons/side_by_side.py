"""A lesson's pictures of several networks at once: each kind, or a student's doses beside the solution."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Self

from epiexp.charts.style import Chart
from epiexp.core.caching import cached_property
from epiexp.core.scenario import Scenario
from epiexp.core.units import percent
from epiexp.lessons.charts import withheld_after
from epiexp.lessons.step_view import WITHHELD_SENTENCE, LessonStepView
from epiexp.models.result import Result
from epiexp.ui.stage.comparison_view import ComparisonView


@dataclass(kw_only=True)
class KindsView(ComparisonView[Scenario, Result[Scenario]], LessonStepView):
    """A step's scenario on each kind of network."""

    def detached(self) -> Self:
        return LessonStepView.detached(self)

    @cached_property
    def parts(self) -> Mapping[str, LessonStepView]:
        return {title: self.part(each) for title, each in self.comparison.scenarios(self.scenario).items()}

    def charts(self) -> list[Chart]:
        return [withheld_after(each, self.step.until) if self.withheld else each for each in super().charts()]

    def titles(self) -> list[str]:
        return list(self.parts) if self.withheld else super().titles()

    def sentence(self) -> str:
        return WITHHELD_SENTENCE if self.withheld else super().sentence()


@dataclass(kw_only=True)
class DoseComparisonView(LessonStepView):
    """The student's choice of whom to immunize, beside the last strategy that the step compares it with."""

    def key(self) -> Hashable:
        return "solution", super().key()

    @cached_property
    def parts(self) -> Mapping[str, LessonStepView]:
        has_given = getattr(self.scenario, "immunized_people", ())
        titles = "Your doses" if has_given else "No doses", list(self.step.rivals.values())[-1]
        return {title: self.part(each) for title, each in zip(titles, self.scenarios(), strict=True)}

    def scenarios(self) -> list[Scenario]:
        return [self.scenario, self.step.scenario(**self.step.cases.get(list(self.step.rivals)[-1], {}))]

    def charts(self) -> list[Chart]:
        return [part.chart() for part in self.parts.values()]

    def titles(self) -> list[str]:
        return [f"{title}: {percent(part.result.summary()['final_size'])}" for title, part in self.parts.items()]

    def sentence(self) -> str:
        return "The share that is reached on average:"
