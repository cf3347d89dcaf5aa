"""The home page, and the entry point for `streamlit run`."""

from epiexp.pictures.front_page import ORIENTATION, TITLE
from epiexp.ui.controls.settings import Settings
from epiexp.ui.frame import layout
from epiexp.ui.pages import home

settings = Settings("home", home.PARAMETERS)
with layout.page(settings, "epiexp"):
    with layout.beside_controls(settings, TITLE, home.panel, ORIENTATION.format(tap=", or tap a dot")):
        home.outbreak(settings)
    home.model_cards()
