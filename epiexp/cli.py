"""The `epiexp` command."""

import json
import math
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from epiexp.errors import InputError
from epiexp.models.base import Scenario, simulate
from epiexp.models.catalogue import MODELS
from epiexp.parameters import Choice, Number, Parameter

STREAMLIT_FLAGS = ("--server.", "--browser.", "--client.", "--theme.", "--logger.", "--runner.", "--global.")
OUTPUT = click.Path(dir_okay=False, writable=True, path_type=Path)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="epiexp")
def command() -> None:
    """How ideas and infections spread through networks.

    With no command, this starts the dashboard, and passes flags such as --server.port 8600 on to Streamlit.
    """


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        if not arguments or arguments[0].startswith(STREAMLIT_FLAGS):
            start_dashboard(arguments)
        else:
            command.main(arguments, "epiexp", standalone_mode=False)
    except (InputError, click.ClickException) as error:
        message = error.format_message() if isinstance(error, click.ClickException) else str(error)
        click.echo(f"epiexp: {' '.join(message.split())}", err=True)
        sys.exit(2)
    except click.Abort:
        sys.exit(130)


def start_dashboard(flags: list[str]) -> None:
    from epiexp.ui.server import serve  # Streamlit is slow to import

    serve(flags)


def options_for(parameters: Mapping[str, Parameter]) -> list[click.Parameter]:
    """A flag for each declaration. One that is not given arrives as None."""

    def option(name: str, parameter: Parameter) -> click.Option:
        default = "" if parameter.default is None else f"; default {parameter.format(parameter.default)}"
        return click.Option(
            [f"--{name.replace('_', '-')}"],
            metavar="NUMBER" if isinstance(parameter, Number) else "VALUE",
            help=f"{parameter.title}. {parameter.help} [{parameter.allowed}{default}]",
            callback=lambda _context, _option, text: None if text is None else parameter.parse(name, text),
        )

    return [option(name, parameter) for name, parameter in parameters.items()]


def model_command(model: Any) -> click.Command:
    how = model.run_parameters() | ({"engine": model.engine_parameter()} if len(model.engines) > 1 else {})
    parameters = model.parameters() | how
    if presets := model.presets:
        help = "Start from one of the paper's settings. Other flags override it."
        parameters = {"preset": Choice(None, dict.fromkeys(presets, ""), label="Preset", help=help)} | parameters

    @click.command(model.name, help=model.__doc__, params=options_for(parameters))
    @click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")
    @click.option("--csv", type=OUTPUT, help="Write the table of every run and step.")
    @click.option("--html", type=OUTPUT, help="Write the main chart as a page that works offline.")
    def run(as_json: bool, csv: Path | None, html: Path | None, preset: str | None = None, **flags: Any) -> None:
        given = {name: value for name, value in flags.items() if value is not None}
        run_options = {name: given.pop(name) for name in how if name in given}
        scenario: Scenario[Any] = model.preset(preset, **given) if preset else model(**given)
        result = simulate(scenario, **run_options)
        print_figures(result.summary(), as_json)
        for note in result.notes:
            click.echo(f"Note: {note}", err=True)
        write(csv, lambda path: result.table().to_csv(path, index=False))
        write(html, lambda path: result.plot().write_html(path))

    return run


def print_figures(figures: Mapping[str, Any], as_json: bool) -> None:
    if as_json:
        # JSON has no infinity, which R₀ is when nobody recovers.
        click.echo(
            json.dumps({name: None if value == math.inf else value for name, value in figures.items()}, indent=2)
        )
        return
    width = max(map(len, figures))
    for name, value in figures.items():
        click.echo(f"{name:<{width}}  {value:.6g}")


def write(path: Path | None, writer: Callable[[Path], object]) -> None:
    try:
        if path:
            writer(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


for each in MODELS.values():
    command.add_command(model_command(each))
