"""Investors' interest in a stock."""

from epiexp import Investors
from epiexp.models.investors.model import MODEL
from epiexp.models.networked.scenario import has_groups
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.widgets import controls, seed_control
from epiexp.ui.frame.layout import lazy_expander, section
from epiexp.ui.model_page import chosen_people, from_fit, groups, own_data, own_network
from epiexp.ui.model_page.outcomes import by_group, chart_menu
from epiexp.ui.model_page.page import model_page
from epiexp.ui.model_page.views import PageTab
from epiexp.ui.pages.investors import presets, views
from epiexp.ui.pages.investors.equations import equations
from epiexp.ui.pages.investors.ndlib_check import ndlib_check
from epiexp.ui.pages.investors.people import PeopleColour, people
from epiexp.ui.pages.investors.size import ComparedSize, mean_degree_switch, size_controls
from epiexp.ui.pages.investors.views import InvestorsPageState


def panel(settings: Settings) -> None:
    section("Spread")
    presets.step_caption(settings)
    controls(settings, "beta", "gamma")
    presets.preset_control(settings)
    section("Network")
    own_network.network_controls(settings, chosen_people.NETWORK_RESET)
    groups.group_by_control(settings)
    own_network.weights_control(settings)
    controls(settings, "rewiring", "groups", "mixing")
    size_controls(settings)
    section("Interventions")
    chosen_people.immunized_controls(settings)
    lazy_expander(settings, "Choose people", chosen_people.people_controls)
    own_data.data_controls(settings)
    lazy_expander(settings, "More settings", more)


def more(settings: Settings) -> None:
    controls(settings, "initial_infected", "steps", "runs")
    if settings.of(Investors).delay:
        controls(settings, "delay")
    mean_degree_switch(settings)
    presets.rounding_control(settings)
    seed_control(settings)


model_page(
    MODEL,
    panel=panel,
    views={
        "curves": PageTab("Outbreak", views.curves, staged=True, menu=chart_menu),
        "network": PageTab("", views.network, staged=True, group="Outbreak"),
        "groups": PageTab("Groups", by_group, staged=True, menu=chart_menu, applies=has_groups),
        "kinds": PageTab("Networks", views.kinds, staged=True),
        "people": PageTab("People", people),
        "presets": PageTab("Four estimates", views.four_presets, group="The paper", orientation=views.FOUR_PRESETS),
        "limit": PageTab("Limiting size", views.limiting_size, group="The paper"),
        "equations": PageTab("Equations", equations, group="The paper"),
        "ndlib": PageTab("Check with NDlib", ndlib_check, group="The paper"),
    },
    options={
        name: parameter
        for group in (presets.PresetRounding, from_fit.FitLinkOptions, PeopleColour, ComparedSize)
        for name, parameter in group.parameters().items()
    }
    | own_data.PARAMETERS,
    without=("by_group",),  # The view "groups" stands for it.
    state=InvestorsPageState,
)
