"""Show the doubts about how a file was read, one at a time and with answers to click, and fold the remarks away."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from epiexp.core.messages import Message, Option
from epiexp.ui.controls.settings import note_control
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.uploads import Upload

Answer = Callable[[Sequence[Option]], None]
"""A function that sets the options of an answer."""


def first_doubt(upload: Upload, messages: Sequence[Message], answer: Answer | None = None) -> None:
    """Show the first doubt that is still open. By default, an answer sets the options for reading the `upload`."""
    if not (doubts := [each for each in messages if each.doubtful and each not in upload.accepted]):
        return
    doubt, apply = doubts[0], answer or upload.set_options

    def settle(options: Sequence[Option]) -> None:
        # A network's reader goes on asking, although its guess has been given as an option.
        if not answer and doubt.question and options == next(iter(doubt.question.answers.values())):
            upload.accepted.add(doubt)
        apply(options)

    button = partial(st.button, size="small")
    more = f" :gray[(1 of {len(doubts)})]" if doubts[1:] else ""
    with st.container(border=True, horizontal=True, vertical_alignment="center", gap="xsmall"):
        words = f"**{escape_markdown(doubt.question.text)}**" if doubt.question else escape_markdown(doubt)
        st.markdown(f":orange[:material/help:] {words}{more}", width="content")
        if doubt.question:
            for place, (label, options) in enumerate(doubt.question.answers.items()):
                assumed = "" if place else " (assumed)"
                button(
                    escape_markdown(label) + assumed,
                    key=f"answer-{hash((doubt, place))}",
                    on_click=settle,
                    args=(options,),
                )
        else:
            advice_buttons(doubt, apply)
            button("Keep it as it is", key=f"accept-{hash(doubt)}", on_click=_accept, args=(upload, doubt))


def advice_buttons(message: Message, answer: Answer) -> None:
    """Draw a button for each value that a message suggests for a file's options."""
    for option in dict.fromkeys(each for each in message.advice if each.name != "network"):
        label, key = escape_markdown(Message("Set ", option)), f"advice-{hash((message, option))}"
        st.button(label, key=key, size="small", on_click=answer, args=([option],))


def folded(remarks: Sequence[str]) -> None:
    if remarks:
        with st.expander(f"{len(remarks)} remark{'s' * (len(remarks) > 1)}", type="compact"):
            st.caption("\n".join(f"- {escape_markdown(each)}" for each in remarks))


def _accept(upload: Upload, doubt: Message) -> None:
    note_control()
    upload.accepted.add(doubt)
