"""A slider with a box beside it, in which any value can be typed exactly."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import cast

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.core.parameters import Number
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings, SliderState


def slider(
    settings: Settings, name: str, number: Number[object], value: float, on_change: Callable[[float], None]
) -> None:
    # A value from a link, a preset or the box may lie between stops. It gets a stop of its own.
    labels = _labels(number, sorted({*number.positions, value}))
    by_label = {label: stop for stop, label in labels.items()}

    def typed(text: str) -> None:
        try:
            on_change(cast(float, number.parse_shown(number.label, text)))
        except InputError as error:
            settings.report_problem(f"{error}. It stays at {labels[value]}.")

    # page.css puts the box beside the slider. A container around them would slow every picture of a drag.
    state = bind_widget(settings, name, value, on_change, labels)
    stops = [labels[stop] for stop in number.positions]
    settings.sliders[state["key"]] = SliderState(
        stops, labels[value], lambda label: on_change(by_label.get(label, value))
    )
    st.select_slider(number.title, list(labels), value, labels.__getitem__, help=number.help, **state)
    box = bind_widget(settings, f"{name}-typed", labels[value], typed)
    st.text_input(f"{number.title}, exactly", labels[value], label_visibility="collapsed", autocomplete="off", **box)


def _labels(number: Number[object], stops: Sequence[float]) -> dict[float, str]:
    """Label a slider's stops. Streamlit tells them apart by their text, so very close ones get all their digits."""
    close = {stop for pair in pairwise(stops) if pair[1] - pair[0] < 2e-5 * pair[1] for stop in pair}
    return {stop: number.format_value(stop, 15 if stop in close else 6) for stop in stops}
