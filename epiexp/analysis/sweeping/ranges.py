"""The ranges and the timing that suit a sweep where a step is not the model's usual day or week, as after a fit."""

from collections.abc import Mapping
from typing import cast

from epiexp.core.parameters import Number
from epiexp.core.scenario import Scenario
from epiexp.models.catalogue import MODELS

STEP_FIELDS = frozenset({"step_length", "step_unit"})


def range_after_fit(model: type[Scenario], changes: Mapping[str, object], axis: str, name: str) -> dict[str, float]:
    """The sweep page's settings for the ends of an axis, around a scenario with these changes from the defaults.

    There are none where the usual range suits.
    """
    declared = model.parameters()
    if not changes.keys() & STEP_FIELDS or not isinstance(number := declared.get(name), Number):
        return {}
    value = cast(float, changes.get(name, number.default))
    if number.unit == f"per {declared['step_unit'].default}" and value:
        first, last = (float(f"{value * factor:.3g}") for factor in (0.25, 2))
    elif name in model.time_fields:
        first, last = (_stretched(end, model, changes) for end in MODELS[model.name].sweep_ranges[name])
    else:
        return {}
    allowed = number.for_page()
    return {f"{axis}_from": max(first, allowed.low), f"{axis}_to": min(last, allowed.high)}


def timing_after_fit(scenario: Scenario) -> dict[str, int]:
    """The days of interventions that are off, moved to the same shares of a run as their defaults are of the usual one.

    A sweep may turn them on, and a default of 30 steps can be a matter of hours.
    """
    changes, declared = scenario.non_defaults(), scenario.parameters()
    unused = [name for name in scenario.time_fields if name not in changes and not declared[name].applies(scenario)]
    if not changes.keys() & STEP_FIELDS:
        return {}
    return {name: _stretched(cast(int, declared[name].default), type(scenario), changes) for name in unused}


def _stretched(steps: float, model: type[Scenario], changes: Mapping[str, object]) -> int:
    usual = cast(int, model.parameters()["steps"].default)
    return round(steps * cast(int, changes.get("steps", usual)) / usual)
