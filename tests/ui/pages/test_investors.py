import pytest

from epiexp import Investors, Market, simulate
from epiexp.charts.network import PEOPLE
from epiexp.models.catalogue import MODELS
from epiexp.models.investors import reach
from epiexp.models.market import comparison as market_kinds
from epiexp.networks.kinds import LABELS
from epiexp.readers.networks.examples import example
from epiexp.ui.controls.text import escape_markdown
from tests.helpers.pages import (
    charts,
    click,
    decoded,
    lines_in_sight,
    metrics,
    picture,
    sentence_of,
    sound,
    text,
    traces,
    url,
    visit,
    words,
)

VIEWS = ["curves", "network", "kinds", "people", "presets", "limit", "equations", "ndlib"]


def test_home_leads_to_every_model_with_a_picture():
    app = visit()
    assert len(app.get("imgs") or app.get("image")) == len(MODELS)
    assert {link.proto.page for link in app.get("page_link")} >= set(MODELS)


def test_opens_on_the_same_result_as_python():
    result = simulate(Investors())
    app = visit("investors")
    assert sentence_of(app).startswith(
        f"Interest peaks in week {result.by_run()['peak_step'][result.typical_run]}, when 43%"
    )
    assert metrics(app)["R₀ here"] == "4.31"
    assert len(charts(app)) == 2 and url(app) == {}


def test_a_slider_changes_the_result_and_the_url_and_survives_another_page():
    app = visit("investors", gamma=0.05)
    app.select_slider(key="investors-beta").set_value(0.3).run()
    assert url(app) == {"beta": "0.3", "gamma": "0.05"}
    app.query_params.clear()
    app.switch_page("app.py").run().switch_page("pages/investors.py").run()
    assert metrics(app)["R₀ here"] == "5.96" and url(app) == {"beta": "0.3", "gamma": "0.05"}


def test_presets_and_new_seed():
    app = visit("investors", {"investors-More settings": True}, unrounded="true")
    app.selectbox(key="investors-preset").select("INDRPI").run()
    assert metrics(sound(app))["R₀ here"] == "2.10"
    click(app, "New seed")
    assert url(app)["seed"] == str(app.number_input(key="investors-seed").value) != "1"


def test_a_bad_link_is_explained_and_the_rest_of_it_is_kept():
    app = visit("investors", beta="[x](http://a.b)", gamma=0.065, population=10**6, colour="red", utm_source="mail")
    errors = " ".join(error.value for error in app.error)
    assert len(app.error) == 3 and "beta must be a number from 0 to 1" in errors and "100,000" in errors
    assert metrics(app)["R₀ here"] == "2.00"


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
@pytest.mark.sampled(3)
def test_every_view_in_the_corners(view, query, monkeypatch):
    monkeypatch.setattr(reach, "MAX_SAMPLES", 50)
    monkeypatch.setitem(vars(MODELS["investors"]), "max_page_links", 50_000)
    app = visit("investors", view=view, **query)
    assert sentence_of(app) and not app.error


def test_ndlib_check_offers_a_smaller_population_and_never_goes_stale():
    app = visit("investors", view="ndlib", steps=20)
    next(button for button in app.button if "on 1,400 investors" in button.label).click().run()
    assert {"epiexp, a run", "NDlib, a run"} <= set(metrics(sound(app)))
    assert not metrics(app.select_slider(key="investors-beta").set_value(0.5).run())


@pytest.mark.parametrize("word", ["**x**", "[a](b)", "<b>", ":smile:", "www.a.b", "a@b.c", "http://a.b", "$x$", "_x_"])
def test_markup_is_set_as_code(word):
    assert escape_markdown(f"see {word} mean_degree 0.5.") == f"see ` {word} ` mean_degree 0.5."


def test_leads_with_r0_on_the_network_and_marks_an_unfinished_number():
    club = metrics(visit("investors", network="karate", beta=0.3, gamma=0.3))
    assert (club["R₀ here"], club["Herd immunity at"], len(club)) == ("1.28", "22%", 4)
    assert metrics(visit("investors", beta=0.07))["Final size"].endswith("% so far")


def test_at_most_five_lines_show_and_one_is_the_limit_for_this_network():
    app = visit("investors", population=300, mean_degree=4, beta=0.3, gamma=0.08, steps=78)
    assert lines_in_sight(app) == ["Susceptible (S)", "Interested (I)", "Recovered (R)", "Limit in theory: 80.4%"]
    assert {"Limit, random mixing", "Interest if all mix", "Final sizes"} < {
        each["legendgroup"] for each in traces(app)
    }


def test_kinds_lead_with_few_contacts_until_the_papers_size_is_asked_for():
    app = visit("investors", view="kinds", runs=2, steps=10)
    assert "4 contacts each" in sentence_of(app) and app.select_slider(key="investors-population").value == 300
    app.select_slider(key="investors-mean_degree").set_value(6.0).run()
    assert "6 contacts each" in sentence_of(app) and url(app)["population"] == "300"
    assert url(app.segmented_control(key="investors-size").set_value("8,000 investors").run())["large"] == "true"
    assert "800 contacts each" in sentence_of(app)


def titles(app):
    return dict(pair["title"].split(": ") for pair in picture(app)["pairs"])


