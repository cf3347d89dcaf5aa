"""Show the stage, which is the animated curves and network, on a page. Its browser code is `browser/stage.js`."""

import base64
from collections.abc import Callable, Sequence
from functools import cache
from time import monotonic

import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v2 import component
from streamlit.delta_generator import DeltaGenerator

from epiexp import browser
from epiexp.models.model import R, S
from epiexp.pictures.making import shared_picture
from epiexp.pictures.options import StageOptions
from epiexp.pictures.packing import bundle
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.frame.share_content import share_content
from epiexp.ui.stage.figures import figures_of
from epiexp.ui.stage.plain_charts import plain_charts
from epiexp.ui.stage.simulation_view import SimulationView
from epiexp.ui.stage.stops import offer_stops
from epiexp.ui.stage.stops_route import PATH, serve_stops

KEY, FAILED = "stage", "stage failed"


def stage(
    settings: Settings,
    simulation: SimulationView[S, R],
    with_settings: Callable[[Settings], SimulationView[S, R]],
    words: DeltaGenerator,
    options: StageOptions,
    source: object = None,
) -> Sequence[str]:
    """Draw the stage here, and its sentence and numbers in `words`. Return the result's notes.

    `with_settings` gives the simulation at a slider's stop. It runs outside the page's script, for any visitor who has
    the same settings and the same `source`, which stands for all else that it depends on.
    """
    share_content().figures += figures_of(simulation, options.panels)
    share_content().afterwards.append(simulation.forget_results)
    if st.session_state.get(FAILED):
        plain_charts(simulation, words, options.panels)
        return simulation.charted.notes
    with st.container():  # for progress bars: were the stage to change its place, it would start afresh
        picture = shared_picture(simulation, options.panels)
    sliders = settings.sliders if serve_stops() else {}
    stops = {key: offer_stops(settings, each, with_settings, options.panels, source) for key, each in sliders.items()}
    st.session_state["stops"] = stops
    data = options.as_sent() | {
        "page": settings.page,
        "bundle": base64.b64encode(bundle({"": picture})).decode(),
        "sliders": {key: {"path": f"{PATH}/{stops[key].token}", "label": sliders[key].label} for key in sliders},
        "sent": monotonic(),  # Streamlit passes on only data that differs
    }

    def choose_run() -> None:
        note_control()
        if state := st.session_state.get(KEY):  # on a slow connection, another view may have replaced the stage
            declared = settings.parameters["shown_run"]
            settings.change(shown_run=declared.check("run", state["run"] or declared.default))

    def tap() -> None:
        note_control()
        if options.taps and (tapped := st.session_state.get(KEY, {}).get("tap")):
            options.taps.act(tapped["action"], tapped["person"], picture.run)

    def fall_back() -> None:
        st.session_state[FAILED] = True

    # The data goes with the words. The stage's own element then never changes, and Streamlit sends it only once.
    # Both are registered at each use, because a registration lasts only as long as one Streamlit runtime.
    with words:
        html, js = browser.read("words.html"), browser.script("page_data.js")
        component("epiexp_page_data", html=html, js=js, isolate_styles=False)(data=data, key="page-data")
    html, css, js = browser.read("stage.html"), browser.read("stage.css", "words.css"), browser.script("live.js")
    mount = component("epiexp_stage", html=html, css=css, js=js, isolate_styles=False)
    mount(key=KEY, on_run_change=choose_run, on_tap_change=tap, on_failed_change=fall_back)
    # Streamlit loads Plotly for its own charts only. This one is never seen.
    st.plotly_chart(_nothing(), key="plotly", alt="Empty", theme=None)
    return picture.notes


@cache
def _nothing() -> go.Figure:
    return go.Figure(go.Scatter(), layout={"template": {}})


def below_stage() -> DeltaGenerator:
    """On a phone, this comes after the controls."""
    return st.container(key="below-stage", gap="xsmall")
