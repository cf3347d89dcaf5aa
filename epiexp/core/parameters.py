"""Parameter declarations: one class for each type of value that a setting can take.

A declaration holds the default, the range and the words. Validation, the control on a page, the URL
parameter, the command-line flag and the table in the docs are all derived from it.
"""

import csv
import dataclasses
import io
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from numbers import Real
from typing import Any, ClassVar, Generic, TypeGuard, TypeVar, cast

import numpy as np

from epiexp.core.caching import cached_property
from epiexp.core.errors import InputError, invalid_value

T = TypeVar("T", covariant=True)


@dataclass(frozen=True)
class Parameter(ABC, Generic[T]):
    """The declaration of one setting: its default, its label and help, and how to check and parse a value."""

    default: T
    _: dataclasses.KW_ONLY
    label: str
    help: str
    symbol: str = ""
    unit: str = ""
    tooltip: bool = False
    """Whether a page offers the help beside the control. That is for a label which does not explain itself."""
    applies: Callable[[Any], bool] = lambda scenario: True
    """Whether the value has any effect in a scenario. Pages hide the control where it has none."""

    @property
    @abstractmethod
    def allowed(self) -> str:
        """Describe the valid values, in words that follow "must be"."""

    @abstractmethod
    def canonical(self, name: str, value: object) -> object:
        """Convert a value to its canonical type, or raise an InputError."""

    def check(self, name: str, value: object) -> T:
        """Validate a value and return it as it is stored. A parameter is optional if its default is None."""
        return cast(T, None if value is None and self.default is None else self.canonical(name, value))

    def parse(self, name: str, text: str) -> T:
        """Parse and check the text of a URL parameter or a flag."""
        return self.check(name, text)

    def write(self, value: object) -> str:
        """Write a value as `parse` reads it."""
        return as_text(value)

    @property
    def title(self) -> str:
        unit = f"({self.unit})" if self.unit else ""
        return " ".join(part for part in (self.label, self.symbol, unit) if part)

    @property
    def help_on_page(self) -> str | None:
        return self.help if self.tooltip else None

    def for_page(self) -> "Parameter[T]":
        """Return the declaration that pages use, which may allow less than Python does."""
        return self

    def field(self) -> T:
        """Wrap this declaration as a dataclass field of a scenario class."""
        return dataclasses.field(default=self.default, metadata={"parameter": self})


