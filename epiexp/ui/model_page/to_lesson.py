"""Add the pinned picture on a model's page to the lesson that the visitor is writing."""

from functools import partial

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.core.scenario import Scenario
from epiexp.lessons.from_picture import step_of, suits_a_step
from epiexp.pictures.figures import curves_figure
from epiexp.pictures.options import OnScreen
from epiexp.pictures.spec import PictureSpec
from epiexp.ui.controls.browser_storage import kept_text
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.frame.navigation import PAGES
from epiexp.ui.frame.on_screen import from_link
from epiexp.ui.frame.sharing import ON_SCREEN
from epiexp.ui.hosting.simulations import ServerSimulator

DRAFT, NEW_STEP = "draft", "new step"
"""The name under which the browser keeps the draft, and the session key of a step that is on its way to it."""


def is_writing() -> bool:
    return kept_text(DRAFT).text is not None


def add_button(settings: Settings, spec: PictureSpec[Scenario]) -> None:
    """Draw the button where the picture can be a step. `browser/live.js` sends the step and lines with its click."""
    if not suits_a_step(spec):
        if spec.view.data:
            st.caption("To add this to a lesson, hide the data.", width="content")
        elif is_writing():
            st.caption("This view cannot be a lesson's step.", width="content")
        return
    # The button comes with the pin, so that the first change does not move the stage.
    button = partial(st.button, icon=":material/add:", size="small", key="add-to-lesson", on_click=note_control)
    if button("Add to a lesson", disabled=spec.pinned == spec.scenario):
        on_screen = st.session_state.get(ON_SCREEN) or from_link(settings) or OnScreen()
        try:
            st.session_state[NEW_STEP] = step_of(spec, curves_figure(spec, ServerSimulator(), OnScreen()), on_screen)
        except InputError as error:
            st.error(escape_markdown(str(error)))
        else:
            st.switch_page(PAGES["lessons"], query_params={"write": "true"})
