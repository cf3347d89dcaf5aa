"""The general model's page: its rule, its interventions, its theory, and a fit that opens on it."""

import json
from urllib.parse import parse_qsl

import pytest

from epiexp import Contagion, simulate
from epiexp.models.contagion.built_in import BUILT_IN
from epiexp.models.contagion.model import sentence
from epiexp.ui.controls.uploads import Upload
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
)

QUARANTINE = "S -> I by I: beta; I -> Q: 0.4 from 5; I -> R: gamma; Q -> R after 4"
EDITING = {"contagion-Edit the rule": True}


def type_rule(app, typed):
    app.session_state["contagion-Edit the rule"] = True
    return sound(app.text_area[0].set_value(typed).run())


def diagram(app):
    app.session_state["contagion-Edit the rule"] = app.session_state["contagion-Diagram"] = True
    return next(each.value for each in app.run().markdown if "<svg" in each.value)


@pytest.mark.parametrize(
    ("rule", "rates"),
    [
        ("seir", {"beta", "gamma", "sigma"}),
        ("si", {"beta"}),
        ("sirs", {"beta", "gamma", "omega"}),
        ("threshold", {"threshold"}),
    ],
)
def test_only_the_rates_that_a_rule_uses_have_sliders(rule, rates):
    app = sound(visit("contagion").selectbox(key="contagion-rule").set_value(rule).run())
    sliders = {each.key.removeprefix("contagion-") for each in app.select_slider}
    assert sliders == rates | {"lockdown", "immunized", "mean_degree"}
    assert sentence_of(app) == sentence(simulate(Contagion(rule=rule)))


@pytest.mark.parametrize("query", [{}, {"lockdown": 0.7, "immunized": 0.3, "capacity": 0.1}])
@pytest.mark.parametrize("rule", [*BUILT_IN, QUARANTINE])
@pytest.mark.sampled(5)
def test_every_rule_opens_calmly_in_every_view(rule, query):
    app = visit("contagion", rule=rule, runs=3, **query)
    assert len(lines_in_sight(app)) <= 5 and 1 <= len(metrics(app)) <= 4
    for view in ("kinds", "people", "theory", "share"):
        assert not visit("contagion", rule=rule, runs=3, steps=30, population=60, view=view, **query).error


def test_an_edited_rule_changes_the_diagram_the_picture_and_the_link_and_keeps_its_comments():
    typed = "Gesund → Krank by Krank: β  # by contact\n\nKrank --> Genesen after 4"
    app = type_rule(visit("contagion", EDITING), typed)
    assert url(app) == {"rule": "Gesund -> Krank by Krank: beta; Krank -> Genesen after 4"}
    assert app.text_area[0].value == typed and "Genesen" in diagram(app)
    opened = visit("contagion", **url(app))
    assert traces(opened) == traces(app) and opened.selectbox(key="contagion-rule").options[0] == "Your own rule"
    app.session_state["contagion-Edit the rule"] = True
    assert app.selectbox(key="contagion-rule").set_value("si").run().text_area[0].value == "S -> I by I: beta"


def test_a_mistake_names_its_line_keeps_the_text_and_leaves_the_picture():
    app = visit("contagion", EDITING, rule="sis")
    before, typed = traces(app), "S -> I by I: beta\nI -> R: <img src=x> **gama**"
    type_rule(app, typed)
    assert "line 2" in app.error[0].value.lower() and app.text_area[0].value == typed
    assert traces(app) == before and url(app) == {"rule": "sis"}
    assert not type_rule(app, "S -> I by I: beta\nI -> R: gamma").error and url(app) == {"rule": "sir"}


def counted(app):
    return next(each for each in app.get("button_group") if each.label == "Counted as infected")


def test_a_click_changes_who_counts_as_infected_and_a_second_one_undoes_it():
    typed = "S -> I by I: beta  # contact\nI -> Q: 0.4\nQ -> R after 4"
    app = type_rule(visit("contagion", EDITING), typed)
    guessed, peak = url(app), metrics(app)["Peak"]
    assert counted(app).value == ["I"]
    app.session_state["contagion-Edit the rule"] = True
    sound(counted(app).set_value(["Q", "I"]).run())
    assert url(app) == {"rule": f"{guessed['rule']}; infected: I, Q"}
    assert app.text_area[0].value == f"{typed}\ninfected: I, Q" and diagram(app).count(">case<") == 2
    sound(counted(app).set_value(["I"]).run())
    assert url(app) == guessed and metrics(app)["Peak"] == peak
    assert counted(sound(counted(app).set_value([]).run())).value == ["I"]


