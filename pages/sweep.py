"""Any model over a range of one or two of its fields."""

from epiexp.ui import frame
from epiexp.ui.settings import Settings
from epiexp.ui.sweep import inputs, views

TITLE = "Sweep a model"

settings = Settings("sweep", inputs.PARAMETERS)
with (
    frame.page(settings, TITLE),
    frame.beside_controls(settings, TITLE, inputs.panel, controls_first=True) as below_controls,
):
    views.results(settings, below_controls)
