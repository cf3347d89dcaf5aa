"""Read a lesson from its TOML text, and name its mistakes in a teacher's words."""

import re
import tomllib
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields
from typing import Any, cast

from epiexp.core.errors import InputError, quoted
from epiexp.lessons.own_networks import networks_from
from epiexp.lessons.step import START, YOURS, Lesson, Step, suggestion, unknown_name
from epiexp.networks.network import Network

Table = dict[str, object]
_LESSON_KEYS = ("title", "aim", "warm_up", "steps", "networks")
_STEP_KEYS = {
    each.name: each.default is MISSING and each.default_factory is MISSING
    for each in fields(Step)
    if each.name != "networks"
}
"""Whether a step needs each key."""
# The parser's time and memory grow with the square of a key's parts.
_LONG_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){20}""")


def as_text_of_lesson(content: bytes) -> str:
    """Decode a lesson's file. Windows' editors may save it as UTF-16."""
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("it is no text in UTF-8. Save it as plain text, with that encoding") from None
    return re.sub("\r\n?", "\n", text)


def parse_toml(text: str) -> Table:
    if long_key := _LONG_KEY.search(text):
        raise InputError(f"{quoted(long_key[0])} has too many parts with dots between them")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("it has too many brackets within each other") from None
    except ValueError as error:
        line = re.search(r"at line (\d+)", str(error))
        where = f"line {line[1]}, {quoted(text.split(chr(10))[int(line[1]) - 1].strip())}," if line else "its end"
        if r"\xa0" in where:
            raise InputError(f"{where} has a no-break space, as a word processor makes. Type a plain one") from None
        if re.search("overwrite|twice|redefine", str(error)):
            raise InputError(f"{where} repeats a name. Each step begins with a line [[steps]]") from None
        raise InputError(
            f'{where} cannot be read. A line is like title = "Some words", with straight quotation marks, and every '
            "bracket is closed"
        ) from None


def step_tables(data: Table) -> dict[int, Table]:
    """Return the steps' tables by their numbers, where the warm-up is 0."""
    steps, warm_up = data.get("steps", []), data.get("warm_up", {})
    if not isinstance(steps, list) or not all(isinstance(each, dict) for each in steps):
        raise InputError("each step must begin with a line [[steps]], with two pairs of brackets")
    if not isinstance(warm_up, dict):
        raise InputError("the warm-up must begin with a line [warm_up], with one pair of brackets")
    return ({0: warm_up} if "warm_up" in data else {}) | dict(enumerate(steps, 1))


def step_from(table: Table, networks: Mapping[str, Network]) -> Step:
    if unknown := [key for key in table if key not in _STEP_KEYS]:
        raise unknown_name("a key", unknown[0], _STEP_KEYS)
    if missing := [key for key, is_needed in _STEP_KEYS.items() if is_needed and key not in table]:
        raise InputError(f"it lacks {quoted(missing[0])}")
    return Step(**cast(dict[str, Any], table), networks=networks)


def lesson_from(
    source: str,
    text: str,
    make_step: Callable[[Table, Mapping[str, Network]], Step] = step_from,
) -> Lesson:
    """Read a lesson. `source` names it in messages, as "The lesson mine.toml" does."""
    where, steps = source, {}
    try:
        data = parse_toml(text)
        networks, unknown = networks_from(data.get("networks", {})), [key for key in data if key not in _LESSON_KEYS]
        for number, table in step_tables(data).items():
            where = f"{source}, step {number},"
            steps[number] = make_step(table, networks)
        where = source
        if 1 not in steps:
            raise InputError("it has no steps. Each begins with a line [[steps]]")
        if missing := [key for key in ("title", "aim") if key not in data]:
            raise InputError(f"it lacks {quoted(missing[0])}, which must stand above the first step")
    except InputError as error:
        raise InputError(f"{where} has a mistake: {error}") from error
    warnings = [
        f"{source} has {quoted(key)}, which is no part of a lesson, and is left out"
        + (suggestion(key, _LESSON_KEYS) or ".")
        for key in unknown
    ]
    warnings += [f"{source}, step {number}, {each}" for number, step in steps.items() for each in oddities(step)]
    warm_up = steps.pop(0, None)
    return Lesson(str(data["title"]), str(data["aim"]), list(steps.values()), warm_up, tuple(warnings), text)


def oddities(step: Step) -> list[str]:
    """List what is surely a mistake in a step, but does not keep it from opening. Each follows "Step 1 …"."""
    plain = [" ".join(choice.casefold().split()) for choice in step.choices]
    twice = [step.choices[plain.index(choice)] for choice, count in Counter(plain).items() if count > 1]
    found = [f"has the choice {quoted(choice)} twice." for choice in twice]
    unfilled = " ".join([step.title, step.predict, step.task, step.found, *step.choices])
    if braces := re.search(r"\{\w++\.\w++[^{}]{0,20}\}", unfilled):
        found.append(f"has {quoted(braces[0])} outside its explanation, where it stays as it is. Type the number.")
    if len(step.choices) == 1:
        found.append("has only one choice.")
    return found + [
        f"has a case called {name}, which every step has already. Give it another name."
        for name in (START, YOURS)
        if name in step.cases
    ]
