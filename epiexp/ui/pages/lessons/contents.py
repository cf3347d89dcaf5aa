"""Draw the list of lessons."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from epiexp.lessons import Lesson
from epiexp.lessons.screen import INTRODUCTION
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import as_markdown
from epiexp.ui.pages.lessons import teaching
from epiexp.ui.pages.lessons.position import go_to


def contents(settings: Settings, lessons: Mapping[str, Lesson]) -> None:
    st.title("Lessons", anchor=False)
    st.markdown(INTRODUCTION)
    teaching.way_back_to_class(settings)
    for number, (name, lesson) in enumerate(lessons.items(), 1):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(as_markdown(f"**{number}. {lesson.title}**  \n{lesson.aim}"), width="stretch")
            st.button(f"Start lesson {number}", on_click=partial(go_to, settings, name, min(lesson.numbered)))
    st.markdown(
        "**For teachers.** In any lesson, **Teach this lesson** lets a class vote on their phones. You can also write "
        "your own, as a short text file: `docs/teaching.md` in the repository has an example to copy."
    )
