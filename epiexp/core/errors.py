"""The one error that bad input raises."""

import reprlib


class InputError(ValueError):
    """Input that epiexp cannot use. The message is one line, and names the cause.

    Example:
        >>> epiexp.Investors(beta=2)
        Traceback (most recent call last):
        epiexp.core.errors.InputError: beta must be a number from 0 to 1, not 2
    """


def refusal(name: str, value: object, allowed: str) -> InputError:
    """The error for a value outside what a field allows."""
    return InputError(f"{name} must be {allowed}, not {quoted(value)}")


def quoted(value: object) -> str:
    """A user's value as short, single-line text."""
    if isinstance(value, int) and value.bit_length() > 64:
        return f"a number of about {value.bit_length() * 0.30103:.0f} digits"
    if isinstance(value, float):
        value = float(value)  # NumPy's floats print their type
    return " ".join(reprlib.repr(value).split())
