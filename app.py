"""The home page, and the entry point for `streamlit run`."""

import streamlit as st

from epiexp.ui.controls.settings import Settings
from epiexp.ui.frame import layout
from epiexp.ui.pages.home import model_cards

with layout.page(Settings("home", {}), "epiexp"):
    st.title("How ideas and infections spread through networks", anchor=False)
    st.markdown(
        "A cold, a stock tip and a belief about a price all pass from person to person, so who knows whom decides "
        "how far they get. Pick a model from the research literature, move a slider, and watch the outcome change."
    )
    model_cards()
    st.page_link("pages/lessons.py", label="New to this? Take five short lessons", icon=":material/school:")
    st.page_link(
        "pages/fit.py", label="Or fit the model to a real curve, such as your own", icon=":material/query_stats:"
    )
