"""Take a lesson file from a visitor."""

import secrets
from collections.abc import Callable

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from epiexp.core.errors import InputError
from epiexp.lessons import links
from epiexp.lessons.reading import as_text_of_lesson
from epiexp.ui.controls.embedding import uploads_are_blocked
from epiexp.ui.controls.settings import Settings
from epiexp.ui.hosting.streamlit_internals import forget_upload


def lesson_uploader(settings: Settings, act: Callable[[str], None]) -> None:
    """Draw an uploader that passes a lesson file's text on, and reports what is wrong with it."""
    key = st.session_state.setdefault("lesson uploader", "lesson-uploader")

    def take() -> None:
        if isinstance(file := st.session_state[key], UploadedFile):
            try:
                act(text_of_file(file.getvalue()))
            except InputError as error:
                settings.report_problem(str(error))
            forget_upload(file.file_id)
        st.session_state["lesson uploader"] = f"lesson-uploader-{secrets.token_hex(4)}"

    if uploads_are_blocked():
        st.info("A file cannot be opened here, because this page is embedded in another site. Open it on its own.")
    else:
        st.file_uploader("A lesson file", key=key, on_change=take, max_upload_size=1)


def text_of_file(content: bytes) -> str:
    links.refuse_if_long(len(content) // 2)  # UTF-16 takes twice the bytes.
    try:
        text = as_text_of_lesson(content)
    except InputError as error:
        raise InputError(f"This file is no lesson: {error}.") from error
    links.refuse_if_long(len(text.encode()))
    return text
