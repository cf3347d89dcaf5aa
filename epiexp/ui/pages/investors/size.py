"""The controls for the size of the investors' network."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import cast

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.core.parameters import Number, Parameter, Switch, log_stops
from epiexp.core.scenario import ParameterGroup
from epiexp.core.units import roughly, three_digits
from epiexp.models.investors.scenario import Investors
from epiexp.models.networked.scenario import sets_contacts
from epiexp.networks.kinds import has_own_groups
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.widgets import control, controls, matching_preset
from epiexp.ui.model_page.chosen_people import NETWORK_RESET, NOBODY
from epiexp.ui.model_page.own_network import is_real, real_network

SMALL = {"population": 300, "mean_degree": 4.0}
LARGE = {"population": 8000, "connection_probability": 0.1, "mean_degree": None}
SIZES: dict[str, Mapping[str, object]] = {"8,000 investors": LARGE, "300, with 4 contacts": SMALL}
CONTACTS = (0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 7.0, 8.0, *log_stops(10.0, 1000.0))


class ComparedSize(ParameterGroup):
    """The setting that compares the kinds of network at the paper's size."""

    large: bool = Switch(False, label="Compare at the paper's size", help="With 8,000 investors.").field()


def sparse_stand_in(settings: Settings) -> dict[str, object]:
    """Return a small size for comparing networks, unless one was chosen. At the paper's size all kinds behave alike."""
    is_untouched = matching_preset(settings, {"large": {**LARGE, **NOBODY}}) and sets_contacts(settings.of(Investors))
    return dict(SMALL) if is_untouched and settings.view == "kinds" and not settings.of(ComparedSize).large else {}


def size_controls(settings: Settings) -> None:
    """Draw the controls for the two sizes, the population, and whichever of p and the mean degree is in force."""
    stand_in = sparse_stand_in(settings)
    shown = settings.with_values(stand_in)
    scenario = shown.of(Investors)

    def switch(size: str | None) -> None:
        generated = {"network": "random"} if is_real(settings) or has_own_groups(scenario) else {}
        is_large = SIZES.get(size or "") is LARGE and settings.view == "kinds"
        settings.change(**SIZES.get(size or "", stand_in), **NETWORK_RESET, **generated, large=is_large)

    def slider(name: str, parameter: Parameter[object]) -> None:
        if parameter.applies(scenario):
            control(settings, name, parameter, shown[name], lambda new: settings.change(**stand_in | {name: new}))

    size = matching_preset(shown, SIZES) if sets_contacts(scenario) else None
    state = bind_widget(settings, "size", size, switch)
    st.segmented_control(
        "Size",
        list(SIZES),
        default=size,
        label_visibility="collapsed",
        size="small",
        width="stretch",
        wrap=False,
        **state,
    )
    slider("population", settings.parameters["population"])
    if scenario.mean_degree is None or not sets_contacts(scenario):
        controls(settings, "connection_probability")
        _size_caption(settings)
    else:
        declared = cast(Number[float], settings.parameters["mean_degree"])
        slider("mean_degree", replace(declared, stops=tuple(each for each in CONTACTS if each < scenario.population)))


def mean_degree_switch(settings: Settings) -> None:
    def switch(direct: bool) -> None:
        settings.change(mean_degree=float(min(4, scenario.population - 1)) if direct else None)

    scenario = settings.of(Investors)
    if sets_contacts(scenario):
        direct = scenario.mean_degree is not None
        st.toggle("Set the mean degree, in place of p", direct, **bind_widget(settings, "direct", direct, switch))


def _size_caption(settings: Settings) -> None:
    with suppress(InputError):  # The error is shown in place of the results.
        given = settings.of(Investors)
        scenario = Investors(
            network=real_network(settings) if is_real(settings) else "random",
            population=given.population,
            connection_probability=given.connection_probability,
            mean_degree=given.mean_degree,
            group_sizes=given.group_sizes,
            contact_matrix=given.contact_matrix,
        )
        contacts = three_digits(scenario.contacts)
        real = f"{scenario.population:,} investors with {contacts} contacts each"
        st.caption(real if is_real(settings) else f"{contacts} contacts each, about {roughly(scenario.links)} links")