def test_a_rule_without_contacts_opens_in_every_view_and_keeps_an_infected_state():
    query = {"rule": "S -> I: 0.02; I -> R: gamma; infected: I", "runs": 2, "steps": 30, "population": 60}
    for view in ("kinds", "people", "theory", "share", "curves"):
        app = visit("contagion", view=view, **query)
        assert not app.error
    sound(counted(app).set_value([]).run())
    assert url(app)["rule"] == query["rule"] and "At least one state" in app.error[0].value


def test_beside_a_pin_neither_the_words_nor_the_chart_have_another_baseline():
    alone = visit("contagion", immunized=0.4)
    assert "instead of" in sentence_of(alone) and "No vaccination" in lines_in_sight(alone)
    pinned = visit("contagion", immunized=0.4, pin="immunized:0.2")
    assert "instead of" not in sentence_of(pinned) and "No vaccination" not in [each["name"] for each in traces(pinned)]
    assert "without" not in text(pinned)


def test_a_pin_names_a_rule_of_ones_own_without_its_text():
    app = visit("contagion", rule="a -> b__c__d by b__c__d: 0.5 * beta * gamma", pin="rule:sir")
    assert "Since the pin: Rule “Lasting immunity (SIR)” → **one of your own**." in text(app)


def test_a_lockdown_fades_its_links_and_shows_the_runs_without_it():
    app = visit("contagion", lockdown=0.7, lockdown_start=20, lockdown_length=10, shown_run=2)
    network = picture(app)["pairs"][0]["network"]
    outline = json.loads(network["outline"])
    stay_open, closed = (outline["chart"]["layout"]["shapes"][at]["path"].count("M") for at in outline["link_shapes"])
    assert decoded(json.loads(network["run"]))["closed"] == [20 <= step < 30 for step in range(151)]
    assert closed / (closed + stay_open) == pytest.approx(0.7, abs=0.04)
    faint = next(each for each in traces(app) if each["name"] == "No lockdown")
    usual = next(
        each
        for each in traces(visit("contagion", shown_run=2))
        if each["legendgroup"].endswith("(I)") and each.get("meta")
    )
    assert faint["y"] == usual["y"]


@pytest.mark.parametrize(
    ("rule", "known"),
    [("seir", {"R₀ if all mix", "Limiting size"}), ("sis", {"R₀ if all mix", "Endemic level"}), ("rumour", set())],
)
def test_theory_gives_only_the_numbers_that_hold(rule, known):
    app = visit("contagion", rule=rule, view="theory")
    assert set(metrics(app)) == known and app.latex and len(charts(app)) == 1


def test_the_network_opens_on_the_day_that_the_sentence_speaks_of():
    peaking, lasting = visit("contagion"), visit("contagion", rule="sis", initial_infected=1)
    assert f"on day {picture(peaking)['time']['start']}," in sentence_of(peaking)
    assert "persists" in sentence_of(lasting) and picture(lasting)["time"]["start"] == Contagion.steps


@pytest.mark.parametrize("query", [{}, {"network": "karate"}, {"lockdown": 0.7}])
def test_the_peak_in_words_is_the_top_of_the_bold_line(query):
    app = visit("contagion", **query)
    bold = next(each for each in traces(app) if each["legendgroup"].endswith("(I)") and each.get("meta"))
    assert metrics(app)["Peak"] == f"{max(bold['y']):.0%}" and metrics(app)["Peak"] in sentence_of(app)


def test_a_state_that_a_slip_in_capitals_cuts_off_is_pointed_out():
    app = type_rule(visit("contagion", EDITING), "Healthy → Sick by Sick: beta\nsick → Immune: gamma")
    assert "capitals matter" in app.info[0].value and "sick" in app.info[0].value


def test_a_rule_without_equations_says_why():
    app = visit("contagion", rule="threshold", view="theory")
    assert app.info and not app.latex and not metrics(app)


def simulator_link(app):
    link = next(each.proto for each in app.get("page_link") if "simulator" in each.proto.label)
    return link.page, dict(parse_qsl(link.query_string))


def test_the_influenza_opens_here_with_its_data_for_anyone():
    page, query = simulator_link(visit("fit"))
    app = visit(page, **query)
    (data,) = [each for each in traces(app) if each["mode"] == "lines+markers"]
    assert page == "contagion" and round(763 * max(data["y"])) == 298 and "investors" not in text(app)
    assert not [each for each in traces(click(app, "Hide")) if each["mode"] == "lines+markers"]


