"""Any model over a range of one or two of its fields."""

from epiexp.ui import frame, sweeping
from epiexp.ui.settings import Settings

TITLE = "Sweep a model"

settings = Settings("sweep", sweeping.PARAMETERS)
with (
    frame.page(settings, TITLE),
    frame.beside_controls(settings, TITLE, sweeping.panel, controls_first=True) as below_controls,
):
    sweeping.results(settings, below_controls)
