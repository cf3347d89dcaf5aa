"""Let the visitor choose what the chart of an outbreak is about."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp.core.parameters import Choice
from epiexp.core.time_labels import shown_at
from epiexp.models.catalogue import MODELS
from epiexp.models.model import Model
from epiexp.models.networked.chart_options import ILL, OUTCOME
from epiexp.models.networked.model import NR
from epiexp.models.networked.scenario import TimedScenario
from epiexp.pictures.spec import PictureSpec
from epiexp.readers.networks.reader import NetworkFile
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.controls.widgets import controls
from epiexp.ui.model_page import own_data
from epiexp.ui.model_page.downloads import MAX_COLUMNS, table_download
from epiexp.ui.model_page.network_state import NetworkPageState
from epiexp.ui.model_page.views import stage_with_caption

T = TypeVar("T", bound=TimedScenario)
OVERVIEW, GROUPS = "", "groups"


class OutbreakPageState(NetworkPageState[T, NR]):
    """The state of a page whose first view can be about any outcome, and whose controls follow its rule and step."""

    @classmethod
    def prepare(cls, model: Model[T, NR], settings: Settings) -> None:
        super().prepare(model, settings)
        offered = model.scenario.outcomes(settings.values())
        settings.limit_to("outcome", [None, *offered], f"one that this scenario has: {', '.join(offered)}")
        fields, worded = model.scenario.parameters(), shown_at(model.scenario, settings.values())
        settings.parameters |= {
            name: worded[name].for_page() for name in fields if not isinstance(fields[name], Choice)
        }

    @classmethod
    def spec_of(
        cls, model: Model[T, NR], settings: Settings, file: NetworkFile | None, notes: list[str]
    ) -> PictureSpec[T]:
        spec = super().spec_of(model, settings, file, notes)
        if settings.view == GROUPS:
            spec.scenario.groups_for("this view")
            return replace(spec, options={**_options_by_group(settings, spec.options), "by_group": True})
        if settings.view == "kinds" and spec.options.get("outcome") == ILL:
            return replace(spec, options={"outcome": ILL})
        return spec if settings.view in ("curves", "share") else replace(spec, options={})

    def remarks(self) -> None:
        super().remarks()
        own_data.remarks(self)


def outbreak(page: OutbreakPageState[T, NR]) -> DeltaGenerator:
    """Draw the first view, with any data over it, and return the place below it."""
    return stage_with_caption(page, own_data.drawn_data(page))


def _options_by_group(settings: Settings, options: Mapping[str, object]) -> dict[str, object]:
    """Leave out an outcome that was chosen for the curves, and that groups do not have."""
    offered = MODELS[settings.page].scenario.outcomes_by_group(settings.values())
    return {name: value for name, value in options.items() if name != "outcome" or value in offered}


def by_group(page: OutbreakPageState[T, NR]) -> None:
    """Draw the view with a bar for each group."""
    with stage_with_caption(page):
        groups = len(page.scenario.groups_for("this view").names)
        table_download(page, "groups", "Each group's outcomes", "by_group", rows=groups, columns=MAX_COLUMNS)


def chart_menu(settings: Settings) -> None:
    """Draw a button that opens the choice of outcomes. Its widgets are there only while it is open."""
    menu = st.popover("Chart", key=f"{settings.page}-chart-menu", on_change=note_control, size="small")
    if not menu.open:
        return
    model, values = MODELS[settings.page].scenario, settings.values()
    offered = {OVERVIEW: "Overview"} | model.outcomes(values)
    if settings.view == GROUPS:
        states = {name: label for name, label in model.outcomes_by_group(values).items() if name != ILL}
        offered = {OVERVIEW: "All who are ever reached"} | states
    # The ill may be one state, which then has their label, and is listed once.
    names = {label: name for name, label in reversed(offered.items())}
    labels = {names[label]: label for label in offered.values()}
    shown = names[offered.get(str(settings["outcome"]), offered[OVERVIEW])]
    state = bind_widget(settings, "outcome", shown, lambda name: settings.change(outcome=name or None), labels)
    with menu:
        st.radio(OUTCOME.label, list(labels), list(labels).index(shown), labels.__getitem__, **state)
        controls(settings, "log_axis")
