"""The page that each model fills in: a sentence, a choice of views, controls, and ways to compare and share."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp.core.changes import write_changes
from epiexp.core.errors import InputError
from epiexp.core.parameters import Parameters
from epiexp.core.scenario import Runs
from epiexp.models.catalogue import MODELS
from epiexp.models.model import Model, R, S
from epiexp.networks.network import Network
from epiexp.readers.network import NetworkFile
from epiexp.ui.controls import widgets
from epiexp.ui.controls.settings import Settings, names_in
from epiexp.ui.controls.text import plain
from epiexp.ui.frame import display, layout, sharing
from epiexp.ui.hosting.running import refuse_if_long
from epiexp.ui.model_page import comparing, own_network
from epiexp.ui.model_page.interactive import interactive_download
from epiexp.ui.model_page.visit import Visit
from epiexp.ui.stage.showing import SHOWN_RUN
from epiexp.ui.stage.stage import below_stage
from epiexp.ui.stage.staging import Staging, Taps

V = TypeVar("V", bound=Visit[Any, Any])


class View(NamedTuple, Generic[V]):
    label: str
    draw: Callable[[V], object]
    staged: bool = False
    """A view with a stage leaves the sentence to it, which follows a drag."""


def whole_stage(visit: Visit[S, R], note: str = "", taps: Taps | None = None) -> DeltaGenerator:
    visit.stage(Staging(taps=taps))
    below = below_stage()
    below.caption(f"{visit.model.caption(visit.charted)} {note}")
    return below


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
    views: Mapping[str, View[V]] | None = None,
    options: Parameters | None = None,
    without: Collection[object] = (),
    kind: type[V] | None = None,
) -> None:
    """Draw a model's page. With the model alone, it has every control and the stage.

    `views` has each view by its name in the URL. `options` are further settings of the page,
    and `without` names fields that it leaves to Python. `kind` is for a visit that is more than its settings.
    """
    scenario, title = model.scenario, title or model.title
    real_networks = own_network.network_option(scenario)
    shown: dict[str, View[V]] = dict(views or {"curves": View("Curves", whole_stage, staged=True)})
    if real_networks:
        shown["file"] = View("What was read", lambda visit: own_network.what_was_read(visit.settings))
    shown["share"] = View("Share", _share)
    labels = {name: view.label for name, view in shown.items()}
    declared = (
        scenario.parameters()
        | scenario.run_parameters()
        | {"shown_run": SHOWN_RUN}
        | scenario.chart_parameters
        | real_networks
    )
    declared = {name: each.on_page() for name, each in (declared | dict(options or {})).items() if name not in without}
    fields = {name: declared[name] for name in declared if name in scenario.parameters()}
    pin = comparing.Pin(None, fields, label="Pin", help="")
    settings = Settings(model.name, declared | {"pin": pin} | layout.view_parameter(labels), scenario.presets)
    labels = {name: label for name, label in labels.items() if name != "file" or own_network.is_real(settings)}
    settings.limit_to("view", labels)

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

    with layout.page(settings, title), layout.beside_controls(settings, title, controls):
        visit, view = begin(settings), shown[settings.view]
        refuse_if_long(visit.recipe)
        visit.words, remarks = st.container(), st.container(gap="xxsmall")
        # The view goes first, to refuse its work at once if it is too much.
        with layout.open_view(settings, labels):
            view.draw(visit)
        if not view.staged:
            with visit.words, st.container(key="words", vertical_alignment="center", gap=None):
                display.sentence(visit.sentence())
        with remarks:
            _remarks(visit)


def _remarks(visit: Visit[S, R]) -> None:
    if visit.upload and isinstance(network := getattr(visit.scenario, "network", None), NetworkFile):
        st.caption(plain(network.reading))
    for note in visit.notes + visit.charted.notes:
        st.info(plain(note))
    if hint := visit.hint():
        reason, label, changes = hint
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(f":material/info: {reason}", width="stretch")
            st.button(label, on_click=lambda: visit.settings.change(**changes))
    visit.remarks()
    comparing.what_changed(visit.settings)


def _share(visit: Visit[S, R]) -> None:
    if visit.upload:
        st.caption("A link does not carry your file, and the code looks for it in the current folder.")
    sharing.share_view(
        visit.settings, visit.figure, visit.sentence(), visit.recipe, partial(interactive_download, visit)
    )
    if isinstance(getattr(visit.scenario, "network", None), Network):
        st.caption(f"To sweep on a real network, use `epiexp sweep {visit.scenario.name} --network …`.")
    else:
        base = write_changes(visit.scenario.non_defaults(), visit.scenario.parameters())
        layout.link_to("sweep", "Sweep this scenario", {"model": visit.scenario.name, "base": base})
