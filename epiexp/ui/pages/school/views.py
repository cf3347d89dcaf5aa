"""The school page's views, one function for each."""

import dataclasses

import numpy as np
import streamlit as st

from epiexp.charts.style import band_caption
from epiexp.core.parameters import Choice, Number
from epiexp.core.scenario import ParameterGroup
from epiexp.core.units import percent
from epiexp.models.school import animations, plots
from epiexp.models.school.community import GRADES
from epiexp.models.school.result import SchoolResult
from epiexp.models.school.scenario import ETA_STEPS, STRATEGIES, School
from epiexp.models.school.strategies import StrategyRank, rank
from epiexp.pictures.views import View
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.widgets import controls, numbered_control
from epiexp.ui.frame import display
from epiexp.ui.model_page.state import PageState
from epiexp.ui.stage.stage import below_stage

FALLBACK_COVERAGE, MIN_RUNS_TO_RANK = 0.1, 10


class ClassroomChoice(ParameterGroup):
    """The grade and the class that the classroom view shows."""

    grade: str = Choice("K4", {name: name for name in GRADES}, label="Grade", help="The grade to look into.").field()
    room: int = Number(1, 1, 12, label="Class", help="Which of the grade's classes to look into.").field()


class SchoolPageState(PageState[School, SchoolResult]):
    """The school page's state. Its views by age and by grade are options of the main chart."""

    @classmethod
    def as_shown(cls, settings: Settings) -> Settings:
        view = settings.view
        only_curves = {} if view == "curves" else {"states": False}
        return settings.with_values(
            {"ages": view not in ("curves", "grades"), "grades": view == "grades"} | only_curves
        )


def curves(page: SchoolPageState) -> None:
    caption = page.stage(View()).caption
    with below_stage(), st.container(horizontal=True, vertical_alignment="center"):
        st.caption(caption)
        controls(page.settings, "states")


def floor_plan(page: SchoolPageState) -> None:
    page.stage(View(panels="network"))


def classroom(page: SchoolPageState) -> None:
    settings, classes = page.settings, page.scenario.classes_per_grade
    chosen = settings.of(ClassroomChoice)
    with st.container(horizontal=True, wrap=False):
        controls(settings, "grade")
        numbered_control(settings, "room", classes)
    room = GRADES.index(chosen.grade) * classes + min(chosen.room, classes) - 1
    page.stage(View(panels="network", animator=(animations.classroom, room)))


def class_network(page: SchoolPageState) -> None:
    page.stage(View(panels="network", animator=(animations.class_network,)))


def against_immunity(page: SchoolPageState) -> None:
    runs = min(page.runs, 10)
    scenarios = [dataclasses.replace(page.scenario, natural_immunity=eta) for eta in ETA_STEPS]
    results = dict(zip(ETA_STEPS, page.variants(scenarios, runs), strict=True))
    examples = [f"{results[eta].per_ten_weeks[:, :-1].mean():.2f} at η = {eta:g}" for eta in (0, 0.25, 0.5)]
    page.finding = f"With the same natural immunity η for all, a pupil's colds in ten weeks are {', '.join(examples)}."
    display.show(plots.against_immunity(results), page.finding, "immunity-chart")
    st.caption(band_caption(runs))


def whom_to_immunize(page: SchoolPageState) -> None:
    runs = max(page.runs, MIN_RUNS_TO_RANK)
    school = dataclasses.replace(page.scenario, immunized=page.scenario.immunized or FALLBACK_COVERAGE)
    trials = [dataclasses.replace(school, immunization=name) for name in STRATEGIES]
    unprotected, *results = page.variants([dataclasses.replace(school, immunized=0), *trials], runs)
    ranks = rank(unprotected, dict(zip(STRATEGIES, results, strict=True)))
    verdict = page.finding = _ranking_sentence(ranks, runs)
    trial = "" if page.scenario.immunized else " That is a trial value, while the slider is at 0."
    st.markdown(
        f"Each strategy has {school.doses:,} doses, for {percent(school.immunized)} of the "
        f"school.{trial} With no doses there are {unprotected.totals.mean():,.0f} colds."
    )
    display.show(plots.ranking(ranks), verdict, "ranking-chart")
    st.caption(
        f"Means and 95% intervals of {runs} runs, each paired with the same run without doses. "
        f"{_coverage_sentence(school)} Doses left over go to others at random."
    )


def _ranking_sentence(ranks: list[StrategyRank], runs: int) -> str:
    best, *tied = (STRATEGIES[each.strategy] for each in ranks if each.tied_with_best)
    if len(tied) == len(ranks) - 1:
        return f"The strategies can't be told apart in {runs} runs."
    if tied:
        return f"“{best}” leads, but in {runs} runs it can't be told apart from “{'” or “'.join(tied)}”."
    return f"“{best}” averts the most."


def _coverage_sentence(school: School) -> str:
    sizes = np.bincount(school.roster.group)
    teachers = f"The doses cover {percent(min(school.doses / sizes[-1], 1))} of the teachers"
    if not school.immunized_grades:
        return f"{teachers}; no grade is chosen."
    chosen = min(school.doses / sizes[0] / len(school.immunized_grades), 1)
    return f"{teachers}, or {percent(chosen)} of the chosen grades ({', '.join(school.immunized_grades)})."
