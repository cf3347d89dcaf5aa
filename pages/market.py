"""Price memes in a stock market."""

from epiexp import Market
from epiexp.models.market.model import MODEL
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.widgets import controls, preset_picker, seed_control
from epiexp.ui.frame.layout import lazy_expander, section
from epiexp.ui.model_page import own_network
from epiexp.ui.model_page.page import model_page
from epiexp.ui.model_page.views import PageTab, kinds
from epiexp.ui.pages.market import views
from epiexp.ui.pages.market.rule import rules


def panel(settings: Settings) -> None:
    section("Network")
    preset_picker(settings, Market.presets, views.PRESETS.__getitem__, "Who hears whom")
    own_network.network_controls(settings)
    controls(settings, "connection_probability", "p11", "p22", "p12", "p21", "split")
    controls(settings, "rewiring", "influencers", "traders")
    section("Spread")
    controls(settings, "mutation")
    lazy_expander(settings, "More settings", more)


def more(settings: Settings) -> None:
    controls(
        settings,
        "fresh_ideas",
        "cash",
        "price_impact",
        "midpoint",
        "copy_rule",
        "stocks",
        "steps",
        "runs",
    )
    views.shown_controls(settings)
    seed_control(settings)


model_page(
    MODEL,
    panel=panel,
    views={
        "prices": PageTab("Price", views.prices, staged=True),
        "network": PageTab("", views.network, staged=True, group="Price"),
        "kinds": PageTab("Each kind", kinds, staged=True, group="Networks"),
        "presets": PageTab("The paper's four", views.four_networks, group="Networks"),
        "memes": PageTab("Which beliefs win", views.memes, group="Traders"),
        "wealth": PageTab("Who wins", views.winners, group="Traders"),
        "holdings": PageTab("Why it turns", views.why_it_turns, group="Traders"),
        "rules": PageTab("Rules", rules),
    },
    state=views.MarketPageState,
)
