"""Choose a sweep's ranges for a scenario whose step is not the model's usual day or week, as after a fit."""

from collections.abc import Mapping
from typing import cast

from epiexp.core.parameters import Number
from epiexp.core.scenario import Scenario
from epiexp.models.catalogue import MODELS


def range_after_fit(model: type[Scenario], changes: Mapping[str, object], axis: str, name: str) -> dict[str, float]:
    """Return the sweep page's settings for the two ends of an axis, or none if the field's usual range suits.

    `changes` are the scenario's differences from the defaults, and `name` is the field on that axis.
    """
    declared = model.parameters()
    if not changes.keys() & {"step_length", "step_unit"} or not isinstance(number := declared.get(name), Number):
        return {}
    value, steps = (cast(float, changes.get(each, declared[each].default)) for each in (name, "steps"))
    if number.unit == f"per {declared['step_unit'].default}" and value:
        first, last = (float(f"{value * factor:.3g}") for factor in (0.25, 2))
    elif name in model.time_fields:
        stretch = steps / cast(int, declared["steps"].default)
        first, last = (round(end * stretch) for end in MODELS[model.name].sweep_ranges[name])
    else:
        return {}
    allowed = number.for_page()
    return {f"{axis}_from": max(first, allowed.low), f"{axis}_to": min(last, allowed.high)}
