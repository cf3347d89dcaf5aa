"""Showing charts, figures and sentences, in the same way on every page."""

import time
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import streamlit as st

from epiexp.export import to_csv
from epiexp.ui.text import plain

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Figures = Mapping[str, tuple[str, str]]
"""Headline figures by name, each with its explanation."""


def show(figure: "Figure", alt: str, key: str) -> None:
    st.plotly_chart(figure, key=key, alt=alt, config={"displayModeBar": False})


def main_chart(figure: "Figure", alt: str, figures: Callable[[], Figures]) -> None:
    """A page's main chart, below its figures. The chart is sent first."""
    row = _row()
    show(figure, alt, "main-chart")
    time.sleep(0.15)  # lets the browser paint the chart before it is sent anything else
    figures_row(figures(), row)


def figures_row(figures: Figures, row: Any = None) -> None:
    row = row or _row()
    for label, (value, _) in figures.items():
        row.metric(label, value, width="content")
    # One tooltip for all: each slows every repaint of the page.
    row.caption(
        "What these mean",
        help="\n\n".join(f"**{label}**: {meaning}" for label, (_, meaning) in figures.items()),
        width="content",
    )


def headline(sentence: str, notes: list[str]) -> None:
    st.subheader(sentence.replace("$", r"\$"), anchor=False)
    for note in notes:
        st.info(plain(note))
    st.space(4)


def csv_button(name: str, table: Callable[[], Any], label: str = "Download the table") -> None:
    st.download_button(
        f"{label} (CSV)",
        lambda: to_csv(table()),
        f"{name}.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="center", gap=24)
