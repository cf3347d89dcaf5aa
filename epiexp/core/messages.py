"""Messages that mention options, which can be spelt as a Python argument, a flag or a page's control."""

from collections.abc import Callable
from typing import NamedTuple, Self


class Option(NamedTuple):
    """An option that a message mentions, with or without the value to give it."""

    name: str
    value: str | bool | float | tuple[str | int, ...] | None = None

    def as_argument(self) -> str:
        return self.name if self.value is None else f"{self.name}={self.value!r}"


class Message(str):
    """The text of a warning or an error, which remembers the options that it mentions so that they can be respelt.

    To a program it is a string, with options spelt as Python's arguments.
    """

    parts: tuple[str | Option, ...]
    doubtful: bool
    """Whether the message tells of a guess, which should be checked before any result is trusted."""

    def __new__(cls, *parts: str | Option, doubtful: bool = False) -> Self:
        flat = tuple(each for part in parts for each in (part.parts if isinstance(part, Message) else [part]))
        message = super().__new__(
            cls, "".join(part.as_argument() if isinstance(part, Option) else part for part in flat)
        )
        message.parts, message.doubtful = flat, doubtful
        return message


def spell_options(text: str, spelling: Callable[[Option], str]) -> str:
    """Rewrite a message with each option that it mentions spelt by `spelling`."""
    return "".join(spelling(part) if isinstance(part, Option) else part for part in Message(text).parts)
