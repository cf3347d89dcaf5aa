"""A student's work in a lesson. Their browser keeps it, and the session has a copy while it lasts."""

from functools import partial

import streamlit as st
from streamlit.components.v2 import component

from epiexp import browser
from epiexp.lessons.screen import ANSWER, RECAP, TRY
from epiexp.lessons.step import CHOICE, Lesson
from epiexp.lessons.work import BEGUN, CHANGES, PREDICTION, TRIED, Box, Work, field_name, lesson_wording, marks_of
from epiexp.ui.controls.settings import note_control
from epiexp.ui.pages.lessons.attempt import Attempt, unless_left
from epiexp.ui.pages.lessons.position import LessonPosition, go_to, guesses_by_step

COMPONENT, COPY = "student-work", "student's work"
_NO_GAP = f".st-key-{COMPONENT}:has(.typed[hidden]) {{ display: none; }}"
StorageKey = tuple[str, str]
"""The name under which the browser keeps a lesson, and the digest of its wording."""


def work_of(attempt: Attempt) -> Work:
    """Return the session's copy, which is of the open lesson alone."""
    key = _storage_key(attempt)
    if st.session_state.get(COPY, ("",))[0] != key:
        # Where the browser keeps nothing, a reload still leaves the earlier steps' predictions in the URL.
        guesses = guesses_by_step(attempt.settings.of(LessonPosition)).items()
        earlier = {field_name(TRIED, step): str(guess) for step, guess in guesses if step < attempt.screen.number}
        st.session_state[COPY] = key, Work(earlier)
    work: Work = st.session_state[COPY][1]
    return work


def prediction(attempt: Attempt, number: int) -> str | None:
    """What the visitor predicted in a step. Going back cannot change a fixed choice, but a class's second vote can."""
    step, work = _lesson(attempt).numbered[number], work_of(attempt)
    if step.ask != CHOICE:
        return (work.of(PREDICTION, number) or "").strip() or None
    if attempt.member or not is_fixed(attempt, number):
        return attempt.guess(number)
    return dict(enumerate(step.choices, 1)).get(work.count(field_name(TRIED, number)))


def answer(attempt: Attempt, number: int) -> str | None:
    """What is judged in a step: the predicted choice, or the typed answer."""
    is_choice = _lesson(attempt).numbered[number].ask == CHOICE
    return prediction(attempt, number) if is_choice else work_of(attempt).answer(number) or None


def is_fixed(attempt: Attempt, number: int) -> bool:
    return work_of(attempt).of(TRIED, number) is not None


def keep_work(attempt: Attempt, box: Box | None) -> None:
    """Note what this screen fixes and what was tried on it, have the browser store that, and draw a box to type in."""
    if attempt.is_teacher:
        return
    screen, work, marks = attempt.screen, work_of(attempt), _marks(attempt)
    has_tried = screen.name == TRY and screen.written_changes
    latest = _votes(attempt) | ({field_name(CHANGES, screen.number): str(screen.written_changes)} if has_tried else {})
    work.fields = marks | work.fields | latest
    key = _storage_key(attempt)
    wording = lesson_wording(screen.lesson)
    data = {"lesson": key[0], "wording": wording, "known": work.fields, "marks": marks, "latest": latest, "box": box}
    html, css, js = (
        '<div class="typed" hidden></div>',
        browser.read("typed_box.css") + _NO_GAP,
        browser.script("work.js"),
    )
    mount = component("epiexp_work", html=html, css=css, js=js, isolate_styles=False)
    mount(key=COMPONENT, data=data, on_report_change=partial(_receive, key, work, screen.lesson))


def afresh_button(attempt: Attempt) -> None:
    key = f"afresh-{work_of(attempt).count(BEGUN)}"  # A new key closes it.
    with st.popover("Start afresh", type="tertiary", key=key, on_change=note_control):
        st.markdown("This deletes the name, predictions and answers that this browser keeps for this lesson.")
        st.button("Delete them, and start again", on_click=partial(_start_afresh, attempt))


def _marks(attempt: Attempt) -> dict[str, str]:
    """The fields that the open screen fixes. The recap shows every answer that a class does not hold back."""
    screen = attempt.screen
    marks: dict[str, str] = {}
    for number, step in screen.lesson.numbered.items():
        is_seen = not attempt.waits_for_teacher(number) if screen.name == RECAP else number == screen.number
        if is_seen:
            guess = prediction(attempt, number)
            choice = step.choices.index(guess) + 1 if guess in step.choices else 0
            marks |= marks_of(ANSWER if screen.name == RECAP else screen.name, number, choice)
    return marks


def _votes(attempt: Attempt) -> dict[str, str]:
    """The student's votes as fields, so that they outlast the class."""
    if not (member := attempt.member):
        return {}
    polls = {at.step: poll for at, poll in member.classroom.polls.copy().items() if at.lesson == attempt.lesson_name}
    votes = {step: poll.votes.get(str(member.voter)) for step, poll in polls.items()}
    return {field_name(TRIED, step): str(vote + 1) for step, vote in votes.items() if vote is not None}


def _storage_key(attempt: Attempt) -> StorageKey:
    return f"epiexp work {attempt.lesson_name}", lesson_wording(_lesson(attempt))["digest"]


def _lesson(attempt: Attempt) -> Lesson:
    return attempt.lessons[attempt.lesson_name]


def _receive(key: StorageKey, work: Work, lesson: Lesson) -> None:
    note_control()
    # A report from the last lesson, or from before a fresh start, may still be on its way.
    report = st.session_state.get(COMPONENT, {}).get("report")
    if isinstance(report, dict) and (report.get("lesson"), report.get("digest")) == key:
        received = Work.read(report.get("work"), lesson)
        if received.count(BEGUN) >= work.count(BEGUN):
            work.fields = received.fields


@unless_left
def _start_afresh(attempt: Attempt) -> None:
    work = work_of(attempt)
    work.fields = {BEGUN: str(work.count(BEGUN) + 1)}
    go_to(attempt.settings, attempt.lesson_name, min(_lesson(attempt).numbered))
    attempt.settings.change(guess=None, guesses=None)
