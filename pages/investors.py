"""Investors' interest in a stock."""

import streamlit as st

from epiexp import Investors
from epiexp.ui import frame
from epiexp.ui.controls import controls, seed_control
from epiexp.ui.investors import presets, views
from epiexp.ui.investors.ndlib_check import ndlib_check
from epiexp.ui.investors.sizing import within_reach
from epiexp.ui.running import run, scenario_from

TITLE = "How interest in a stock spreads"
VIEWS = {
    "curves": "Curves",
    "network": "Network",
    "presets": "Four presets",
    "limit": "Limiting size",
    "equations": "Equations",
    "ndlib": "Check with NDlib",
}

parameters = Investors.parameters() | Investors.run_parameters() | {"unrounded": presets.UNROUNDED}
settings = frame.open_page("investors", TITLE, parameters | frame.view_parameter(VIEWS))
results, panel = frame.two_columns(settings, TITLE)

with panel:
    presets.preset_control(settings)
    controls(settings, "beta", "gamma", "population", "connection_probability")
    size = st.container()
    controls(settings, "network", "rewiring", "groups", "mixing")
    with frame.folded(settings):
        controls(settings, "immunized", "immunization", "initial_infected", "mean_degree", "steps", "runs")
        presets.rounding_control(settings)
    seed_control(settings)

with results, frame.showing_errors():
    scenario, notes = within_reach(scenario_from(settings, Investors))
    size.caption(views.network_size(scenario))
    result = run(scenario, settings.runs, settings.seed)
    frame.headline(views.sentence(result), notes + result.notes)
    with frame.open_view(settings) as view:
        match view:
            case "curves":
                views.curves(result)
            case "network":
                views.network(result)
            case "presets":
                views.four_presets(result, rounded=not settings.unrounded)
            case "limit":
                views.limiting_size(result)
            case "equations":
                views.equations(result)
            case "ndlib":
                ndlib_check(result)
    with panel:
        frame.csv_button("investors", result.table)
