"""The page that fits SIR or SEIR to a real series."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from epiexp.analysis.fitting.result import Fit
from epiexp.ui.controls.settings import Settings
from epiexp.ui.frame import display, layout
from epiexp.ui.pages.fit import inputs, views

TITLE = "Fit a real curve"
LABELS = {"fit": "Fit", "series": "Whole series", "compare": "Beside investors", "method": "Method"}

settings = Settings("fit", inputs.FitOptions.parameters() | layout.view_parameter(LABELS))
draw: dict[str, Callable[[Fit], None]] = {
    "fit": partial(views.fit_view, settings),
    "series": views.whole_series_view,
    "compare": views.comparison_view,
    "method": views.method_view,
}
with (
    layout.page(settings, TITLE),
    layout.beside_controls(settings, TITLE, inputs.panel, views.orientation(settings)) as below_controls,
):
    fit = inputs.current_fit(settings)
    with st.container(gap="xsmall"):
        views.headline(settings, fit)
    with layout.open_view(settings, LABELS):
        draw[settings.view](fit)
    views.offer_to_share(settings)
    with below_controls.container(gap="xsmall"):
        views.spike_control(settings, fit)
        display.csv_button("fit", partial(fit.table, estimates=True), "Download the fit")
