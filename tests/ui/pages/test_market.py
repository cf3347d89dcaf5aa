import pytest

from epiexp import Market, simulate
from tests.helpers.pages import metrics, sentence_of, sound, text, url, visit

VIEWS = ["prices", "network", "presets", "memes", "wealth", "holdings", "rules"]


def test_the_same_traders_cycle_when_linked_and_hold_steady_when_not():
    app = visit("market")
    assert "booms and busts" in sentence_of(app)
    assert metrics(app)["Cycles"] == str(simulate(Market()).statistics["cycles"][0, 0]) == "6"
    assert f"{simulate(Market()).summary()['cycles']:.1f} on average" in text(
        visit("market", {"market-All runs": True})
    )
    sound(app.selectbox(key="market-preset").select("unconnected").run())
    assert "holds steady" in sentence_of(app) and url(app) == {"connection_probability": "0.0"}


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "query",
    [
        {"steps": 100, "network": "groups", "stocks": 2, "shown_stock": 2, "shown_run": 9, "runs": 2},
        {"steps": 1, "traders": 1, "cash": 0, "price_impact": 0, "network": "groups", "split": 0},
        {"steps": 20, "traders": 400, "network": "influencers", "copy_rule": "printed", "runs": 1},
        {"steps": 50, "traders": 20, "network": "scale-free", "connection_probability": 0.1, "fresh_ideas": 1},
    ],
)
def test_every_view_with_extreme_settings(view, query):
    app = visit("market", view=view, **query)
    assert sentence_of(app) and not app.error
