"""Write a class as JSON for its teacher's browser to keep, and check such a copy when it comes back."""

import json
import math
import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from epiexp.core.errors import InputError
from epiexp.lessons.screen import SCREENS
from epiexp.ui.classroom.classes import MAX_OWN_LESSONS, MAX_POLLS, MAX_VOTERS, Classroom, lock
from epiexp.ui.classroom.polls import Poll, Question

T = TypeVar("T")
VOTER_FORMAT = "[0-9a-f]{16}"
MAX_BYTES, MAX_LESSON_BYTES = 1_000_000, 100_000
MAX_NUMBER = 100
"""This bounds a step's number and its choices, as a lesson's URL does."""
NO_VOTE = -1


def write_copy(classroom: Classroom) -> str:
    with lock:
        polls = [
            [*question, *poll.wording, poll.closed, poll.skipped, poll.round,
             [poll.votes.get(voter, NO_VOTE) for voter in classroom.voters] if poll.votes else []]
            for question, poll in classroom.polls.items()
        ]  # fmt: skip
        copy = {
            "instance": classroom.instance,
            "at": [*classroom.teacher_at, classroom.teacher_screen],
            "lessons": list(classroom.own_lessons.items()),
            "voters": list(classroom.voters),
            "polls": polls,
        }
    return json.dumps(copy, ensure_ascii=False, separators=(",", ":"))


def read_copy(code: str, key: str, text: str) -> Classroom:
    """Make a class from a browser's copy, with nobody present. It is not under way until it is restored."""
    try:
        _require(len(text) <= MAX_BYTES and len(text.encode()) <= MAX_BYTES)
        match json.loads(text):
            case {"at": [lesson, step, screen], **parts}:
                names = _each(parts["voters"], MAX_VOTERS, _voter)
                return Classroom(
                    code,
                    key,
                    Question(_text(lesson), _number(step, MAX_NUMBER)),
                    _number(screen, len(SCREENS) - 1),
                    dict.fromkeys(names, -math.inf),
                    polls=dict(_each(parts["polls"], MAX_POLLS, lambda poll: _poll(poll, names))),
                    own_lessons=dict(_each(parts["lessons"], MAX_OWN_LESSONS, _lesson)),
                    instance=_text(parts["instance"]),
                )
        raise ValueError
    except (ValueError, KeyError, RecursionError):
        raise InputError("This browser's copy of the class is damaged, so the class cannot come back.") from None


def _poll(written: object, voters: Sequence[str]) -> tuple[Question, Poll]:
    match written:
        case [lesson, step, text, listed, answer, bool(closed), bool(skipped), in_round, cast]:
            choices = _each(listed, MAX_NUMBER, _text)
            _require(answer in choices)
            numbers = _each(cast, len(voters), lambda choice: _number(choice, len(choices) - 1, NO_VOTE))
            votes = {voter: choice for voter, choice in zip(voters, numbers, strict=False) if choice != NO_VOTE}
            poll = Poll(_text(text), choices, _text(answer), votes, closed, skipped, _number(in_round, 99_999))
            return Question(_text(lesson), _number(step, MAX_NUMBER)), poll
    raise ValueError


def _lesson(written: object) -> tuple[str, str]:
    match written:
        case [str(name), text] if name.startswith("own-"):  # No copy can replace one of the server's lessons.
            return _text(name), _text(text)
    raise ValueError


def _voter(written: object) -> str:
    _require(bool(re.fullmatch(VOTER_FORMAT, name := _text(written))))
    return name


def _each(written: object, most: int, read: Callable[[object], T]) -> list[T]:
    if not isinstance(written, list) or len(written) > most:
        raise ValueError
    return [read(each) for each in written]


def _text(written: object) -> str:
    if not isinstance(written, str) or len(written.encode()) > MAX_LESSON_BYTES:
        raise ValueError
    return written


def _number(written: object, highest: int, lowest: int = 0) -> int:
    if type(written) is not int or not lowest <= written <= highest:
        raise ValueError
    return written


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError
