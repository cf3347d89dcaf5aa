"""Draw a lesson's step: the question over its picture, with the choices, the controls or the answer beside it."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from epiexp.analysis.recipes import Recipe
from epiexp.core.errors import InputError
from epiexp.lessons.screen import PREDICT, LessonScreen
from epiexp.ui.controls.binding import controls_are_drawn
from epiexp.ui.controls.text import as_markdown, escape_markdown
from epiexp.ui.controls.widgets import control
from epiexp.ui.frame.layout import heading, showing_errors, two_columns
from epiexp.ui.frame.navigation import link_to
from epiexp.ui.hosting.simulations import refuse_if_long
from epiexp.ui.pages.lessons import doses, prompts, teaching
from epiexp.ui.pages.lessons.attempt import Attempt
from epiexp.ui.pages.lessons.buttons import lesson_buttons
from epiexp.ui.pages.lessons.position import screen_at
from epiexp.ui.stage.stage import below_stage, stage

NO_TIME_CONTROL_ON_PHONES = (
    "<style>@media (max-width: 640px) { .stage :is(.transport, .cursors) { display: none !important; } }</style>"
)


def step_page(attempt: Attempt) -> None:
    screen = attempt.screen
    heading(as_markdown(screen.heading))
    st.container(key="question").markdown(as_markdown(screen.step.predict))
    stage_column, beside = two_columns(2.6)
    with beside:
        lead = st.container(key=f"lead-{screen.name}")
        with st.container():  # This container is always there, so that the controls keep their place.
            prompts.choices(attempt, screen)
        # During the question the controls are drawn hidden, so that their stops arrive while it is being read.
        with (
            st.container(key="unseen" if screen.name == PREDICT else "lesson-controls", gap="xxsmall"),
            showing_errors(),
        ):
            for name, parameter in screen.controls.items():
                value = screen.changes.get(name, parameter.default)
                control(attempt.settings, name, parameter, value, partial(attempt.change, name))
        controls_are_drawn()
    with stage_column, showing_errors():
        _picture(attempt, screen)
    with beside:
        lesson_buttons(attempt)
        teaching.code_for_latecomers(attempt)
        with suppress(InputError):  # The error is shown in place of the picture.
            if screen.name != PREDICT and (query := screen.full_page_query()) is not None:
                link_to(screen.step.model, "Open on the full page", query)
            with lead:
                prompts.lead(attempt, screen)


def _picture(attempt: Attempt, screen: LessonScreen) -> None:
    step, lesson, spec = screen.step, screen.lesson, screen.spec()
    for each in spec.scenarios():
        refuse_if_long(Recipe(each, spec.runs_charted, spec.seed))
    # A new container key restarts the stage. Under the same key, the stage keeps the stops that it has fetched.
    scene = f"{attempt.lesson_name}-{screen.number}-{screen.answered}"
    # Few of a class move a slider beside the answer, so their phones fetch its stops only once it is touched.
    is_watching = screen.answered and attempt.member and not attempt.is_teacher
    with st.container(key=f"scene-{scene}", gap="xxsmall"):
        label, words = st.container(gap=None), st.container()
        taps = doses.taps(attempt) if step.doses and screen.name != PREDICT and not screen.shows_the_solution else None
        picture = stage(
            attempt.stage_settings(),
            spec,
            lambda tried: screen_at(lesson, tried).spec(),
            words,
            replace(screen.stage_options(), fetch_at_once="" if is_watching else scene),
            taps=taps,
            source=(step, [each.digest for each in step.networks.values()]),  # A network's repr gives only its size.
        )
    if state := screen.state():
        with label.container(horizontal=True, vertical_alignment="center", key="state"):
            st.markdown(as_markdown(state), width="stretch")
            if screen.answered and not screen.shows_the_answer:
                st.button("Back to the answer", on_click=attempt.open_the_answer)
    elif screen.name != PREDICT and not step.doses:  # The first change will bring a badge.
        label.container(key="room-for-state").markdown("&nbsp;")
    if screen.name == PREDICT:  # A phone needs the room for the choices.
        st.html(NO_TIME_CONTROL_ON_PHONES)
    caption = picture.caption if screen.name != PREDICT else ""
    if caption or picture.notes:  # Above the stage, a note that comes and goes would move it.
        with below_stage():
            for note in picture.notes:
                st.info(escape_markdown(note))
            if caption:
                st.caption(caption)
