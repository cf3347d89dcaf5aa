"""`InputError`, the one error that bad input raises, and helpers that word its messages."""

import reprlib
from collections.abc import Collection, Sequence
from itertools import islice
from typing import NamedTuple

from epiexp.core.messages import Message, Option

_SHORT_REPR = reprlib.Repr()
_SHORT_REPR.maxstring = 50


class TablePreview(NamedTuple):
    """A table's column names and first rows, from which a page offers choices for a reader's options."""

    names: Sequence[str]
    rows: Sequence[Sequence[str]]
    selections: Sequence[str] = ()
    """If the table holds many series, the values of `select` that pick one."""
    roles: Sequence[str] = ()
    """What each column was read as, or "" if it is not used."""
    sheets: Sequence[str] = ()
    """If the table is in a workbook, the titles of all its sheets."""


class InputError(ValueError):
    """Input that epiexp cannot use. The message is one line, and names the cause.

    Example:
        >>> epiexp.Investors(beta=2)
        Traceback (most recent call last):
        epiexp.core.errors.InputError: beta must be a number from 0 to 1, not 2
    """

    def __init__(self, *parts: str | Option) -> None:
        self.message = Message(*parts)
        self.head: TablePreview | None = None
        """If a table could not be read, its first rows."""
        super().__init__(self.message)


def invalid_value(name: str, value: object, allowed: str) -> InputError:
    """Build the error for a value outside what a field allows."""
    return InputError(f"{name} must be {allowed}, not {quoted(value)}")


def quoted(value: object) -> str:
    """Format a user's value as short, single-line text for a message."""
    if isinstance(value, int) and value.bit_length() > 64:
        return f"a number of about {value.bit_length() * 0.30103:.0f} digits"
    if isinstance(value, float):
        value = float(value)  # The repr of a NumPy float would include its type.
    return " ".join(_SHORT_REPR.repr(value).split())


def quoted_list(names: Collection[object], limit: int = 8) -> str:
    """Quote up to `limit` names, with an ellipsis if there are more."""
    shown = ", ".join(map(quoted, islice(names, limit)))
    return f"{shown}, …" if len(names) > limit else shown
