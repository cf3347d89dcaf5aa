"""The classes that are under way. They live in this server's memory, and in a copy in their teachers' browsers."""

import math
import secrets
import sys
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from time import monotonic

import cachetools
import pandas as pd

from epiexp.core.errors import InputError
from epiexp.ui.classroom.keys import code_of, hours_since_made, new_key
from epiexp.ui.classroom.polls import Poll, Question, Wording, follow_edits

MAX_CLASSES, MAX_VOTERS, MAX_HOURS, MAX_OWN_LESSONS, MAX_POLLS = 50, 300, 12, 3, 300
SECONDS_PRESENT = 60
"""A voter counts as present for this long after their browser last asked about the class."""

_classes: dict[str, "Classroom"] = {}
"""The classes by their codes, the oldest first."""
_ended: cachetools.LRUCache[str, str] = cachetools.LRUCache(10_000)
"""The keys of the classes that have ended, by their codes, so that no copy brings them back."""
lock = threading.RLock()


@dataclass(eq=False)
class Classroom:
    """One class. Whoever has its code can vote, and whoever has its key is its teacher."""

    code: str
    key: str
    teacher_at: Question
    teacher_screen: int = 0
    """The screen of that step that the teacher is on, where 0 is its question."""
    voters: dict[str, float] = field(default_factory=dict)
    """When each voter's browser last asked, by the random name that it keeps."""
    left: set[str] = field(default_factory=set)
    """The voters who have left on purpose. Their page may ask once more before it is redrawn."""
    polls: dict[Question, Poll] = field(default_factory=dict)
    own_lessons: dict[str, str] = field(default_factory=dict)
    """The text of each lesson that the teacher has brought, by its name. The latest comes last."""
    instance: str = field(default_factory=lambda: secrets.token_hex(4))
    """This is new whenever the class is restored, which tells browsers that their last vote may be missing."""

    def hold_lesson(self, name: str, text: str) -> None:
        """Keep a teacher's own lesson for the students, whose links have only the class's code."""
        with lock:
            others = [each for each in self.own_lessons.items() if each[0] != name]
            self.own_lessons = dict([*others, (name, text)][-MAX_OWN_LESSONS:])

    def has_key(self, key: str) -> bool:
        return secrets.compare_digest(key.encode(errors="replace"), self.key.encode())

    def admit(self, voter: str) -> bool:
        """Note that a voter is present, unless the class is full, and return whether they are in the class."""
        with lock:
            if voter not in self.voters and len(self.voters) >= MAX_VOTERS:
                seated = self.present().union(*(poll.votes for poll in self.polls.values()))
                self.voters = {name: asked for name, asked in self.voters.items() if name in seated}
                self.left &= seated
            if voter in self.voters or len(self.voters) < MAX_VOTERS:
                self.voters[voter] = monotonic()
            return voter in self.voters

    def present(self) -> set[str]:
        since = monotonic() - SECONDS_PRESENT
        with lock:
            return {voter for voter, asked in self.voters.items() if asked > since} - self.left

    def mark_absent(self, voter: str) -> None:
        with lock:
            if voter in self.voters:
                self.voters[voter] = -math.inf

    def dismiss(self, voter: str) -> None:
        """Let a voter leave, and take back their votes on the questions that are still open."""
        with lock:
            self.left |= self.voters.keys() & {voter}
            for poll in self.polls.values():
                if not poll.closed:
                    poll.votes.pop(voter, None)

    def ask(self, question: Question, wording: Wording) -> Poll:
        """Return the poll on a question, which is opened if there is none. Past `MAX_POLLS`, the oldest goes."""
        with lock:
            if question not in self.polls:
                self.polls = dict([*self.polls.items(), (question, Poll(*wording))][-MAX_POLLS:])
            return self.polls[question]

    def reword(self, lesson: str, steps: Mapping[int, Wording]) -> None:
        """Bring the polls of a lesson up to date with its steps, by their numbers."""
        with lock:
            polls = {question.step: poll for question, poll in self.polls.items() if question.lesson == lesson}
            if any(poll.wording != steps.get(number) for number, poll in polls.items()):
                others = {question: poll for question, poll in self.polls.items() if question.lesson != lesson}
                edited = follow_edits(polls, steps)
                self.polls = others | {Question(lesson, number): poll for number, poll in edited.items()}

    def vote(self, question: Question, voter: str, choice: int, in_round: int | None = None) -> None:
        """Cast or change a vote. One that comes too late, or is for no choice, is not counted."""
        with lock:
            poll = self.polls.get(question)
            is_in_time = poll and poll.is_open and in_round in (None, poll.round)
            if poll and is_in_time and choice in range(len(poll.choices)) and self.admit(voter):
                poll.votes[sys.intern(voter)] = choice  # All polls then share one copy of the name.
                self.left.discard(voter)

    def reset(self, question: Question) -> None:
        """Drop the votes on a question, and open it again."""
        with lock:
            if poll := self.polls.get(question):
                self.polls[question] = Poll(*poll.wording, round=poll.round + 1)

    def add_missing(self, copy: "Classroom") -> None:
        """Add the votes that only a copy has. The class may have been restored from an older one."""
        with lock:
            for voter in [name for name in copy.voters if name not in self.voters][: MAX_VOTERS - len(self.voters)]:
                self.voters[voter] = -math.inf
            self.own_lessons = dict(list((copy.own_lessons | self.own_lessons).items())[-MAX_OWN_LESSONS:])
            for question, theirs in copy.polls.items():
                ours = self.ask(question, theirs.wording)
                if theirs.round > ours.round:
                    ours = self.polls[question] = replace(theirs, votes={})
                if (theirs.round, theirs.choices) == (ours.round, ours.choices):
                    staying = self.voters.keys() - self.left
                    ours.votes = {name: theirs.votes[name] for name in staying & theirs.votes.keys()} | ours.votes
                    ours.closed |= theirs.closed

    def tallies(self) -> pd.DataFrame:
        """Tabulate the votes for each choice of each question that has any. The table reveals no single voter."""
        with lock:
            rows = [
                (*question, poll.text, choice, choice == poll.answer, votes)
                for question, poll in sorted(self.polls.items())
                if poll.votes
                for choice, votes in zip(poll.choices, poll.split(), strict=True)
            ]
        return pd.DataFrame(rows, columns=["lesson", "step", "question", "choice", "is_answer", "votes"])


