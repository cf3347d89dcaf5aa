"""The controls for Shiller and Pound's estimates."""

import streamlit as st

from epiexp.models.investors.presets import ESTIMATES
from epiexp.parameters import Switch
from epiexp.ui.controls import matching_preset, preset_picker, wired
from epiexp.ui.settings import Settings

UNROUNDED = Switch(False, label="Unrounded presets", help="Use the exact weekly rates, not the paper's two decimals.")


def preset_control(settings: Settings) -> None:
    preset_picker(
        settings,
        _rates(settings.unrounded),
        lambda name: f"{ESTIMATES[name].description} ({name})",
        "Preset",
        "Shiller and Pound's estimates of β and γ, for two kinds of investor and two kinds of stock.",
    )


def rounding_control(settings: Settings) -> None:
    preset = matching_preset(settings, _rates(settings.unrounded))

    def switch(unrounded: bool) -> None:
        settings.change(unrounded=unrounded, **_rates(unrounded).get(preset or "", {}))

    state = wired(settings, "unrounded", settings.unrounded, switch)
    st.toggle(UNROUNDED.label, help=UNROUNDED.help, disabled=not preset and settings.view != "presets", **state)


def _rates(unrounded: bool) -> dict[str, dict[str, float]]:
    return {name: estimate.rates(rounded=not unrounded) for name, estimate in ESTIMATES.items()}
