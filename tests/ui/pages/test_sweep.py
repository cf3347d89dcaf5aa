"""The page of sweeps."""

import json
import shlex
from urllib.parse import parse_qsl

from epiexp import Contagion, Investors, read_network, sweep
from epiexp.cli import main
from epiexp.ui.controls.uploads import Upload
from epiexp.ui.pages.sweep.words import summary_sentence
from tests.helpers.pages import charts, click, sentence_of, sound, text, traces, url, visit


def test_choices_on_the_page():
    app = visit("sweep", x="network", y="none", base="population:200;mean_degree:4")
    assert len(traces(app)[0]["customdata"]) == 5
    sound(app.pills(key="sweep-x_choices").set_value(["random", "lattice"]).run())
    assert len(traces(app)[0]["customdata"]) == 2 and url(app)["x_choices"] == "random,lattice"


def test_a_field_with_no_effect_is_noted_everywhere(capsys):
    note = "“Rewiring” has no effect"
    (only,) = sweep(Investors(), beta=[0.1, 0.2], rewiring=[0, 1], runs=1).notes
    assert note in only and note in text(visit("sweep", y="rewiring", points=2))
    main(["sweep", "investors", "--vary", "rewiring=0,1"])
    assert note in capsys.readouterr().err
    assert not sweep(Investors(population=99), network=["random", "small-world"], rewiring=[0, 1]).notes


def test_the_page_opens_on_beta_by_gamma_and_turns_to_a_curve():
    app = visit("sweep")
    assert traces(app)[0]["type"] == "heatmap" and "from 1% to 100%" in sentence_of(app)
    assert "It rises with “Infection rate”, and falls with “Recovery rate”." in sentence_of(app)
    sound(app.selectbox(key="sweep-y").select("none").run())
    assert url(app) == {"y": "none"} and traces(app)[0]["fill"] == "toself"


def test_the_sentence_claims_no_trend_that_turns():
    swept = sweep(Investors(), beta=[0.02, 0.06, 0.1, 0.2, 0.4, 0.8], runs=3)
    assert "rises with" in summary_sentence(swept, "final_size")
    assert " with " not in summary_sentence(swept, "peak_step"), "a wave peaks latest just above the threshold"


def test_a_fixed_setting_is_changed_on_the_page_and_its_link_gives_the_same_sweep():
    app = visit("sweep", {"sweep-fixed-Settings held fixed": True}, points=2, runs=1, base="steps:30")
    assert {"sweep-fixed-beta", "sweep-fixed-gamma"}.isdisjoint(each.key for each in app.select_slider)
    app.select_slider(key="sweep-fixed-immunized").set_value(0.3)
    sound(app.text_input(key="sweep-fixed-population-typed").set_value("500").run())
    assert url(app)["base"] == "population:500;immunized:0.3;steps:30" and "Immunized 30%" in text(app)
    expected = sweep(Investors(population=500, immunized=0.3, steps=30), runs=1, beta=[0.02, 0.35], gamma=[0.02, 0.24])
    for page in (app, visit("sweep", **url(app))):
        assert page.session_state["sweep"].table().equals(expected.table())
    assert "base" not in url(click(app, "Back to the defaults"))


def test_where_a_step_is_part_of_a_day_only_days_are_called_days():
    base = "gamma:0.02;immunized:0.5;lockdown:0.5;lockdown_start:50;steps:200;step_length:0.04"
    opened = {"sweep-fixed-Settings held fixed": True}
    app = visit("sweep", opened, model="contagion", y="immunization_step", points=2, runs=1, base=base)
    (chart,) = charts(app)
    axes = [chart["layout"][axis]["title"]["text"] for axis in ("xaxis", "yaxis")]
    assert axes == ["Infection rate β (per step)", "Step of vaccination"]
    assert all(title in chart["data"][-1]["hovertemplate"] for title in axes)
    assert axes[0] in app.selectbox(key="sweep-x").options
    offered = [option for name in ("x", "y", "figure") for option in app.selectbox(key=f"sweep-{name}").options]
    assert not [option for option in offered if "day" in option.lower()]
    assert "One step is 0.04 days." in text(app)
    assert "Recovery rate (per step) 0.02" in text(app) and "Start of lockdown (day) 2;" in text(app)
    assert app.select_slider(key="sweep-fixed-gamma").label == "Recovery rate γ (per step)"
    app.text_input(key="sweep-fixed-lockdown_start-typed").set_value("3").run()
    assert "lockdown_start:75;" in url(app)["base"]


def test_the_sentence_names_a_field_as_its_axis_does():
    scenario = Contagion(rule="sir", immunized=0.8, step_length=0.04, steps=60)
    swept = sweep(scenario, immunization_step=[0, 5, 10, 15, 20], runs=3)
    assert summary_sentence(swept, "final_size").endswith("It rises with “Step of vaccination”.")


def test_a_fixed_setting_is_offered_if_it_matters_in_any_cell():
    app = visit("sweep", {"sweep-fixed-Settings held fixed": True}, model="contagion", points=2, runs=1)
    assert app.select_slider(key="sweep-fixed-lockdown_start")


def test_a_sweep_on_an_uploaded_network_is_what_its_command_gives(tmp_path, monkeypatch, capsys):
    query = {"base": "network:file;steps:20", "points": 2, "runs": 2, "y": "population"}
    assert "Upload a network" in visit("sweep", **query).info[0].value
    content = "".join(f"p{node} p{node // 3}\n" for node in range(1, 60)).encode()
    app = visit(
        "sweep", {"upload.network": Upload("my tree.txt", content), "share-tabs": "Code"}, view="share", **query
    )
    expected = sweep(Investors(network=read_network(content), steps=20), beta=[0.02, 0.35], runs=2)
    assert app.session_state["sweep"].table().equals(expected.table()), "the file sets the population"
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my tree.txt").write_bytes(content)
    main([*shlex.split(app.code[-1].value)[1:], "--json"])
    assert json.loads(capsys.readouterr().out) == expected.summary()
    assert "sweep" not in click(app, "Remove").session_state


def test_a_models_page_hands_its_real_network_to_the_sweep():
    links = visit("investors", network="karate", first_cases="3", steps=20).get("page_link")
    query = dict(
        parse_qsl(next(each.proto for each in links if each.proto.label == "Sweep this scenario").query_string)
    )
    scenario = visit("sweep", points=2, **query).session_state["sweep"].scenario
    assert (scenario.population, scenario.first_cases, scenario.steps) == (34, ("3",), 20)


def test_the_page_resumes_a_stopped_sweep():
    app = visit("sweep", points=3)
    kept = app.session_state["sweep"]
    whole = kept.table()
    first = kept.done[kept.cells[0]]
    del kept.done[kept.cells[-1]]
    app.session_state["stopped sweep"] = kept
    assert "Stopped after 8 of 9 cells" in text(sound(app.run()))
    click(app, "Go on")
    assert kept.table().equals(whole) and kept.done[kept.cells[0]] is first


def test_too_long_a_sweep_gets_its_command():
    app = visit("sweep", model="market", y="cash", points=40, runs=200)
    assert app.code[0].value.startswith('epiexp sweep market --figure cycles --runs 200 --seed 1 --vary "connection')
