"""Parameters, each declared once.

A declaration holds the default, the range and the words. Validation, the control on a page, the URL
parameter, the command-line flag and the table in the docs are all derived from it.
"""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from epiexp.errors import refusal


@dataclass(frozen=True)
class Parameter(ABC):
    default: Any
    _: dataclasses.KW_ONLY
    label: str
    help: str
    symbol: str = ""
    unit: str = ""
    applies: Callable[[Any], bool] = lambda scenario: True
    """Whether the value has any effect in a scenario. Pages hide the control where it has none."""

    @property
    @abstractmethod
    def allowed(self) -> str:
        """What a value may be, in words that follow "must be"."""

    @abstractmethod
    def check(self, name: str, value: Any) -> Any:
        """The value in its canonical type, or an InputError."""

    def parse(self, name: str, text: str) -> Any:
        """The checked value of a URL parameter or a flag."""
        return self.check(name, text)

    def format(self, value: Any) -> str:
        """The text that `parse` turns back into the value."""
        return str(value)

    @property
    def title(self) -> str:
        return " ".join(filter(None, [self.label, self.symbol, self.unit and f"({self.unit})"]))

    def on_page(self) -> "Parameter":
        """The declaration as pages use it. They may take less than Python does."""
        return self

    def field(self) -> Any:
        """This declaration as a field of a scenario class."""
        return dataclasses.field(default=self.default, metadata={"parameter": self})


@dataclass(frozen=True)
class Number(Parameter):
    """A number in a closed range: whole if `low` is an int, and optional if the default is None."""

    low: float
    high: float
    _: dataclasses.KW_ONLY
    step: float | None = None
    """The spacing of an evenly spaced slider over the whole range."""
    stops: tuple[float, ...] = ()
    """The positions of an uneven slider. Pages accept no value above the last."""
    percent: bool = False

    @property
    def whole(self) -> bool:
        return isinstance(self.low, int)

    @property
    def allowed(self) -> str:
        if self.whole:
            return f"a whole number from {self.low:,} to {self.high:,}"
        return f"a number from {self.low:,.10g} to {self.high:,.10g}"

    def check(self, name: str, value: Any) -> Any:
        if value is None and self.default is None:
            return None
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if not (is_number and self.low <= value <= self.high) or (self.whole and value != int(value)):
            raise refusal(name, value, self.allowed)
        return int(value) if self.whole else float(value) + 0.0  # adding zero turns -0.0 into 0.0

    def parse(self, name: str, text: str) -> Any:
        for number in (int, float):
            try:
                value = number(text)
            except ValueError:
                continue
            return self.check(name, value)
        raise refusal(name, text, self.allowed)

    def on_page(self) -> "Number":
        plain = Number(**{field.name: getattr(self, field.name) for field in dataclasses.fields(Number)})
        return dataclasses.replace(plain, high=self.stops[-1]) if self.stops else plain


@dataclass(frozen=True)
class Numbers(Parameter):
    """A list of numbers, written with commas. It is optional if the default is None."""

    each: Number
    length: int | None = None

    @property
    def allowed(self) -> str:
        return f"a list{f' of {self.length}' if self.length else ''}, each {self.each.allowed}"

    def check(self, name: str, value: Any) -> tuple[Any, ...] | None:
        if value is None and self.default is None:
            return None
        if not is_list(value) or not len(value) or self.length not in (None, len(value)):
            raise refusal(name, value, self.allowed)
        return tuple(self.each.check(f"each of {name}", item) for item in value)

    def parse(self, name: str, text: str) -> Any:
        return self.check(name, [self.each.parse(f"each of {name}", item) for item in text.split(",")])

    def format(self, value: Any) -> str:
        return ",".join(map(str, value))


@dataclass(frozen=True)
class Choice(Parameter):
    options: Mapping[str, str]
    """Each value, and its name in words."""

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)

    def check(self, name: str, value: Any) -> Any:
        if value is self.default or (isinstance(value, str) and value in self.options):
            return value
        raise refusal(name, value, self.allowed)


@dataclass(frozen=True)
class Choices(Parameter):
    """Any number of options, written with commas."""

    options: Mapping[str, str]

    @property
    def allowed(self) -> str:
        return "a list of any of " + ", ".join(self.options)

    def check(self, name: str, value: Any) -> tuple[str, ...]:
        if not is_list(value) or not (chosen := set(map(str, value))) <= set(self.options):
            raise refusal(name, value, self.allowed)
        return tuple(option for option in self.options if option in chosen)

    def parse(self, name: str, text: str) -> tuple[str, ...]:
        return self.check(name, text.split(",") if text else [])

    def format(self, value: Any) -> str:
        return ",".join(value)


@dataclass(frozen=True)
class Switch(Parameter):
    @property
    def allowed(self) -> str:
        return "true or false"

    def check(self, name: str, value: Any) -> Any:
        if value is None and self.default is None:
            return None
        if not isinstance(value, bool | np.bool_):
            raise refusal(name, value, self.allowed)
        return bool(value)

    def parse(self, name: str, text: str) -> bool:
        return self.check(name, {"true": True, "false": False}.get(text.lower(), text))

    def format(self, value: bool) -> str:
        return str(value).lower()


@dataclass(frozen=True)
class Text(Parameter):
    """Short text, which whatever uses it checks further."""

    @property
    def allowed(self) -> str:
        return "text of up to 1,000 characters"

    def check(self, name: str, value: Any) -> str:
        if not isinstance(value, str) or len(value) > 1000:
            raise refusal(name, value, self.allowed)
        return value


def log_stops(low: float, high: float, ticks: tuple[float, ...] = (1, 1.5, 2, 3, 4, 5, 6, 8)) -> tuple[float, ...]:
    """Round numbers from `low` to `high`, about evenly spaced on a logarithmic scale."""
    candidates = (float(f"{tick}e{power}") for power in range(-9, 10) for tick in ticks)
    return tuple(type(low)(stop) for stop in candidates if low <= stop <= high and type(low)(stop) == stop)


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)
