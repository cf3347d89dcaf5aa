"""One line of a rule as data, and its text in one standard spelling."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

RATE_FIELDS = {"beta": "β", "gamma": "γ", "sigma": "σ", "omega": "ω"}
SYMBOLS = RATE_FIELDS | {"threshold": "θ"}
"""The fields of a scenario that a rule can name, and the symbol of each."""


class Product(NamedTuple):
    """A rate or a share in a rule: a number, times any of the scenario's fields."""

    factor: float = 1.0
    fields: tuple[str, ...] = ()

    def value(self, scenario: object) -> float:
        return math.prod((getattr(scenario, name) for name in self.fields), start=self.factor)

    def __str__(self) -> str:
        if self.fields and self.factor == 1:
            return " * ".join(self.fields)
        return " * ".join([f"{self.factor:.12g}", *self.fields])

    @property
    def in_symbols(self) -> str:
        """The product as a formula writes it, such as 0.5β."""
        symbols = "".join(SYMBOLS[name] for name in self.fields)
        return symbols if symbols and self.factor == 1 else f"{self.factor:.3g}{symbols}"


@dataclass(frozen=True)
class Transition:
    """One line of a rule: a way in which a person moves from one state to another."""

    source: str
    target: str
    kind: Literal["spontaneous", "contact", "threshold", "timed"]
    rate: Product = Product()
    contact_states: tuple[str, ...] = ()
    """The states after `by` or `if`."""
    min_count: int = 1
    min_share: Product | None = None
    """A threshold requires at least this number and this share of a person's contacts."""
    after: int = 0
    """How many steps a timed transition waits."""
    start: int = 0
    end: int | None = None
    """The transition acts in the steps from t to t + 1 with start ≤ t < end."""

    def acts_in(self, step: int) -> bool:
        return self.start <= step and (self.end is None or step < self.end)

    @property
    def has_window(self) -> bool:
        return self.start > 0 or self.end is not None

    def __str__(self) -> str:
        text, states = f"{self.source} -> {self.target}", ", ".join(self.contact_states)
        if self.kind == "timed":
            text += f" after {self.after}"
        elif self.kind == "contact":
            text += f" by {states}"
        elif self.kind == "threshold":
            text += f" if {self._threshold_as_text()} {states}"
        if self.kind in ("spontaneous", "contact") or self.rate != Product():
            text += f": {self.rate}"
        if self.start:
            text += f" from {self.start}"
        if self.end is not None:
            text += f" to {self.end}"
        return text

    def _threshold_as_text(self) -> str:
        if self.min_share is None:
            return str(self.min_count)
        return "threshold" if self.min_share.fields else f"{100 * self.min_share.factor:.12g}%"
