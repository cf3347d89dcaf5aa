"""The control for each kind of parameter."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar, cast

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.core.parameters import Choice, Choices, Names, Number, Numbers, Parameter, Switch, as_text, is_list
from epiexp.core.scenario import ParameterGroup, RunOptions
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings, SliderState

T = TypeVar("T")


def controls(settings: Settings, *names: str, always: bool = False) -> None:
    """Draw the controls of some parameters, but none that would have no effect."""

    def change(name: str, new: object) -> None:
        settings.change(**{name: new})

    for name in names:
        if always or settings.parameters[name].applies(settings.of(ParameterGroup)):
            control(settings, name, settings.parameters[name], settings[name], partial(change, name))


def numbered_control(settings: Settings, name: str, count: int) -> None:
    """Draw a control that picks one of `count` things by its number. A setting above `count` means the last."""
    declared = settings.parameters[name]
    assert isinstance(declared, Number)
    if count > 1:
        narrowed = replace(declared, high=count)
        control(
            settings, name, narrowed, min(cast(int, settings[name]), count), lambda new: settings.change(**{name: new})
        )


def list_controls(settings: Settings, name: str, items: Sequence[str]) -> None:
    """Draw a control for each number of a list parameter. `items` are the names of those numbers."""
    declared = settings.parameters[name]
    assert isinstance(declared, Numbers)
    values = cast(tuple[float, ...] | None, settings[name]) or (declared.each.default,) * len(items)

    def change(index: int, new: float) -> None:
        settings.change(**{name: (*values[:index], new, *values[index + 1 :])})

    for index, item in enumerate(items):
        one = replace(declared.each, label=declared.label, symbol=declared.symbol, unit=item, help=declared.help)
        control(settings, f"{name}-{index}", one, values[index], partial(change, index))


def preset_picker(
    settings: Settings,
    presets: Mapping[str, Mapping[str, object]],
    describe: Callable[[str], str],
    label: str,
    help: str = "",
) -> None:
    """Draw a list of presets, which shows the one that matches the current settings, if any does."""
    preset = matching_preset(settings, presets)
    labels = ({} if preset else {"": "Your own values"}) | {name: describe(name) for name in presets}
    choice = Choice("", labels, label=label, help=help, tooltip=bool(help))
    selectbox(settings, "preset", choice, labels, preset or "", lambda name: settings.change(**presets.get(name, {})))


def selectbox(
    settings: Settings,
    name: str,
    parameter: Parameter[object],
    labels: Mapping[str, str],
    shown: str,
    on_change: Callable[[str], None],
    *,
    searchable: bool = False,
) -> None:
    """Draw a list of options, with a parameter's title and help. The `labels` may differ from one rerun to the next."""
    st.selectbox(
        parameter.title,
        list(labels),
        list(labels).index(shown) if shown in labels else 0,
        labels.__getitem__,
        help=parameter.help_on_page,
        filter_mode="contains" if searchable else None,
        **bind_widget(settings, name, shown, on_change, labels),
    )


def matching_preset(settings: Settings, presets: Mapping[str, Mapping[str, object]]) -> str | None:
    matches = (name for name, values in presets.items() if all(settings[key] == values[key] for key in values))
    return next(matches, None)


def seed_control(settings: Settings) -> None:
    def reseed() -> None:
        settings.change(seed=(settings.of(RunOptions).seed + 1 + secrets.randbelow(99_998)) % 100_000)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls(settings, "seed")
        st.button("New seed", icon=":material/casino:", on_click=reseed)


def control(
    settings: Settings, name: str, parameter: Parameter[T], value: object, on_change: Callable[[T], None]
) -> None:
    def change(new: object) -> None:
        on_change(parameter.check(parameter.label, round(new, 12) if isinstance(new, float) else new))

    if isinstance(parameter, Names):
        typed = bind_widget(
            settings, f"{name}-listed", as_text(value), lambda text: on_change(parameter.parse(name, text))
        )
        st.text_input(
            parameter.title,
            as_text(value),
            help=parameter.help_on_page,
            placeholder="Such as 3, 17, 20-199",
            max_chars=5000,
            **typed,
        )
        return
    if is_list(value):
        value = list(value)
    if isinstance(parameter, Choice | Switch) and parameter.default is None:
        _optional_choice(settings, name, parameter, value, on_change)
        return
    if isinstance(parameter, Choice):
        labels = {**parameter.options, str(value): parameter.options[str(value)]}  # A rule may be any text.
        selectbox(settings, name, parameter, labels, str(value), change)
        return
    if isinstance(parameter, Number) and (parameter.step or parameter.stops):
        _slider(settings, name, parameter, cast(float, value), change)
        return
    common: dict[str, Any] = {
        "label": parameter.title,
        "help": parameter.help_on_page,
        **bind_widget(settings, name, value, change),
    }
    match parameter:
        case Switch():
            st.toggle(value=bool(value), **common)
        case Choices(options=options):
            st.pills(
                options=list(options),
                format_func=options.__getitem__,
                selection_mode="multi",
                default=cast(list[str], value),
                **common,
            )
        case Number(default=None):
            # With a default the box could not be emptied, so its value is sent with every page instead.
            st.session_state[common["key"]] = value
            bounds: dict[str, Any] = {"min_value": parameter.low, "max_value": parameter.high}
            st.number_input(
                value=None,
                step=type(parameter.low)(1),
                format="%d" if parameter.whole else "%g",
                placeholder="Not set",
                **bounds,
                **common,
            )
        case Number():
            st.number_input(min_value=parameter.low, max_value=parameter.high, value=cast(float, value), **common)


def _optional_choice(
    settings: Settings, name: str, parameter: Parameter[T], value: object, on_change: Callable[[T], None]
) -> None:
    def change(text: str) -> None:
        on_change(parameter.parse(name, text) if text else parameter.default)

    labels = {"": "Detect", **getattr(parameter, "options", {"true": "Yes", "false": "No"})}
    shown = "" if value is None else as_text(value)
    selectbox(settings, name, parameter, labels, shown, change, searchable=len(labels) > 20)


def _slider(
    settings: Settings, name: str, number: Number[object], value: float, on_change: Callable[[float], None]
) -> None:
    """Draw a slider with a box beside it, in which any value can be typed exactly."""
    # A value from a link, a preset or the box may lie between stops. It gets a stop of its own.
    labels = _stop_labels(number, sorted({*number.positions, value}))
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
    st.select_slider(number.title, list(labels), value, labels.__getitem__, help=number.help_on_page, **state)
    box = bind_widget(settings, f"{name}-typed", labels[value], typed)
    st.text_input(f"{number.title}, exactly", labels[value], label_visibility="collapsed", autocomplete="off", **box)


def _stop_labels(number: Number[object], stops: Sequence[float]) -> dict[float, str]:
    """Label a slider's stops. Streamlit tells them apart by their text, so very close ones get all their digits."""
    close = {stop for pair in pairwise(stops) if pair[1] - pair[0] < 2e-5 * pair[1] for stop in pair}
    return {stop: number.format_value(stop, 15 if stop in close else 6) for stop in stops}
