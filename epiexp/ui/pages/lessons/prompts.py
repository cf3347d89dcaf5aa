"""What a step says to the student beside its picture, and takes from them."""

from typing import cast

import streamlit as st

from epiexp.analysis.recipes import Recipe
from epiexp.lessons.screen import ANSWER, PREDICT, TRY, LessonScreen, with_full_stop
from epiexp.lessons.work import FIXED, box_of
from epiexp.models.investors.result import InvestorsResult
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.text import as_markdown, escape_markdown
from epiexp.ui.frame.display import progress_bar
from epiexp.ui.hosting.simulations import ServerSimulator, refuse_if_long
from epiexp.ui.pages.lessons import doses, student_work, teaching
from epiexp.ui.pages.lessons.attempt import Attempt


def lead(attempt: Attempt, screen: LessonScreen) -> None:
    """Draw the words above the choices and the controls: the call to predict, the task, or the answer."""
    {PREDICT: _ask, TRY: _task, ANSWER: _answer}[screen.name](attempt, screen)


def choices(attempt: Attempt, screen: LessonScreen) -> None:
    """Draw the choices, a class's ballot, or the box to type in."""
    step, is_fixed = screen.step, student_work.is_fixed(attempt, screen.number)
    student_work.keep_work(attempt, box_of(screen))
    if attempt.member:
        is_listed = screen.name != TRY or attempt.is_teacher  # A phone needs the room for the controls.
        answer = step.answer if screen.answered and step.choices else None
        teaching.class_ballot(attempt, step.choices if is_listed else (), answer)
    elif screen.name == PREDICT and step.choices:
        _radio(attempt, screen, is_fixed=is_fixed)
    if screen.name == PREDICT and is_fixed and not attempt.is_teacher and not (attempt.member and step.choices):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.caption(FIXED, width="content")
            student_work.afresh_button(attempt)


def _radio(attempt: Attempt, screen: LessonScreen, *, is_fixed: bool) -> None:
    options, guess = screen.step.choices, student_work.prediction(attempt, screen.number)

    def choose(choice: str | None) -> None:
        attempt.settings.change(step=screen.number, guess=options.index(str(choice)) + 1)

    state = bind_widget(attempt.settings, f"guess-{attempt.lesson_name}-{screen.number}", guess, choose)
    st.radio(
        "Your prediction", options, options.index(guess) if guess else None, as_markdown,
        disabled=is_fixed, label_visibility="collapsed", width="stretch", **state,
    )  # fmt: skip


def _ask(attempt: Attempt, screen: LessonScreen) -> None:
    is_typed_elsewhere = attempt.is_teacher and not screen.step.choices
    st.markdown("**What do you predict?**" + " Type it on your own screen. There is no vote." * is_typed_elsewhere)


def _task(attempt: Attempt, screen: LessonScreen) -> None:
    guess = screen.step.choices and student_work.prediction(attempt, screen.number)
    said = f" *You said: {with_full_stop(guess)}*" if guess else ""
    st.markdown(as_markdown(f"**Try.** {screen.step.task}{said}"))


def _answer(attempt: Attempt, screen: LessonScreen) -> None:
    step, cases = screen.step, screen.cases()
    refuse_if_long(*(Recipe(each, step.run_count, step.seed) for each in cases.values()))
    with progress_bar() as progress:
        simulated = ServerSimulator(progress).simulate_all(list(cases.values()), step.run_count, step.seed)
    results = dict(zip(cases, simulated, strict=True))
    st.markdown(as_markdown(screen.explanation(results, student_work.answer(attempt, screen.number))))
    if step.doses:
        doses.comparison(attempt, cast(dict[str, InvestorsResult], results))
    for claim in step.false_claims(screen.summaries(results)):
        st.warning(escape_markdown(f"The simulation does not bear out this lesson's claim {claim}"))
