import pytest

from epiexp import Investors, simulate
from epiexp.ui.controls.text import plain
from tests.pages import charts, click, metrics, sound, text, url, visit

VIEWS = ["curves", "network", "presets", "limit", "equations", "ndlib"]


def test_home_leads_to_every_model_with_a_picture():
    from epiexp.models.catalogue import MODELS

    app = visit()
    assert len(app.get("imgs") or app.get("image")) == len(MODELS)
    assert {link.proto.page for link in app.get("page_link")} >= set(MODELS)


def test_opens_on_the_same_result_as_python():
    summary = simulate(Investors()).summary()
    app = visit("investors")
    assert app.subheader[0].value.startswith(f"Interest peaks in week {summary['peak_step']:.0f}, when 43%")
    assert metrics(app)["Reproduction R₀"] == "4.33"
    assert len(charts(app)) == 2 and url(app) == {}


def test_a_slider_changes_the_result_and_the_url_and_survives_another_page():
    app = visit("investors", gamma=0.05)
    app.select_slider(key="investors-beta").set_value(0.3).run()
    assert url(app) == {"beta": "0.3", "gamma": "0.05"}
    app.query_params.clear()
    app.switch_page("app.py").run().switch_page("pages/investors.py").run()
    assert metrics(app)["Reproduction R₀"] == "6.00" and url(app) == {"beta": "0.3", "gamma": "0.05"}


def test_presets_and_new_seed():
    app = visit("investors", unrounded="true")
    app.selectbox(key="investors-preset").select("INDRPI").run()
    assert metrics(sound(app))["Reproduction R₀"] == "2.10"
    click(app, "New seed")
    assert url(app)["seed"] == str(app.number_input(key="investors-seed").value) != "1"


def test_a_bad_link_is_explained_and_the_rest_of_it_is_kept():
    app = visit("investors", beta="[x](http://a.b)", gamma=0.065, population=10**6, colour="red", utm_source="mail")
    errors = " ".join(error.value for error in app.error)
    assert len(app.error) == 3 and "beta must be a number from 0 to 1" in errors and "100,000" in errors
    assert metrics(app)["Reproduction R₀"] == "2.00"


def test_settings_that_clash_leave_the_controls_in_place():
    app = visit("investors", population=10, mean_degree=50)
    assert "mean_degree must be at most" in app.error[0].value and app.select_slider


def test_too_much_work_is_refused_with_the_command():
    app = visit("investors", network="lattice", population=100_000, mean_degree=60, runs=200, gamma=0)
    assert app.code[0].value.startswith("epiexp investors --gamma 0.0 --population 100000 --network lattice")


def test_a_network_too_large_to_build_gets_a_stand_in_that_says_so():
    assert "stand-in of 2,600" in text(
        visit("investors", network="groups", population=100_000, connection_probability=1)
    )


def test_says_where_theory_fails():
    assert "misses here" in text(visit("investors", network="small-world", mean_degree=4, beta=0.7, gamma=0.3))
    assert "misses here" not in text(visit("investors"))


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "query",
    [
        {},
        {"population": 10, "connection_probability": 0, "gamma": 0},
        {"population": 100_000, "connection_probability": 1, "immunized": 1},
        {"population": 60, "network": "scale-free", "beta": 1, "gamma": 1, "runs": 1, "steps": 1},
        {"population": 400, "network": "lattice", "mean_degree": 4, "beta": 0, "gamma": 0},
    ],
)
def test_every_view_in_the_corners(view, query):
    app = visit("investors", view=view, **query)
    assert app.subheader and not app.error


def test_ndlib_check_offers_a_smaller_population_and_never_goes_stale():
    app = visit("investors", view="ndlib", steps=20)
    next(button for button in app.button if "on 1,400 investors" in button.label).click().run()
    assert {"epiexp, a run", "NDlib, a run"} <= set(metrics(sound(app)))
    assert not app.select_slider(key="investors-beta").set_value(0.5).run().metric


@pytest.mark.parametrize("word", ["**x**", "[a](b)", "<b>", ":smile:", "www.a.b", "a@b.c", "http://a.b", "$x$", "_x_"])
def test_markup_is_set_as_code(word):
    assert plain(f"see {word} mean_degree 0.5.") == f"see ` {word} ` mean_degree 0.5."
