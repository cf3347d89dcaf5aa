"""Draw a lesson's recap."""

import streamlit as st

from epiexp.lessons.recap import Finding, findings
from epiexp.lessons.work import NAME_BOX
from epiexp.ui.controls.text import as_markdown
from epiexp.ui.hosting.simulations import Budget, ServerSimulator
from epiexp.ui.pages.lessons import student_work, teaching
from epiexp.ui.pages.lessons.attempt import Attempt
from epiexp.ui.pages.lessons.buttons import lesson_buttons
from epiexp.ui.pages.lessons.hand_in import hand_in_button

_BADGES = {True: ":green-badge[✓ {}]", False: ":orange-badge[✗ {}]", None: ":gray-badge[{}]"}


def recap_page(attempt: Attempt) -> None:
    """Draw what each step found, with what the visitor and their class had predicted, and offer a file to hand in."""
    lesson = attempt.screen.lesson
    st.title(as_markdown(f"{lesson.title}: recap"), anchor=False)
    found = findings(lesson, ServerSimulator(), Budget().affords)
    with st.container(key="recap"):
        for finding in found:
            if not attempt.waits_for_teacher(finding.number):
                with st.container(border=True, gap="xxsmall"):
                    _finding(attempt, finding)
    if not attempt.is_teacher:
        with st.container(horizontal=True, vertical_alignment="center", key="hand-in"):
            with st.container(width=280):
                student_work.keep_work(attempt, NAME_BOX)
            hand_in_button(attempt, found)
    teaching.class_ballot(attempt)
    lesson_buttons(attempt)


def _finding(attempt: Attempt, finding: Finding) -> None:
    st.markdown(as_markdown(f"**{finding.title}**"))
    if finding.sketch:
        st.image(finding.sketch, width="stretch", alt="A sketch of the answer's chart")
    st.markdown(as_markdown(finding.words))
    step, guess = attempt.screen.lesson.numbered[finding.number], student_work.prediction(attempt, finding.number)
    if step.choices and guess:
        st.markdown(as_markdown(f"{_BADGES[finding.is_right(guess)].format('You predicted')} {guess}"))
    elif not step.choices:
        answer = student_work.answer(attempt, finding.number)
        answered = "You answered" + " late" * student_work.work_of(attempt).is_late(finding.number)
        for label, typed in (("You predicted", guess), (answered, answer != guess and answer)):
            if typed:
                with st.container(horizontal=True, gap="xxsmall"):
                    st.markdown(_BADGES[finding.is_right(typed)].format(label), width="content")
                    st.text(typed)
    if (poll := attempt.poll(finding.number)) and poll.closed and poll.votes:
        share = poll.split()[poll.choices.index(step.answer)] / len(poll.votes)
        st.markdown(f":blue-badge[{share:.0%} of the class predicted it]")
