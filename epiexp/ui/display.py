"""Showing charts, figures and sentences, in the same way on every page."""

import math
import re
import time
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import streamlit as st

from epiexp.export import to_csv
from epiexp.ui.text import plain
from epiexp.ui.visit import Visit
from epiexp.ui.workers import crowded

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Figures = Mapping[str, tuple[str, str]]
"""Headline figures by name, each with its explanation."""
Measures = Mapping[str, tuple[float, Callable[[float], str], str]]
"""The same as numbers, each with how to write it, so that two results can be compared."""


def show(figure: "Figure", alt: str, key: str) -> None:
    st.plotly_chart(figure, key=key, alt=alt, config={"displayModeBar": False})


def main_chart(visit: Visit[Any], alt: str, measures: Callable[[Any], Measures]) -> None:
    """A model's main chart, below its figures and how they differ from the pinned ones. The chart is sent first."""
    row = _row()
    show(visit.figure(), alt, "main-chart")
    if not crowded():
        time.sleep(0.15)  # lets the browser paint the chart before it is sent anything else
    compared_figures(measures, visit.result, visit.pinned.result if visit.pinned else None, row)


def compared_figures(measures: Callable[[Any], Measures], result: Any, other: Any, row: Any = None) -> None:
    now, pinned = measures(result), measures(other) if other else {}
    differences = {label: _difference(now[label][0] - value, written) for label, (value, written, _) in pinned.items()}
    figures_row(
        {label: (written(value), meaning) for label, (value, written, meaning) in now.items()}, row, differences
    )


def _difference(change: float, written: Callable[[float], str]) -> str | None:
    size = "" if math.isnan(change) else written(abs(change))
    size = "1 point" if size == "1%" else size.replace("%", " points")
    return ("+" if change > 0 else "-") + size if re.search("[1-9∞]", size) else None


def figures_row(figures: Figures, row: Any = None, differences: Mapping[str, str | None] | None = None) -> None:
    row = row or _row()
    for label, (value, _) in figures.items():
        row.metric(label, value, (differences or {}).get(label), delta_color="off", width="content")
    # One tooltip for all: each slows every repaint of the page.
    meanings = "\n\n".join(f"**{label}**: {meaning}" for label, (_, meaning) in figures.items())
    row.caption("What these mean", help=meanings, width="content")


def headline(sentence: str, notes: list[str]) -> None:
    st.subheader(sentence.replace("$", r"\$"), anchor=False)
    for note in notes:
        st.info(plain(note))
    st.space(4)


def csv_button(name: str, table: Callable[[], Any], label: str = "Download the table") -> None:
    st.download_button(
        f"{label} (CSV)" if label else "CSV",
        lambda: to_csv(table()),
        f"{name}.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )


def _row() -> Any:
    return st.container(horizontal=True, gap=18)
