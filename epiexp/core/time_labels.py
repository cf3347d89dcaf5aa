"""Reword a scenario's parameters where its step is not the usual day or week, as after a fit."""

import re
from dataclasses import replace

from epiexp.core.parameters import Number, Parameter
from epiexp.core.scenario import Scenario


def parameters_in_steps(scenario: Scenario) -> dict[str, Parameter[object]]:
    """Return the parameters with labels that are true of their stored values, such as "β (per step)"."""
    declared = scenario.parameters()
    if "step_unit" not in declared:
        return declared
    usual, length, unit = str(declared["step_unit"].default), *_step_of(scenario)
    if (length, unit) == (1, usual):
        return declared
    return {name: _reworded(each, usual, unit if length == 1 else "step") for name, each in declared.items()}


def parameters_as_shown(scenario: Scenario) -> dict[str, Parameter[object]]:
    """Return the parameters for a model's controls, which show its `time_fields` in the unit of its time axis."""
    declared, shown = scenario.parameters(), parameters_in_steps(scenario)
    for name in scenario.time_fields:
        (length, unit), usual = _step_of(scenario), str(declared["step_unit"].default)
        if length != 1 and isinstance(number := _reworded(declared[name], usual, unit), Number):
            shown[name] = replace(number, scale=length, label="Length of a run" if name == "steps" else number.label)
    return shown


def _step_of(scenario: Scenario) -> tuple[float, str]:
    return vars(scenario)["step_length"], vars(scenario)["step_unit"]


def _reworded(parameter: Parameter[object], old: str, new: str) -> Parameter[object]:
    def reword(text: str) -> str:
        text = re.sub(rf"\b{old}(?=s?\b)", new, re.sub(rf"^{old.capitalize()}\b", new.capitalize(), text))
        return text.replace("a hour", "an hour")

    return replace(parameter, label=reword(parameter.label), unit=reword(parameter.unit), help=reword(parameter.help))
