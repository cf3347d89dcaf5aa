"""What a link from the fitting page brings to a model's page: steps of another length, and a warning."""

import streamlit as st

from epiexp.core.fit_warnings import FitWarning
from epiexp.core.parameters import Choice
from epiexp.core.scenario import ParameterGroup
from epiexp.core.units import format_duration
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.investors.scenario import Investors
from epiexp.ui.controls.settings import Settings


class FitLinkOptions(ParameterGroup):
    """The URL parameter by which a link from an untrustworthy fit carries its warning."""

    doubt: str | None = Choice(
        None, {each.url_value: each.value for each in FitWarning}, label="Doubt", help=""
    ).field()


def step_caption(settings: Settings, model: type[Investors | Contagion], *more: str) -> None:
    """If the steps are not of the model's usual length, say so."""
    scenario, usual = settings.of(model), model.step_unit
    if (scenario.step_length, scenario.step_unit) == (1, usual) and not settings.values().get("delay"):
        return
    st.caption(" ".join([f"One step is {format_duration(scenario.step_length, scenario.step_unit)}.", *more]))


def remarks(settings: Settings) -> None:
    """Show a fit's warning, on a page that takes one."""
    if name := settings.values().get("doubt"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            reason = next(each.value for each in FitWarning if each.url_value == name)
            st.warning(f"These rates come from a fit that should not be trusted: {reason}.", width="stretch")
            st.button("Dismiss", on_click=lambda: settings.change(doubt=None))
