"""Put a class's ballot on a page. `browser/ballot.js` is its other half, and keeps it current with no rerun."""

import re
from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.components.v2 import component

from epiexp import browser
from epiexp.ui.classroom.copies import VOTER_FORMAT
from epiexp.ui.classroom.member import VOTER, Member
from epiexp.ui.classroom.polls import Question
from epiexp.ui.classroom.votes_route import PATH, report
from epiexp.ui.controls.settings import note_control

KEY = "ballot"


def ballot(
    member: Member,
    question: Question,
    screen: int,
    follow: Callable[[], None],
    choices: Sequence[str] = (),
    answer: str | None = None,
    counts_arrivals: bool = False,
) -> None:
    """Draw the choices with their votes. A student who is not where the teacher is gets a button that calls `follow`.

    Students vote on a step's first `screen`. With `counts_arrivals`, it says how many have joined.
    """
    data = {
        "path": f"{PATH}/{member.classroom.code}",
        "code": member.classroom.code,
        "here": {**question._asdict(), "screen": screen},
        "voter": member.voter,
        "choices": list(choices),
        "answer": choices.index(answer) if answer in choices else None,
        "counts_arrivals": counts_arrivals,
        "report": report(member.classroom, question, member.voter),
    }
    html, css, js = browser.read("ballot.html"), browser.read("ballot.css"), browser.script("ballot.js")
    mount = component("epiexp_ballot", html=html, css=css, js=js, isolate_styles=False)
    mount(key=KEY, data=data, on_voter_change=_rename, on_follow_change=follow)


def _rename() -> None:
    note_control()
    name = str(st.session_state.get(KEY, {}).get("voter"))  # On a slow connection, the page may have dropped it.
    if re.fullmatch(VOTER_FORMAT, name):
        st.session_state[VOTER] = name
