"""Investors' interest in a stock."""

from epiexp import Investors
from epiexp.core.scenario import Runs
from epiexp.models.investors.model import MODEL
from epiexp.ui.controls.settings import Settings, names_in
from epiexp.ui.controls.widgets import controls, seed_control
from epiexp.ui.frame.layout import folded
from epiexp.ui.model_page import own_network
from epiexp.ui.model_page.page import model_page
from epiexp.ui.pages.investors import presets, views
from epiexp.ui.pages.investors.equations import equations
from epiexp.ui.pages.investors.ndlib_check import ndlib_check
from epiexp.ui.pages.investors.visit import InvestorsVisit, size_caption

field = names_in(Investors)


def panel(settings: Settings) -> None:
    presets.preset_control(settings)
    presets.step_caption(settings)
    controls(settings, field.beta, field.gamma, field.population, field.connection_probability)
    size_caption(settings)
    own_network.network_controls(settings)
    controls(settings, field.rewiring, field.groups, field.mixing)
    folded(settings, "More settings", more)
    seed_control(settings)


def more(settings: Settings) -> None:
    controls(
        settings,
        field.immunized,
        field.immunization,
        field.initial_infected,
        field.mean_degree,
        field.steps,
        names_in(Runs).runs,
    )
    presets.rounding_control(settings)


model_page(
    MODEL,
    title="How interest in a stock spreads",
    panel=panel,
    views={
        "curves": ("Curves", views.curves),
        "network": ("Network", views.network),
        "presets": ("Four presets", views.four_presets),
        "limit": ("Limiting size", views.limiting_size),
        "equations": ("Equations", equations),
        "ndlib": ("Check with NDlib", ndlib_check),
    },
    options=presets.Rounding.parameters(),
    kind=InvestorsVisit,
)
