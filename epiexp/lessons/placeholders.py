"""The numbers that a teacher can put into a step's text, each as a placeholder with a fitting format."""

from collections.abc import Mapping

from epiexp.core.scenario import Scenario
from epiexp.lessons.case_numbers import fill_in
from epiexp.lessons.step import START, Step
from epiexp.models.result import Result


def placeholders(step: Step, results: Mapping[str, Result[Scenario]]) -> dict[str, str]:
    """Label the placeholder of each number of each case, as in "Peak, before: 43%". The main numbers come first."""
    summaries = {case: step.summary_of(result) for case, result in results.items() if case.isidentifier()}
    metrics = {case: results[case].metrics_of(vars(results[case].scenario)) for case in summaries}
    names = {step.shown_case: "after"} | {START: "before" if step.shown_case != START else "as it opens"}
    labels = {}
    for key in dict.fromkeys(key for each in metrics.values() for key in each):
        for case, summary in summaries.items():
            if (metric := metrics[case].get(key)) and key in summary:
                placeholder = f"{{{case}.{key}:{_format_for(summary[key], is_share=metric.share)}}}"
                labels[placeholder] = f"{metric.label}, {names.get(case, case)}: {fill_in(placeholder, summaries)}"
    return labels


def _format_for(number: float, *, is_share: bool) -> str:
    if is_share:
        return ".1%" if 0 < number < 0.02 or 0.99 < number < 1 else ".0%"
    return ",.0f" if abs(number) >= 10 or float(number).is_integer() else ".1f" if abs(number) >= 2 else ".2f"
