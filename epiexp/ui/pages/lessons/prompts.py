"""What a step says to the student beside its picture, and takes from them."""

from typing import cast

import streamlit as st

from epiexp.analysis.recipes import Recipe
from epiexp.core.scenario import SEED
from epiexp.lessons.screen import ANSWER, PREDICT, TRY, LessonScreen, summaries_of, uncapitalized
from epiexp.models.investors.result import InvestorsResult
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.text import as_markdown, escape_markdown
from epiexp.ui.frame.display import progress_bar
from epiexp.ui.hosting.simulations import ServerSimulator, refuse_if_long
from epiexp.ui.pages.lessons import doses, teaching
from epiexp.ui.pages.lessons.attempt import Attempt


def lead(attempt: Attempt, screen: LessonScreen) -> None:
    """Draw the words above the choices and the controls: the call to predict, the task, or the answer."""
    {PREDICT: _ask, TRY: _task, ANSWER: _answer}[screen.name](attempt, screen)


def choices(attempt: Attempt, screen: LessonScreen) -> None:
    step, settings, guess = screen.step, attempt.settings, attempt.guess(screen.number)
    if attempt.member:
        is_listed = screen.name != TRY or attempt.is_teacher  # A phone needs the room for the controls.
        teaching.class_ballot(attempt, step.choices if is_listed else (), step.answer if screen.answered else None)
    elif screen.name == PREDICT:

        def choose(choice: str | None) -> None:
            settings.change(step=screen.number, guess=step.choices.index(str(choice)) + 1)

        state = bind_widget(settings, f"guess-{attempt.lesson_name}-{screen.number}", guess, choose)
        index = step.choices.index(guess) if guess else None
        st.radio(
            "Your prediction", step.choices, index, as_markdown, label_visibility="collapsed", width="stretch", **state
        )


def _ask(attempt: Attempt, screen: LessonScreen) -> None:
    st.markdown("**What do you predict?**")


def _task(attempt: Attempt, screen: LessonScreen) -> None:
    guess = attempt.guess(screen.number)
    said = f" *You said: {uncapitalized(guess)}.*" if guess else ""
    st.markdown(as_markdown(f"**Try.** {screen.step.task}{said}"))


def _answer(attempt: Attempt, screen: LessonScreen) -> None:
    step, cases = screen.step, screen.cases()
    refuse_if_long(*(Recipe(each, step.run_count, SEED.default) for each in cases.values()))
    with progress_bar() as progress:
        simulated = ServerSimulator(progress).simulate_all(list(cases.values()), step.run_count, SEED.default)
    results = dict(zip(cases, simulated, strict=True))
    st.markdown(as_markdown(screen.explanation(results, attempt.guess(screen.number))))
    if step.doses:
        doses.comparison(attempt, cast(dict[str, InvestorsResult], results))
    for claim in step.false_claims(summaries_of(results)):
        st.warning(escape_markdown(f"The simulation does not bear out this lesson's claim {claim}"))
