"""The outcomes that are one line over time: the people in a state, and the new cases."""

from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from epiexp.charts import style
from epiexp.charts.style import Chart, Style, Trace, axis, line
from epiexp.charts.y_axis import SHARE_TOPS, fitted
from epiexp.core.arrays import Array
from epiexp.core.caching import cached_property
from epiexp.core.units import format_duration, percent, three_digits, time_as_text
from epiexp.models.networked.chart_options import NEW_CASES
from epiexp.models.networked.course import CourseResult, Series
from epiexp.models.networked.outbreaks import steps_above
from epiexp.models.networked.outcomes.base import Metrics, Outcome
from epiexp.models.networked.scenario import TimedScenario
from epiexp.models.result import HeadlineMetric

CAPACITY = Style("Capacity", style.GREY, "longdash")


def baseline_label(interventions: str) -> str:
    return "Without either" if " and " in interventions else f"No {interventions}"


def baseline_line(steps: Array, values: Array, look: Style, interventions: str, *, has_rivals: bool) -> Trace:
    """Draw a bold line as it would be without the interventions."""
    label = baseline_label(interventions)
    name = f"{look.label}, {label.lower()}" if has_rivals else label
    return line(steps, values, Style(label, style.translucent(look.color, 0.6)), 1.5, name=name)


def steps_added_up(scenario: TimedScenario) -> int:
    """The steps whose new cases are one point. They are several if the axis has days, and a step is a part of one."""
    return max(round(1 / scenario.step_length), 1) if scenario.time_fields else 1


class _Curve(Outcome):
    """An outcome that is one line, beside the same line without the interventions."""

    first_step = 0

    @abstractmethod
    def values(self, result: CourseResult[TimedScenario]) -> list[tuple[Array, Style]]:
        """Each line's values, of shape (runs, steps + 1), with its style."""

    def lines(self) -> list[Trace]:
        traces = []
        if found := self.result.baseline_and_name():
            steps, before = self.scenario.all_steps[self.first_step :], self.values(found[0])
            for values, look in before:
                means = values[self.drawn_runs, self.first_step :].mean(axis=0)
                traces.append(baseline_line(steps, means, look, found[1], has_rivals=len(before) > 1))
        return traces + [trace for each in self.values(self.result) for trace in self.bold_line(*each, self.first_step)]

    def without_interventions(self, measure: Callable[[Array], str]) -> str:
        """Say what a number of the shown run would be without the interventions, if it would differ."""
        cost = self.result.cost_in_words([self.run])
        if not (found := self.result.baseline_and_name()):
            return cost
        now, before = (measure(self.values(each)[0][0][self.run]) for each in (self.result, found[0]))
        return ("" if now == before else f" Without the {found[1]}, it would be {before}.") + cost

    def caption(self) -> str:
        found = self.result.baseline_and_name()
        return super().caption() + (f" The thin line is the same run without the {found[1]}." if found else "")


