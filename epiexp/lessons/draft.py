"""A lesson that is being written. It is a lesson file's text throughout, but its steps may be unfinished."""

from collections.abc import Mapping
from itertools import count
from typing import cast

import tomli_w

from epiexp.core.errors import InputError
from epiexp.lessons.from_picture import OWN_NETWORK, NewStep
from epiexp.lessons.own_networks import networks_from
from epiexp.lessons.reading import Table, parse_toml, step_tables
from epiexp.lessons.step import CHOICE, NUMBER, TEXT, Step
from epiexp.lessons.visitors import MAX_ITEMS, MAX_STEPS, visitors_step

KEYS_OF_ANSWERS = ("choices", "answer", "tolerance", "unit")
_TYPES_IN_THE_FORM = dict.fromkeys(("title", "predict", "task", "explain", "found", "unit", "ask"), str) | {
    "choices": list, "answer": str | int | float, "tolerance": int | float
}  # fmt: skip


class Draft:
    """A draft's tables, to change and to write as text again. That drops the text's comments."""

    def __init__(self, text: str) -> None:
        """Parse a draft, or raise an InputError if it is not even of a lesson's shape."""
        self.data: Table = {"title": "My lesson", "aim": ""} | parse_toml(text)
        for number, table in self.steps.items():
            for key, kind in _TYPES_IN_THE_FORM.items():
                if key in table and not isinstance(table[key], kind):
                    raise InputError(f"step {number} has a {key} of the wrong kind")

    @property
    def text(self) -> str:
        return tomli_w.dumps(self.data, multiline_strings=True, indent=2)

    @property
    def steps(self) -> dict[int, Table]:
        """The steps' tables by their numbers, where a warm-up is 0."""
        return step_tables(self.data)

    def add(self, new: NewStep) -> int:
        """Add a step at the end, and return its number. Steps on the same network share it."""
        if len(self.steps) >= MAX_STEPS:
            raise InputError(f"A lesson may have up to {MAX_STEPS} steps.")
        if new.network and isinstance(networks := self.data.setdefault("networks", {}), dict):
            names = (f"{OWN_NETWORK}-{number}" if number > 1 else OWN_NETWORK for number in count(1))
            name = next(each for each in names if networks.setdefault(each, new.network) == new.network)
            for values in _settings_and_cases(new.table):
                if values.get("network") == OWN_NETWORK:
                    values["network"] = name
        self._set_steps([*self.steps.values(), new.table])
        return max(self.steps)

    def move(self, number: int, to: int) -> None:
        steps = self.steps
        steps[number], steps[to] = steps[to], steps[number]
        self._set_steps(list(steps.values()))

    def delete(self, number: int) -> None:
        """Delete a step, and any network that no other uses, since a link would still carry its names."""
        others = [table for at, table in self.steps.items() if at != number]
        if number == 0 or len(others) == 1:  # A warm-up that is left alone becomes step 1.
            self.data.pop("warm_up", None)
        self._set_steps(others)
        if isinstance(networks := self.data.pop("networks", None), dict):
            named = [values.get("network") for table in others for values in _settings_and_cases(table)]
            if used := {name: table for name, table in networks.items() if name in named}:
                self.data["networks"] = used

    def _set_steps(self, tables: list[Table]) -> None:
        if "warm_up" in self.data:
            self.data["warm_up"] = tables.pop(0)
        self.data["steps"] = tables
        if not tables:
            del self.data["steps"]

    def change(self, number: int, key: str, value: object) -> None:
        """Set one of a step's keys, and keep the right choice in step with the choices."""
        table = self.steps[number]
        if key == "choices" and table.get("answer") not in (new := cast(list[str], value)):
            old = cast(list[str], table.get("choices", []))
            added = [each for each in new if each not in old]
            was_reworded = table.get("answer") in old and len(added) == 1 and len(new) == len(old)
            if was_reworded:  # Otherwise the old answer stays, in case its line is typed again.
                table["answer"] = added[0]
        table[key] = value

    def without_words(self, number: int) -> Step:
        """Build a step with none of its question and answer, whose pictures can be made before those are written."""
        table = {key: value for key, value in self.steps[number].items() if key not in KEYS_OF_ANSWERS}
        return visitors_step(table | {"ask": TEXT, "explain": ""}, networks_from(self.data.get("networks", {})))

    def fill_gaps(self) -> None:
        """Put stand-ins in the place of what the steps still need, so that the draft can be looked at."""
        for number, table in self.steps.items():
            if self.missing(number):
                table["predict"] = str(table.get("predict", "")).strip() or "(Your question)"
                if table.get("ask") == NUMBER and table.get("answer", "") == "":
                    table["answer"] = 0
                elif table.get("ask", CHOICE) == CHOICE:
                    choices = cast(list[str], table.get("choices", []))
                    if table.get("answer") not in choices:
                        table["answer"] = "(The right choice)"
                        choices = [*choices[: MAX_ITEMS["choices"] - 1], "(The right choice)"]
                    table["choices"] = [*choices, "(Another choice)"] if len(choices) < 2 else choices

    def missing(self, number: int) -> list[str]:
        """List what a step still needs."""
        table = self.steps[number]
        ask, choices = table.get("ask", CHOICE), cast(list[str], table.get("choices", []))
        needs = {
            "its question": not str(table.get("predict", "")).strip(),
            "two or more choices": ask == CHOICE and len(choices) < 2,
            "the right choice": ask == CHOICE and len(choices) >= 2 and table.get("answer") not in choices,
            "the right number": ask == NUMBER and table.get("answer", "") == "",
        }
        return [what for what, is_missing in needs.items() if is_missing]


def _settings_and_cases(table: Table) -> list[Table]:
    cases = table.get("cases")
    found = [table.get("settings"), *(cases.values() if isinstance(cases, Mapping) else ())]
    return [each for each in found if isinstance(each, dict)]
