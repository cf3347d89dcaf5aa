"""The navigation and columns of every page. Each page draws them itself, because a shared link can skip `app.py`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

import pandas  # noqa: F401  (Plotly fails if it meets pandas half imported by another visitor's thread)
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp import browser
from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Parameter
from epiexp.ui.controls.binding import bind_widget, controls_are_drawn, count_rerun
from epiexp.ui.controls.browser_storage import store_changes
from epiexp.ui.controls.embedding import note_embedding
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.uploads import UnreadableError
from epiexp.ui.frame import display, doubts, sharing
from epiexp.ui.frame.navigation import navigation
from epiexp.ui.frame.share_content import ShareContent, begin_share_content
from epiexp.ui.hosting.scripts_route import serve_scripts
from epiexp.ui.hosting.simulations import TooMuchWorkError
from epiexp.ui.hosting.turns import taking_a_turn
from epiexp.ui.hosting.workers import count_visitor


class MissingInputError(InputError):
    """Raised when a page needs a file or value that the visitor has yet to give. It is shown as a hint."""


@contextmanager
def page(settings: Settings, title: str, pin_button: Callable[[], None] | None = None) -> Iterator[None]:
    """Draw the top bar around whatever the page draws, and put its settings in the URL."""
    count_visitor(st.session_state.setdefault("visitor", object()))
    serve_scripts()
    with taking_a_turn():
        _top_bar(settings, title, pin_button)
        settings.write_url()
        content = begin_share_content()
        yield
        _page_script(settings)
        store_changes()
        if sharing.is_open():
            _share_dialog(settings, content)


def _top_bar(settings: Settings, title: str, pin_button: Callable[[], None] | None) -> None:
    if settings.arriving:
        page_title = title if settings.page == "home" else f"{title} · epiexp"
        st.set_page_config(page_title, page_icon=browser.MARK, layout="wide")
    st.set_option("client.showErrorDetails", "none")  # Community Cloud overrides config.toml. The log has details.
    count_rerun()
    st.html(f"<style>{browser.styles('type.css', 'page.css')}</style>")
    navigation(settings)
    with st.container(horizontal=True, gap="xxsmall", width="content", key="tools"):
        if pin_button:
            pin_button()
        sharing.share_button(settings)


def _page_script(settings: Settings) -> None:
    helper = st.components.v2.component("epiexp_page", js=browser.script("page.js"))
    data = {"knows_embedding": "embedding" in st.session_state}
    reported = helper(key="browser", data=data, on_reconnected_change=lambda: None, on_embedding_change=_note_embedding)
    _catch_up(settings, reported.get("reconnected") or {})


@st.dialog("Share", width="large", on_dismiss=sharing.close)
def _share_dialog(settings: Settings, content: ShareContent) -> None:
    if names := content.names_in_link:
        st.warning(escape_markdown(f"The link carries names from your file: {', '.join(names)}."))
    with showing_errors():
        sharing.share_tabs(settings, content)


def _note_embedding() -> None:
    note_embedding(st.session_state["browser"]["embedding"])


def _catch_up(settings: Settings, labels: Mapping[str, str]) -> None:
    """Apply the sliders that the visitor let go while the connection was down."""
    sliders = settings.sliders.items()
    moved = [(slider, labels[key]) for key, slider in sliders if labels.get(key, slider.label) != slider.label]
    for slider, label in moved:
        slider.let_go_at(label)
    if moved:
        st.rerun()


def two_columns(ratio: float) -> tuple[DeltaGenerator, DeltaGenerator]:
    """Make the columns for results and controls. On a phone the controls come second, and scroll beneath a stage."""
    left, right = st.container(key="columns").columns([ratio, 1], gap=20)
    return left.container(gap="xxsmall"), right.container(gap="xxsmall", key="controls")


@contextmanager
def beside_controls(
    settings: Settings, title: str, panel: Callable[[Settings], None], orientation: str = "", ratio: float = 3.2
) -> Iterator[DeltaGenerator]:
    """Draw the controls, enter the column of results, and yield the container below the controls.

    `orientation` is a line beside the title that tells a newcomer what this is.
    """
    results, controls = two_columns(ratio)
    with controls:
        panel(settings)
        controls_are_drawn()
    with results:
        heading(title, orientation)
    # Messages always take one element, so that what follows keeps its place and is not drawn afresh.
    messages = results.container()
    for problem in settings.problems:
        messages.error(escape_markdown(problem))
    with results, showing_errors():
        yield controls


def heading(title: str, orientation: str = "") -> None:
    """Draw a title in small type, above the sentence or the question that leads the page."""
    with st.container(key="heading", horizontal=True, gap=None):
        st.title(title, anchor=False, width="content")
        if orientation:
            st.markdown(orientation, width="content")


def section(title: str) -> None:
    """Begin a group of controls."""
    st.header(title, anchor=False)


def view_parameter(views: Iterable[str]) -> dict[str, Parameter[object]]:
    """Declare the `view` parameter. The first view is the default, and "share" is that view with Share open."""
    names = dict.fromkeys([*views, "share"], "")
    return {"view": Choice(next(iter(names)), names, label="View", help="The view that is open.")}


def open_view(
    settings: Settings,
    labels: Mapping[str, str],
    groups: Mapping[str, str] | None = None,
    menu: Callable[[Settings], None] | None = None,
) -> DeltaGenerator:
    """Draw the choice of views, and return the place for the chosen one. `st.tabs` would slow each repaint.

    Views that have the same name in `groups` share a button, and have a second choice by their `labels`. One with no
    label is not offered there. `menu` draws the open view's options in the same row.
    """
    group_of = {view: (groups or {}).get(view) or label for view, label in labels.items()}
    members = {group: [view for view in labels if group_of[view] == group] for group in group_of.values()}
    siblings, firsts = members[group_of[settings.view]], [views[0] for views in members.values()]

    def choose(draw: Callable[..., object], name: str, views: list[str], shown: str, words: Mapping[str, str]) -> None:
        binding = bind_widget(settings, name, shown, lambda view: settings.change(view=view))
        options = {
            "default": shown,
            "required": True,
            "label_visibility": "collapsed",
            "wrap": draw == st.pills,
            "size": "small",
        }
        draw("View", views, format_func=words.__getitem__, **options, **binding)

    inside = st.container(gap="xxsmall")
    with inside.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="views"):
        choose(st.segmented_control, "view", firsts, siblings[0], group_of)
        if len(offered := [view for view in siblings if labels[view]]) > 1:
            choose(st.pills, f"within-{siblings[0]}", offered, settings.view, labels)
        if menu:
            menu(settings)
    return inside


def lazy_expander(settings: Settings, label: str, draw: Callable[[Settings], None]) -> None:
    """Draw an expander that has its controls only while it is open, because every widget slows each repaint."""
    expander = st.expander(label, key=f"{settings.page}-{label}", type="compact", on_change=note_control)
    if expander.open:
        with expander.container(gap="xxsmall"):
            draw(settings)


@contextmanager
def showing_errors() -> Iterator[None]:
    """Show bad input as a message, and go on with the rest of the page."""
    try:
        yield
    except InputError as error:
        st.space("small")
        (st.info if isinstance(error, MissingInputError) else st.error)(escape_markdown(error.message))
        if isinstance(error, UnreadableError):
            with st.container(horizontal=True, gap="xsmall"):
                if offer := error.upload.offers.get(st.session_state["page"]):
                    offer()
                doubts.advice_buttons(error.message, error.upload.set_options)
        if error.head:
            display.first_rows(error.head)
        if isinstance(error, TooMuchWorkError):
            st.code(error.command, language=None, wrap_lines=True)
