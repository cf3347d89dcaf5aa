"""The lessons page: the list of lessons, a class's invitation, a lesson's step, or its recap."""

from collections.abc import Callable, Mapping

import streamlit as st

from epiexp import browser
from epiexp.lessons import Lesson
from epiexp.lessons.screen import RECAP
from epiexp.ui.classroom.keeper import keeper_data
from epiexp.ui.classroom.member import Member, membership
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.pages.lessons import teaching
from epiexp.ui.pages.lessons.attempt import Attempt, is_of_class, reword_polls
from epiexp.ui.pages.lessons.contents import contents
from epiexp.ui.pages.lessons.own import OwnLessonOptions
from epiexp.ui.pages.lessons.position import LessonPosition
from epiexp.ui.pages.lessons.recap_page import recap_page
from epiexp.ui.pages.lessons.step_page import step_page


def lessons_page(settings: Settings, lessons: Mapping[str, Lesson], member: Member | None) -> None:
    st.html(f"<style>{browser.read('lessons.css')}</style>")
    if not member and membership().is_inside:
        _mount_script(settings, member)
        teaching.waiting_page(settings)
        return
    if member:
        reword_polls(member, lessons)
    if (name := settings.of(LessonPosition).lesson or "") not in lessons:
        _mount_script(settings, member)
        contents(settings, lessons)
        return
    # The editor's preview, and a lesson that a student has brought, neither move the class nor touch its votes.
    is_preview = member and member.is_teacher and settings.of(OwnLessonOptions).write
    is_shared = member and not is_preview and is_of_class(member, name, lessons[name])
    attempt = Attempt(lessons, settings, member if is_shared else None)
    attempt.tell_the_class()
    is_inviting = teaching.is_inviting(attempt)
    turns = (teaching.stop_inviting,) * 2 if is_inviting else map(attempt.once, (attempt.forward, attempt.back))
    _mount_script(settings, member, RECAP if attempt.screen.name == RECAP else repr(attempt.question), *turns)
    if is_inviting:
        teaching.invitation_page(attempt)
    elif attempt.screen.name == RECAP:
        recap_page(attempt)
    else:
        step_page(attempt)


def _mount_script(
    settings: Settings,
    member: Member | None,
    step: str | None = None,
    forward: Callable[[], None] = note_control,
    back: Callable[[], None] = note_control,
) -> None:
    st.components.v2.component("epiexp_lesson", js=browser.script("lesson.js"))(
        key="lesson",
        data={"step": step, "class": keeper_data(member)},
        on_forward_change=forward,
        on_back_change=back,
        on_kept_change=lambda: teaching.take_kept(settings, st.session_state.get("lesson", {}).get("kept")),
        on_returned_change=note_control,
    )
