"""The page that each model fills in: a sentence, a choice of views, controls, and ways to compare and share."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from epiexp.changes import write_changes
from epiexp.errors import InputError
from epiexp.models.base import R, Scenario
from epiexp.networks.network import Network
from epiexp.parameters import Parameter
from epiexp.ui import comparing, display, frame, sharing
from epiexp.ui.running import refuse_if_long
from epiexp.ui.settings import Settings
from epiexp.ui.visit import Visit, scenario_from


def model_page(
    model: type[Scenario[R]],
    *,
    title: str,
    panel: Callable[[Settings], None],
    sentence: Callable[[Any], str],
    views: Mapping[str, tuple[str, Callable[[Any], None]]],
    options: Mapping[str, Parameter] | None = None,
    hidden: Callable[[Settings], Collection[str]] = lambda settings: (),
    without: Collection[str] = (),
    prepare: Callable[[Settings], Visit[R]] | None = None,
) -> None:
    """Draw a model's page.

    `views` maps each view's name in the URL to its label and content, and `hidden` names those that do not
    apply. `options` are further settings of the page, and `without` names fields that it leaves to Python.
    `prepare` is for a scenario that is more than its settings.
    """
    views = {**views, "share": ("Share", partial(_share, sentence))}
    labels = {name: label for name, (label, _) in views.items()}
    declared = model.parameters() | model.run_parameters() | model.chart_parameters | dict(options or {})
    declared = {name: each.on_page() for name, each in declared.items() if name not in without}
    pin = comparing.Pin(
        None, {name: declared[name] for name in declared if name in model.parameters()}, label="Pin", help=""
    )
    settings = Settings(model.name, declared | {"pin": pin} | frame.view_parameter(labels))
    labels = {name: label for name, label in labels.items() if name not in hidden(settings)}
    settings.limit_to("view", labels)
    on_main_chart = settings.view == next(iter(views))

    def begin(settings: Settings) -> Visit[R]:
        return prepare(settings) if prepare else Visit(settings, scenario_from(settings, model))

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
        display.headline(sentence(visit), visit.notes + visit.charted.notes)
        comparing.what_changed(settings)

    if on_main_chart and not settings.arriving:
        with suppress(InputError):
            begin(settings).get_ahead()
    with frame.page(settings, title), frame.beside_controls(settings, title, controls):
        visit, pinned = begin(settings), comparing.pinned_settings(settings)
        visit.pinned = begin(pinned) if pinned else None
        refuse_if_long(visit.recipe)
        with (
            # Otherwise the view goes first: to show its chart, or to refuse its work at once.
            frame.in_order(headline, st.container(gap="xsmall"), first=on_main_chart and settings.arriving),
            frame.open_view(settings, labels),
        ):
            views[settings.view][1](visit)


def _share(sentence: Callable[[Any], str], visit: Visit[Any]) -> None:
    if visit.upload:
        st.caption("A link does not carry your file, and the code looks for it in the current folder.")
    sharing.share_view(visit.settings, visit.figure, sentence(visit), visit.recipe)
    if isinstance(getattr(visit.scenario, "network", None), Network):
        st.caption(f"To sweep on a real network, use `epiexp sweep {visit.scenario.name} --network …`.")
    else:
        fields = visit.scenario.parameters()
        base = write_changes({name: getattr(visit.scenario, name) for name in fields}, fields)
        frame.link_to("sweep", "Sweep this scenario", {"model": visit.scenario.name, "base": base})
