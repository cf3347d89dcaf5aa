"""Short lessons, each a file of its own."""

import streamlit as st

from epiexp.lessons import load_lessons
from epiexp.parameters import Choice, Number, Text
from epiexp.ui import frame
from epiexp.ui.lessons import contents, lesson_step
from epiexp.ui.settings import Settings
from epiexp.ui.text import plain

lessons, mistakes = load_lessons()
settings = Settings(
    "lessons",
    {
        "lesson": Choice(None, dict.fromkeys([*lessons, *mistakes], ""), label="Lesson", help=""),
        "step": Number(1, 1, 100, label="Step", help=""),
        "changes": Text(None, label="What the student has changed", help=""),
    },
)
settings.limit_to("lesson", [None, *lessons, *mistakes])
in_lesson = settings.lesson in lessons
with frame.page(settings, "Lessons"), frame.showing_errors():
    with st.container():
        for problem in [*settings.problems, *(() if in_lesson else mistakes.values())]:
            st.error(plain(problem))
    (lesson_step if in_lesson else contents)(settings, lessons)
