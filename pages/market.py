"""Price memes in a stock market."""

from epiexp import Market
from epiexp.ui import own_network
from epiexp.ui.controls import controls, preset_picker, seed_control
from epiexp.ui.frame import folded
from epiexp.ui.market import views
from epiexp.ui.market.rules import rules
from epiexp.ui.model_page import model_page
from epiexp.ui.settings import Settings


def panel(settings: Settings) -> None:
    preset_picker(settings, Market.presets, views.PRESETS.__getitem__, "Preset", "The paper's four networks.")
    own_network.network_controls(settings)
    controls(settings, "connection_probability", "p11", "p22", "p12", "p21", "split")
    controls(settings, "rewiring", "influencers", "traders", "mutation")
    folded(settings, "More settings", more)
    seed_control(settings)


def more(settings: Settings) -> None:
    controls(settings, "fresh_ideas", "cash", "price_impact", "midpoint", "copy_rule", "stocks", "steps", "runs")
    views.shown_controls(settings)


model_page(
    Market,
    title="Booms and busts from imitation",
    panel=panel,
    sentence=views.headline,
    views={
        "prices": ("Price", views.prices),
        "network": ("Network", views.network),
        "presets": ("Four networks", views.four_networks),
        "memes": ("Which memes win", views.memes),
        "wealth": ("Who wins", views.winners),
        "holdings": ("Why it turns", views.why_it_turns),
        "rules": ("Rules", rules),
        "file": ("What was read", own_network.what_was_read),
    },
    options=own_network.network_option(Market),
    hidden=own_network.hidden_views,
    prepare=views.MarketVisit.of,
)
