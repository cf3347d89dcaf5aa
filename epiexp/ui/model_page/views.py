"""Define a tab of a model's page, and the main tab that every model has."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from epiexp.core.scenario import Scenario
from epiexp.models.model import R, S
from epiexp.models.result import Result
from epiexp.pictures.options import StageOptions
from epiexp.ui.model_page.state import PageState
from epiexp.ui.stage.stage import below_stage

V = TypeVar("V", bound=PageState[Any, Any])


class PageTab(NamedTuple, Generic[V]):
    """One tab of a model's page: its label, and the function that draws it."""

    label: str
    draw: Callable[[V], object]
    staged: bool = False
    """A view with a stage leaves the sentence to it, which follows a drag."""
    group: str = ""
    """The button that it shares with closely related views. Among them, one with no label is not listed."""


def stage_with_caption(page: PageState[S, R]) -> DeltaGenerator:
    """The stage goes first, because in a crowd one job gives its picture and the result."""
    page.stage(StageOptions(taps=page.taps()))
    below = below_stage()
    below.caption(page.caption())
    return below


def button_to_view(page: PageState[S, R], label: str, view: str) -> None:
    """For a view that is not listed."""
    st.button(
        label, type="tertiary", icon=":material/arrow_forward:", on_click=page.settings.change, kwargs={"view": view}
    )


STANDARD_VIEWS: dict[str, PageTab[PageState[Scenario, Result[Scenario]]]] = {
    "curves": PageTab("Curves", stage_with_caption, staged=True)
}
