"""Put a class's ballot on a page. `browser/ballot.js` is its other half, and keeps it current with no rerun."""

import re
from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.components.v2 import component

from epiexp import browser
from epiexp.ui.classroom.classes import Question
from epiexp.ui.classroom.member import VOTER, Member
from epiexp.ui.classroom.votes_route import PATH, report

KEY = "ballot"


def ballot(
    member: Member,
    question: Question,
    screen: int,
    follow: Callable[[], None],
    choices: Sequence[str] = (),
    answer: str | None = None,
) -> None:
    """Draw the choices with their votes. A student who is not where the teacher is gets a button that calls `follow`.

    Students vote on a step's first `screen`. Without choices, the teacher sees how many have joined.
    """

    def rename() -> None:
        if state := st.session_state.get(KEY):  # On a slow connection, the page may have dropped the ballot.
            st.session_state[VOTER] = str(state["voter"])

    data = {
        "path": f"{PATH}/{member.classroom.code}",
        "here": {**question._asdict(), "screen": screen},
        "voter": member.voter,
        "choices": [re.sub("[*`]", "", choice) for choice in choices],  # This strips the lesson's Markdown.
        "answer": choices.index(answer) if answer in choices else None,
        "report": report(member.classroom, question, member.voter),
    }
    html, css, js = browser.read("ballot.html"), browser.read("ballot.css"), browser.script("ballot.js")
    mount = component("epiexp_ballot", html=html, css=css, js=js, isolate_styles=False)
    mount(key=KEY, data=data, on_voter_change=rename, on_follow_change=follow)
