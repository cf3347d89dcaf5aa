"""Draw the list of lessons."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp.core.errors import InputError
from epiexp.lessons import Lesson
from epiexp.lessons.courses import by_course, cover
from epiexp.lessons.screen import INTRODUCTION
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import as_markdown
from epiexp.ui.frame.cards import card, card_styles
from epiexp.ui.hosting.simulations import ServerSimulator
from epiexp.ui.pages.editor.page import editor_page
from epiexp.ui.pages.lessons import teaching
from epiexp.ui.pages.lessons.notices import BY_VISITOR, show_warnings
from epiexp.ui.pages.lessons.own import OwnLessonOptions, open_lesson
from epiexp.ui.pages.lessons.position import go_to
from epiexp.ui.pages.lessons.uploader import lesson_uploader

ADVICE = "Each group below is a short course, to take from the top. A class can vote on their phones."
OPENED = "Opened from a link or a file"


def contents(settings: Settings, lessons: Mapping[str, Lesson]) -> None:
    """Draw what the page shows outside a lesson: the list, or the editor."""
    if settings.of(OwnLessonOptions).write:
        editor_page(settings, lessons)
        return
    card_styles()
    st.title("Lessons", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center", key="introduction"):
        st.markdown(f"{INTRODUCTION} {ADVICE}", width="stretch")
        st.button("Write a lesson", icon=":material/edit:", size="small", on_click=partial(settings.change, write=True))
        opener = st.popover("Open a lesson file", size="small", key="open-lesson", on_change=note_control)
        if opener.open:
            with opener:
                lesson_uploader(settings, partial(open_lesson, settings))
    teaching.way_back_to_class(settings)
    show_warnings([warning for lesson in lessons.values() for warning in lesson.warnings])
    listed = {name: lesson for name, lesson in lessons.items() if not lesson.by_visitor}
    courses = {OPENED: [name for name in lessons if name not in listed]} | by_course(listed)
    frames: dict[str, DeltaGenerator] = {}
    with st.container(key="courses"):
        for title in filter(courses.get, courses):
            with st.container(gap="xxsmall"):
                st.header(title, anchor=False)
                frames |= {name: _lesson_card(settings, lessons, name) for name in courses[title]}
    # The pictures come last, because a new server has to simulate them.
    for name, frame in frames.items():
        with suppress(InputError):  # The lesson shows its error when it is opened.
            if picture := cover(name, lessons[name], ServerSimulator()):
                frame.image(picture, width="stretch", alt="A sketch of one of the lesson's pictures")


def _lesson_card(settings: Settings, lessons: Mapping[str, Lesson], name: str) -> DeltaGenerator:
    """Draw a lesson's words and button, and return the place for its picture."""
    lesson, number = lessons[name], list(lessons).index(name) + 1
    frame, words = card(str(number))
    words.markdown(as_markdown(f"**{lesson.title}**  \n{lesson.aim}"))
    if lesson.by_visitor:
        words.caption(BY_VISITOR)
    words.button(
        "Start this lesson" if lesson.by_visitor else f"Start lesson {number}",
        key=f"start-{number}",
        type="tertiary",
        on_click=partial(go_to, settings, name, min(lesson.numbered)),
    )
    return frame
