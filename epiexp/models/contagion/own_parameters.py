"""Declare a rule's own parameters. What the rule does with one decides its slider, so a drag never changes that."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from epiexp.core.parameters import Number, even_stops, log_stops
from epiexp.models.contagion.arithmetic import MAX_NUMBER, ONE, Chain, Constant, Expression, Name, names_in
from epiexp.models.contagion.built_in import rule_of
from epiexp.models.contagion.parsed_rule import Rule
from epiexp.models.contagion.transitions import Definition, Quantity

CONTACT_RATES = even_stops(0.0, (0.3, 0.01), (0.7, 0.02), (1.0, 0.05), (2.0, 0.1), (3.0, 0.25))
_SHARES = (0.0, 0.001, 0.002, 0.005, *even_stops(0.01, (0.2, 0.01), (1.0, 0.05)))
_FACTORS = even_stops(0.05, (1.0, 0.05), (2.0, 0.1), (5.0, 0.25), (10.0, 1.0), (20.0, 2.0), (50.0, 5.0), (100.0, 10.0))
_MONTHS = (70.0, 80.0, 90.0, 100.0, 120.0, 150.0, 180.0, 240.0, 300.0, 365.0)
_STOPS: Mapping[Quantity, tuple[float, ...]] = {
    "share": _SHARES,
    "complement": (*even_stops(0.0, (0.95, 0.05)), 0.98, 0.99, 1.0),
    "chance": (0.0, 0.0001, 0.0002, 0.0005, *_SHARES[1:]),
    "contact rate": CONTACT_RATES,
    "count": even_stops(1.0, (12.0, 1.0)),
    "stay": (*even_stops(1.0, (20.0, 1.0), (30.0, 2.0), (60.0, 5.0)), *_MONTHS),
    "deviation": even_stops(0.0, (5.0, 0.5), (15.0, 1.0), (60.0, 5.0)),
    "step": (*even_stops(0.0, (30.0, 1.0), (60.0, 2.0)), *_MONTHS),
    "number": (0.0, 0.01, 0.02, *_FACTORS),
}


@lru_cache(maxsize=256)
def own_parameters(name_or_text: str) -> dict[str, Number[float]]:
    """Declare each of a rule's own parameters, with its present value as the default."""
    rule = rule_of(name_or_text)
    quantities = _quantities(rule)
    return {
        each.name: _declared(rule, each, each.value, quantities.get(each.name, "number"))
        for each in rule.definitions
        if isinstance(each.value, Constant)
    }


def _declared(rule: Rule, definition: Definition, value: Constant, quantity: Quantity) -> Number[float]:
    percent = value.is_percent_share
    stops = _SHARES if percent and quantity != "complement" else _STOPS[quantity]
    # A higher value gets a range that lies wholly above the usual one, so that all of its stops get the same range.
    while stops[-1] < min(value.number, MAX_NUMBER):
        stops = log_stops(1.01 * stops[-1], 30 * stops[-1] if stops[-1] < 1e7 else MAX_NUMBER)
    words = definition.name.replace("_", " ").strip()
    lines = [each for each in rule.lines_with_numbers if definition.name in rule.names_behind(each)]
    help = definition.comment or f"A parameter of this rule{f', as in `{lines[0]}`' if lines else ''}."
    return Number(
        value.number, 0.0, 1.0 if percent else float(MAX_NUMBER), step=stops[1] - stops[0], stops=stops,
        label=words[0].upper() + words[1:] if words.isascii() and len(words) > 1 else words, help=help, percent=percent,
        tooltip=True,
    )  # fmt: skip


def _quantities(rule: Rule) -> dict[str, Quantity]:
    """Find what each name stands for. Its first use decides, unless another makes it a share."""
    quantities: dict[str, Quantity] = {}

    def note(number: Expression, quantity: Quantity) -> None:
        for name, use in _uses(number, quantity):
            quantities[name] = use if use in ("share", "complement") else quantities.get(name, use)

    for line in rule.lines_with_numbers:
        for number, quantity in line.numbers():
            note(number, quantity)
    for definition in reversed(rule.definitions):
        note(definition.value, quantities.get(definition.name, "number"))
    return quantities


def _uses(number: Expression, quantity: Quantity) -> Iterator[tuple[str, Quantity]]:
    """Say what each name stands for in an expression that stands for this quantity."""
    if isinstance(number, Name):
        yield number.name, quantity
    elif isinstance(number, Chain):
        has_other_names = len(names_in(number)) > 1
        for operator, operand in number.operands:
            if number.is_sum:
                is_complement = operator == "-" and number.operands[0][1] == ONE  # as in 1 - efficacy
                factors = operand.operands if is_complement and isinstance(operand, Chain) else ()
                yield from (
                    (each.name, "complement") for times, each in factors if times == "*" and isinstance(each, Name)
                )
                yield from _uses(operand, "complement" if is_complement else quantity)
            elif operator == "/":  # A rate divides by a stay, as in 1 / days, and a stay by a rate.
                yield from _uses(operand, "chance" if quantity == "stay" and not has_other_names else "stay")
            else:
                yield from _uses(operand, "number" if has_other_names else quantity)
