"""The school page's views, and the sentence above them."""

import dataclasses

import numpy as np
import streamlit as st

from epiexp.figures import school as figures
from epiexp.figures import school_scenes as scenes
from epiexp.figures.style import BAND, band_caption, percent
from epiexp.models.school.community import GRADES
from epiexp.models.school.result import SchoolResult
from epiexp.models.school.scenario import ETA_STEPS, STRATEGIES, School
from epiexp.models.school.strategies import Standing, rank
from epiexp.parameters import Choice, Number
from epiexp.ui import display
from epiexp.ui.controls import controls, numbered_control
from epiexp.ui.player import play
from epiexp.ui.running import replaying
from epiexp.ui.visit import Visit

OPTIONS = {
    "grade": Choice("K4", dict(zip(GRADES, GRADES, strict=True)), label="Grade", help="The grade to look into."),
    "room": Number(1, 1, 12, label="Class", help="Which of the grade's classes to look into."),
}
TRIAL_COVERAGE, FEWEST_RUNS_TO_RANK = 0.1, 10


def sentence(result: SchoolResult) -> str:
    means, days = result._per_person.mean(axis=0), result.scenario.steps
    if not means.any():
        return f"In {days} days, nobody catches a cold from anybody."
    return (
        f"In {days} days a pupil catches {result.summary()['infections_per_pupil']:.2f} colds on average: "
        f"{means[0]:.2f} in the youngest grade, {means[len(GRADES) - 1]:.2f} in the oldest."
    )


def headline(visit: Visit[SchoolResult]) -> str:
    return sentence(visit.result)


def key_figures(result: SchoolResult) -> display.Measures:
    summary, people = result.summary(), result.scenario._roll.people
    each, whole = "{:.2f}".format, "{:,.0f}".format
    return {
        "Colds per pupil": (summary["infections_per_pupil"], each, "Both colds over the whole run, on average."),
        "Per teacher": (summary["infections_per_teacher"], each, "The same for teachers."),
        "Colds in all": (summary["infections"], whole, f"Among {people:,} people, without the first cases."),
        "Most at once": (summary["peak_cases"], whole, "Colds on the worst day. One person can have both."),
    }


def curves(visit: Visit[SchoolResult]) -> None:
    result = visit.result
    display.main_chart(visit, sentence(result), key_figures)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(band_caption(result.runs))
        controls(visit.settings, "states")


def floor_plan(visit: Visit[SchoolResult]) -> None:
    play(replaying(scenes.floor_plan, visit.result), "floor-plan")


def classroom(visit: Visit[SchoolResult]) -> None:
    settings, classes = visit.settings, visit.scenario.classes_per_grade
    room = min(settings.room, classes)
    with st.container(horizontal=True):
        controls(settings, "grade")
        numbered_control(settings, "room", classes)
    play(replaying(scenes.classroom, visit.result, GRADES.index(settings.grade) * classes + room - 1), "classroom")


def class_network(visit: Visit[SchoolResult]) -> None:
    play(replaying(scenes.class_network, visit.result), "class-network")


def by_grade(visit: Visit[SchoolResult]) -> None:
    result = visit.result
    means = result._per_ten_weeks.mean(axis=0)
    alt = ", ".join(f"{name} {mean:.1f}" for name, mean in zip([*GRADES, "teachers"], means, strict=True))
    display.show(figures.by_grade(result), f"Colds per person per ten weeks: {alt}.", "grades-chart")
    spread = f"Bars are means of {result.runs} runs; whiskers hold the middle {BAND[1] - BAND[0]}% of them."
    st.caption(
        f"The paper's measure. {spread if result.runs > 1 else 'Bars show a single run.'} K4 and K5 are the "
        "kindergarten years, and staff are all the teachers."
    )


def against_immunity(visit: Visit[SchoolResult]) -> None:
    runs = min(visit.settings.runs, 10)
    scenarios = [dataclasses.replace(visit.scenario, natural_immunity=eta) for eta in ETA_STEPS]
    results = dict(zip(ETA_STEPS, visit.variants(scenarios, runs), strict=True))
    at = [f"{results[eta]._per_ten_weeks[:, :-1].mean():.2f} at η = {eta:g}" for eta in (0, 0.25, 0.5)]
    words = f"With the same natural immunity for everyone, colds per pupil per ten weeks are {', '.join(at)}."
    display.show(figures.against_immunity(results), words, "immunity-chart")
    st.caption(f"{words} {band_caption(runs)}")


def whom_to_immunize(visit: Visit[SchoolResult]) -> None:
    settings, runs = visit.settings, max(visit.settings.runs, FEWEST_RUNS_TO_RANK)
    school = dataclasses.replace(visit.scenario, immunized=settings.immunized or TRIAL_COVERAGE)
    trials = [dataclasses.replace(school, immunization=name) for name in STRATEGIES]
    unprotected, *results = visit.variants([dataclasses.replace(school, immunized=0), *trials], runs)
    standings = rank(unprotected, dict(zip(STRATEGIES, results, strict=True)))
    verdict = _verdict(standings, runs)
    trial = "" if settings.immunized else " That is a trial value, while the slider is at 0."
    st.markdown(
        f"**{verdict}** Each strategy has {school._doses:,} doses, for {percent(school.immunized)} of the "
        f"school.{trial} With no doses there are {unprotected._totals.mean():,.0f} colds."
    )
    display.show(figures.ranking(standings), verdict, "ranking-chart")
    st.caption(
        f"Means and 95% intervals of {runs} runs, each paired with the same run without doses. "
        f"{_coverage(school)} Doses left over go to others at random."
    )


def _verdict(standings: list[Standing], runs: int) -> str:
    best, *level = (STRATEGIES[each.strategy] for each in standings if each.level_with_best)
    if len(level) == len(standings) - 1:
        return f"The strategies can't be told apart in {runs} runs."
    if level:
        return f"“{best}” leads, but in {runs} runs it can't be told apart from “{'” or “'.join(level)}”."
    return f"“{best}” averts the most."


def _coverage(school: School) -> str:
    sizes = np.bincount(school._roll.group)
    teachers = f"The doses cover {percent(min(school._doses / sizes[-1], 1))} of the teachers"
    if not school.immunized_grades:
        return f"{teachers}; no grade is chosen."
    chosen = min(school._doses / sizes[0] / len(school.immunized_grades), 1)
    return f"{teachers}, or {percent(chosen)} of the chosen grades ({', '.join(school.immunized_grades)})."