@dataclass(frozen=True)
class Number(Parameter[T]):
    """A parameter that takes a number in a closed range. It must be whole if `low` is an int."""

    low: float
    high: float
    _: dataclasses.KW_ONLY
    step: float | None = None
    """The spacing of an even slider over the whole range. A sweep of such a number is evenly spaced too."""
    stops: tuple[float, ...] = ()
    """The positions of an uneven slider. Pages accept no value above the last."""
    percent: bool = False
    scale: float = 1
    """The factor by which a page multiplies the value to show it, such as the days in a step. URLs and flags do not."""

    @property
    def whole(self) -> bool:
        return isinstance(self.low, int)

    @property
    def allowed(self) -> str:
        if self.whole:
            return f"a whole number from {self.low:,} to {self.high:,}"
        return f"a number from {self.low:,.10g} to {self.high:,.10g}"

    def canonical(self, name: str, value: object) -> object:
        number = cast(float, value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
        if not self.low <= number <= self.high or (self.whole and number != int(number)):
            raise invalid_value(name, value, self.allowed)
        return int(number) if self.whole else float(number) + 0.0  # Adding zero turns -0.0 into 0.0.

    def parse(self, name: str, text: str) -> T:
        """Parse and check a number. A share may be written as 20%, and a whole number as 10,000."""
        digits = text.strip()
        if self.whole and re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", digits):
            digits = digits.replace(",", "")
        in_percent = digits.endswith("%") and self.high <= 1
        for number_type in (int, float):
            try:
                value = number_type(digits.removesuffix("%") if in_percent else digits)
            except ValueError:
                continue
            if in_percent and not 100 * self.low <= value <= 100 * self.high:
                raise invalid_value(name, text, f"from {self.low:.0%} to {self.high:.0%}")
            return self.check(name, float(f"{value / 100:.15g}") if in_percent else value)
        hint = ", with a decimal point and no comma" if "," in text and not self.whole else ""
        raise invalid_value(name, text, self.allowed + hint)

    def parse_shown(self, name: str, text: str) -> T:
        """Parse and check a number as `format_value` writes it. A time is rounded to the nearest whole step."""
        if self.scale == 1:
            return self.parse(name, f"{text}%" if self.percent and "%" not in text else text)
        shown = Number(0.0, self.low * self.scale + 0.0, round(self.high * self.scale, 12), label=name, help="")
        return self.check(name, round(shown.parse(name, text) / self.scale))

    @property
    def positions(self) -> tuple[float, ...]:
        """The values at which this parameter's slider stops, if it has one."""
        if self.step and not self.stops:
            return even_stops(self.low, (self.high, self.step))
        return self.stops

    def format_value(self, value: float, digits: int = 6) -> str:
        if self.whole and self.scale == 1:
            return f"{value:,}"
        shown = (100 if self.percent else self.scale) * value
        text = np.format_float_positional(shown, digits, fractional=False, trim="-")
        return f"{text}%" if self.percent else text

    def for_page(self) -> "Number[T]":
        return self._for_page

    @cached_property
    def _for_page(self) -> "Number[T]":
        plain = Number(**{field.name: getattr(self, field.name) for field in dataclasses.fields(Number)})
        return dataclasses.replace(plain, high=self.stops[-1]) if self.stops else plain


@dataclass(frozen=True)
class Numbers(Parameter[T]):
    """A parameter that takes a list of numbers, written with commas."""

    each: Number[float]
    length: int | None = None

    @property
    def allowed(self) -> str:
        return f"a list{f' of {self.length}' if self.length else ''}, each {self.each.allowed}"

    def canonical(self, name: str, value: object) -> tuple[float, ...]:
        if not is_list(value) or not len(value) or self.length not in (None, len(value)):
            raise invalid_value(name, value, self.allowed)
        return tuple(self.each.check(f"each of {name}", item) for item in value)

    def parse(self, name: str, text: str) -> T:
        return self.check(name, [self.each.parse(f"each of {name}", item) for item in text.split(",")])


@dataclass(frozen=True)
class Choice(Parameter[T]):
    """A parameter that takes one of a fixed set of options."""

    options: Mapping[str, str]
    """The label of each option, by its value."""

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)

    def canonical(self, name: str, value: object) -> object:
        if (option := match_option(value, self.options)) is not None:
            return option
        raise invalid_value(name, value, self.allowed)


@dataclass(frozen=True)
class Choices(Parameter[T]):
    """A parameter that takes any number of a fixed set of options, written with commas."""

    options: Mapping[str, str]

    @property
    def allowed(self) -> str:
        return "a list of any of " + ", ".join(self.options)

    def canonical(self, name: str, value: object) -> tuple[str, ...]:
        if not is_list(value):
            raise invalid_value(name, value, self.allowed)
        chosen = {match_option(str(each), self.options) for each in value}
        if None in chosen:
            raise invalid_value(name, value, self.allowed)
        return tuple(option for option in self.options if option in chosen)

    def parse(self, name: str, text: str) -> T:
        return self.check(name, text.split(",") if text else [])


@dataclass(frozen=True)
class Switch(Parameter[T]):
    """A parameter that is true or false."""

    @property
    def allowed(self) -> str:
        return "true or false"

    def canonical(self, name: str, value: object) -> object:
        if not isinstance(value, bool | np.bool_):
            raise invalid_value(name, value, self.allowed)
        return bool(value)

    def parse(self, name: str, text: str) -> T:
        return self.check(name, {"true": True, "false": False}.get(text.lower(), text))


@dataclass(frozen=True)
class Text(Parameter[T]):
    """A parameter that takes short text. The code that uses the text checks it further."""

    longest: int = dataclasses.field(default=2_000, kw_only=True)

    @property
    def allowed(self) -> str:
        return f"text of up to {self.longest:,} characters"

    def canonical(self, name: str, value: object) -> str:
        if not isinstance(value, str) or len(value) > self.longest:
            raise invalid_value(name, value, self.allowed)
        return value


