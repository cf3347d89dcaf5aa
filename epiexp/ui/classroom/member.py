"""A visitor's membership of a class. Their URL has its code, and the teacher's session and browser have its key."""

import re
import secrets
from dataclasses import dataclass

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.core.parameters import Text
from epiexp.ui.classroom.classes import MAX_HOURS, Classroom, end_class, find_class, has_ended, start_class
from epiexp.ui.classroom.keys import CODE_FORMAT
from epiexp.ui.classroom.polls import Question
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


@dataclass(frozen=True)
class Member:
    """The teacher or a student of a class."""

    classroom: Classroom
    is_teacher: bool

    @property
    def voter(self) -> str | None:
        """A student's random name, or None for the teacher. A returning browser replaces it with its earlier name."""
        return None if self.is_teacher else str(st.session_state.setdefault(VOTER, secrets.token_hex(8)))


@dataclass
class Membership:
    """What a session knows of its class, whatever the URL says."""

    code: str | None = None
    key: str = ""
    is_inside: bool = False
    """Whether this session is in the class. Otherwise its browser was, and the page offers the way back."""
    has_heard: bool = False
    """Whether the browser has handed in what it keeps of this class."""
    forgotten: str | None = None
    """The code of a class that has ended or was left, which the browser must forget too."""

    def enter(self, code: str) -> None:
        if code != self.code:
            self.code, self.key, self.has_heard = code, "", False
        self.is_inside = True
        self.forgotten = None if self.forgotten == code else self.forgotten

    def forget(self, code: str | None) -> None:
        self.forgotten = code
        if code == self.code:
            self.code, self.key, self.is_inside, self.has_heard = None, "", False, False

    def member(self) -> Member | None:
        classroom = find_class(self.code) if self.code else None
        return Member(classroom, classroom.has_key(self.key)) if classroom else None


def membership() -> Membership:
    held: Membership = st.session_state.setdefault("last class", Membership())
    return held


def read_member(settings: Settings) -> tuple[Member | None, str]:
    """Return the visitor's membership of a class, and any problem.

    A visitor stays in their class until they leave it, so its code returns to a URL that has lost it. A key leaves the
    URL at once. So does a bad code, but not one that is merely unknown, since its class may yet be restored.
    """
    held, key = membership(), str(settings[TEACHER] or "")
    code = str(settings[CLASS] or (held.code if held.is_inside else "")).strip().upper()
    is_bad = not re.fullmatch(CODE_FORMAT, code) or has_ended(code)
    settings.put(**NO_CLASS | {CLASS: None if is_bad else code})
    if not code:
        return None, ""
    if is_bad:
        was_member = held.is_inside and held.code == code
        held.forget(code)
        held.is_inside = False
        if was_member:
            st.toast("Your class has ended. You can go on by yourself.")
            return None, ""
        return None, (
            "There is no class with this code. Check the link. A class ends when its teacher ends it, or after "
            f"{MAX_HOURS} hours. You can still take any lesson by yourself."
        )
    serve_votes()
    held.enter(code)
    classroom = find_class(code)
    if key and (not classroom or classroom.has_key(key)):
        held.key = key
    if not (member := held.member()):
        return None, ""
    if not settings.arriving and not st.query_params and not member.is_teacher:
        st.toast(f"You are in class {code}. Leave it to choose a lesson yourself.")
    member.classroom.left.discard(member.voter or "")
    if key and not member.is_teacher:
        return member, "This is not the teacher's address of this class, so you have joined it as a student."
    return member, ""


def teach(settings: Settings, at: Question) -> bool:
    """Start a class with the visitor as its teacher, and say whether there was room for it."""
    try:
        classroom = start_class(at)
    except InputError as error:
        settings.report_problem(str(error))
        return False
    settings.change(**{CLASS: classroom.code})
    held = membership()
    held.enter(classroom.code)
    held.key, held.has_heard = classroom.key, True
    return True


def leave(settings: Settings) -> None:
    """Take the visitor out of their class, and end the class if they are its teacher."""
    held = membership()
    if (member := held.member()) and member.voter:
        member.classroom.dismiss(member.voter)
    elif member:
        end_class(member.classroom)
    held.forget(held.code)
    settings.change(**NO_CLASS)
