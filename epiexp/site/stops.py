"""Choose the values that a static page's controls offer, and the combinations of them that get a picture."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, product

from epiexp.core.parameters import Choice, Number, Parameter, Parameters, Switch, as_text
from epiexp.pictures.offline import evenly_spread

Values = tuple[object, ...]
"""A value for each control, in their order."""
Labels = Mapping[str, Mapping[object, str]]
"""The values that each control offers, in order and with their labels, by the control's name."""

MODEL_STOPS, LESSON_STOPS = 21, 61
"""The most evenly spread stops that a slider gets. A lesson may be won by a single day, so it gets finer ones."""
MAX_GRID, FEWEST_STOPS = 200, 3
"""The most pictures in a step's grid, and the fewest evenly spread stops that a slider is cut to for it."""
NOT_SET = "Not set"


def one_at_a_time(parameters: Parameters) -> tuple[Labels, list[Values]]:
    """Plan a model's page, on which only one control differs from its default."""
    labels = {name: _labels(each, MODEL_STOPS) for name, each in parameters.items()}
    return labels, list(_around(_defaults(parameters), labels))


def grid(parameters: Parameters, cases: Sequence[Mapping[str, object]], *, near: bool) -> tuple[Labels, list[Values]]:
    """Plan a step: every combination of as many stops as fit, with all the cases' values among them.

    With `near`, a slider also stops on either side of each case. If even the fewest stops are too many, the
    combinations are those on the way to a case, and those that differ from the opening or a case in one control.
    """
    needed = {name: [case[name] for case in cases if name in case] for name in parameters}
    if near:
        needed = {name: [*values, *_beside(values, parameters[name])] for name, values in needed.items()}
    for most in range(LESSON_STOPS, min(FEWEST_STOPS, LESSON_STOPS) - 1, -1):
        labels = {name: _labels(each, most, needed[name]) for name, each in parameters.items()}
        if math.prod(map(len, labels.values())) <= MAX_GRID:
            return labels, list(product(*labels.values()))
    opening = _defaults(parameters)
    combinations = list(_around(opening, labels))
    for case in cases:
        goal = tuple(case.get(name, each.default) for name, each in parameters.items())
        on_the_way = product(*map(dict.fromkeys, zip(goal, opening, strict=True)))
        combinations += [*islice(on_the_way, MAX_GRID), *_around(goal, labels)]
    return labels, list(dict.fromkeys(combinations))


def _defaults(parameters: Parameters) -> Values:
    return tuple(each.default for each in parameters.values())


def _around(centre: Values, labels: Labels) -> Iterator[Values]:
    for at, values in enumerate(labels.values()):
        yield from ((*centre[:at], value, *centre[at + 1 :]) for value in values)


def _beside(values: Iterable[object], parameter: Parameter[object]) -> list[float]:
    """List a slider's stops just below and just above each of some values."""
    stops = parameter.positions if isinstance(parameter, Number) else ()
    numbers = [value for value in values if isinstance(value, int | float)]
    below = [max((stop for stop in stops if stop < value), default=value) for value in numbers]
    return below + [min((stop for stop in stops if stop > value), default=value) for value in numbers]


def _labels(parameter: Parameter[object], most: int, needed: Iterable[object] = ()) -> dict[object, str]:
    """The values that a control offers, with their labels. One with no stops, such as people, has only the needed."""
    own = [parameter.default, *needed]
    match parameter:
        case Number() if all(isinstance(value, int | float | None) for value in own):
            numbers = [value for value in own if isinstance(value, int | float)]
            taken = set(map(parameter.format_value, numbers))
            spread = evenly_spread(parameter.positions, most)
            numbers += [value for value in spread if parameter.format_value(value) not in taken]
            unset: dict[object, str] = {None: NOT_SET} if None in own else {}
            return unset | {value: parameter.format_value(value) for value in sorted(numbers)}
        case Choice(options=options):
            return {value: NOT_SET if value is None else options[str(value)] for value in [*options, *own]}
        case Switch():
            return {False: "Off", True: "On"} | ({None: NOT_SET} if None in own else {})
    return {value: as_text(value).replace(",", ", ") if value else NOT_SET for value in own}
