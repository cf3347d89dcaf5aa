"""The parts of a lesson's page that a class adds: the invitation, the ballot, and the teacher's controls."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from epiexp.lessons.screen import PREDICT, RECAP, SCREENS
from epiexp.ui.classroom import invitation
from epiexp.ui.classroom.ballot import ballot
from epiexp.ui.classroom.member import Member, earlier_member, leave, teach
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import as_markdown
from epiexp.ui.pages.lessons.attempt import Attempt, follow_teacher, unless_left
from epiexp.ui.pages.lessons.position import go_to

_INVITING = "inviting"
LARGE_CODE, SMALL_CODE = 900, 150


def is_inviting(attempt: Attempt) -> bool:
    return attempt.is_teacher and st.session_state.get(_INVITING, False)


def stop_inviting() -> None:
    st.session_state[_INVITING] = False


def _invite() -> None:
    st.session_state[_INVITING] = True


def invitation_page(attempt: Attempt) -> None:
    assert attempt.member
    classroom = attempt.member.classroom
    code, beside = st.container(key="invitation").columns([3, 2], gap="large", vertical_alignment="center")
    with code.container(horizontal_alignment="center", gap="xsmall"):
        invitation.invitation(classroom, LARGE_CODE)
    with beside:
        st.title(as_markdown(f"Scan to join: {attempt.screen.lesson.title}"), anchor=False)
        invitation.warn_if_unreachable(classroom)
        class_ballot(attempt)
        st.button("Go to the lesson", type="primary", on_click=stop_inviting)
        st.caption(f"{invitation.OWN_ADDRESS}\n\n{invitation.LIMITS}")
        with st.container(horizontal=True, vertical_alignment="center"):
            invitation.tallies_button(classroom)
            invitation.end_button(partial(leave, attempt.settings, attempt.member))


def class_ballot(attempt: Attempt, choices: Sequence[str] = (), answer: str | None = None) -> None:
    if member := attempt.member:
        follow = partial(follow_teacher, attempt.settings, member)
        ballot(member, attempt.question, SCREENS.index(attempt.screen.name), follow, choices, answer)


def class_buttons(attempt: Attempt) -> None:
    """Draw the buttons that start a class, run it or leave it."""
    member, screen = attempt.member, attempt.screen
    if not member:
        st.button("Teach this lesson", type="tertiary", icon=":material/groups:", on_click=partial(_teach, attempt))
    elif not member.is_teacher:
        st.button("Leave the class", type="tertiary", on_click=partial(leave, attempt.settings, member))
    else:
        st.button("Your class", type="tertiary", icon=":material/groups:", on_click=_invite)
        if screen.name != RECAP and (poll := attempt.poll(screen.number)) and poll.closed:
            st.button("Vote again", type="tertiary", on_click=attempt.vote_again)


def code_for_latecomers(attempt: Attempt) -> None:
    if attempt.member and attempt.member.is_teacher and attempt.screen.name == PREDICT:
        with st.container(key="latecomers", gap="xxsmall"):
            invitation.invitation(attempt.member.classroom, SMALL_CODE)


@unless_left
def _teach(attempt: Attempt) -> None:
    screen = attempt.screen
    question = attempt.question._replace(step=min(screen.lesson.numbered) if screen.name == RECAP else screen.number)
    if teach(attempt.settings, question):
        go_to(attempt.settings, *question)
        _invite()


def way_back_to_class(settings: Settings) -> None:
    """Draw what the list of lessons shows of the visitor's class."""
    if earlier := earlier_member():
        label = f"Back to class {earlier.classroom.code}"
        st.button(label, icon=":material/groups:", on_click=partial(_return_to_class, settings, earlier))


def _return_to_class(settings: Settings, member: Member) -> None:
    settings.change(**member.query)
    follow_teacher(settings, member)
