"""What all commands share: making flags from parameters, printing summaries, and writing tables and charts."""

import json
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import filterfalse
from pathlib import Path
from typing import Any

import click

from epiexp.core import shell
from epiexp.core.errors import InputError
from epiexp.core.messages import is_doubt, spell_options
from epiexp.core.parameters import Names, Number, Parameter, Parameters, Switch, Text, as_text
from epiexp.core.progress import Progress
from epiexp.core.tables import to_csv

Report = tuple[Any, Callable[[], Any]]
"""A command's result, and a function that draws its chart."""

OUTPUT = click.Path(dir_okay=False, writable=True, path_type=Path)


def options_for(parameters: Parameters) -> list[click.Parameter]:
    """Make a Click option for each parameter. One that is not given arrives as None."""

    def option(name: str, parameter: Parameter[object]) -> click.Option:
        default = "" if parameter.default in (None, ()) else f"; default {as_text(parameter.default)}"
        switch: dict[str, Any] = {"is_flag": False, "flag_value": "true"} if isinstance(parameter, Switch) else {}
        allowed = "" if isinstance(parameter, Text) else f" [{parameter.allowed}{default}]"
        return click.Option(
            [shell.flag(name)],
            metavar="NUMBER" if isinstance(parameter, Number) else "VALUE",
            help=f"{parameter.title}. {parameter.help}{allowed}",
            multiple=isinstance(parameter, Names),
            callback=lambda _context, _option, text: _parse_flag(name, parameter, text),
            **switch,
        )

    return [option(name, parameter) for name, parameter in parameters.items()]


def _parse_flag(name: str, parameter: Parameter[object], given: str | tuple[str, ...] | None) -> object:
    """Parse a flag's text. A flag that names people may be repeated, and its values are joined."""
    if given is None or given == ():
        return None
    return parameter.parse(name, given if isinstance(given, str) else ",".join(given))


def report_command(
    name: str, help: str | None, params: list[click.Parameter]
) -> Callable[[Callable[..., Report]], click.Command]:
    """Turn a function that returns a Report into a command that prints its summary, and can write files."""

    def decorator(make_report: Callable[..., Report]) -> click.Command:
        @click.command(name, help=help, params=params)
        @click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")
        @click.option("--csv", type=OUTPUT, help="Write the table.")
        @click.option("--html", type=OUTPUT, help="Write the main chart as a page that works offline.")
        def run(as_json: bool, csv: Path | None, html: Path | None, **flags: Any) -> None:
            named = (flags.get(name) for name in ("file", "network", "people", "group_sizes", "contact_matrix"))
            inputs = [each for each in named if isinstance(each, str) and is_path(each)]
            for output in map(Path, filter(None, (csv, html, flags.get("interactive")))):
                # A hard link, or other capitals on some systems, is the same file under another name.
                if output.exists() and any(map(output.samefile, inputs)):
                    raise InputError(f"will not write over the input {output}")
                if not output.parent.is_dir():  # A missing folder is better found before the work than after.
                    raise InputError(f"cannot write {output}: there is no such folder")
            result, plot = make_report(**{name: value for name, value in flags.items() if value is not None})
            print_summary(summary := result.summary(), as_json)
            if flags.get("by_group") and not as_json:
                print_summary(result.by_group().to_dict("records"), as_json)
            printed = summary.get("warnings", []) if isinstance(summary, dict) else []
            for note in [*getattr(result, "notes", []), *getattr(result, "cautions", [])]:
                if note not in printed:
                    click.echo(f"Note: {spell_as_flags(note)}", err=True)
            table = "by_group" if flags.get("by_group") else "table"
            write_file(csv, lambda path: path.write_bytes(to_csv(getattr(result, table)())))
            write_file(html, lambda path: plot().write_html(path))
            if not getattr(result, "complete", True):
                raise click.Abort

        return run

    return decorator


def is_path(text: str) -> bool:
    """Whether a flag's text names something that exists. A matrix as text may be too long for a file's name."""
    try:
        return Path(text).exists()
    except OSError:
        return False


def pop_flags(flags: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Remove the named flags from `flags`, and return those that were given."""
    return {name: flags.pop(name) for name in names if name in flags}


def spell_as_flags(message: str) -> str:
    """Write the options that a message mentions as command-line flags."""
    return spell_options(message, lambda option: shell.flag(*option))


def print_summary(summary: Any, as_json: bool) -> None:
    """Print a summary as text or JSON. It is a dictionary, or for a sweep a list of them."""
    if as_json:
        if isinstance(summary, dict) and "warnings" in summary:
            summary = summary | {"warnings": [*map(spell_as_flags, summary["warnings"])]}
        click.echo(json.dumps(_infinity_as_null(summary), indent=2))
    elif isinstance(summary, list):
        import pandas as pd

        click.echo(pd.DataFrame(summary).to_string(index=False, float_format=format_value))
    else:
        if summary.get("read"):
            click.echo(summary["read"])
        for warning in filter(is_doubt, summary.get("warnings", [])):
            click.echo(f"Warning: {spell_as_flags(warning)}")
        width = max(map(len, summary))
        for name, value in summary.items():
            if name not in ("read", "warnings") and value != []:
                click.echo(
                    f"{name:<{width}}  {' to '.join(map(format_value, value if isinstance(value, list) else [value]))}"
                )
        for remark in filterfalse(is_doubt, summary.get("warnings", [])):
            click.echo(f"Note: {spell_as_flags(remark)}")


def _infinity_as_null(summary: Any) -> Any:
    """Replace infinity, which R₀ is when nobody recovers, with None, since JSON has no infinity."""
    if isinstance(summary, list):
        return [_infinity_as_null(row) for row in summary]
    return {name: None if value == math.inf else value for name, value in summary.items()}


def format_value(value: object) -> str:
    """Format a value for printing. Control characters are escaped, so that a file cannot steer the terminal."""
    text = f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if text.isprintable() else repr(text)


def write_file(path: Path | None, writer: Callable[[Path], object]) -> None:
    """Call `writer` with the path, if there is one, and report a failure as an InputError."""
    try:
        if path:
            writer(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


@contextmanager
def progress_bar(label: str = "") -> Iterator[Progress]:
    """Show progress on a terminal. The bar appears with the first report, so that a quick refusal stands alone."""
    with ExitStack() as stack:
        bar = None

        def report(done: float) -> None:
            nonlocal bar
            hidden = not sys.stderr.isatty()
            bar = bar or stack.enter_context(
                click.progressbar(length=1000, label=label, file=sys.stderr, hidden=hidden)
            )
            bar.update(int(1000 * done) - bar.pos)

        yield report
