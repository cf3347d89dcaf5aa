"""What every page has around it. Each page draws all of it, because a shared link can skip `app.py`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import pandas  # noqa: F401  (Plotly fails if it meets pandas half imported by another visitor's thread)
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Parameter, as_text
from epiexp.core.scenario import SEED, Scenario
from epiexp.models.catalogue import MODELS
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import plain
from epiexp.ui.controls.widgets import wired
from epiexp.ui.hosting.running import TooMuchWorkError

PAGES = {
    "home": ("app.py", "epiexp"),
    **{name: (f"pages/{name}.py", model.label) for name, model in MODELS.items()},
    "fit": ("pages/fit.py", "Fit"),
    "sweep": ("pages/sweep.py", "Sweep"),
    "lessons": ("pages/lessons.py", "Lessons"),
}
_NO_STOP_BUTTON = "<style>[data-testid=stStatusWidget] button { display: none }</style>"
"""Streamlit's own would take away the controls, which are drawn last. Moving any control stops the work."""


class NothingYetError(InputError):
    """The visitor has yet to give what the page needs, which is no fault of theirs."""


@contextmanager
def page(settings: Settings, title: str) -> Iterator[None]:
    """Draw the navigation around whatever the page draws, and put its settings in the URL."""
    if settings.arriving:
        st.set_page_config(page_title=title if settings.page == "home" else f"{title} · epiexp", layout="wide")
    links = st.container(horizontal=True, gap="xsmall")

    def surroundings() -> None:
        settings.write_url()
        st.html(_NO_STOP_BUTTON)
        for script, label in PAGES.values():
            st.page_link(script, label=label)

    with in_order(surroundings, links, first=settings.arriving):
        yield


@contextmanager
def beside_controls(
    settings: Settings, title: str, panel: Callable[[Settings], None], *, controls_first: bool = False
) -> Iterator[DeltaGenerator]:
    """Enter the column of results. The controls stand beside it, or on a phone below it.

    Gives a place below the controls, for buttons that need the results.
    """
    left, right = st.columns([2.7, 1], gap="medium")
    results, controls = left.container(gap=None), right.container(gap="xsmall")
    results.title(title, anchor=False)
    # Always one element, so that what follows keeps its place and is not drawn afresh.
    messages = results.container()
    if settings.problems:
        messages.space(1)
    for problem in settings.problems:
        messages.error(plain(problem))

    with (
        in_order(lambda: panel(settings), controls, first=settings.arriving or controls_first),
        results,
        showing_errors(),
    ):
        yield right


@contextmanager
def in_order(draw: Callable[[], None], place: DeltaGenerator, *, first: bool) -> Iterator[None]:
    """Draw something in its place, before the block or after it.

    The browser redraws every element that it is sent. So what a visitor can already see goes last, and
    does not hold up the chart that they are waiting for.
    """
    if first:
        with place:
            draw()
    yield
    if not first:
        with place:
            draw()


def scenario_query(scenario: Scenario) -> dict[str, str]:
    """The URL parameters of a scenario. Never none, because a bare link brings back the visitor's last settings."""
    return {name: as_text(value) for name, value in scenario.non_defaults().items()} or {"seed": str(SEED.default)}


def link_to(page: str, label: str, query: Mapping[str, str] | None = None) -> None:
    st.page_link(PAGES[page][0], label=label, icon=":material/arrow_forward:", query_params=query)


def view_parameter(labels: Mapping[str, str]) -> dict[str, Parameter[object]]:
    return {"view": Choice(next(iter(labels)), labels, label="View", help="The view that is open.")}


def open_view(settings: Settings, labels: Mapping[str, str]) -> DeltaGenerator:
    """Draw the choice of views, and return the place for the chosen one. `st.tabs` would slow each repaint."""
    state = wired(settings, "view", settings.view, lambda view: settings.change(view=view))
    inside = st.container(gap="xsmall")
    inside.segmented_control(
        "View", list(labels), format_func=labels.__getitem__, required=True, label_visibility="collapsed", **state
    )
    return inside


def folded(settings: Settings, label: str, draw: Callable[[Settings], None]) -> None:
    """An expander whose controls are drawn only while it is open: every widget slows each repaint."""
    expander = st.expander(label, key=f"{settings.page}-{label}", on_change="rerun")
    if expander.open:
        with expander.container(gap="xsmall"):
            draw(settings)


@contextmanager
def showing_errors() -> Iterator[None]:
    """Show bad input as a message, and go on with the rest of the page."""
    try:
        yield
    except InputError as error:
        st.space("small")
        (st.info if isinstance(error, NothingYetError) else st.error)(plain(str(error)))
        if isinstance(error, TooMuchWorkError):
            st.code(error.command, language=None, wrap_lines=True)
