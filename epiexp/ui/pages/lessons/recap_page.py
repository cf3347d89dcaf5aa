"""Draw a lesson's recap."""

import streamlit as st

from epiexp.lessons.recap import Finding, findings
from epiexp.ui.controls.text import as_markdown
from epiexp.ui.hosting.simulations import ServerSimulator
from epiexp.ui.pages.lessons import teaching
from epiexp.ui.pages.lessons.attempt import Attempt
from epiexp.ui.pages.lessons.buttons import lesson_buttons


def recap_page(attempt: Attempt) -> None:
    """Draw what each step found, with what the visitor and their class had predicted."""
    lesson = attempt.screen.lesson
    st.title(as_markdown(f"{lesson.title}: recap"), anchor=False)
    with st.container(key="recap"):
        for finding in findings(lesson, ServerSimulator()):
            if not attempt.waits_for_teacher(finding.number):
                with st.container(border=True, gap="xxsmall"):
                    _finding(attempt, finding)
    teaching.class_ballot(attempt)
    lesson_buttons(attempt)


def _finding(attempt: Attempt, finding: Finding) -> None:
    st.markdown(as_markdown(f"**{finding.title}**"))
    st.image(finding.sketch, width="stretch", alt="A sketch of the answer's chart")
    st.markdown(as_markdown(finding.words))
    answer = attempt.screen.lesson.numbered[finding.number].answer
    if guess := attempt.guess(finding.number):
        badge = ":green-badge[✓ You predicted]" if guess == answer else ":orange-badge[✗ You predicted]"
        st.markdown(as_markdown(f"{badge} {guess}"))
    if (poll := attempt.poll(finding.number)) and poll.closed and poll.votes:
        share = poll.split()[poll.choices.index(answer)] / len(poll.votes)
        st.markdown(f":blue-badge[{share:.0%} of the class predicted it]")
