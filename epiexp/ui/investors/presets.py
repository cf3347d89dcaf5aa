"""The controls for Shiller and Pound's estimates."""

from dataclasses import replace
from typing import Any

import streamlit as st

from epiexp.models.investors.presets import ESTIMATES
from epiexp.parameters import Switch
from epiexp.ui.controls import matching_preset, preset_picker, wired
from epiexp.ui.settings import Settings
from epiexp.units import span

WEEKLY: dict[str, Any] = {"step_length": 1.0, "step_unit": "week"}
UNROUNDED = Switch(False, label="Unrounded presets", help="Use the exact weekly rates, not the paper's two decimals.")


def preset_control(settings: Settings) -> None:
    preset_picker(
        settings,
        _rates(settings.unrounded),
        lambda name: f"{ESTIMATES[name].description} ({name})",
        "Preset",
        "Shiller and Pound's estimates of β and γ, for two kinds of investor and two kinds of stock.",
    )


def step_caption(settings: Settings) -> None:
    """A link from a fit has steps of another length. Say so, and reword the controls."""
    if all(settings[name] == value for name, value in WEEKLY.items()):
        return
    st.caption(f"One step is {span(settings.step_length, settings.step_unit)}. A preset goes back to weeks.")
    for name, each in settings.parameters.items():
        settings.parameters[name] = replace(
            each, unit=each.unit.replace("week", "step"), help=each.help.replace("week", "step")
        )


def rounding_control(settings: Settings) -> None:
    preset = matching_preset(settings, _rates(settings.unrounded))

    def switch(unrounded: bool) -> None:
        settings.change(unrounded=unrounded, **_rates(unrounded).get(preset or "", {}))

    state = wired(settings, "unrounded", settings.unrounded, switch)
    st.toggle(UNROUNDED.label, help=UNROUNDED.help, disabled=not preset and settings.view != "presets", **state)


def _rates(unrounded: bool) -> dict[str, dict[str, Any]]:
    return {name: estimate.rates(rounded=not unrounded) | WEEKLY for name, estimate in ESTIMATES.items()}
