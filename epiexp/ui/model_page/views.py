"""Define a tab of a model's page, and the tabs with a stage that all models share."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Generic, NamedTuple, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp.models.model import R, S
from epiexp.models.networked.scenario import NetworkScenario
from epiexp.pictures.views import KindsView, view_of
from epiexp.series.overlay import Overlay
from epiexp.ui.controls.settings import Settings
from epiexp.ui.model_page.state import PageState
from epiexp.ui.stage.stage import below_stage

V = TypeVar("V", bound=PageState[Any, Any])


class PageTab(NamedTuple, Generic[V]):
    """One tab of a model's page: its label, and the function that draws it."""

    label: str
    draw: Callable[[V], object]
    staged: bool = False
    """Whether the tab has a stage. Only a stage follows a drag and draws a pin."""
    group: str = ""
    """The label of the button that the tab shares with related tabs. In a group, a tab with no label is not listed."""
    menu: Callable[[Settings], None] | None = None
    """A function that draws the tab's own options, beside the choice of tabs."""
    orientation: str = ""
    """The line beside the page's title, if the model's own does not suit the tab."""
    applies: Callable[[NetworkScenario], bool] | None = None
    """Whether the page's values have what the tab is about, if they may lack it."""


def stage_with_caption(page: PageState[S, R], data: Overlay | None = None) -> DeltaGenerator:
    """Draw the model's main chart on the stage, and return the place below it."""
    view = replace(view_of(page.scenario, page.spec.options), data=data)
    caption, below = page.stage(view, taps=page.taps()).caption, below_stage()
    below.caption(caption)
    return below


def kinds(page: PageState[S, R]) -> None:
    caption = page.stage(KindsView()).caption
    below_stage().caption(caption + pin_in_panels(page))


def pin_in_panels(page: PageState[S, R]) -> str:
    """Explain the pin in a comparison, whose panels have no room for its label."""
    return " The strings of beads are the pin." if page.spec.pinned else ""


def button_to_view(page: PageState[S, R], label: str, view: str) -> None:
    """Draw a button that opens a view which is not listed among the tabs."""
    st.button(
        label, type="tertiary", icon=":material/arrow_forward:", on_click=page.settings.change, kwargs={"view": view}
    )
