"""A visitor's membership of a class. A student's URL has the parameter `class`, and the teacher's `teacher` too."""

import secrets
from dataclasses import dataclass

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.core.parameters import Text
from epiexp.ui.classroom.classes import MAX_HOURS, Classroom, Question, end_class, find_class, start_class
from epiexp.ui.classroom.votes_route import serve_votes
from epiexp.ui.controls.settings import Settings

CLASS, TEACHER = "class", "teacher"
PARAMETERS = {
    CLASS: Text(None, label="The code of a class", help=""),
    TEACHER: Text(None, label="The key of its teacher", help=""),
}
NO_CLASS = dict.fromkeys(PARAMETERS)
VOTER = "voter"
"""The session key of the random name under which this browser votes."""
_LAST = "last class"


@dataclass(frozen=True)
class Member:
    """The teacher or a student of a class."""

    classroom: Classroom
    is_teacher: bool

    @property
    def voter(self) -> str | None:
        """A student's random name, or None for the teacher. A returning browser replaces it with its earlier name."""
        return None if self.is_teacher else str(st.session_state.setdefault(VOTER, secrets.token_hex(8)))

    @property
    def query(self) -> dict[str, str | None]:
        return {CLASS: self.classroom.code, TEACHER: self.classroom.key if self.is_teacher else None}


def read_member(settings: Settings) -> tuple[Member | None, str]:
    """Return the visitor's membership of the URL's class, and any problem. A bad code or key leaves the URL."""
    code, key = settings[CLASS], settings[TEACHER]
    if not (classroom := find_class(str(code)) if code else None):
        for name in PARAMETERS:
            settings.limit_to(name, [None])
        problem = (
            "There is no class with this code. Check the link. A class ends when its teacher ends it, after "
            f"{MAX_HOURS} hours, or when the server restarts. You can still take any lesson by yourself."
        )
        return None, problem if code else ""
    serve_votes()
    member = st.session_state[_LAST] = Member(classroom, classroom.has_key(str(key)))
    if key and not member.is_teacher:
        settings.limit_to(TEACHER, [None])
        return member, "This is not the teacher's address of this class, so you have joined it as a student."
    return member, ""


def earlier_member() -> Member | None:
    """Return the visitor's last membership if that class is still on, since a link may have led them out of it."""
    member: Member | None = st.session_state.get(_LAST)
    return member if member and find_class(member.classroom.code) is member.classroom else None


def teach(settings: Settings, at: Question) -> bool:
    """Start a class with the visitor as its teacher, and say whether there was room for it."""
    try:
        settings.change(**Member(start_class(at), is_teacher=True).query)
    except InputError as error:
        settings.report_problem(str(error))
        return False
    return True


def leave(settings: Settings, member: Member) -> None:
    """Take the visitor out of a class, and end the class if they are its teacher."""
    if member.is_teacher:
        end_class(member.classroom)
    settings.change(**NO_CLASS)
