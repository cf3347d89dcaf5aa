"""Fitting SIR to a real series."""

import streamlit as st

from epiexp.ui import display, frame
from epiexp.ui.fit import inputs, views
from epiexp.ui.settings import Settings

TITLE = "Fit a real curve"
VIEWS = {
    "fit": ("Fit", views.curve),
    "series": ("Whole series", views.whole_series),
    "compare": ("Beside Shiller and Pound", views.comparison),
    "method": ("Method", views.method),
}

labels = {name: label for name, (label, _) in VIEWS.items()}
settings = Settings("fit", inputs.PARAMETERS | frame.view_parameter(labels))
with frame.page(settings, TITLE), frame.beside_controls(settings, TITLE, inputs.panel) as below_controls:
    fit = inputs.current_fit(settings)
    with st.container(gap="xsmall"):
        views.headline(fit)
    with frame.open_view(settings, labels):
        VIEWS[settings.view][1](fit)
    with below_controls.container(gap="xsmall"):
        views.simulator_link(fit)
        display.csv_button("fit", fit.table)
