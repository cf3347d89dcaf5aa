"""Write changed settings: for a URL or a flag, such as `beta:0.2;network:lattice`, and for a chart's label."""

import re
from collections.abc import Mapping

from epiexp.core.errors import invalid_value
from epiexp.core.parameters import Choice, Number, Parameter, Parameters, as_text
from epiexp.core.scenario import Scenario
from epiexp.core.time_labels import parameters_as_shown

NO_CHANGES = "defaults"
MAX_LABEL_LENGTH = 28


def write_changes(values: Mapping[str, object], parameters: Parameters) -> str:
    """Write the values that differ from their defaults as `name:value` pairs, with semicolons between."""
    changed = (name for name, value in values.items() if value != parameters[name].default)
    return ";".join(f"{name}:{as_text(values[name])}" for name in changed) or NO_CHANGES


def read_changes(option: str, text: str, parameters: Parameters) -> dict[str, object]:
    """Parse and check the text of `write_changes`. Errors name `option`, the flag or URL parameter that held it."""
    if text == NO_CHANGES:
        return {}
    values = {}
    for part in re.split(r";(?=\w+:)", text):
        name, _, value = part.partition(":")
        if name not in parameters:
            raise invalid_value(
                option, text, f"“{NO_CHANGES}”, or settings of this model such as {next(iter(parameters))}:0.2"
            )
        values[name] = parameters[name].parse(f"{name} in {option}", value)
    return values


def what_differs(scenario: Scenario, other: Scenario) -> str:
    """Name a scenario by what sets it apart from another, such as "β = 0.13". None of a user's own text is in it."""
    differences = [
        _as_label(parameter, getattr(scenario, name))
        for name, parameter in parameters_as_shown(scenario).items()
        if getattr(scenario, name) != getattr(other, name) and parameter.applies(scenario)
    ]
    if len(differences) > 1 and len(", ".join(differences)) > MAX_LABEL_LENGTH:
        return f"{differences[0]}, and {len(differences) - 1} more"
    return ", ".join(differences)


def _as_label(parameter: Parameter[object], value: object) -> str:
    if isinstance(parameter, Number) and isinstance(value, int | float):
        return f"{parameter.symbol or parameter.label} = {parameter.format_value(value, 3)}"
    if isinstance(parameter, Choice) and isinstance(value, str) and value in list(parameter.options):
        return parameter.options[value]
    if isinstance(value, bool):
        return f"{parameter.label}: {'on' if value else 'off'}"
    return f"{parameter.label}: {'none' if value in (None, ()) else 'other'}"
