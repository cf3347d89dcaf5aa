"""The page that each model fills in: a sentence, a choice of views, controls, and ways to compare and share."""

import time
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Any, TypeVar, cast

import streamlit as st

from epiexp.core.changes import write_changes
from epiexp.core.errors import InputError
from epiexp.core.parameters import Parameters
from epiexp.core.scenario import Runs
from epiexp.models.catalogue import MODELS
from epiexp.models.model import Model, R, S
from epiexp.networks.network import Network
from epiexp.ui.controls import widgets
from epiexp.ui.controls.settings import Settings, names_in
from epiexp.ui.frame import display, layout, sharing
from epiexp.ui.hosting.running import refuse_if_long
from epiexp.ui.hosting.workers import crowded
from epiexp.ui.model_page import comparing, own_network
from epiexp.ui.model_page.visit import Visit

V = TypeVar("V", bound=Visit[Any, Any])


def main_chart(visit: Visit[S, R]) -> None:
    """Below its metrics, and how they differ from the pinned ones. The chart is sent first."""
    row, readings = st.container(horizontal=True, gap=18), visit.model.readings
    display.show(visit.figure(), visit.sentence(), "main-chart")
    if not crowded():
        time.sleep(0.15)  # lets the browser paint the chart before it is sent anything else
    display.compared_readings(readings(visit.result), readings(visit.pinned.result) if visit.pinned else {}, row)


def every_control(settings: Settings) -> None:
    scenario = MODELS[settings.page].scenario
    for name in scenario.parameters():
        own_network.network_controls(settings) if name == "network" else widgets.controls(settings, name)
    widgets.controls(settings, names_in(Runs).runs)
    widgets.seed_control(settings)


def model_page(
    model: Model[S, R],
    *,
    title: str = "",
    panel: Callable[[Settings], None] = every_control,
    views: Mapping[str, tuple[str, Callable[[V], None]]] | None = None,
    options: Parameters | None = None,
    without: Collection[object] = (),
    kind: type[V] | None = None,
) -> None:
    """Draw a model's page. With the model alone, it has every control and the main chart.

    `views` maps each view's name in the URL to its label and content. `options` are further settings of the page,
    and `without` names fields that it leaves to Python. `kind` is for a visit that is more than its settings.
    """
    scenario, title = model.scenario, title or model.title
    real_networks = own_network.network_option(scenario)
    shown: dict[str, tuple[str, Callable[[V], None]]] = dict(views or {"curves": ("Curves", main_chart)})
    if real_networks:
        shown["file"] = ("What was read", lambda visit: own_network.what_was_read(visit.settings))
    shown["share"] = ("Share", _share)
    labels = {name: label for name, (label, _) in shown.items()}
    declared = scenario.parameters() | scenario.run_parameters() | scenario.chart_parameters | real_networks
    declared = {name: each.on_page() for name, each in (declared | dict(options or {})).items() if name not in without}
    fields = {name: declared[name] for name in declared if name in scenario.parameters()}
    pin = comparing.Pin(None, fields, label="Pin", help="")
    settings = Settings(model.name, declared | {"pin": pin} | layout.view_parameter(labels))
    labels = {name: label for name, label in labels.items() if name != "file" or own_network.is_real(settings)}
    settings.limit_to("view", labels)
    on_main_chart = settings.view == next(iter(shown))

    def begin(settings: Settings) -> V:
        return cast(V, (kind or Visit).of(model, settings))

    def controls(settings: Settings) -> None:
        panel(settings)
        with st.container(horizontal=True, gap="xsmall"):
            comparing.pin_button(settings)
            st.button("Reset", on_click=settings.reset)
            with suppress(InputError):  # which is shown in place of the results
                visit = begin(settings)
                refuse_if_long(visit.recipe)
                display.csv_button(model.name, visit.table, "")

    def headline() -> None:
        display.headline(visit.sentence(), visit.notes + visit.charted.notes)
        comparing.what_changed(settings)

    if on_main_chart and not settings.arriving:
        with suppress(InputError):
            begin(settings).get_ahead()
    with layout.page(settings, title), layout.beside_controls(settings, title, controls):
        visit, pinned = begin(settings), comparing.pinned_settings(settings)
        visit.pinned = begin(pinned) if pinned else None
        refuse_if_long(visit.recipe)
        with (
            # Otherwise the view goes first: to show its chart, or to refuse its work at once.
            layout.in_order(headline, st.container(gap="xsmall"), first=on_main_chart and settings.arriving),
            layout.open_view(settings, labels),
        ):
            shown[settings.view][1](visit)


def _share(visit: Visit[S, R]) -> None:
    if visit.upload:
        st.caption("A link does not carry your file, and the code looks for it in the current folder.")
    sharing.share_view(visit.settings, visit.figure, visit.sentence(), visit.recipe)
    if isinstance(getattr(visit.scenario, "network", None), Network):
        st.caption(f"To sweep on a real network, use `epiexp sweep {visit.scenario.name} --network …`.")
    else:
        base = write_changes(visit.scenario.non_defaults(), visit.scenario.parameters())
        layout.link_to("sweep", "Sweep this scenario", {"model": visit.scenario.name, "base": base})
