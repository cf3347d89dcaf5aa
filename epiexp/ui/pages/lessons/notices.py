"""What stands above a lesson: that a visitor wrote it, and the mistakes with which it still opens."""

from contextlib import suppress
from functools import partial

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.lessons import Lesson
from epiexp.lessons.chart_names import lesser_mistakes, unknown_names
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.hosting.simulations import Budget, ServerSimulator
from epiexp.ui.pages.lessons.own import OwnLessonOptions
from epiexp.ui.pages.lessons.position import go_to, screen_at

BY_VISITOR = "A visitor wrote this lesson, and not epiexp or this site's host."


def notices(settings: Settings, lesson: Lesson) -> None:
    if lesson.is_built_in:
        return
    number = screen_at(lesson, settings).number
    if lesson.by_visitor:
        with st.container(horizontal=True, vertical_alignment="center", key="by-visitor"):
            if settings.of(OwnLessonOptions).write:
                back = partial(_back_to_editor, settings, number)
                st.button("Back to the editor", icon=":material/edit:", size="small", on_click=back)
            st.caption(BY_VISITOR, width="content")
    warnings = list(lesson.warnings)
    with suppress(InputError):  # The step shows the error.
        warnings += [f"Step {number} {each}" for each in unknown_names(lesson.numbered[number], ServerSimulator())]
    show_warnings(warnings)


def _back_to_editor(settings: Settings, step: int) -> None:
    settings.change(text=None)
    go_to(settings, None, step)


def show_mistakes(lesson: Lesson) -> bool:
    """Warn of the mistakes in all of a lesson's steps, and say whether there are any."""
    show_warnings(found := lesser_mistakes(lesson, ServerSimulator(), Budget().affords))
    return bool(found)


def show_warnings(warnings: list[str], most: int = 5) -> None:
    for warning in warnings[:most]:
        st.warning(escape_markdown(warning))
