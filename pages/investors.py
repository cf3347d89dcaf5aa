"""Investors' interest in a stock."""

from epiexp import Investors
from epiexp.ui import own_network
from epiexp.ui.controls import controls, seed_control
from epiexp.ui.frame import folded
from epiexp.ui.investors import presets, sizing, views
from epiexp.ui.investors.equations import equations
from epiexp.ui.investors.ndlib_check import ndlib_check
from epiexp.ui.model_page import model_page
from epiexp.ui.settings import Settings


def panel(settings: Settings) -> None:
    presets.preset_control(settings)
    presets.step_caption(settings)
    controls(settings, "beta", "gamma", "population", "connection_probability")
    sizing.size_caption(settings)
    own_network.network_controls(settings)
    controls(settings, "rewiring", "groups", "mixing")
    folded(settings, "More settings", more)
    seed_control(settings)


def more(settings: Settings) -> None:
    controls(settings, "immunized", "immunization", "initial_infected", "mean_degree", "steps", "runs")
    presets.rounding_control(settings)


model_page(
    Investors,
    title="How interest in a stock spreads",
    panel=panel,
    sentence=views.headline,
    views={
        "curves": ("Curves", views.curves),
        "network": ("Network", views.network),
        "presets": ("Four presets", views.four_presets),
        "limit": ("Limiting size", views.limiting_size),
        "equations": ("Equations", equations),
        "ndlib": ("Check with NDlib", ndlib_check),
        "file": ("What was read", own_network.what_was_read),
    },
    options={"unrounded": presets.UNROUNDED} | own_network.network_option(Investors),
    hidden=own_network.hidden_views,
    prepare=sizing.within_reach,
)
