"""The lessons page: the list of lessons, a class's invitation, a lesson's step, or its recap."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from epiexp import browser
from epiexp.lessons import Lesson
from epiexp.lessons.screen import INTRODUCTION, RECAP
from epiexp.ui.classroom.member import Member, earlier_member
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import as_markdown
from epiexp.ui.pages.lessons import teaching
from epiexp.ui.pages.lessons.attempt import Attempt, LessonPosition, follow_teacher, go_to
from epiexp.ui.pages.lessons.recap_page import recap_page
from epiexp.ui.pages.lessons.step_page import step_page


def lessons_page(settings: Settings, lessons: Mapping[str, Lesson], member: Member | None) -> None:
    st.html(f"<style>{browser.read('lessons.css')}</style>")
    if settings.of(LessonPosition).lesson not in lessons:
        _contents(settings, lessons)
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


def _contents(settings: Settings, lessons: Mapping[str, Lesson]) -> None:
    st.title("Lessons", anchor=False)
    st.markdown(INTRODUCTION)
    if earlier := earlier_member():
        label = f"Back to class {earlier.classroom.code}"
        st.button(label, icon=":material/groups:", on_click=partial(_return_to_class, settings, earlier))
    for number, (name, lesson) in enumerate(lessons.items(), 1):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(as_markdown(f"**{number}. {lesson.title}**  \n{lesson.aim}"), width="stretch")
            st.button(f"Start lesson {number}", on_click=partial(go_to, settings, name, min(lesson.numbered)))
    st.markdown(
        "**For teachers.** In any lesson, **Teach this lesson** lets a class vote on their phones. You can also write "
        "your own, as a short text file: `docs/teaching.md` in the repository has an example to copy."
    )


def _return_to_class(settings: Settings, member: Member) -> None:
    settings.change(**member.query)
    follow_teacher(settings, member)
