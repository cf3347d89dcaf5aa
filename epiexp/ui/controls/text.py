"""Escape users' text for Markdown, and name the options in a message by the labels of their controls."""

import re
from dataclasses import replace

from epiexp.analysis.fitting.fit import OPTIONS
from epiexp.core.messages import Option, spell_options
from epiexp.core.parameters import as_text
from epiexp.models.investors.scenario import Investors
from epiexp.readers import options
from epiexp.readers.options import ROWS
from epiexp.series import overlay

LASTS = "How long a case lasts"
_ROLES = {"column": "Count", "time_column": "Time", "weight_column": "Weight"}
"""The options that a page sets by giving a column a role."""
_HARMLESS = re.compile(
    r"""[('"“]*(?!www\.)[^\W_]+(?:[_.,'+/·-][^\W_]+)*[%)'"”.,;:?…]*|[−+=×]|\(?>99\.9%[).,;]*""", re.IGNORECASE
)
_DECLARED = (
    options.NETWORK
    | options.SERIES
    | options.MATRIX
    | Investors.parameters()
    | OPTIONS
    | overlay.OPTIONS
    | {"gamma": replace(OPTIONS["gamma"], label=LASTS)}
)


def escape_markdown(text: str) -> str:
    """Convert text to Markdown that shows it as it is.

    Backslashes would not do: Streamlit still makes links and emoji of escaped text. So any word that
    is not plainly harmless is set as code.
    """
    text = spell_options(text, _as_control)
    return " ".join(word if _HARMLESS.fullmatch(word) else _as_code(word) for word in text.split())


def as_markdown(text: str) -> str:
    """Let our own or a lesson's Markdown through, but keep a dollar sign as money and not as mathematics."""
    return re.sub(r"(?<!\\)\$", r"\\$", text)


def _as_control(option: Option) -> str:
    declared = _DECLARED[option.name]
    if option.name in ("start", "end"):
        return f"the {option.name} of the “Window”" + ("" if option.value is None else f" to {option.value}")
    if option == Option("column", ROWS):
        return "the dates as “Case’s time”"
    if option == Option("weight_column", options.NO_COLUMN):
        return "no column as “Weight”"
    if role := _ROLES.get(option.name):
        return f"{'a column' if option.value is None else f'“{option.value}”'} as “{role}”"
    if option.value is None:
        return "two columns as “From” and “To”" if option.name == "columns" else f"“{declared.label}”"
    if isinstance(option.value, tuple) and len(option.value) > 2:
        return f"“{declared.label}”, under “Reading the file”, to {as_text(option.value)}"
    if isinstance(option.value, tuple):
        first, second = (f"column {each}" if isinstance(each, int) else f"“{each}”" for each in option.value)
        return f"{first} as “From” and {second} as “To”"
    if option.name == "add_up":
        return f"“{declared.label}” on"
    names = {True: "Yes", "tab": "Tab", **getattr(declared, "options", {})}
    return f"“{declared.label}” to “{names.get(option.value, option.value)}”"


def _as_code(word: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", word)), default=0))
    return f"{fence} {word} {fence}"
