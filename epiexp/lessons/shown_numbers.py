"""The numbers that a case's picture shows. Unlike a summary's, they follow the chart's subject and its unit of time."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np

from epiexp.core.progress import no_progress
from epiexp.core.scenario import Scenario
from epiexp.lessons.case_numbers import SHOWN
from epiexp.models.catalogue import model_of
from epiexp.models.networked.scenario import TimedScenario
from epiexp.models.result import HeadlineMetric, Result

TIME = f"{SHOWN}time"


def shown_numbers(
    result: Result[Scenario], shown_run: int | None, options: Mapping[str, object]
) -> dict[str, HeadlineMetric]:
    """Return the numbers by their names in a placeholder. Those with no title would make no sense in a list."""
    scenario, model, run = result.scenario, model_of(result.scenario), result.run_index(shown_run)
    result = result.ready_for(options, no_progress).without_baseline()
    options = {**options, "shown_run": run + 1} if "shown_run" in scenario.chart_parameters else options
    metrics = model.headline_metrics(result, **options)
    numbers = {
        SHOWN + _as_name(name): each._replace(title="" if each.on_request else each.title or name)
        for name, each in metrics.items()
    }
    step = result.step_told_of(run, options)
    if step is None and "peak_step" in (by_run := result.by_run()):
        step = int(np.asarray(by_run["peak_step"])[run])
    if step is not None and isinstance(scenario, TimedScenario):
        unit, time = (moment := scenario.moment(step)).rsplit(" ", 1)
        is_named = re.search(rf"{re.escape(moment)}\b", model.sentence(result, **options))
        title = f"{unit.capitalize()} {'of the peak' if 'Peak' in metrics else 'in the sentence'}" if is_named else ""
        numbers[TIME] = HeadlineMetric(float(time), "{:g}".format, "", title=title)
    return numbers


def _as_name(label: str) -> str:
    return "_".join(re.findall(r"\w+", unicodedata.normalize("NFKC", label).casefold()))