@pytest.mark.parametrize(("column", "page"), [("ill", "contagion"), ("gme: (United States)", "investors")])
def test_a_visitors_own_series_opens_by_its_kind_and_its_data_stay_in_their_session(column, page):
    content = "\n".join(
        [column, *["1", "3", "8", "26", "76", "225", "298", "258", "233", "189", "128", "68", "29", "14", "4"]]
    ).encode()
    fitting = visit(
        "fit", {"upload.file": Upload("mine.csv", content)}, source="file", population=800, counts="interested"
    )
    opens, query = simulator_link(fitting)
    assert opens == page
    own, stranger = visit(page, {"upload.file": Upload("mine.csv", content)}, **query), visit(page, **query)
    assert [sum(each["mode"] == "lines+markers" for each in traces(app)) for app in (own, stranger)] == [1, 0]
    assert "A link does not carry" in text(stranger)


def test_a_day_that_is_typed_after_a_fit_is_that_day():
    page, query = simulator_link(visit("fit"))
    app = visit(page, **query, immunized=0.5, runs=1)
    sound(app.text_input(key="contagion-immunization_step-typed").set_value("3").run())
    assert int(url(app)["immunization_step"]) * float(query["step_length"]) == pytest.approx(3)
    assert app.text_input(key="contagion-immunization_step-typed").value == "3"
    assert "per step" in app.select_slider(key="contagion-beta").label


def test_the_data_are_spoken_of_only_where_they_are_drawn():
    page, query = simulator_link(visit("fit"))
    said = ["The diamonds" in text(visit(page, **query, runs=1, view=view)) for view in ("curves", "theory")]
    assert said == [True, False]


def test_the_theory_speaks_of_the_top_of_its_line():
    app = visit("contagion", view="theory")
    line = next(each for each in traces(app) if each["name"] == "On this network" and each.get("meta"))
    assert f"at most {max(line['y']):.0%} " in sentence_of(app)


def test_a_fit_that_is_a_flat_line_opens_without_its_data():
    page, query = simulator_link(visit("fit", known_population=False, gamma=0.0002))
    assert page == "contagion" and "doubt" in query and "data" not in query


def test_a_sweep_from_a_fit_is_around_the_fitted_rate():
    page, query = simulator_link(visit("fit"))
    link = next(each.proto for each in visit(page, **query, runs=1).get("page_link") if "this" in each.proto.label)
    sweep = dict(parse_qsl(link.query_string))
    assert float(sweep["x_from"]) < float(query["beta"]) < float(sweep["x_to"]) < 0.2 and "y_from" not in sweep
    steps = int(query["steps"])
    assert f"lockdown_start:{round(steps / 10)};lockdown_length:{round(steps / 5)}" in sweep["base"]


def test_a_sweep_lists_a_lockdowns_timing_only_if_it_has_a_lockdown():
    query = {"model": "contagion", "base": "steps:10;lockdown_start:3", "points": 2, "runs": 1}
    assert ["Start of lockdown" in text(visit("sweep", **query, y=y)) for y in ("lockdown", "none")] == [True, False]


def test_the_bare_page_is_about_the_ill_and_a_link_with_no_outcome_keeps_its_overview():
    bare = visit("contagion")
    assert lines_in_sight(bare) == ["Infectious (I)"] and url(bare) == {}
    assert charts(bare)[0]["layout"]["yaxis"]["range"][1] < 0.6
    assert "Susceptible (S)" in lines_in_sight(visit("contagion", beta=0.4))

    app = visit("contagion", {"contagion-chart-menu": True})
    app.session_state["contagion-chart-menu"] = True
    overview = url(sound(app.radio[0].set_value("").run()))
    assert overview and "Susceptible (S)" in lines_in_sight(visit("contagion", **overview))


def test_a_state_that_is_added_to_the_rule_is_drawn():
    assert "Q" in lines_in_sight(type_rule(visit("contagion", EDITING), QUARANTINE))


@pytest.mark.parametrize(("query", "names"), [({}, 4), ({"outcome": "ill"}, 1)])
def test_the_networks_view_has_every_state_unless_the_chart_is_about_the_ill(query, names):
    app = visit("contagion", view="kinds", runs=2, population=60, steps=30, **query)
    assert len({trace["name"] for trace in charts(app)[0]["data"]}) == names


def test_the_menus_link_to_ones_own_network_keeps_the_settings():
    links = visit("contagion", rule="sir", beta=0.9).get("page_link")
    (own,) = (each.proto for each in links if "Your network" in each.proto.label)
    assert dict(parse_qsl(own.query_string)) == {"rule": "sir", "beta": "0.9", "network": "file"}
