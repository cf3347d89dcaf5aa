"""The home page, and the entry point for `streamlit run`."""

from epiexp.pictures.front_page import ORIENTATION, TITLE
from epiexp.ui.controls.settings import Settings
from epiexp.ui.frame import layout
from epiexp.ui.pages import home

settings = Settings("home", home.PARAMETERS)
orientation = ORIENTATION.format(tap=", or tap a dot")
with layout.page(settings, "epiexp"), layout.beside_controls(settings, TITLE, home.panel, orientation, ratio=2.6):
    home.outbreak(settings)
