"""Draw the list of lessons."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from epiexp.lessons import Lesson
from epiexp.lessons.screen import INTRODUCTION
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import as_markdown
from epiexp.ui.pages.editor.page import editor_page
from epiexp.ui.pages.lessons import teaching
from epiexp.ui.pages.lessons.notices import BY_VISITOR, show_warnings
from epiexp.ui.pages.lessons.own import OwnLessonOptions, open_lesson
from epiexp.ui.pages.lessons.position import go_to
from epiexp.ui.pages.lessons.uploader import lesson_uploader


def contents(settings: Settings, lessons: Mapping[str, Lesson]) -> None:
    """Draw what the page shows outside a lesson: the list, or the editor."""
    if settings.of(OwnLessonOptions).write:
        editor_page(settings, lessons)
        return
    st.title("Lessons", anchor=False)
    st.markdown(f"{INTRODUCTION} In any of them, **Teach this lesson** lets a class vote on their phones.")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Write a lesson", icon=":material/edit:", on_click=partial(settings.change, write=True))
        opener = st.popover("Open a lesson file", type="tertiary", key="open-lesson", on_change=note_control)
        if opener.open:
            with opener:
                lesson_uploader(settings, partial(open_lesson, settings))
    teaching.way_back_to_class(settings)
    show_warnings([warning for lesson in lessons.values() for warning in lesson.warnings])
    numbered = sorted(enumerate(lessons.items(), 1), key=lambda each: not each[1][1].by_visitor)
    for number, (name, lesson) in numbered:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            start = partial(go_to, settings, name, min(lesson.numbered))
            if lesson.by_visitor:
                st.markdown(as_markdown(f":gray[{BY_VISITOR}]  \n**{lesson.title}**  \n{lesson.aim}"), width="stretch")
                st.button("Start this lesson", key=f"start-{number}", on_click=start)
            else:
                st.markdown(as_markdown(f"**{number}. {lesson.title}**  \n{lesson.aim}"), width="stretch")
                st.button(f"Start lesson {number}", on_click=start)
