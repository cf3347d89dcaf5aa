"""Pinning a scenario to compare others with. The pin is one more setting, so it is part of the link."""

from dataclasses import dataclass

import streamlit as st

from epiexp.core.changes import read_changes, write_changes
from epiexp.core.parameters import Choice, Number, Parameter, Parameters, Text, as_text
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown

PIN_ICON = ":material/keep:"


@dataclass(frozen=True)
class PinParameter(Text[None]):
    """The URL parameter that holds the pinned scenario: the baseline that others are compared with."""

    fields: Parameters

    def canonical(self, name: str, value: object) -> str:
        read_changes(name, text := super().canonical(name, value), self.fields)
        return text


def pinned_settings(settings: Settings) -> Settings | None:
    if settings["pin"] is None:
        return None
    fields = _fields(settings)
    return settings.with_values(
        {name: each.default for name, each in fields.items()} | read_changes("pin", str(settings["pin"]), fields)
    )


def pin_button(settings: Settings) -> None:
    fields = _fields(settings)
    if settings["pin"] is None:
        now = write_changes({name: settings[name] for name in fields}, fields)
        st.button(
            "Pin", icon=PIN_ICON, help="Keep these curves, to compare with", on_click=lambda: settings.change(pin=now)
        )
    else:
        st.button("Unpin", icon=PIN_ICON, on_click=lambda: settings.change(pin=None))


def what_changed(settings: Settings) -> None:
    if not (pinned := pinned_settings(settings)):
        return
    changes = [
        f"{each.label} {each.symbol} {format_setting(each, pinned[name])} → **{format_setting(each, settings[name])}**"
        for name, each in settings.parameters.items()
        if name in _fields(settings) and pinned[name] != settings[name]
    ]
    st.container(key="since-pin").markdown(
        "Since the pin: " + "; ".join(changes) + "." if changes else "Pinned. Now change something, and compare."
    )


def _fields(settings: Settings) -> Parameters:
    pin = settings.parameters["pin"]
    assert isinstance(pin, PinParameter)
    return pin.fields


def format_setting(parameter: Parameter[object], value: object) -> str:
    """A value as Markdown."""
    if isinstance(parameter, Choice):
        return escape_markdown(f"“{parameter.options[str(value)]}”")
    if isinstance(parameter, Number) and parameter.percent and isinstance(value, float):
        return f"{100 * value:.4g}%"
    if isinstance(parameter, Number) and parameter.scale != 1 and isinstance(value, int):
        return parameter.format_value(value)
    if value in (None, ()):
        return "not set"
    return f"{value:.4g}" if isinstance(value, float) else escape_markdown(as_text(value))
