"""Showing charts, numbers and sentences, in the same way on every page."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, Literal, cast

import streamlit as st

from epiexp.charts.style import Chart, as_figure
from epiexp.core.errors import TablePreview
from epiexp.core.progress import Progress
from epiexp.core.tables import to_csv
from epiexp.models import costs
from epiexp.ui.controls.text import as_markdown, escape_markdown
from epiexp.ui.frame.share_content import ExportableFigure, share_content
from epiexp.ui.hosting.simulations import affordable
from epiexp.ui.hosting.workers import jobs_ahead, run_job

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure
    from streamlit.elements.plotly_chart import PlotlyState

SMALL_CHART = 300
Metrics = Mapping[str, tuple[str, str]]
"""Numbers as text, by name, each with its explanation."""


def show(drawn: "Chart | Figure", alt: str, key: str, *, clickable: bool = False) -> "PlotlyState":
    figure = as_figure(cast(Chart, drawn)) if isinstance(drawn, dict) else drawn
    name = key.removesuffix("-chart").capitalize()
    share_content().figures.append(ExportableFigure(name, lambda _: figure.to_dict(), alt))
    if not figure.layout.legend.yref:  # Plotly leaves a legend over the plot if it wrapped at an earlier width.
        figure.layout.legend.update(yref="container", y=1, yanchor="top")
    # page.css makes the container as tall as the window allows.
    is_tall = figure.layout.height >= SMALL_CHART
    place = st.container(key=f"tall-{key}", height=figure.layout.height, border=False) if is_tall else st
    return place.plotly_chart(
        figure, key=key, alt=alt, config={"displayModeBar": False}, height="stretch" if is_tall else "content",
        on_select=cast(Literal["rerun"], "rerun" if clickable else "ignore"), selection_mode="points",
    )  # fmt: skip


def metrics_row(metrics: Metrics) -> None:
    """Show numbers side by side."""
    row = st.container(horizontal=True, gap=16, width="content", key="numbers", vertical_alignment="bottom")
    for label, (value, _) in metrics.items():
        row.metric(label, value, width="content")
    # All numbers share one tooltip, because each tooltip slows every repaint of the page.
    meanings = "\n\n".join(f"**{label}**: {meaning}" for label, (_, meaning) in metrics.items())
    row.caption("About", help=meanings, width="content")


def sentence(text: str, metrics: Metrics | None = None) -> None:
    """Show the sentence that leads a page, beside its numbers, as a stage does."""
    with st.container(key="words", horizontal=True, vertical_alignment="center", gap="xxsmall"):
        st.subheader(as_markdown(text), anchor=False)
        if metrics:
            metrics_row(metrics)


def headline(text: str, notes: list[str]) -> None:
    sentence(text)
    for note in notes:
        st.info(escape_markdown(note))


def first_rows(head: TablePreview, rows: int = 5) -> None:
    """Show how a table begins. If it was read, its columns stand under their roles, with the unused ones last."""
    import pandas as pd

    if not head.rows:
        return
    order = sorted(range(len(head.names)), key=lambda at: bool(head.roles) and not head.roles[at])[:100]
    table = pd.DataFrame([[row[at][:100] for at in order] for row in head.rows[:rows]])
    table.columns = [head.names[at] for at in order]
    if head.roles:
        table.columns = pd.MultiIndex.from_arrays([[head.roles[at] or "Not used" for at in order], table.columns])
    else:
        st.caption("The table begins like this. Say what its columns are with the controls.")
    st.dataframe(table, hide_index=True, height="content", row_height=26)


@contextmanager
def progress_bar(text: str = "Simulating…", *, after: float = 0.4) -> Iterator[Progress]:
    """Show a bar once the work has taken some seconds. Streamlit can stop the work at each update."""
    slot = st.empty()
    due, shown = monotonic() + after, -1.0

    def report(done: float) -> None:
        nonlocal due, shown
        # Without progress, updates are rare, because a queue of visitors must not slow the server further.
        if monotonic() >= due + 0.5 * (done == shown):
            slot.progress(min(done, 1.0), text if done else _waiting(jobs_ahead()))
            due, shown = monotonic() + 0.1, done

    yield report
    if shown >= 0:
        slot.empty()


def _waiting(ahead: int) -> str:
    return f"The server is busy. You are number {ahead + 1} in the queue…" if ahead else "Waiting to start…"


def rule_as_code(*functions: Callable[..., object]) -> None:
    st.markdown("**The rule as code.** The tests hold the fast engine to this plain loop.")
    st.code("\n\n".join(map(inspect.getsource, functions)), "python", wrap_lines=True)


def file_name(name: str, seed: int, run: int | None = None) -> str:
    """Name a download by its seed and, if it holds one run, by that run's number counted from 1."""
    return f"{name}-seed-{seed}" + ("" if run is None else f"-run-{run + 1}")


def csv_button(name: str, table: Callable[[], "pd.DataFrame"], label: str = "Download the table") -> None:
    """Offer a small table that the page has at hand."""
    csv_download(name, lambda: to_csv(table()), label)


def large_csv_button(name: str, table: Callable[[], "pd.DataFrame"], label: str, cells: int) -> None:
    """Offer a table of `cells` numbers as a download that a job makes, if a page can afford it."""
    seconds, megabytes = costs.table(cells)
    if affordable(seconds, megabytes):
        csv_download(name, partial(run_job, lambda _: to_csv(table()), seconds=seconds, megabytes=megabytes), label)
    else:
        st.caption("This table is too large to download from a shared page. In Python, `table()` gives it.")


def csv_download(name: str, content: Callable[[], bytes], label: str, help: str | None = None) -> None:
    icon = ":material/download:"
    st.download_button(csv_label(label), content, f"{name}.csv", "text/csv", help=help, on_click="ignore", icon=icon)


def csv_label(label: str) -> str:
    return f"{label} (CSV)" if label else "CSV"
