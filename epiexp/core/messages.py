"""Messages that mention options, which can be spelt as a Python argument, a flag or a page's control."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, Self


class Option(NamedTuple):
    """An option that a message mentions, with or without the value to give it."""

    name: str
    value: str | bool | float | tuple[str | int, ...] | None = None

    def as_argument(self) -> str:
        return self.name if self.value is None else f"{self.name}={self.value!r}"


class Question(NamedTuple):
    """A doubt as a page asks it, with answers to click."""

    text: str
    answers: Mapping[str, tuple[Option, ...]]
    """The options that each answer sets, by its label. The first answer is the one that was assumed."""


class Message(str):
    """The text of a warning or an error, which remembers the options that it mentions so that they can be respelt.

    To a program it is a string, with options spelt as Python's arguments.
    """

    parts: tuple[str | Option, ...]
    doubtful: bool
    """Whether the message tells of a guess, which should be checked before any result is trusted."""
    question: Question | None
    """The same doubt as a question, if it decides what the result is about."""

    def __new__(cls, *parts: str | Option, doubtful: bool = False, question: Question | None = None) -> Self:
        flat = tuple(each for part in parts for each in (part.parts if isinstance(part, Message) else [part]))
        message = super().__new__(
            cls, "".join(part.as_argument() if isinstance(part, Option) else part for part in flat)
        )
        message.parts, message.doubtful, message.question = flat, doubtful or bool(question), question
        return message

    @property
    def advice(self) -> list[Option]:
        """The options that the message suggests with a value."""
        return [part for part in self.parts if isinstance(part, Option) and part.value is not None]


def is_doubt(text: str) -> bool:
    return isinstance(text, Message) and text.doubtful


def by_importance(messages: Iterable[Message]) -> list[Message]:
    """Sort messages, each once: the questions, then other doubts, and then the remarks."""
    return sorted(dict.fromkeys(messages), key=lambda message: (not message.question, not message.doubtful))


def spell_options(text: str, spelling: Callable[[Option], str]) -> str:
    """Rewrite a message with each option that it mentions spelt by `spelling`."""
    return "".join(spelling(part) if isinstance(part, Option) else part for part in Message(text).parts)
