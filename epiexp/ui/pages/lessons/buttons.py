"""The buttons that move through a lesson."""

from functools import partial

import streamlit as st

from epiexp.lessons.screen import PREDICT, TRY
from epiexp.ui.pages.lessons import teaching
from epiexp.ui.pages.lessons.attempt import Attempt
from epiexp.ui.pages.lessons.position import go_to


def lesson_buttons(attempt: Attempt) -> None:
    leads = attempt.is_teacher or not attempt.member
    with st.container(horizontal=True, vertical_alignment="center", key="onwards"):
        label = attempt.forward_label()
        if label and not leads and attempt.screen.name == PREDICT:
            st.button(label, type="primary", on_click=attempt.once(attempt.try_it), key="after-the-vote")
        elif label:
            st.button(label, type="primary", on_click=attempt.once(attempt.forward))
        if attempt.can_go_back:
            st.button("Back", on_click=attempt.once(attempt.back))
        if leads and attempt.screen.name in (PREDICT, TRY):
            st.button("Skip", type="tertiary", on_click=attempt.once(attempt.skip))
    with st.container(horizontal=True, vertical_alignment="center", key="elsewhere"):
        if leads:
            st.button("All lessons", type="tertiary", on_click=partial(go_to, attempt.settings, None))
        teaching.class_buttons(attempt)
