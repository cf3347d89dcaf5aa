"""The numbers that a teacher can put into a step's text, each as a placeholder with a fitting format."""

from collections.abc import Mapping
from typing import NamedTuple

from epiexp.core.scenario import Scenario
from epiexp.lessons.case_numbers import fill_in
from epiexp.lessons.shown_numbers import TIME, shown_numbers
from epiexp.lessons.step import START, Step
from epiexp.models.result import HeadlineMetric, Result

_FORMATS = (".0%", ".1%", ".2%", ".3%", ".4%", ",.0f", ".2f", "g", ".3g")
_OF_THE_ILL = ("peak_infected", "peak_step", "final_size", "steps_over_capacity", "steps_closed")
"""A picture has these in its own words and units, or else is about something else, and they would contradict it."""


class _Number(NamedTuple):
    label: str
    value: float
    format: str


def placeholders(step: Step, results: Mapping[str, Result[Scenario]]) -> dict[str, str]:
    """Label the placeholder of each number of each case, as in "Peak, before: 43%". The picture's own come first."""
    numbers = {case: _numbers(step, result) for case, result in results.items() if case.isidentifier()}
    names = {step.shown_case: "after"} | {START: "before" if step.shown_case != START else "as it opens"}
    labels = {}
    for key in dict.fromkeys(key for each in numbers.values() for key in each):
        for case, of_case in numbers.items():
            if number := of_case.get(key):
                placeholder = f"{{{case}.{key}:{number.format}}}"
                written = fill_in(placeholder, {case: {key: number.value}})
                labels[placeholder] = f"{number.label}, {names.get(case, case)}: {written}"
    return labels


def _numbers(step: Step, result: Result[Scenario]) -> dict[str, _Number]:
    is_one_of_several = step.view == "kinds"
    shown = {} if is_one_of_several else shown_numbers(result, step.shown_run, step.chart_options)
    numbers = {key: _Number(each.title, each.value, _format_of(each)) for key, each in shown.items() if each.title}
    are_means = step.means and step.run_count > 1
    remark = " (mean on the step's own network)" if is_one_of_several else " (mean of all runs)" * are_means
    summary, in_picture = step.summary_of(result), {each.value for each in numbers.values()} - {0, 1}
    for key, metric in result.metrics_of(vars(result.scenario)).items():
        is_told = summary[key] in in_picture or (key in _OF_THE_ILL and TIME in shown)
        if are_means or not is_told:
            numbers[key] = _Number(metric.label + remark, summary[key], _format_for(summary[key], metric.share))
    return numbers


def _format_of(metric: HeadlineMetric) -> str:
    """Find the format that writes a number as its page does."""
    written = metric.write(metric.value)
    return next((each for each in _FORMATS if format(metric.value, each) == written), ".3g")


def _format_for(number: float, is_share: bool) -> str:
    if is_share:
        return ".1%" if 0 < number < 0.02 or 0.99 < number < 1 else ".0%"
    return ",.0f" if abs(number) >= 10 or float(number).is_integer() else ".2g"
