"""Pinning a scenario to compare others with. The pin is one more setting, so it is part of the link."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from epiexp.changes import read_changes, write_changes
from epiexp.parameters import Choice, Parameter, Text
from epiexp.ui.settings import Settings


@dataclass(frozen=True)
class Pin(Text):
    """A scenario's settings as text, checked as soon as a link brings it."""

    fields: Mapping[str, Parameter]

    def check(self, name: str, value: Any) -> str:
        read_changes(name, super().check(name, value), self.fields)
        return value


def pinned_settings(settings: Settings) -> Settings | None:
    if settings.pin is None:
        return None
    fields = _fields(settings)
    return settings.with_values(
        {name: each.default for name, each in fields.items()} | read_changes("pin", settings.pin, fields)
    )


def pin_button(settings: Settings) -> None:
    fields = _fields(settings)
    if settings.pin is None:
        now = write_changes({name: settings[name] for name in fields}, fields)
        st.button("Pin to compare", on_click=lambda: settings.change(pin=now))
    else:
        st.button("Unpin", on_click=lambda: settings.change(pin=None))


def what_changed(settings: Settings) -> None:
    if not (pinned := pinned_settings(settings)):
        return
    changes = [
        f"{each.label} {each.symbol} {_written(each, pinned[name])} → **{_written(each, settings[name])}**"
        for name, each in _fields(settings).items()
        if pinned[name] != settings[name]
    ]
    st.markdown(
        "Since the pin: " + "; ".join(changes) + "." if changes else "Pinned. Now change something, and compare."
    )


def _fields(settings: Settings) -> Mapping[str, Parameter]:
    pin = settings.parameters["pin"]
    assert isinstance(pin, Pin)
    return pin.fields


def _written(parameter: Parameter, value: Any) -> str:
    if isinstance(parameter, Choice):
        return f"“{parameter.options[value]}”"
    if getattr(parameter, "percent", False):
        return f"{100 * value:.4g}%"
    return "not set" if value in (None, ()) else f"{value:.4g}" if isinstance(value, float) else parameter.format(value)
