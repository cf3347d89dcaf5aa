"""Short lessons, each a file of its own, to take alone or as a class."""

import streamlit as st

from epiexp.core.parameters import Choice
from epiexp.lessons import load_lessons
from epiexp.models.costs import refuse_if_too_large
from epiexp.ui.classroom.member import PARAMETERS, TEACHER, read_member
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.frame import layout
from epiexp.ui.pages.lessons.attempt import follow_teacher
from epiexp.ui.pages.lessons.position import PRIVATE, LessonPosition
from epiexp.ui.pages.lessons.views import lessons_page

lessons, mistakes = load_lessons(refuse_if_too_large)
names = Choice(None, dict.fromkeys([*lessons, *mistakes], ""), label="Lesson", help="")
settings = Settings("lessons", LessonPosition.parameters() | {"lesson": names} | PARAMETERS)
settings.private = (*PRIVATE, TEACHER)  # a shared link gives away no answer, and no class's key
settings.limit_to("lesson", [None, *lessons, *mistakes])
member, class_problem = read_member(settings)
if member and not member.is_teacher and not settings.of(LessonPosition).lesson:
    follow_teacher(settings, member)
in_lesson = settings.of(LessonPosition).lesson in lessons
with layout.page(settings, "Lessons"), layout.showing_errors():
    with st.container(key="problems"):
        for problem in filter(None, [class_problem, *settings.problems, *(() if in_lesson else mistakes.values())]):
            st.error(escape_markdown(problem))
    lessons_page(settings, lessons, member)
