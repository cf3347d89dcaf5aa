"""Any contagion, with lockdowns and vaccination."""

import streamlit as st

from epiexp import Contagion
from epiexp.models.contagion.built_in import READY
from epiexp.models.contagion.model import MODEL
from epiexp.models.networked.scenario import has_groups
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.widgets import controls, seed_control
from epiexp.ui.frame.layout import lazy_expander, section
from epiexp.ui.model_page import chosen_people, from_fit, groups, own_data, own_network
from epiexp.ui.model_page.outcomes import by_group, chart_menu, outbreak
from epiexp.ui.model_page.page import model_page
from epiexp.ui.model_page.views import PageTab, kinds
from epiexp.ui.pages.contagion import rule_controls, views


def panel(settings: Settings) -> None:
    section("Spread")
    from_fit.step_caption(settings, Contagion)
    rule_controls.rule_picker(settings)
    with st.container(gap="xxsmall"):  # A phone puts the sliders first within this.
        with st.container(key="rule", gap="xxsmall"):
            rule_controls.rule_editor(settings)
        with st.container(gap="xxsmall"):  # This keeps the rates in place when a rule's own sliders come or go.
            rule_controls.own_sliders(settings)
        controls(settings, "beta", "gamma", "sigma", "omega", "threshold")
    rule_controls.disease_picker(settings)
    lazy_expander(settings, "Diagram", rule_controls.rule_diagram)
    section("Network")
    own_network.network_controls(settings, chosen_people.NETWORK_RESET)
    groups.group_by_control(settings)
    own_network.weights_control(settings)
    controls(settings, "rewiring", "groups", "mixing", "mean_degree")
    section("Interventions")
    controls(settings, "lockdown", "lockdown_start", "lockdown_length", "lockdown_trigger", "lockdown_scope")
    chosen_people.immunized_controls(settings)
    controls(settings, "immunization_step", "immunization_length", "vaccine_efficacy", "refusal_clustering")
    lazy_expander(settings, "Choose people", chosen_people.people_controls)
    own_data.data_controls(settings)
    lazy_expander(settings, "More settings", more)


def more(settings: Settings) -> None:
    controls(settings, "capacity")
    rule_controls.capacity_state_control(settings)
    controls(settings, "population", "initial_infected", "steps")
    if settings["connection_probability"] is not None:
        controls(settings, "connection_probability")
    controls(settings, "per_link", "runs")
    seed_control(settings)


model_page(
    MODEL,
    panel=panel,
    views={
        "curves": PageTab("Outbreak", outbreak, staged=True, menu=chart_menu),
        "groups": PageTab("Groups", by_group, staged=True, menu=chart_menu, applies=has_groups),
        "kinds": PageTab("Networks", kinds, staged=True),
        "people": PageTab("People", views.people),
        "theory": PageTab("Theory", views.theory),
    },
    options=from_fit.FitLinkOptions.parameters() | own_data.PARAMETERS,
    without=("by_group",),  # The view "groups" stands for it.
    state=views.ContagionPageState,
    presets={
        name: {**values, "outcome": READY[name].outcome if name in READY else None}
        for name, values in Contagion.presets.items()
    },
)
