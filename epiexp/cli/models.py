"""A command for each model, with flags from its declarations."""

from pathlib import Path
from typing import Any

import click

from epiexp.cli.files import NETWORK_OPTIONS, network_from
from epiexp.cli.reporting import Report, options_for, reporting, taken
from epiexp.core.changes import read_changes
from epiexp.core.errors import refusal
from epiexp.core.parameters import Choice, Parameter, Text
from epiexp.core.scenario import Scenario
from epiexp.models.catalogue import simulate
from epiexp.readers.examples import EXAMPLES, example

PIN = Text(
    None, label="Pin", help="A second scenario to draw behind this one, such as 'beta:0.2;gamma:0.1' or defaults."
)


def scenario_flags(model: type[Scenario]) -> dict[str, Parameter[object]]:
    flags = model.parameters()
    if model.presets:
        help = "Start from one of the paper's settings. Other flags override it."
        flags = {"preset": Choice(None, dict.fromkeys(model.presets, ""), label="Preset", help=help)} | flags
    if kinds := flags.get("network"):
        help = f"{kinds.allowed.capitalize()} (default {kinds.default}); a real one ({', '.join(EXAMPLES)}); or a file."
        flags |= {"network": Text(None, label=kinds.label, help=help), **NETWORK_OPTIONS}
    return flags


def scenario_from(model: type[Scenario], preset: str | None = None, **given: Any) -> Scenario:
    reading, source, kinds = taken(given, NETWORK_OPTIONS), given.get("network"), model.parameters().get("network")
    if source in EXAMPLES:
        given["network"] = example(source)
    elif isinstance(kinds, Choice) and source is not None and source not in kinds.options:
        if not Path(source).exists():
            raise refusal("network", source, f"{kinds.allowed}, {', '.join(EXAMPLES)}, or a file that exists")
        given["network"] = network_from(source, **reading)
        for warning in given["network"].warnings:
            click.echo(f"Note: {warning}", err=True)
    return model.preset(preset, **given) if preset else model(**given)


def model_command(model: type[Scenario]) -> click.Command:
    how = model.run_parameters() | ({"engine": model.engine_parameter()} if len(model.engines) > 1 else {})
    flags = scenario_flags(model)

    @reporting(
        model.name,
        str(model.__doc__).partition("\n")[0],
        options_for(flags | how | model.chart_parameters | {"pin": PIN}),
    )
    def run(pin: str | None = None, **given: Any) -> Report:
        options, chart = taken(given, how), taken(given, model.chart_parameters)
        result = simulate(scenario_from(model, **given), **options)
        for name, parameter in model.parameters().items():
            if name in given and not parameter.applies(result.scenario):
                click.echo(f"Note: with the other settings, --{name.replace('_', '-')} has no effect.", err=True)
        if pin:
            other: dict[str, Any] = read_changes("pin", pin, flags) | taken(given, NETWORK_OPTIONS)
            chart["pinned"] = simulate(scenario_from(model, **other), **options)
        return result, lambda: result.plot(**chart)

    return run
