"""Putting the stage on a page, and answering it while a slider is dragged. `browser/` has its other half."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import chain, repeat
from time import monotonic
from typing import Literal, NamedTuple, TypedDict

import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v2 import component
from streamlit.delta_generator import DeltaGenerator

from epiexp.core.errors import InputError
from epiexp.models.model import R, S
from epiexp.ui.controls.settings import Settings
from epiexp.ui.frame import display
from epiexp.ui.hosting import costs
from epiexp.ui.hosting.pressure import room_to_follow
from epiexp.ui.stage import sources
from epiexp.ui.stage.packing import picture, to_json
from epiexp.ui.stage.showing import SceneOf, Showing

KEY, COURIER = "stage", "courier"
PREVIEW_SECONDS, HEAVY_SECONDS = 0.025, 0.45
"""A picture during a drag gets the runs that fit into the first. If one run takes over the second, there is none."""


class Taps(NamedTuple):
    """What a tap on a person offers. People go by their positions in the network."""

    offers: Mapping[str, str]
    """Each action, and its button's label."""
    offers_to_marked: Mapping[str, str]
    act: Callable[[str, int], None]
    hint: str
    at_once: bool = False
    """Whether a tap does the only thing on offer, with no menu."""

    def as_sent(self) -> dict[str, object]:
        return {
            "offers": [[*self.offers.items()], [*self.offers_to_marked.items()]],
            "hint": self.hint,
            "at_once": self.at_once,
        }


@dataclass(frozen=True, kw_only=True)
class Staging:
    """How a page wants its stage."""

    shown: Literal["both", "network"] = "both"
    scene_of: SceneOf | None = None
    """In place of the result's own scene."""
    first_tab: Literal["curves", "network"] = "curves"
    """On a phone, which has room for one."""
    autoplay: bool = False
    hidden: Collection[str] = ()
    """Lines that are hidden until the visitor asks for them."""
    taps: Taps | None = None


class Drag(TypedDict, total=False):
    """What the browser asks for. With no slider, it wants the page's own settings again."""

    id: int
    slider: str
    label: str
    outline_ids: list[int]


def stage(
    settings: Settings,
    showing: Showing[S, R],
    with_settings: Callable[[Settings], Showing[S, R]],
    words: DeltaGenerator,
    staging: Staging,
) -> None:
    """Draw the stage here, and its sentence and numbers in `words`. `with_settings` gives what a drag asks for."""
    with st.container():  # for progress bars: were the stage to change its place, it would start afresh
        exact = _picture(showing, showing, staging) | _choice_of_runs(showing) | {"exact": True}
    last_shown, first_time = showing, True

    def answer(drag: Drag) -> dict[str, object]:
        nonlocal last_shown
        settings.still_here()
        if not (tried := settings.dragged(drag.get("slider"), drag.get("label"))):
            last_shown = showing
            return exact
        with room_to_follow() as has_room, suppress(InputError):
            if not has_room:
                return {"refused": "busy"}
            if preview := _lighter(with_settings(tried), showing):
                picture = _picture(preview, showing, staging, drag.get("outline_ids", []))
                last_shown = preview
                return picture
        return {"refused": "heavy"}

    def choose_run() -> None:
        declared = settings.parameters["shown_run"]
        settings.change(shown_run=declared.check("run", st.session_state[KEY]["run"] or declared.default))

    def tap() -> None:
        if staging.taps and (tapped := st.session_state[KEY]["tap"]):
            staging.taps.act(tapped["action"], tapped["person"])

    @st.fragment
    def follow() -> None:
        nonlocal first_time
        drag: Drag | None = None if first_time else st.session_state.get(COURIER, {}).get("drag")
        first_time = False
        data = answer(drag) | {"answer": drag.get("id"), "page": settings.page} if drag else {}
        component("epiexp_courier", js=sources.COURIER)(data=data, key=COURIER, on_drag_change=lambda: None)
        _words(last_shown)

    # Registered at each use, because a registration lasts only as long as one Streamlit runtime.
    browser = component("epiexp_stage", html=sources.HTML, css=sources.CSS, js=sources.SCRIPT, isolate_styles=False)
    # Streamlit tells the stage only of data that differs, and a drag may have changed what it shows.
    browser(
        data=exact | {"page": settings.page, "sent": monotonic()}, key=KEY, on_run_change=choose_run, on_tap_change=tap
    )
    with words:
        follow()
    # Streamlit loads Plotly for its own charts only. This one is never seen.
    st.plotly_chart(_nothing(), key="plotly", alt="Empty", theme=None)


def _words(showing: Showing[S, R]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="words", gap="xsmall"):
        display.sentence(showing.sentence())
        row = st.container(horizontal=True, gap=16, width="content", key="readings")
    if readings := showing.readings():
        display.compared_readings(readings, showing.pinned.readings() if showing.pinned else {}, row)


def _picture(
    showing: Showing[S, R], exact: Showing[S, R], staging: Staging, known_outlines: Sequence[int] = ()
) -> dict[str, object]:
    """Of the runs that `exact` shows, so that a drag does not jump from one network to another."""
    parts = zip(showing.parts.values(), exact.parts.values(), strict=True)
    networks = [part.network(held.run, staging.scene_of) for part, held in parts]
    curves = map(to_json, showing.charts()) if staging.shown == "both" else repeat(None)
    pairs = [
        {"title": title, "curves": chart, "network": packed and packed.without(known)}
        for title, chart, packed, known in zip(
            showing.titles(), curves, networks, chain(known_outlines, repeat(0)), strict=False
        )
    ]
    return picture(showing.sentence(), pairs, next(iter(showing.parts.values())).charted, networks[0]) | {
        "shown": staging.shown if networks[0] else "curves",
        "first_tab": staging.first_tab,
        "autoplay": staging.autoplay,
        "hidden": list(staging.hidden),
        "taps": staging.taps and staging.taps.as_sent(),
    }


def _choice_of_runs(showing: Showing[S, R]) -> dict[str, object]:
    """Run 0 stands for the typical one."""
    has_typical = not showing.model.watch
    chosen = min(showing.shown_run or int(not has_typical), showing.runs)
    return {"runs": showing.runs, "shown_run": chosen, "typical_run": has_typical}


def _lighter(wanted: Showing[S, R], shown: Showing[S, R]) -> Showing[S, R] | None:
    """With as many runs as a drag has time for, and the pin that is already simulated."""
    fewest = min(wanted.shown_run or 1, wanted.runs) if wanted.model.watch else 1
    scenarios = wanted.scenarios()

    def seconds(runs: int) -> float:
        return sum(costs.seconds(scenario, runs) for scenario in scenarios)

    if seconds(fewest) + sum(map(costs.drawing, scenarios)) > HEAVY_SECONDS:
        return None
    fitting = (runs for runs in range(fewest, wanted.runs + 1) if seconds(runs) <= PREVIEW_SECONDS * len(scenarios))
    wanted.runs, wanted.patient = max(fitting, default=fewest), False
    wanted.pinned = wanted.pinned and (shown.pinned or shown)
    return wanted


@cache
def _nothing() -> go.Figure:
    return go.Figure(go.Scatter(), layout={"template": {}})


def below_stage() -> DeltaGenerator:
    """On a phone, this comes after the controls."""
    return st.container(key="below-stage", gap="xsmall")
