"""The lessons page: the list of lessons, a class's invitation, a lesson's step, or its recap."""

from collections.abc import Mapping

import streamlit as st

from epiexp import browser
from epiexp.lessons import Lesson
from epiexp.lessons.screen import RECAP
from epiexp.ui.classroom.member import Member
from epiexp.ui.controls.settings import Settings
from epiexp.ui.pages.lessons import teaching
from epiexp.ui.pages.lessons.attempt import Attempt
from epiexp.ui.pages.lessons.contents import contents
from epiexp.ui.pages.lessons.position import LessonPosition
from epiexp.ui.pages.lessons.recap_page import recap_page
from epiexp.ui.pages.lessons.step_page import step_page


def lessons_page(settings: Settings, lessons: Mapping[str, Lesson], member: Member | None) -> None:
    st.html(f"<style>{browser.read('lessons.css')}</style>")
    if settings.of(LessonPosition).lesson not in lessons:
        contents(settings, lessons)
        return
    attempt = Attempt(lessons, settings, member)
    attempt.tell_the_class()
    is_inviting = teaching.is_inviting(attempt)
    forward, back = (teaching.stop_inviting,) * 2 if is_inviting else (attempt.forward, attempt.back)
    helper = st.components.v2.component("epiexp_lesson", js=browser.script("lesson.js"))
    step = RECAP if attempt.screen.name == RECAP else repr(attempt.question)
    helper(key="lesson", data={"step": step}, on_forward_change=forward, on_back_change=back)
    if is_inviting:
        teaching.invitation_page(attempt)
    elif attempt.screen.name == RECAP:
        recap_page(attempt)
    else:
        step_page(attempt)