def start_class(at: Question) -> Classroom:
    while True:
        code = code_of(key := new_key())
        with lock:
            if code not in _classes and code not in _ended:
                return _add(Classroom(code, key, at))


def restore_class(copy: Classroom) -> Classroom | None:
    """Bring a class back from its teacher's copy, or return None if it has ended or the key is not its own.

    If another class has taken the code meanwhile, this one goes on under a new code.
    """
    if (live := find_class(copy.code)) and live.has_key(copy.key):
        if live.instance != copy.instance:
            live.add_missing(copy)
        return live
    if code_of(copy.key) != copy.code:
        return None
    with lock:
        live = find_class(copy.code)
        if live and live.has_key(copy.key):  # Another tab was quicker.
            return restore_class(copy)
        if _ended.get(copy.code) == copy.key:
            return None
        if _is_expired(copy):
            _ended[copy.code] = copy.key
            return None
        if not live and copy.code not in _ended:
            return _add(replace(copy, instance=secrets.token_hex(4)))
    moved = start_class(copy.teacher_at)
    moved.add_missing(copy)
    return moved


def find_class(code: str) -> Classroom | None:
    """Find the class with a code, in any letter case, or return None."""
    with lock:
        _end_expired()
        return _classes.get(code.strip().upper())


def has_ended(code: str) -> bool:
    """Whether this server has seen the class end. One that it has never seen may yet be restored."""
    with lock:
        return not find_class(code) and code.strip().upper() in _ended


def end_class(classroom: Classroom) -> None:
    with lock:
        _classes.pop(classroom.code, None)
        _ended[classroom.code] = classroom.key


def _add(classroom: Classroom) -> Classroom:
    """Take a class on. If there are too many, the oldest that nobody has joined makes room."""
    _end_expired()
    if len(_classes) >= MAX_CLASSES:
        if not (empty := next((each for each in _classes.values() if not each.voters), None)):
            raise InputError(f"This server holds {MAX_CLASSES} classes already. Try again when one has ended.")
        end_class(empty)
    _classes[classroom.code] = classroom
    return classroom


def _is_expired(classroom: Classroom) -> bool:
    # A key from the future would never expire. The hour allows for a clock that was put back.
    return not -1 < hours_since_made(classroom.key) < MAX_HOURS


def _end_expired() -> None:
    for classroom in list(filter(_is_expired, _classes.values())):
        end_class(classroom)