def test_kinds_stand_side_by_side_with_pythons_sizes():
    small = {"population": 300, "mean_degree": 4, "beta": 0.2, "gamma": 0.08}
    sizes = {
        label: simulate(Investors(network=kind, **small)).summary()["final_size"] for kind, label in LABELS.items()
    }
    app = visit("investors", view="kinds", **small)
    assert titles(app) == {label: f"{size:.0%}" for label, size in sizes.items()} and len(charts(app)) == 10
    assert "from 10% of investors (small world) to 54%" in sentence_of(app)


@pytest.mark.parametrize(
    ("page", "query"), [("investors", {"first_cases": "Valjean", "weighted": "true"}), ("market", {})]
)
def test_a_real_network_stands_beside_a_random_one_of_its_size(page, query):
    app = visit(page, view="kinds", network="les-miserables", steps=100, **query)
    assert list(titles(app)) == ["This network", "Random"]
    assert [len(decoded(chart["data"])[PEOPLE]["x"]) for chart in charts(app)[2:]] == [77, 77]


@pytest.mark.parametrize("p", [0.02, 0.5, 1])
def test_the_markets_kinds_have_as_many_links(p):
    links = [each.links for each in market_kinds.scenarios(Market(connection_probability=p)).values()]
    assert links == pytest.approx([p * 300 * 299] * 6, rel=0.01)


def test_people_are_chosen_from_lists_and_the_choice_can_be_undone():
    app = visit("investors", {"investors-Choose people": True}, network="les-miserables", beta=0.5, gamma=0.1)
    app.multiselect(key="investors-first_cases").select("Napoleon").run()
    app.multiselect(key="investors-immunized_people").select("Myriel").run()
    assert metrics(sound(app))["Final size"] == "1%" and "Starts with Napoleon. Immunized: Myriel." in text(app)
    assert (url(app)["first_cases"], url(app)["immunized_people"]) == ("Napoleon", "Myriel")
    assert "immunized_people" not in url(click(app, "Undo")) and metrics(app)["Final size"] != "1%"
    assert "first_cases" not in url(click(app, "Clear"))


@pytest.mark.parametrize("page", ["investors", None])
def test_a_person_who_is_not_in_the_network_is_left_out_with_a_note(page):
    app = visit(
        page, first_cases="3,Valjean", immunized_people="3", network="lattice", **{"mean_degree": 4} if page else {}
    )
    assert [note.value[:20] for note in app.info] == ["Left out: “First cas", "Left out: “Immunized"]
    assert "Starts with investor 3." in text(app) and not app.error


def test_weights_are_offered_only_where_there_are_some():
    assert not any("weights" in each.label for each in visit("investors", network="florentine").toggle)
    app = visit("investors", network="karate", beta=0.3, gamma=0.3)
    assert metrics(app)["R₀ here"] != metrics(app.toggle(key="investors-weighted").set_value(True).run())["R₀ here"]


def test_people_view_gives_pythons_ranking_as_a_table_and_as_colours():
    app = visit("investors", view="people", network="karate", beta=0.6, gamma=0.3, steps=26)
    ranked = simulate(Investors(network=example("karate"), beta=0.6, gamma=0.3, steps=26)).spreaders()
    table = app.dataframe[0].value
    assert table.Person.tolist() == ranked.person.tolist() and table.Reach.tolist() == (100 * ranked.reach).tolist()
    in_order = table.sort_values("Person", key=lambda names: names.astype(int))
    assert traces(app)[0]["marker"]["color"] == pytest.approx((in_order.Reach / 100).tolist())
    app.button_group(key="investors-colour").set_value("risk").run()
    assert traces(app)[0]["marker"]["color"] == pytest.approx((in_order.Risk / 100).tolist())


def test_people_view_says_when_the_lead_is_noise_and_when_there_is_nobody_to_rank():
    assert "within noise" in text(visit("investors", view="people", network="lattice", population=100, mean_degree=4))
    assert "never built" in text(visit("investors", view="people"))


def test_immunizing_someone_with_no_contacts_changes_nothing_against_a_pin():
    small = {"population": 300, "mean_degree": 4}
    loner = simulate(Investors(**small), 1).people().query("contacts == 0").person.iloc[0]
    app = visit("investors", pin="population:300;mean_degree:4", immunized_people=loner, **small)
    assert [each["change"] for each in words(app)["readings"]] == [""] * 4


def test_numbers_are_typed_and_do_not_carry_over_to_another_network():
    app = visit("investors", {"investors-Choose people": True}, population=300, mean_degree=4)
    assert url(app.text_input(key="investors-first_cases-listed").set_value("12, 7").run())["first_cases"] == "12,7"
    assert "first_cases" not in url(app.selectbox(key="investors-network").select("karate").run()) and not app.info


def test_the_stage_opens_on_the_week_that_the_sentence_names():
    app = visit("investors", population=300, mean_degree=4)
    assert f"in week {picture(app)['time']['start']}," in sentence_of(app)


def test_the_papers_figure_gives_the_limits_that_the_paper_is_about():
    app = visit("investors", view="presets", runs=2)
    written = [each["text"][0].strip() for each in charts(app)[0]["data"] if each["mode"] == "text"]
    assert written == ["Limit >99.9%", "Limit 98.6%", "Limit 94.9%", "Limit 86.8%"]
    assert "98.6%, 94.9% and 86.8%" in sentence_of(app)
