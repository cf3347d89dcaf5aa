"""The votes on one question, and what becomes of them when the lesson is edited."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

ALIKE = 0.5
"""An edited text is taken for the same one if this share of all the words is in both."""


class Question(NamedTuple):
    """A lesson's name and the number of one of its steps."""

    lesson: str
    step: int


class Wording(NamedTuple):
    """A question's text, its choices and the right one."""

    text: str
    choices: Sequence[str]
    answer: str


@dataclass
class Poll:
    """The votes on one question. They can change while it is open, and their split is shown once it is closed."""

    text: str
    choices: Sequence[str]
    answer: str
    votes: dict[str, int] = field(default_factory=dict)
    """Each voter's choice, by the voter's random name. Choices count from 0."""
    closed: bool = False
    skipped: bool = False
    """Whether the teacher is past this step. It opens again if they come back before it is closed."""
    round: int = 0
    """This grows when the vote begins again or the choices move, so that an older vote is not taken for a new one."""

    @property
    def is_open(self) -> bool:
        return not self.closed and not self.skipped

    @property
    def wording(self) -> Wording:
        return Wording(self.text, self.choices, self.answer)

    def split(self) -> list[int]:
        counts = Counter(self.votes.copy().values())  # Another thread may be casting a vote.
        return [counts[choice] for choice in range(len(self.choices))]

    def reworded(self, new: Wording) -> "Poll":
        """Return the poll with new words. Votes follow their choice to its new place, or go with it if it is gone."""
        moves = pair_texts(dict(enumerate(self.choices)), dict(enumerate(new.choices)))
        old_rest = [place for place in range(len(self.choices)) if place not in moves]
        new_rest = [place for place in range(len(new.choices)) if place not in moves.values()]
        if old_rest == new_rest:  # These were rewritten where they stood.
            moves |= {place: place for place in old_rest}
        has_moved = any(moves.get(place) != place for place in range(len(self.choices)))
        votes = {voter: moves[choice] for voter, choice in self.votes.items() if choice in moves}
        return replace(self, **new._asdict(), votes=votes, round=self.round + has_moved)


def follow_edits(polls: Mapping[int, Poll], steps: Mapping[int, Wording]) -> dict[int, Poll]:
    """Carry a lesson's polls over to its edited steps, by their numbers. A question that is gone loses its poll."""
    moves = pair_texts(
        {number: " ".join([poll.text, *poll.choices]) for number, poll in polls.items()},
        {number: " ".join([step.text, *step.choices]) for number, step in steps.items()},
    )
    for number in (polls.keys() & steps.keys()) - moves.keys() - set(moves.values()):
        if polls[number].text == steps[number].text or set(polls[number].choices) == set(steps[number].choices):
            moves[number] = number
    return {new: polls[old].reworded(steps[new]) for old, new in moves.items()}


def pair_texts(old: Mapping[int, str], new: Mapping[int, str]) -> dict[int, int]:
    """Map the places of texts to those of their edited versions, the most alike first. Ties go to the nearest."""
    old_words, new_words = (
        {place: set(re.findall(r"\w+", text.casefold())) or {text} for place, text in texts.items()}
        for texts in (old, new)
    )
    candidates = [
        (old[before] == new[after], len(one & other) / len(one | other), -abs(after - before), before, after)
        for before, one in old_words.items()
        for after, other in new_words.items()
    ]
    moves: dict[int, int] = {}
    for _, likeness, _, before, after in sorted(candidates, reverse=True):
        if likeness >= ALIKE and before not in moves and after not in moves.values():
            moves[before] = after
    return moves
