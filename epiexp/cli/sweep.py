"""`epiexp sweep MODEL`."""

import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import click

from epiexp.analysis.sweep import DEFAULT_RUNS, MAX_CELLS, numeric_fields, spaced, sweep
from epiexp.cli.models import scenario_flags, scenario_from
from epiexp.cli.reporting import Report, options_for, reporting, taken
from epiexp.errors import InputError, refusal
from epiexp.models.base import RUNS, SEED, Scenario
from epiexp.parameters import Choice, Number, Numbers, Parameter, Text

VARY = click.Option(
    ["--vary"], multiple=True, required=True, metavar="FIELD=VALUES",
    help="Once or twice: beta=0.05:0.5:10 for ten even steps, the same with :log after it, or a list as in "
    "beta=0.1,0.2.",
)  # fmt: skip
HOW: dict[str, Parameter] = {"runs": replace(RUNS, default=DEFAULT_RUNS), "seed": SEED}
SCHEDULER = Text(
    None, label="Scheduler", help="The address of a Dask scheduler. By default, all cores of this machine."
)


def sweep_command(model: type[Scenario[Any]]) -> click.Command:
    figure = Choice(
        next(iter(model._figures)), dict.fromkeys(model._figures, ""), label="Figure", help="What --html draws."
    )
    flags = {"figure": figure, "scheduler": SCHEDULER} | HOW | scenario_flags(model)

    @reporting(
        model.name,
        f"Sweep the {model.name} model. Ctrl-C stops it, and keeps what is done.",
        [VARY, *options_for(flags)],
    )
    def run(vary: tuple[str, ...], figure: str | None = None, scheduler: str | None = None, **given: Any) -> Report:
        options, fields = taken(given, HOW), dict(_field(model, text) for text in vary)
        if len(fields) < len(vary):
            raise InputError("--vary names one field twice")
        scenario = scenario_from(model, **given)
        bar: Any = click.progressbar(length=1000, file=sys.stderr, hidden=not sys.stderr.isatty())
        with _executor(scheduler) as executor, bar, warnings.catch_warnings(record=True) as stops:
            options |= {"executor": executor, "progress": lambda done: bar.update(int(1000 * done) - bar.pos)}
            result = sweep(scenario, **options | fields)
        for stop in stops:
            click.echo(f"Note: {stop.message}", err=True)
        return result, lambda: result.plot(figure)

    return run


def _field(model: type[Scenario[Any]], text: str) -> tuple[str, Any]:
    name, _, values = text.partition("=")
    name, numeric, parts = name.replace("-", "_"), numeric_fields(model), values.split(":")
    if name not in numeric:
        raise refusal("a swept field", name, "one of " + ", ".join(numeric))
    if len(parts) == 1:
        return name, Numbers(None, numeric[name], label="", help="").parse(name, values)
    if len(parts) < 3 or parts[3:] not in ([], ["log"]):
        raise refusal("--vary", text, "FIELD=FIRST:LAST:COUNT, with or without :log, or FIELD=A,B,C")
    first, last = (numeric[name].parse(name, part) for part in parts[:2])
    if parts[3:] and min(first, last) <= 0:
        raise refusal("--vary", text, "above 0 at both ends of a logarithmic range")
    count = Number(2, 2, MAX_CELLS, label="", help="").parse(f"the count for {name}", parts[2])
    return name, spaced(numeric[name], first, last, count, logarithmic=bool(parts[3:]))


@contextmanager
def _executor(scheduler: str | None) -> Iterator[Executor | None]:
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            '--scheduler needs Dask: install epiexp with its extra, as in pip install ".[dask]"'
        ) from error
    try:
        client = Client(scheduler, timeout=5, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {scheduler!r}: {error}") from error
    with client:
        yield client.get_executor(pure=False)
