"""The outbreak and the cards that the dashboard's home page and a static site's front page both show."""

from functools import cache

from epiexp.charts.sketch import CARD, sketch
from epiexp.models.catalogue import MODELS, simulate
from epiexp.models.investors.plots import MIXING_LIMIT, NETWORK_LIMIT
from epiexp.models.investors.scenario import Investors
from epiexp.pictures.options import StageOptions

TITLE = "How things spread"
ORIENTATION = (
    "Each dot is an investor, larger with more contacts. Orange ones pass on an interest in a stock along the lines, "
    "and green ones have lost it. Drag a slider{tap}."
)
OUTBREAK = Investors(beta=0.3, gamma=0.08, population=300, mean_degree=4, initial_infected=0.02, steps=78)
STAGE = StageOptions(
    first_tab="network", autoplay=True, hidden=(MIXING_LIMIT.label, NETWORK_LIMIT.label), plain=True, numbers=False
)
TRIED = ("beta", "immunized", "network")


@cache
def card_thumbnail(name: str) -> tuple[str, str]:
    """Draw a model's curves as a small SVG, and say what they show."""
    result = simulate(MODELS[name].scenario(), runs=1)
    options = MODELS[name].opening_chart
    return sketch([result.draw(**options)], CARD), MODELS[name].sentence(result, **options)
