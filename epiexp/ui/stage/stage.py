"""Show the stage, which is the animated curves and network, on a page. `browser/live.js` receives its data."""

import base64
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import cycle
from time import monotonic
from typing import NamedTuple

import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v2 import component
from streamlit.delta_generator import DeltaGenerator

from epiexp import browser
from epiexp.charts.style import Chart
from epiexp.core.scenario import Scenario
from epiexp.pictures.figures import curves_figure, network_figure
from epiexp.pictures.making import simulate_parts
from epiexp.pictures.options import OnScreen, StageOptions
from epiexp.pictures.packing import Picture, bundle
from epiexp.pictures.spec import PictureSpec
from epiexp.pictures.views import first_of
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.frame import display
from epiexp.ui.frame.on_screen import from_browser
from epiexp.ui.frame.share_content import ExportableFigure, share_content
from epiexp.ui.frame.sharing import ON_SCREEN
from epiexp.ui.hosting.simulations import ServerSimulator
from epiexp.ui.stage.cache import picture_for_page
from epiexp.ui.stage.stops import offer_stops
from epiexp.ui.stage.stops_route import PATH, serve_stops

KEY, FAILED = "stage", "stage failed"


class TapActions(NamedTuple):
    """The menu that a tap on a person opens, and the callback for what is chosen from it."""

    offers: Mapping[str, str]
    """The label of each action's button, by action."""
    offers_to_marked: Mapping[str, str]
    act: Callable[[str, int, int], None]
    """The callback, given the action, the person's position and the run. A session keeps it, so it holds no result."""
    hint: str
    at_once: bool = False
    """Whether a tap performs the only action directly, with no menu."""
    offers_to_group: Mapping[str, str] = {}
    """The actions for the tapped person's group, whose name takes the place of {} in a label."""

    def as_sent(self) -> dict[str, object]:
        offers = [[*self.offers.items()], [*self.offers_to_marked.items()], [*self.offers_to_group.items()]]
        return {"offers": offers, "hint": self.hint, "at_once": self.at_once}


def stage(
    settings: Settings,
    spec: PictureSpec[Scenario],
    spec_for: Callable[[Settings], PictureSpec[Scenario]],
    words: DeltaGenerator,
    options: StageOptions,
    *,
    taps: TapActions | None = None,
    source: object = None,
) -> Picture:
    """Draw a picture here, with its sentence and numbers in `words`, and offer its figures to Share.

    `spec_for` describes the picture at a slider's stop. It runs outside the page's script, for any visitor who has the
    same settings and the same `source`, which is whatever else `spec_for` reads, such as a file.
    """
    with st.container():  # This holds any progress bar. Were the stage to change its place, it would start afresh.
        picture = picture_for_page(spec)
    figures = _figures(spec, picture, options)
    if st.session_state.get(FAILED):
        _plain_charts(spec, figures, words)
        return picture
    share_content().figures += figures
    sliders = settings.sliders if serve_stops() else {}
    stops = st.session_state["stops"] = {key: offer_stops(settings, sliders[key], spec_for, source) for key in sliders}
    data = options.as_sent(settings.page) | {
        "taps": taps and taps.as_sent(),
        "bundle": base64.b64encode(bundle({"": picture})).decode(),
        "sliders": {key: {"path": f"{PATH}/{stops[key].token}", "label": sliders[key].label} for key in sliders},
        "sent": monotonic(),  # Streamlit passes on only data that differs.
    }

    def choose_run() -> None:
        note_control()
        if state := st.session_state.get(KEY):  # On a slow connection, another view may have replaced the stage.
            declared = settings.parameters["shown_run"]
            settings.change(shown_run=declared.check("run", state["run"] or declared.default))

    def tap() -> None:
        note_control()
        if taps and (tapped := st.session_state.get(KEY, {}).get("tap")):
            taps.act(tapped["action"], tapped["person"], picture.run)

    def share() -> None:
        note_control()
        if report := st.session_state.get(KEY, {}).get("share"):
            st.session_state[ON_SCREEN] = from_browser(report)

    def fall_back() -> None:
        st.session_state[FAILED] = True

    # The picture travels with the sentence's small component, so Streamlit sends the stage's large one only once.
    # Both are registered at each use, because a registration lasts only as long as one Streamlit runtime.
    with words:
        html, js = browser.read("words.html"), browser.script("page_data.js")
        component("epiexp_page_data", html=html, js=js, isolate_styles=False)(data=data, key="page-data")
    html, css, js = browser.read("stage.html"), browser.read("stage.css", "words.css"), browser.script("live.js")
    mount = component("epiexp_stage", html=html, css=css, js=js, isolate_styles=False)
    mount(key=KEY, on_run_change=choose_run, on_tap_change=tap, on_share_change=share, on_failed_change=fall_back)
    # Streamlit loads Plotly only for its own charts, so the page gets an empty, hidden one.
    st.plotly_chart(_nothing(), key="plotly", alt="Empty", theme=None)
    return picture


def _figures(spec: PictureSpec[Scenario], picture: Picture, options: StageOptions) -> list[ExportableFigure]:
    def draw(figure: Callable[..., Chart], on_screen: OnScreen) -> Chart:
        lines = dict.fromkeys(options.hidden, False) | dict(on_screen.lines)
        with display.progress_bar() as progress:
            return figure(spec, ServerSimulator(progress), replace(on_screen, lines=lines))

    figures: dict[str, Callable[..., Chart]] = {} if spec.view.panels == "network" else {"Curves": curves_figure}
    for title in spec.parts() if picture.outlines else ():
        figures[f"Network: {title}" if title else "Network"] = partial(network_figure, title=title)
    return [ExportableFigure(name, partial(draw, each), picture.sentence) for name, each in figures.items()]


def _plain_charts(spec: PictureSpec[Scenario], figures: list[ExportableFigure], words: DeltaGenerator) -> None:
    """Stand in for the stage with Streamlit's own charts, in a browser that cannot draw it."""
    metrics = spec.view.metrics(first_of(simulate_parts(spec, ServerSimulator())))
    numbers = {each.title or name: (each.as_text, each.meaning) for name, each in metrics.items()}
    with words:
        display.sentence(escape_markdown(figures[0].alt), numbers)
    st.caption("The animated pictures could not start here. These plain charts change when you let go of a slider.")
    for figure, column in zip(figures, cycle(st.columns(min(len(figures), 2)))):
        with column:
            st.markdown(f"**{escape_markdown(figure.name)}**")
            display.show(figure.draw(OnScreen()), f"{figure.name}. {figure.alt}", f"{figure.name}-chart")


@cache
def _nothing() -> go.Figure:
    return go.Figure(go.Scatter(), layout={"template": {}})


def below_stage() -> DeltaGenerator:
    """Return a container for captions and buttons under the stage. On a phone, it comes after the controls."""
    return st.container(key="below-stage", gap="xsmall")
