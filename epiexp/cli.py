"""The `epiexp` command."""

import io
import json
import math
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import click

from epiexp.analysis.fit import BASELINE, COUNTS, END, POPULATION, START, Fit, fit
from epiexp.errors import InputError, refusal
from epiexp.export import to_csv
from epiexp.models.base import Scenario, main_figure, simulate
from epiexp.models.catalogue import MODELS
from epiexp.parameters import Choice, Number, Parameter, Switch, Text
from epiexp.readers.examples import EXAMPLES, example
from epiexp.readers.network import DIRECTED, HEADER, NetworkFile, read_network
from epiexp.readers.series import DATE_ORDER, DECIMAL, read_series

TEXT_OPTIONS = {
    "header": HEADER,
    "separator": Text(None, label="Separator", help="One character, tab or space. By default it is detected."),
    "encoding": Text(None, label="Encoding", help="Such as utf-8 or cp1252. By default it is detected."),
}
NETWORK_OPTIONS: dict[str, Parameter] = {
    "columns": Text(None, label="Columns", help="A table's two columns of nodes, by name or number: from,to or 2,3."),
    "directed": DIRECTED,
    **TEXT_OPTIONS,
}
SERIES_OPTIONS: dict[str, Parameter] = {
    "column": Text(None, label="Column", help="The counts, by name or number. By default Volume, or else the first."),
    "decimal": DECIMAL,
    "date_order": DATE_ORDER,
    **TEXT_OPTIONS,
}
FIT_OPTIONS = {"counts": COUNTS, "population": POPULATION, "baseline": BASELINE, "start": START, "end": END}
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
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a terminal that lacks β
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
        switch: dict[str, Any] = {"is_flag": False, "flag_value": "true"} if isinstance(parameter, Switch) else {}
        return click.Option(
            [f"--{name.replace('_', '-')}"],
            metavar="NUMBER" if isinstance(parameter, Number) else "VALUE",
            help=f"{parameter.title}. {parameter.help}"
            + f" [{parameter.allowed}{default}]" * (not isinstance(parameter, Text)),
            callback=lambda _context, _option, text: None if text is None else parameter.parse(name, text),
            **switch,
        )

    return [option(name, parameter) for name, parameter in parameters.items()]


def reporting(
    name: str, help: str | None, parameters: Mapping[str, Parameter], *, file: bool = False
) -> Callable[[Callable[..., Any]], None]:
    """Add a command that makes something from its flags, prints its summary, and can write its table and chart."""

    def add(make: Callable[..., Any]) -> None:
        @command.command(name, help=help, params=[click.Argument(["file"])] * file + options_for(parameters))
        @click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")
        @click.option("--csv", type=OUTPUT, help="Write the table.")
        @click.option("--html", type=OUTPUT, help="Write the main chart as a page that works offline.")
        def run(as_json: bool, csv: Path | None, html: Path | None, **flags: Any) -> None:
            for output in filter(None, (csv, html)):
                if any(output.resolve() == Path(flags.get(name) or "").resolve() for name in ("file", "network")):
                    raise InputError(f"will not write over the input {output}")
            made = make(**{name: value for name, value in flags.items() if value is not None})
            print_summary(made.summary(), as_json)
            for note in getattr(made, "notes", []):
                click.echo(f"Note: {note}", err=True)
            write(csv, lambda path: path.write_bytes(to_csv(made.table())))
            write(html, lambda path: main_figure(made).write_html(path))

    return add


def add_model_command(model: type[Scenario[Any]]) -> None:
    how = model.run_parameters() | ({"engine": model.engine_parameter()} if len(model.engines) > 1 else {})
    parameters, reading = model.parameters() | how, {}
    if model.presets:
        help = "Start from one of the paper's settings. Other flags override it."
        parameters = {"preset": Choice(None, dict.fromkeys(model.presets, ""), label="Preset", help=help)} | parameters
    if kinds := parameters.get("network"):
        help = f"{kinds.allowed.capitalize()} (default {kinds.default}); a real one ({', '.join(EXAMPLES)}); or a file."
        parameters["network"], reading = Text(None, label=kinds.label, help=help), NETWORK_OPTIONS

    @reporting(model.name, model.__doc__, parameters | reading)
    def run(preset: str | None = None, **given: Any) -> Any:
        run_options, read_options = (taken(given, names) for names in (how, reading))
        source = given.get("network")
        if isinstance(kinds, Choice) and source in EXAMPLES:
            given["network"] = example(source)
        elif isinstance(kinds, Choice) and source is not None and source not in kinds.options:
            if not Path(source).exists():
                raise refusal("network", source, f"{kinds.allowed}, {', '.join(EXAMPLES)}, or a file that exists")
            given["network"] = network_from(source, **read_options)
            for warning in given["network"].warnings:
                click.echo(f"Note: {warning}", err=True)
        return simulate(model.preset(preset, **given) if preset else model(**given), **run_options)


@reporting("network", "Say what a file of links holds. FILE may be - for standard input.", NETWORK_OPTIONS, file=True)
def describe_network(file: str, **options: Any) -> NetworkFile:
    return network_from(file, **options)


@reporting(
    "fit", "Fit SIR to a series of counts. FILE may be - for standard input.", SERIES_OPTIONS | FIT_OPTIONS, file=True
)
def fit_series(file: str, **options: Any) -> Fit:
    fit_options = taken(options, FIT_OPTIONS)
    return fit(read_series(opened(file), **options), **fit_options)


def network_from(file: str, columns: str | None = None, **options: Any) -> NetworkFile:
    return read_network(opened(file), columns=columns.split(",") if columns else None, **options)


def opened(file: str) -> Any:
    return sys.stdin.buffer if file == "-" else Path(file)


def taken(flags: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: flags.pop(name) for name in names if name in flags}


def print_summary(summary: Mapping[str, Any], as_json: bool) -> None:
    if as_json:
        # JSON has no infinity, which R₀ is when nobody recovers.
        click.echo(
            json.dumps({name: None if value == math.inf else value for name, value in summary.items()}, indent=2)
        )
        return
    for warning in summary.get("warnings", []):
        click.echo(f"Warning: {warning}")
    width = max(map(len, summary))
    for name, value in summary.items():
        if name != "warnings" and value != []:
            click.echo(f"{name:<{width}}  {' to '.join(map(written, value if isinstance(value, list) else [value]))}")


def written(value: object) -> str:
    """A name from a file must not steer the terminal."""
    text = f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if text.isprintable() else repr(text)


def write(path: Path | None, writer: Callable[[Path], object]) -> None:
    try:
        if path:
            writer(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


for each in MODELS.values():
    add_model_command(each)
