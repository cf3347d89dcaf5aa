"""Investors' interest in a stock."""

from epiexp import Investors
from epiexp.core.scenario import Runs
from epiexp.models.investors.model import MODEL
from epiexp.ui.controls.settings import Settings, names_in
from epiexp.ui.controls.widgets import controls, seed_control
from epiexp.ui.frame.layout import folded
from epiexp.ui.model_page import own_network
from epiexp.ui.model_page.page import View, model_page
from epiexp.ui.pages.investors import choosing, presets, views
from epiexp.ui.pages.investors.equations import equations
from epiexp.ui.pages.investors.ndlib_check import ndlib_check
from epiexp.ui.pages.investors.people import Colouring, people
from epiexp.ui.pages.investors.size import (
    contacts_control,
    mean_degree_switch,
    size_caption,
    size_switch,
)
from epiexp.ui.pages.investors.visit import InvestorsVisit

field = names_in(Investors)


def panel(settings: Settings) -> None:
    size_switch(settings)
    presets.preset_control(settings)
    presets.step_caption(settings)
    controls(settings, field.beta, field.gamma, field.immunized, field.immunization)
    own_network.network_controls(settings, choosing.AFRESH)
    choosing.weights_control(settings)
    controls(settings, field.rewiring, field.groups, field.mixing, field.population)
    contacts_control(settings)
    size_caption(settings)
    folded(settings, "Choose people", choosing.people_controls)
    folded(settings, "More settings", more)
    seed_control(settings)


def more(settings: Settings) -> None:
    controls(settings, field.initial_infected, field.steps, names_in(Runs).runs)
    if settings.of(Investors).delay:
        controls(settings, field.delay)
    mean_degree_switch(settings)
    presets.rounding_control(settings)


model_page(
    MODEL,
    title="How interest in a stock spreads",
    panel=panel,
    views={
        "curves": View("Curves", views.curves, staged=True),
        "network": View("Network", views.network, staged=True),
        "kinds": View("Kinds", views.kinds, staged=True),
        "people": View("People", people),
        "presets": View("Four presets", views.four_presets),
        "limit": View("Limiting size", views.limiting_size),
        "equations": View("Equations", equations),
        "ndlib": View("Check with NDlib", ndlib_check),
    },
    options=presets.Rounding.parameters() | presets.FromFit.parameters() | Colouring.parameters(),
    kind=InvestorsVisit,
)
