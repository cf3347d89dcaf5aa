"""Hand a draft out, as a link or as a file, or open it as a student would."""

from functools import partial
from urllib.parse import urlencode

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.lessons import Lesson, links
from epiexp.lessons.draft import Draft
from epiexp.lessons.screen import PREDICT
from epiexp.lessons.visitors import PREFIX, name_of
from epiexp.ui.classroom.member import CLASS, Member, membership
from epiexp.ui.controls.embedding import page_address
from epiexp.ui.controls.settings import Settings
from epiexp.ui.frame import sharing
from epiexp.ui.frame.layout import MissingInputError, showing_errors
from epiexp.ui.pages.editor import store
from epiexp.ui.pages.lessons.attempt import follow_teacher
from epiexp.ui.pages.lessons.notices import show_mistakes
from epiexp.ui.pages.lessons.own import checked_lesson, open_lesson


def hand_out(settings: Settings, draft: Draft, text: str) -> None:
    file = "draft"
    with showing_errors():
        _refuse_if_unfinished(draft)
        lesson = checked_lesson(text)
        file = name_of(lesson).removeprefix(PREFIX)
        show_mistakes(lesson)
        st.header("To a class that votes", anchor=False)
        if (member := membership().member()) and member.is_teacher:
            st.markdown("If the class is in this lesson, it goes on where it was, with its votes.")
            take = partial(_take_to_class, settings, member, name_of(lesson))
            st.button(f"Take it to class {member.classroom.code}", type="primary", on_click=take)
        else:
            st.markdown("Open the lesson, and press **Teach this lesson**. Students join by the usual short code.")
            st.button("Open the lesson", type="primary", on_click=partial(open_draft, settings, None, PREDICT))
        _link(lesson, holds_network="networks" in draft.data)
    st.header("As a file", anchor=False)
    st.markdown(
        "Your draft is kept in this browser alone, so keep the file too. Anyone can open it under **Lessons**, and a "
        "host can add it to the list or publish it."
    )
    st.download_button(
        "Download the lesson", text, f"{file}.toml", "application/toml", on_click="ignore", icon=":material/download:"
    )


def _take_to_class(settings: Settings, member: Member, name: str) -> None:
    open_draft(settings, None, PREDICT)
    settings.change(write=False, **{CLASS: member.classroom.code})
    if member.classroom.teacher_at.lesson == name:
        follow_teacher(settings, member)


def _link(lesson: Lesson, *, holds_network: bool) -> None:
    st.header("As a link", anchor=False)
    if holds_network:
        st.warning(
            "The lesson holds your network, with its people's names. Whoever has the link or the file has those."
        )
    if not (packed := links.pack(lesson.text)):
        st.info(
            f"This lesson is too long for a link, which holds {links.MAX_PACKED:,} characters of it once packed. Hand "
            "out the file. A class that votes needs neither."
        )
        return
    first_step = {"step": 0} if lesson.warm_up else {}
    st.markdown(
        "The link holds the whole lesson, so it works on any copy of epiexp, and the server keeps nothing. After a "
        "change, hand out the new link. The answers are in it too, so it is no exam."
    )
    with st.container(key="lesson-link"):
        sharing.show_address(f"{page_address()}?{urlencode({'lesson': name_of(lesson), **first_step, 'text': packed})}")


def _refuse_if_unfinished(draft: Draft) -> None:
    if not draft.steps:
        raise MissingInputError("The lesson has no step yet.")
    if needs := [f"Step {at} needs {', and '.join(each)}." for at in draft.steps if (each := draft.missing(at))]:
        raise MissingInputError(" ".join(needs))


def open_draft(settings: Settings, step: int | None, screen: str) -> None:
    """Open the draft as students will get it, from a callback. Other steps that are unfinished get stand-in words."""
    try:
        draft = Draft(text := store.draft_text().text or "")
        if any(map(draft.missing, draft.steps)):
            draft.fill_gaps()
            text = draft.text
        open_lesson(settings, text, step, screen)
    except InputError as error:
        settings.report_problem(str(error))
