"""The file that a student hands in. `browser/hand_in.js` draws its pictures and saves it, so no server keeps it."""

from collections.abc import Sequence
from contextlib import suppress
from time import time
from typing import NamedTuple
from urllib.parse import urlencode

import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v2 import component

from epiexp import browser
from epiexp.charts.paper import Size, for_paper
from epiexp.charts.style import as_figure, is_hidden
from epiexp.core.errors import InputError
from epiexp.core.progress import partial_progress
from epiexp.lessons.recap import Finding
from epiexp.lessons.screen import ANSWER, TRY, LessonScreen
from epiexp.lessons.work import CHANGES
from epiexp.pictures.figures import curves_figure, network_figure
from epiexp.pictures.making import Simulator, simulate_parts
from epiexp.pictures.options import OnScreen
from epiexp.site.html import render
from epiexp.ui.classroom.member import NO_CLASS
from epiexp.ui.controls.embedding import page_address
from epiexp.ui.controls.settings import note_control
from epiexp.ui.frame.display import progress_bar
from epiexp.ui.hosting.simulations import Budget, ServerSimulator
from epiexp.ui.pages.lessons import student_work
from epiexp.ui.pages.lessons.attempt import Attempt

CURVES, LARGE = Size("", 642, 280, 13), Size("", 830, 630, 16)
"""The pictures' sizes, which all print 17 cm wide. A network's dots are sized for the larger one."""
_ASKED = "asked for the file"


class PrintedPicture(NamedTuple):
    """A step's picture in the file."""

    is_own: bool
    changed: str
    """The settings that differ from the step's start."""
    sentence: str
    chart: str
    """A Plotly figure as JSON, or nothing if it would have been too much work."""
    link: str | None


def hand_in_button(attempt: Attempt, findings: Sequence[Finding]) -> None:
    st.button("Download the file to hand in", icon=":material/download:", on_click=_ask)
    student_work.afresh_button(attempt)
    if st.session_state.get(_ASKED):
        try:
            data = _contents(attempt, findings)
        except InputError:
            del st.session_state[_ASKED]
            raise
        # Streamlit loads Plotly only for its own charts, so the page gets an empty, hidden one.
        st.plotly_chart(go.Figure(go.Scatter(), layout={"template": {}}), key="plotly", alt="Empty", theme=None)
        mount = component(
            "epiexp_hand_in", html='<div role="status"></div>', js=browser.script("hand_in.js"), isolate_styles=False
        )
        mount(key="file", data=data | {"asked_at": st.session_state[_ASKED]})
        del st.session_state[_ASKED]


def _ask() -> None:
    note_control()
    st.session_state[_ASKED] = time()  # Unlike a button's value, this outlasts a rerun that is cut short.


def _contents(attempt: Attempt, findings: Sequence[Finding]) -> dict[str, object]:
    """Write the file but for its name, date and images, and the charts from which the browser draws those."""
    lesson, budget, pictures = attempt.screen.lesson, Budget(), {}
    with progress_bar("Making the pictures…") as progress:
        for at, number in enumerate(lesson.numbered):
            if not attempt.waits_for_teacher(number):
                simulator = ServerSimulator(partial_progress(progress, range(at, at + 1), len(lesson.numbered)))
                pictures[number] = _picture(attempt, _screen_to_print(attempt, number), simulator, budget)
    html = render(
        "hand_in.html",
        lesson=lesson,
        findings=findings,
        predictions={number: student_work.prediction(attempt, number) for number in lesson.numbered},
        answers={number: student_work.answer(attempt, number) for number in lesson.numbered},
        is_late=student_work.work_of(attempt).is_late,
        pictures=pictures,
        in_class=bool(attempt.member),
    )
    charts = [each.chart for each in pictures.values() if each.chart]
    return {"html": html.decode(), "charts": charts, "lesson": attempt.lesson_name}


def _screen_to_print(attempt: Attempt, number: int) -> LessonScreen:
    """The student's last try of a step or, if they made none that can be shown, its answer."""
    lesson = attempt.screen.lesson
    if changes := student_work.work_of(attempt).of(CHANGES, number):
        with suppress(InputError):  # The try may have been refused, or the lesson corrected since.
            (tried := LessonScreen(lesson, number, TRY, changes)).spec()
            return tried
    return LessonScreen(lesson, number, ANSWER)


def _picture(attempt: Attempt, screen: LessonScreen, simulator: Simulator, budget: Budget) -> PrintedPicture:
    spec, sentence, chart = screen.spec(), "", ""
    if budget.affords(spec.cost()):
        parts = simulate_parts(spec, simulator)
        sentence, panels = spec.view.sentence(parts), spec.view.panels
        is_network = panels == "network" or (screen.step.doses > 0 and panels == "both")
        if screen.shows_the_solution:
            sentence += f" {', and '.join(spec.view.charts(parts))}." + " The picture shows the second." * is_network
        if is_network:
            drawn = network_figure(spec, simulator, OnScreen(), list(parts)[-1])
        else:
            drawn = curves_figure(spec, simulator, OnScreen())
        shown = drawn | {"data": [trace for trace in drawn["data"] if not is_hidden(trace)]}
        chart = for_paper(as_figure(shown), LARGE if is_network or len(parts) > 1 else CURVES).to_json()
    changed = screen.state().partition("]")[2].strip()  # A badge stands before them.
    return PrintedPicture(screen.name == TRY, changed, sentence, chart, _link(attempt, screen))


def _link(attempt: Attempt, screen: LessonScreen) -> str | None:
    """The address of a screen, outside any class. A lesson that was opened from a file may have none."""
    place = {"step": screen.number, "changes": screen.written_changes, "shown_run": None}
    query = attempt.settings.with_values(NO_CLASS | place).query_to_share()
    if screen.lesson.by_visitor and "text" not in query:
        return None
    return f"{page_address()}?{urlencode(query | ({'reached': ANSWER} if screen.answered else {}), safe=',:')}"
