"""Offer a result's files, which are made when a button is pressed, if a page can afford them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from epiexp.analysis.recipes import keyword_arguments
from epiexp.core.progress import Progress
from epiexp.core.tables import to_csv
from epiexp.models import costs
from epiexp.models.model import R, S
from epiexp.ui.frame import display
from epiexp.ui.hosting.simulations import ServerSimulator, affordable
from epiexp.ui.hosting.streamlit_internals import browser_check
from epiexp.ui.hosting.workers import run_job
from epiexp.ui.model_page.state import PageState

MAX_COLUMNS = 12
"""No model's main table has more columns than this."""
HOW_RUNS_ARE_COUNTED = "All runs. The table counts them from 0, so the page's run 1 is its run 0."


class _LeftError(Exception):
    """Raised to stop making a download once its visitor has left."""


def while_connected(make: Callable[[Progress], bytes]) -> Callable[[], bytes]:
    """Wrap a download's job so that it stops when the visitor leaves. Streamlit stops only the page's own script."""
    is_connected = browser_check()

    def stop_if_left(_: float) -> None:
        if not is_connected():
            raise _LeftError

    def download() -> bytes:
        with suppress(_LeftError):
            return make(stop_if_left)
        return b""

    return download


def table_download(
    page: PageState[S, R], name: str, label: str, method: str, *, rows: int, columns: int, run: int | None = None
) -> None:
    """Offer the table that a method of the page's result gives, or the code for it if it is too large.

    The table of one `run` is found by simulating that run again.
    """
    scenario, runs, seed = page.scenario, page.runs, page.seed
    arguments, file = {} if run is None else {"run": run}, display.file_name(name, seed, run)
    seconds, megabytes = costs.table(rows * columns)
    megabytes += costs.result_megabytes(scenario, runs)  # The result is sent to the worker too.
    if run is not None:
        replay = costs.replay(scenario)
        seconds, megabytes = seconds + replay.seconds, megabytes + replay.megabytes

    def make(progress: Progress) -> bytes:
        result = ServerSimulator(progress).simulate(scenario, runs, seed)
        return run_job(
            lambda _: to_csv(getattr(result, method)(**arguments)), progress, seconds=seconds, megabytes=megabytes
        )

    if affordable(seconds, megabytes):
        display.csv_download(file, while_connected(make), label, HOW_RUNS_ARE_COUNTED if run is None else None)
        return
    with st.popover(display.csv_label(label), icon=":material/code:"):
        st.markdown(f"With {rows:,} rows, this table is more work than a shared page takes on. Make it in Python:")
        call = f"{method}({keyword_arguments(arguments)})"
        code = replace(page.recipe, pinned=None, compares_networks=False, table=call, figure="").python()
        st.code(f'{code}\ntable.to_csv("{file}.csv", index=False)', "python", wrap_lines=True)


def main_table_download(page: PageState[S, R]) -> None:
    rows = page.runs * page.scenario.rows_per_run
    table_download(page, page.model.name, "", "table", rows=rows, columns=MAX_COLUMNS)


def transmissions_download(page: PageState[S, R], label: str, cases: int) -> None:
    """Offer who infected whom in the run that the stage shows. A name costs as much as several numbers."""
    columns = 9 if getattr(getattr(page.scenario, "network", None), "names", None) else 3
    table_download(page, "transmissions", label, "transmissions", rows=cases, columns=columns, run=page.run)
