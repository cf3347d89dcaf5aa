"""The numbers of a step's cases, as its texts quote them and its claims compare them.

A lesson may come from a stranger, so neither can reach anything but a summary's numbers.
"""

import ast
import math
import operator
import re
import string
from collections.abc import Callable, Mapping
from itertools import pairwise

from epiexp.core.errors import InputError, invalid_value, quoted

Summaries = Mapping[str, Mapping[str, float]]
"""Each case's summary, by the case's name."""

SHOWN = "shown_"
"""The names of a picture's own numbers begin so. Which there are is known only once it is simulated."""
MAX_CLAIM_TERMS = 200
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul,
    ast.Div: lambda a, b: a / b if b else math.nan,
    ast.Lt: operator.lt, ast.Gt: operator.gt, ast.LtE: operator.le, ast.GtE: operator.ge, ast.Eq: operator.eq,
}  # fmt: skip
_CLAIM = "made of numbers, case.figure, + − * / and comparisons"


def fill_in(text: str, summaries: Summaries) -> str:
    """Replace each placeholder, such as `{start.r0:.2f}`, with a number from the cases' summaries."""
    try:
        parts = list(string.Formatter().parse(text))
    except ValueError:
        raise InputError(
            f"a curly bracket in {quoted(text)} has no partner. They stand around a number, as in {{start.r0:.2f}}. "
            "For the bracket itself, type it twice"
        ) from None
    return "".join(
        words + ("" if reference is None else _formatted(_look_up(reference, summaries), style or ""))
        for words, reference, style, _ in parts
    )


def _formatted(number: float, style: str) -> str:
    try:
        if re.search(r"\d{3}|[][{`~]", style):  # A width could ask for gigabytes, and padding could spell Markdown.
            raise ValueError(style)
        written = format(float(number), style)
    except ValueError:
        raise invalid_value("a number's format", style, "one such as .2f for 0.25, or .0% for 25%") from None
    return written if math.isfinite(number) else "undefined" if math.isnan(number) else "∞"


def holds(claim: str, summaries: Summaries) -> bool:
    """Whether the cases' summaries bear a claim out."""
    if len(re.findall(r"[-+*/(]", claim)) > MAX_CLAIM_TERMS or len(claim) > 50 * MAX_CLAIM_TERMS:
        raise InputError(f"a claim may have up to {MAX_CLAIM_TERMS} terms. Split {quoted(claim)} into several")
    try:
        return bool(_evaluate(ast.parse(claim, mode="eval").body, summaries))
    except InputError:
        raise
    except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError):
        raise invalid_value("a claim", claim, _CLAIM) from None


def _look_up(reference: str, summaries: Summaries) -> float:
    """Look up a reference such as `start.r0` in the cases' summaries."""
    case, _, metric = reference.partition(".")
    if not (case.isidentifier() and metric) and case not in summaries:
        raise InputError(
            f"the curly brackets around {quoted(reference)} hold no number, such as {{start.r0:.2f}}. For a bracket "
            "itself, type it twice"
        )
    if metric.startswith(SHOWN) and case in summaries:
        return summaries[case].get(metric, math.nan)
    if metric not in summaries.get(case, ()):
        cases, metrics = ", ".join(summaries), ", ".join(summaries.get(case) or next(iter(summaries.values())))
        raise invalid_value(
            "a number", reference, f"case.figure, with a case among {cases} and a figure among {metrics}"
        )
    return summaries[case][metric]


def _evaluate(node: ast.expr, summaries: Summaries) -> float:
    match node:
        case ast.Constant(int() | float() as number):
            return float(number)
        case ast.Attribute(ast.Name(case), metric):
            return _look_up(f"{case}.{metric}", summaries)
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_evaluate(left, summaries), _evaluate(right, summaries))
        case ast.Compare(left, ops, rest) if all(type(op) in _OPERATORS for op in ops):
            values = pairwise([_evaluate(each, summaries) for each in (left, *rest)])
            return all(_OPERATORS[type(op)](*pair) for op, pair in zip(ops, values, strict=True))
    raise invalid_value("a claim", ast.unparse(node), _CLAIM)
