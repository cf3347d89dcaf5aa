"""The parts of a lesson's page that a class adds: the invitation, the ballot, and the teacher's controls."""

from collections.abc import Sequence
from functools import partial
from typing import Literal

import streamlit as st

from epiexp.lessons.screen import PREDICT, RECAP, SCREENS
from epiexp.ui.classroom import invitation, keeper
from epiexp.ui.classroom.ballot import ballot
from epiexp.ui.classroom.member import CLASS, Member, leave, membership, teach
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import as_markdown
from epiexp.ui.pages.lessons.attempt import Attempt, follow_teacher, unless_left
from epiexp.ui.pages.lessons.position import LessonPosition, go_to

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
        invitation.warn_if_nothing_is_stored()
        class_ballot(attempt, counts_arrivals=True)
        st.button("Go to the lesson", type="primary", on_click=stop_inviting)
        st.caption(f"{invitation.OWN_BROWSER}\n\n{invitation.LIMITS}")
        with st.container(horizontal=True, vertical_alignment="center"):
            invitation.tallies_button(classroom)
            invitation.teachers_address(classroom)
            invitation.end_button(partial(leave, attempt.settings))


def waiting_page(settings: Settings) -> None:
    """Draw what stands in for a class that this server does not know. The browser ends the wait."""
    st.title(f"Waiting for class {membership().code}", anchor=False)
    st.markdown(
        "If the server has just restarted, the class comes back as soon as its teacher has the lessons open, and this "
        "page goes on by itself. Otherwise there is no class with this code: check the link."
    )
    st.button("Go on without the class", on_click=partial(leave, settings))


def take_kept(settings: Settings, kept: object) -> None:
    """Take in what the browser keeps. A teacher who returns by an older address goes to where the class is."""
    was_known = bool(membership().key)
    keeper.take_kept(settings, kept)
    member, position = membership().member(), settings.of(LessonPosition)
    if member and member.is_teacher and membership().is_inside and position.lesson and not was_known:
        place = (member.classroom.teacher_at, SCREENS[member.classroom.teacher_screen])
        if place != ((position.lesson, position.step), position.reached or PREDICT):
            follow_teacher(settings, member)


def class_ballot(
    attempt: Attempt, choices: Sequence[str] = (), answer: str | None = None, counts_arrivals: bool = False
) -> None:
    if member := attempt.member:
        follow = partial(follow_teacher, attempt.settings, member)
        ballot(member, attempt.question, SCREENS.index(attempt.screen.name), follow, choices, answer, counts_arrivals)


def class_buttons(attempt: Attempt) -> None:
    """Draw the buttons that start a class, run it or leave it."""
    member, screen = attempt.member, attempt.screen
    if not member:
        earlier = membership().member()
        if not (earlier and membership().is_inside) or earlier.is_teacher:
            starts_another = earlier and earlier.is_teacher and not membership().is_inside
            label = "Start another class" if starts_another else "Teach this lesson"
            st.button(label, type="tertiary", icon=":material/groups:", on_click=partial(_teach, attempt))
        if earlier:
            _return_button(attempt.settings, earlier, "tertiary")
    elif not member.is_teacher:
        st.button("Leave the class", type="tertiary", on_click=partial(leave, attempt.settings))
    else:
        st.button("Your class", type="tertiary", icon=":material/groups:", on_click=_invite)
        if screen.name != RECAP and (poll := attempt.poll(screen.number)) and poll.closed:
            st.button("Vote again", type="tertiary", on_click=attempt.once(attempt.vote_again))


def code_for_latecomers(attempt: Attempt) -> None:
    if attempt.member and attempt.member.is_teacher and attempt.screen.name == PREDICT:
        with st.container(key="latecomers", gap="xxsmall"):
            invitation.invitation(attempt.member.classroom, SMALL_CODE)


@unless_left
def _teach(attempt: Attempt) -> None:
    """Start a class on this step or, from the editor's preview, bring the teacher's class to it."""
    screen = attempt.screen
    question = attempt.question._replace(step=min(screen.lesson.numbered) if screen.name == RECAP else screen.number)
    if membership().is_inside or teach(attempt.settings, question):
        attempt.settings.change(write=False)
        go_to(attempt.settings, *question)
        _invite()


def way_back_to_class(settings: Settings) -> None:
    """Draw what the list of lessons shows of the visitor's class."""
    held = membership()
    if not (member := held.member()):
        return
    code = member.classroom.code
    if not held.is_inside:
        state = f"**Class {code} is still on**, and you were its {'teacher' if member.is_teacher else 'student'}."
    elif member.is_teacher:
        state = f"**You are teaching class {code}.** Start any lesson, and the class comes with you."
    else:
        state = f"**You are in class {code}.**"
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(state, width="stretch")
        _return_button(settings, member, "primary")


def _return_button(settings: Settings, member: Member, kind: Literal["primary", "tertiary"]) -> None:
    def go_back() -> None:
        settings.change(write=False, **{CLASS: member.classroom.code})
        follow_teacher(settings, member)

    st.button(f"Back to class {member.classroom.code}", type=kind, icon=":material/groups:", on_click=go_back)
