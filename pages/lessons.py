"""Short lessons, each a file of its own, to take alone or as a class."""

import streamlit as st

from epiexp.lessons import load_lessons
from epiexp.models.costs import refuse_if_too_large
from epiexp.ui.classroom.member import PARAMETERS, TEACHER, read_member
from epiexp.ui.controls.browser_storage import kept_in_browser
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.frame import layout
from epiexp.ui.pages.lessons import own
from epiexp.ui.pages.lessons.attempt import follow_teacher
from epiexp.ui.pages.lessons.notices import notices
from epiexp.ui.pages.lessons.position import PRIVATE, LessonPosition
from epiexp.ui.pages.lessons.views import lessons_page

lessons, mistakes = load_lessons(refuse_if_too_large)
names = own.LessonName(None, dict.fromkeys([*lessons, *mistakes], ""), label="Lesson", help="")
declared = LessonPosition.parameters() | {"lesson": names} | own.OwnLessonOptions.parameters() | PARAMETERS
settings = Settings("lessons", declared)
settings.private = (*PRIVATE, TEACHER, "write")  # A shared link gives away no answer, and no class's key.
member, class_problem = read_member(settings)
if member and not member.is_teacher and not (settings["lesson"] or settings["write"]):
    follow_teacher(settings, member)
own_lessons, own_problem = own.own_lessons(settings, member, [*lessons, *mistakes])
lessons |= own_lessons
lesson = lessons.get(str(settings["lesson"]))
with layout.page(settings, "Lessons"), layout.showing_errors():
    with st.container(key="problems"):
        for problem in [class_problem, own_problem, *settings.problems, *(() if lesson else mistakes.values())]:
            if problem:
                st.error(escape_markdown(problem))
        if own.needs_opened_file(settings):
            kept_in_browser(own.OPENED)
        if lesson:
            notices(settings, lesson)
    lessons_page(settings, lessons, member)