class InState(_Curve):
    """The people in one state, or those who are ill."""

    @cached_property
    def series(self) -> Series:
        return self.result.series(self.name)[0]

    def values(self, result: CourseResult[TimedScenario]) -> list[tuple[Array, Style]]:
        return [(each.counts / self.scenario.population, each.look) for each in result.series(self.name)]

    @property
    def is_about_deaths(self) -> bool:
        return self.series.look.label in (each.look.label for each in self.result.dead_series)

    def deaths_line(self) -> list[Trace]:
        """Keep deaths in sight, unless they would dwarf what the chart is about."""
        return [
            line(self.scenario.all_steps, counts[self.drawn_runs].mean(axis=0) / self.scenario.population, look, 2)
            for look, counts, *_ in ([] if self.is_about_deaths else self.result.dead_series[:1])
            if counts.max() <= 3 * self.series.counts.max()
        ]

    def capacity_lines(self) -> list[Trace]:
        """Draw the capacity if the words speak of it, with those whom it counts if they are not the bold line."""
        if self.series.capacity:
            return [self.level_line(self.series.capacity, CAPACITY)]
        look, counts, _, _, capacity = self.result.cared_for
        if not capacity or not self.result.is_about_the_ill(self.name):
            return []
        shares = counts[self.drawn_runs].mean(axis=0) / self.scenario.population
        level = self.level_line(capacity, CAPACITY) | {"name": f"Capacity for {look.label}"}
        return [level, line(self.scenario.all_steps, shares, look, 2)]

    def chart(self) -> Chart:
        traces = [*self.capacity_lines(), *self.deaths_line(), *self.lines()]
        # An outbreak that never grows must not fill the chart.
        least = min(3 * self.series.counts[:, 0].max() / self.scenario.population, 1)
        tops = tuple(top for top in SHARE_TOPS if top >= least)
        return fitted(self.over_time(traces, style.share_axis(f"Share of {self.scenario.people}")), tops)

    @property
    def has_peak(self) -> bool:
        """Whether the shown run rises and then falls."""
        counts = self.series.counts[self.run]
        return bool(counts.max() > max(counts[0], counts[-1]))

    @property
    def step(self) -> int:
        return int(self.series.counts[self.run].argmax()) if self.has_peak else self.scenario.steps

    def sentence(self) -> str:
        scenario, counts = self.scenario, self.series.counts[self.run]
        if not counts.any():
            story = f"In this run, no {scenario.people} {self.series.are}."
            return story + self.without_interventions(lambda shares: f"{percent(shares.max())} at the peak")
        step = self.step
        share = f"{percent(counts[step] / scenario.population)} of {scenario.people} {self.series.are}"
        story = (
            f"At the peak, {scenario.at(step)}, {share}." if self.has_peak else f"By {scenario.moment(step)}, {share}."
        )
        story += self.without_interventions(lambda shares: percent(shares.max() if self.has_peak else shares[-1]))
        if self.series.capacity and not self.result.baseline_and_name():
            over = format_duration(self.over_capacity[self.run], scenario.step_unit)
            story += f" It is over capacity for {over}." if self.over_capacity[self.run] else " It stays in capacity."
        return story

    @property
    def over_capacity(self) -> Array:
        return steps_above(self.series.counts, self.series.capacity, self.scenario) * self.scenario.step_length

    def metrics(self) -> Metrics:
        scenario, (_, counts, are, ever, capacity) = self.scenario, self.series

        def share(people: Array, meaning: str) -> HeadlineMetric:
            shares = people / scenario.population
            return HeadlineMetric(float(shares[self.run]), percent, f"{meaning} {self.mean(shares, percent)}")

        at_end = f"who {are} {scenario.at(scenario.steps)}."
        if self.has_peak:
            metrics = {
                "Peak": share(counts.max(axis=1), f"The largest share who {are} at once."),
                "At some time": share(ever, f"The share who {are} at any step."),
            }
        else:
            people = HeadlineMetric(int(counts[self.run, -1]), three_digits, f"The number {at_end}")
            metrics = {"At the end": share(counts[:, -1], f"The share {at_end}"), scenario.people.title(): people}
        if capacity:
            units, over = f"{scenario.step_unit}s", self.over_capacity
            meaning = f"For how many {units} over {percent(capacity)} {are}. {self.mean(over, three_digits)}"
            metrics[f"{units.title()} over capacity"] = HeadlineMetric(float(over[self.run]), time_as_text, meaning)
        return metrics if self.is_about_deaths else {**metrics, **self.result.deaths(self.run)}


class NewCases(_Curve):
    """The cases that begin at each step, without the first cases."""

    first_step = 1
    smallest = 1.0

    @property
    def label(self) -> str:
        return self.scenario.outcomes(vars(self.scenario))[NEW_CASES]

    @property
    def window(self) -> int:
        return steps_added_up(self.scenario)

    @property
    def unit(self) -> str:
        return self.scenario.step_unit if self.window > 1 else self.scenario.unit

    def per_unit(self, result: CourseResult[TimedScenario]) -> Array:
        """The new cases in the window up to each step. Shape (runs, steps + 1)."""
        totals = result.later_cases.cumsum(axis=1)
        totals[:, self.window :] -= totals[:, : -self.window].copy()
        return totals if self.window == 1 else np.rint(totals / (self.window * self.scenario.step_length)).astype(int)

    def values(self, result: CourseResult[TimedScenario]) -> list[tuple[Array, Style]]:
        return [(self.per_unit(result), style.INFECTED._replace(label=self.label))]

    def chart(self) -> Chart:
        title = f"{self.scenario.people.title()} per {self.unit}"
        return fitted(self.over_time(self.lines(), axis(title, range=[0, 1.02], hoverformat=",.4~r")))

    @property
    def step(self) -> int:
        return int(self.per_unit(self.result)[self.run].argmax())

    def sentence(self) -> str:
        scenario, cases = self.scenario, self.per_unit(self.result)[self.run]
        story = f"It spreads fastest {scenario.at(self.step)}, when it reaches {cases.max():,} more in one {self.unit}."
        story = story if cases.any() else "In this run, it reaches nobody after the start."
        return story + self.without_interventions(lambda cases: f"{cases.max():,} at most")

    def metrics(self) -> Metrics:
        scenario, most, sizes = self.scenario, self.per_unit(self.result).max(axis=1), self.result.final_sizes
        in_a_step = f"The most who are newly reached in one {self.unit}. {self.mean(most, three_digits)}"
        in_all = f"The share who have been reached by {scenario.moment(scenario.steps)}. {self.mean(sizes, percent)}"
        return {
            f"Most in one {self.unit}": HeadlineMetric(int(most[self.run]), three_digits, in_a_step),
            "In all": HeadlineMetric(
                float(sizes[self.run]), percent, in_all, self.result.summary_of([self.run]).unfinished
            ),
            **self.result.deaths(self.run),
        }
