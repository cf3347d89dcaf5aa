"""Price memes in a stock market."""

from epiexp import Market
from epiexp.core.scenario import Runs
from epiexp.models.market.model import MODEL
from epiexp.ui.controls.settings import Settings, names_in
from epiexp.ui.controls.widgets import controls, preset_picker, seed_control
from epiexp.ui.frame.layout import folded
from epiexp.ui.model_page import own_network
from epiexp.ui.model_page.page import View, model_page
from epiexp.ui.pages.market import views
from epiexp.ui.pages.market.rule import rules

field = names_in(Market)


def panel(settings: Settings) -> None:
    preset_picker(settings, Market.presets, views.PRESETS.__getitem__, "Preset", "The paper's four networks.")
    own_network.network_controls(settings)
    controls(settings, field.connection_probability, field.p11, field.p22, field.p12, field.p21, field.split)
    controls(settings, field.rewiring, field.influencers, field.traders, field.mutation)
    folded(settings, "More settings", more)
    seed_control(settings)


def more(settings: Settings) -> None:
    controls(
        settings,
        field.fresh_ideas,
        field.cash,
        field.price_impact,
        field.midpoint,
        field.copy_rule,
        field.stocks,
        field.steps,
        names_in(Runs).runs,
    )
    views.shown_controls(settings)


model_page(
    MODEL,
    title="Booms and busts from imitation",
    panel=panel,
    views={
        "prices": View("Price", views.prices, staged=True),
        "network": View("Network", views.network, staged=True),
        "kinds": View("Kinds", views.kinds, staged=True),
        "presets": View("Four networks", views.four_networks),
        "memes": View("Which memes win", views.memes),
        "wealth": View("Who wins", views.winners),
        "holdings": View("Why it turns", views.why_it_turns),
        "rules": View("Rules", rules),
    },
    kind=views.MarketVisit,
)