@dataclass(frozen=True)
class Names(Parameter[T]):
    """A parameter that takes people's names or numbers, written as a line of CSV. They are looked up later."""

    MAX_NAMES: ClassVar = 100_000

    @property
    def allowed(self) -> str:
        return "a list of names or numbers, with commas between them"

    def canonical(self, name: str, value: object) -> tuple[Hashable, ...]:
        is_collection = isinstance(value, Iterable) and not isinstance(value, str | bytes)
        items = list(islice(cast(Iterable[object], value), self.MAX_NAMES + 1)) if is_collection else [value]
        if len(items) > self.MAX_NAMES:
            raise InputError(f"{name} takes at most {self.MAX_NAMES:,} people")
        try:
            return tuple(dict.fromkeys(each.item() if isinstance(each, np.generic) else each for each in items))
        except TypeError:
            raise invalid_value(name, value, self.allowed) from None

    def parse(self, name: str, text: str) -> T:
        try:
            return self.check(name, filter(None, next(csv.reader([text], skipinitialspace=True), [])))
        except csv.Error:
            raise invalid_value(name, text, f"{self.allowed}, on one line") from None

    def write(self, value: object) -> str:
        return as_text(with_ranges(cast(Sequence[Hashable], value)))

    def in_few_words(self, value: object) -> str:
        count = sum(len(as_range(each) or [each]) for each in cast(Sequence[Hashable], value))
        return {0: "nobody", 1: "1 person"}.get(count, f"{count:,} people")


Parameters = Mapping[str, Parameter[object]]


def as_range(name: Hashable) -> range | None:
    """Read text such as `20-199` as those numbers, with both ends. Any other name gives None."""
    ends = re.fullmatch(r"([0-9]{1,9}) ?[-–] ?([0-9]{1,9})", name) if isinstance(name, str) else None
    return range(int(ends[1]), int(ends[2]) + 1) if ends else None


def with_ranges(names: Sequence[Hashable]) -> tuple[Hashable, ...]:
    """Shorten each run of ten or more consecutive numbers to a range such as `20-199`."""

    def offset(pair: tuple[int, Hashable]) -> int | None:
        return int(str(pair[1])) - pair[0] if re.fullmatch("0|[1-9][0-9]{0,8}", str(pair[1])) else None

    short: list[Hashable] = []
    for key, pairs in groupby(enumerate(names), offset):
        run = [name for _, name in pairs]
        short += [f"{run[0]}-{run[-1]}"] if key is not None and len(run) >= 10 else run
    return tuple(short)


def even_stops(low: float, *segments: tuple[float, float]) -> tuple[float, ...]:
    """List slider positions from `low` through evenly spaced segments, each given by its end and its step."""
    stops = [low]
    for end, step in segments:
        first = stops[-1]
        stops += [round(first + index * step, 12) for index in range(1, round((end - first) / step) + 1)]
    return tuple(stops)


def log_stops(low: float, high: float, ticks: tuple[float, ...] = (1, 1.5, 2, 3, 4, 5, 6, 8)) -> tuple[float, ...]:
    """List round slider positions from `low` to `high`, about evenly spaced on a logarithmic scale."""
    candidates = (float(f"{tick}e{power}") for power in range(-9, 10) for tick in ticks)
    return tuple(type(low)(stop) for stop in candidates if low <= stop <= high and type(low)(stop) == stop)


def as_text(value: object) -> str:
    """Write a value as `parse` reads it from a URL or a flag. Lists take commas, and a matrix's rows semicolons."""
    if isinstance(value, Mapping):
        return as_text([f"{name}:{each}" for name, each in value.items()])
    if is_list(value) and any(isinstance(each, str) for each in value):
        line = io.StringIO()
        csv.writer(line).writerow(value)
        return line.getvalue().removesuffix("\r\n")
    if is_list(value):
        return (";" if any(map(is_list, value)) else ",").join(map(as_text, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def match_option(value: object, options: Collection[str]) -> str | None:
    """Find the option that a value spells, ignoring case, or return None."""
    if not isinstance(value, str):
        return None
    return value if value in options else next((each for each in options if each.casefold() == value.casefold()), None)


def is_list(value: object) -> TypeGuard[Sequence[object]]:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)
