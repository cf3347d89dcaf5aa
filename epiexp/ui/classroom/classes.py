"""The classes that are under way. They live in this server's memory alone, and end when it stops."""

import secrets
import threading
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from time import monotonic
from typing import NamedTuple

import pandas as pd

from epiexp.core.errors import InputError

MAX_CLASSES, MAX_VOTERS, MAX_HOURS, MAX_OWN_LESSONS = 50, 300, 12, 3
CODE_LETTERS, CODE_LENGTH = "BCDFGHJKMNPQRSTVWXZ", 5
"""A class's code has no vowels, so that it spells no word, and no letter that looks like a digit."""

_classes: dict[str, "Classroom"] = {}
"""The classes by their codes, the oldest first."""
_lock = threading.RLock()


class Question(NamedTuple):
    """A lesson's name and the number of one of its steps."""

    lesson: str
    step: int


@dataclass
class Poll:
    """The votes on one question. They can change until it is closed, and only then is their split shown."""

    text: str
    choices: Sequence[str]
    answer: str
    votes: dict[int, int] = field(default_factory=dict)
    """Each voter's choice, by the voter's number. Choices count from 0."""
    closed: bool = False

    def split(self) -> list[int]:
        with _lock:
            counts = Counter(self.votes.values())
        return [counts[choice] for choice in range(len(self.choices))]


@dataclass(eq=False)
class Classroom:
    """One class. Whoever has its code can vote, and whoever has its key is its teacher."""

    code: str
    teacher_at: Question
    teacher_screen: int = 0
    """The screen of that step that the teacher is on, where 0 is its question."""
    key: str = field(default_factory=lambda: secrets.token_hex(16))
    started: float = field(default_factory=lambda: monotonic())
    voters: dict[str, int] = field(default_factory=dict)
    """Each voter's number, by the random name that their browser keeps."""
    polls: dict[Question, Poll] = field(default_factory=dict)
    own_lessons: dict[str, str] = field(default_factory=dict)
    """The text of each lesson that the teacher has brought, by its name. The latest comes last."""

    def hold_lesson(self, name: str, text: str) -> None:
        """Keep a teacher's own lesson for the students, whose links have only the class's code."""
        with _lock:
            others = [each for each in self.own_lessons.items() if each[0] != name]
            self.own_lessons = dict([*others, (name, text)][-MAX_OWN_LESSONS:])

    def has_key(self, key: str) -> bool:
        return secrets.compare_digest(key.encode(errors="replace"), self.key.encode())

    def admit(self, voter: str) -> bool:
        """Admit a voter unless the class is full, and return whether they are in the class."""
        with _lock:
            if len(self.voters) < MAX_VOTERS:
                self.voters.setdefault(voter, len(self.voters))
            return voter in self.voters

    def ask(self, question: Question, text: str, choices: Sequence[str], answer: str) -> Poll:
        """Return the poll on a question. A new poll is opened if there is none, or the lesson's choices were edited."""
        with _lock:
            if question not in self.polls or self.polls[question].choices != choices:
                self.polls[question] = Poll(text, choices, answer)
            return self.polls[question]

    def vote(self, question: Question, voter: str, choice: int) -> None:
        """Cast or change a vote. One that comes too late, or is for no choice, is not counted."""
        with _lock:
            poll = self.polls.get(question)
            if poll and not poll.closed and choice in range(len(poll.choices)) and self.admit(voter):
                poll.votes[self.voters[voter]] = choice

    def choice_of(self, question: Question, voter: str) -> int | None:
        poll = self.polls.get(question)
        return poll.votes.get(self.voters.get(voter, -1)) if poll else None

    def reset(self, question: Question) -> None:
        """Drop the votes on a question, and open it again."""
        with _lock:
            if poll := self.polls.get(question):
                poll.votes, poll.closed = {}, False

    def tallies(self) -> pd.DataFrame:
        """Tabulate the votes for each choice of each question that has any. The table reveals no single voter."""
        with _lock:
            rows = [
                (*question, poll.text, choice, choice == poll.answer, votes)
                for question, poll in sorted(self.polls.items())
                if poll.votes
                for choice, votes in zip(poll.choices, poll.split(), strict=True)
            ]
        return pd.DataFrame(rows, columns=["lesson", "step", "question", "choice", "is_answer", "votes"])


def start_class(at: Question) -> Classroom:
    """Start a class. If there are too many, the oldest that nobody has joined makes room."""
    with _lock:
        _end_expired()
        if len(_classes) >= MAX_CLASSES:
            if not (empty := next((each for each in _classes.values() if not each.voters), None)):
                raise InputError(f"This server holds {MAX_CLASSES} classes already. Try again when one has ended.")
            end_class(empty)
        while (code := "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH))) in _classes:
            pass
        _classes[code] = Classroom(code, at)
        return _classes[code]


def find_class(code: str) -> Classroom | None:
    """Find the class with a code, in any letter case, or return None."""
    with _lock:
        _end_expired()
        return _classes.get(code.strip().upper())


def end_class(classroom: Classroom) -> None:
    with _lock:
        _classes.pop(classroom.code, None)


def _end_expired() -> None:
    for classroom in [each for each in _classes.values() if monotonic() - each.started > 3600 * MAX_HOURS]:
        end_class(classroom)
