"""The commands that read users' files."""

import sys
from pathlib import Path
from typing import Any

import click

from epiexp.analysis.fitting.fit import BASELINE, COUNTS, END, POPULATION, START, fit
from epiexp.charts.degrees import degree_distribution
from epiexp.charts.style import as_figure
from epiexp.cli.reporting import Report, options_for, reporting, taken
from epiexp.core.parameters import Parameter, Text
from epiexp.readers.files import Source
from epiexp.readers.network import DIRECTED, HEADER, NetworkFile, read_network
from epiexp.readers.series import DATE_ORDER, DECIMAL, read_series

TEXT_OPTIONS = {
    "header": HEADER,
    "separator": Text(None, label="Separator", help="One character, tab or space. By default it is detected."),
    "encoding": Text(None, label="Encoding", help="Such as utf-8 or cp1252. By default it is detected."),
}
NETWORK_OPTIONS: dict[str, Parameter[object]] = {
    "columns": Text(None, label="Columns", help="A table's two columns of nodes, by name or number: from,to or 2,3."),
    "weight_column": Text(None, label="Weight column", help="A table's column of weights. By default it is detected."),
    "directed": DIRECTED,
    **TEXT_OPTIONS,
}
SERIES_OPTIONS: dict[str, Parameter[object]] = {
    "column": Text(None, label="Column", help="The counts, by name or number. By default Volume, or else the first."),
    "decimal": DECIMAL,
    "date_order": DATE_ORDER,
    **TEXT_OPTIONS,
}
FIT_OPTIONS = {"counts": COUNTS, "population": POPULATION, "baseline": BASELINE, "start": START, "end": END}
FILE = click.Argument(["file"])


@reporting(
    "network",
    "Say what a file of links holds. FILE may be - for standard input.",
    [FILE, *options_for(NETWORK_OPTIONS)],
)
def describe_network(file: str, **options: Any) -> Report:
    network = network_from(file, **options)
    return network, lambda: as_figure(degree_distribution(network))


@reporting(
    "fit",
    "Fit SIR to a series of counts. FILE may be - for standard input.",
    [FILE, *options_for(SERIES_OPTIONS | FIT_OPTIONS)],
)
def fit_series(file: str, **options: Any) -> Report:
    fit_options = taken(options, FIT_OPTIONS)
    fitted = fit(read_series(opened(file), **options), **fit_options)
    return fitted, fitted.plot


def network_from(file: str, columns: str | None = None, **options: Any) -> NetworkFile:
    return read_network(opened(file), columns=columns.split(",") if columns else None, **options)


def opened(file: str) -> Source:
    return sys.stdin.buffer if file == "-" else Path(file)
