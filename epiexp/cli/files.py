"""The commands that read users' files."""

import csv
import re
import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import click

from epiexp.analysis.fitting.fit import OPTIONS, fit
from epiexp.charts.degrees import degree_distribution
from epiexp.charts.style import as_figure
from epiexp.cli.reporting import Report, is_path, options_for, pop_flags, report_command, spell_as_flags
from epiexp.core.errors import InputError
from epiexp.core.parameters import Parameter, Parameters, Switch, Text
from epiexp.readers import options
from epiexp.readers.files import Source
from epiexp.readers.groups.reader import read_contact_matrix
from epiexp.readers.networks.reader import NetworkFile, read_network
from epiexp.readers.series.reader import read_series
from epiexp.series import influenza

FILE = click.Argument(["file"])
GROUP_FILES = ("group_sizes", "contact_matrix")
WEIGHTED = Switch(False, label="Weighted", help="Write each link's weight in the table of --csv.")


@report_command(
    "network",
    "Say what a file of links holds. FILE may be - for standard input.",
    [FILE, *options_for(options.NETWORK | {"weighted": WEIGHTED})],
)
def describe_network(file: str, weighted: bool = False, **given: Any) -> Report:
    network = network_from_flags(file, **given)
    report = SimpleNamespace(summary=network.summary, table=partial(network.table, weighted=weighted))
    return report, lambda: as_figure(degree_distribution(network))


@report_command(
    "fit",
    "Fit SIR or SEIR to a series of counts. FILE may be - for standard input, or influenza for the example.",
    [FILE, *options_for(options.SERIES | OPTIONS)],
)
def fit_series(file: str, **given: Any) -> Report:
    fit_options = pop_flags(given, OPTIONS)
    is_example = file == influenza.NAME and not Path(file).exists()
    fitted = fit(influenza.INFLUENZA if is_example else read_series(file_source(file), **given), **fit_options)
    return SimpleNamespace(
        summary=fitted.summary, table=fitted.table, notes=[*filter(None, [fitted.latent_note])]
    ), fitted.plot


def network_from_flags(file: str, columns: str | None = None, **given: Any) -> NetworkFile:
    return read_network(file_source(file), columns=next(csv.reader([columns])) if columns else None, **given)


def group_flags(fields: Parameters) -> dict[str, Parameter[object]]:
    """The flags for the groups' sizes and contacts, which take a file as well as the field's own text."""
    flags = {
        name: Text(None, label=each.label, help=f"{each.help} Give {each.allowed}; or a file.", longest=1 << 20)
        for name, each in fields.items()
        if name in GROUP_FILES
    }
    return {**flags, **options.MATRIX} if flags else {}


def groups_from_flags(fields: Parameters, given: dict[str, Any], reading: Mapping[str, Any]) -> None:
    """Replace the text of those flags with its values. `reading` has the options for a network's file."""
    own = pop_flags(given, options.MATRIX) | {
        name: reading[name] for name in ("sheet", "separator", "encoding") if name in reading
    }
    texts = {name: given[name] for name in GROUP_FILES if name in given}
    paths = {name: Path(text) for name, text in texts.items() if is_path(text)}
    for name in texts.keys() - paths.keys():
        if re.fullmatch(r"[^,;]*\.[a-z]{2,4}", texts[name], re.IGNORECASE):
            raise InputError(f"cannot read {texts[name]!r}: there is no such file")
        given[name] = fields[name].parse(name, texts[name])
    given |= paths
    if "contact_matrix" in given and paths:
        found = read_contact_matrix(given["contact_matrix"], given.get("group_sizes"), **own)
        given |= {"group_sizes": found.group_sizes, "contact_matrix": found.contact_matrix}
        for note in (found.reading, *found.warnings):
            click.echo(f"Note: {spell_as_flags(note)}", err=True)
    elif paths:
        from epiexp.readers.groups.sizes import read_sizes  # It needs pandas, which is slow to import.

        given["group_sizes"] = (sizes := read_sizes(paths["group_sizes"])) / sizes.sum()


def file_source(file: str) -> Source:
    """The path that a FILE argument names, or standard input for -."""
    return sys.stdin.buffer if file == "-" else Path(file)
