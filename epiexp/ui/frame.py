"""What every page has around it. Each page draws all of it, because a shared link can skip `app.py`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp.errors import InputError
from epiexp.parameters import Choice, Parameter
from epiexp.ui.controls import wired
from epiexp.ui.running import TooMuchWorkError
from epiexp.ui.settings import Settings
from epiexp.ui.text import plain

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

PAGES = {
    "home": ("app.py", "epiexp", ":material/hub:"),
    "investors": ("pages/investors.py", "Investors", ":material/trending_up:"),
}


def open_page(page: str, title: str, parameters: Mapping[str, Parameter] | None = None) -> Settings:
    """Draw the navigation, and read the page's settings from the URL."""
    st.set_page_config(page_title=f"{title} · epiexp" if page != "home" else title, layout="wide")
    arriving = st.session_state.get("page") != page
    st.session_state["page"] = page
    with st.container(horizontal=True, gap="xsmall"):
        for script, name, icon in PAGES.values():
            st.page_link(script, label=name, icon=icon)
    return Settings(page, parameters or {}, arriving=arriving)


def two_columns(settings: Settings, title: str) -> tuple[DeltaGenerator, DeltaGenerator]:
    """The results and, beside them or on a phone below them, the controls."""
    results, controls = st.columns([2.7, 1], gap="medium")
    results = results.container(gap=None)
    results.title(title, anchor=False)
    # Always one element, so that the tabs below keep their place and are not drawn afresh.
    messages = results.container()
    for problem in settings.problems:
        messages.error(plain(problem))
    return results, controls.container(gap="xsmall")


def view_parameter(views: Mapping[str, str]) -> dict[str, Parameter]:
    return {"view": Choice(next(iter(views)), views, label="View", help="The tab that is open.")}


@contextmanager
def open_view(settings: Settings) -> Iterator[str]:
    """Draw the tabs, and enter the open one. The others cost nothing."""
    choice = settings.parameters["view"]
    assert isinstance(choice, Choice)
    names = {label: name for name, label in choice.options.items()}
    state = wired(settings, "view", choice.options[settings.view], lambda label: settings.change(view=names[label]))
    tabs = dict(zip(choice.options, st.tabs(list(names), **state), strict=True))
    with tabs[settings.view], st.container(gap="xsmall"):
        yield settings.view


@contextmanager
def folded(settings: Settings, label: str = "More settings") -> Iterator[None]:
    with st.expander(label, key=f"{settings.page}-{label}"), st.container(gap="xsmall"):
        yield


@contextmanager
def showing_errors() -> Iterator[None]:
    """Show bad input as a message, and go on with the rest of the page."""
    try:
        yield
    except InputError as error:
        st.error(plain(str(error)))
        if isinstance(error, TooMuchWorkError):
            st.code(error.command, language=None, wrap_lines=True)


def show(figure: "Figure", alt: str, key: str) -> None:
    st.plotly_chart(figure, key=key, alt=alt, config={"displayModeBar": False})


def headline(sentence: str, notes: list[str]) -> None:
    with st.container(gap="xsmall"):
        st.subheader(sentence, anchor=False)
        for note in notes:
            st.info(plain(note))
        st.space(4)


def figures_row(figures: Mapping[str, tuple[Any, str]]) -> None:
    """Some headline figures, each with its explanation."""
    with st.container(horizontal=True):
        for label, (value, explanation) in figures.items():
            st.metric(label, value, help=explanation, width="content")


def csv_button(name: str, table: Callable[[], Any]) -> None:
    st.download_button(
        "Download the table (CSV)",
        lambda: table().to_csv(index=False),
        f"{name}.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )
