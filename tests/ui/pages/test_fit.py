"""The fitting page, and the pages that take a user's network file."""

import json
import shlex
from urllib.parse import parse_qsl

import pytest

from benchmarks.harness.series import true_curve
from epiexp import Investors, simulate
from epiexp.cli import main
from epiexp.models.investors.model import sentence
from epiexp.ui.controls.uploads import Upload
from tests.helpers.downloads import johns_hopkins
from tests.helpers.pages import charts, click, decoded, metrics, sentence_of, sound, text, url, visit

PASTED = "\n".join(f"{day}\t{value:.0f}\t{day % 3}" for day, value in enumerate(1000 * true_curve(0.5, 0.2, 0.001, 70)))


def test_opens_on_the_influenza_benchmark():
    assert list(metrics(visit("fit")).values()) == ["3.92", "1.788", "0.456"]
    assert "explains 97.6%" in text(visit("fit"))


@pytest.mark.parametrize("view", ["fit", "series", "compare", "method"])
@pytest.mark.sampled(2)
def test_every_view_with_the_example_and_with_pasted_text(view):
    assert not visit("fit", view=view, counts="new", known_population="false").error
    app = visit("fit", view=view, source="text")
    assert "link does not carry" in app.info[0].value
    sound(app.text_area[0].set_value(PASTED).run())
    assert sentence_of(app).startswith("Each case causes 2.5")


def test_warnings_come_first_and_the_window_is_in_the_url():
    app = visit("fit")
    sound(app.select_slider(key="fit-window").set_range("1978-01-22", "1978-01-28").run())
    assert "not peaked" in sentence_of(app) and url(app) == {"start": "1978-01-22", "end": "1978-01-28"}


@pytest.mark.parametrize("query", [{"start": "soon"}, {"start": "1978-02-03"}, {"start": "1990", "end": "1970"}])
def test_a_bad_window_leaves_the_controls(query):
    app = visit("fit", **query)
    assert app.error and app.select_slider


def test_the_investor_page_says_how_long_a_step_is():
    app = visit("investors", step_length=2, step_unit="hour")
    assert "peaks in step" in sentence_of(app) and "One step is 2 hours" in text(app)
    assert "per step" in app.select_slider(key="investors-beta").label


@pytest.mark.parametrize("page", ["investors", "market"])
def test_real_networks(page):
    assert "Zachary" in text(visit(page, network="karate", view="file", steps=50))
    app = visit(page, network="file", view="file", steps=50)
    assert "link does not carry" in app.info[0].value
    app.session_state["upload.network"] = Upload("x.csv", b"from,to,**also**\na,b,c\nb,c,d\nb,a,e\n")
    assert (metrics(sound(app.run()))["Nodes"], metrics(app)["Links"]) == ("3", "2")
    assert "` '**also**'. `" in text(app)
    sound(app.selectbox(key=f"{page}-columns-role-2").select("To").run())
    assert metrics(app)["Nodes"] == "5"
    assert metrics(sound(app.toggle(key=f"{page}-file-directed").set_value(True).run()))["Direction"] == "One way"
    assert not metrics(visit(page, network="file")), "another visitor has no file"


def visit_with_file(content, **query):
    return visit("fit", {"upload.file": Upload("cases.csv", content.encode())}, source="file", **query)


def test_an_unclear_table_is_shown_with_a_picker_and_advice_in_the_pages_words():
    app = visit_with_file(johns_hopkins())
    assert "“Select” to “Spain”" in app.error[0].value and app.dataframe[0].value.shape == (4, 34)
    assert app.selectbox(key="fit-file-select").label == "Select"
    sound(app.selectbox(key="fit-file-select").select("Country/Region=Canada").run())
    assert app.caption[0].value.startswith("Read 2 lines with 30 dates") and "were summed" in text(app)
    assert "set “How long a case lasts”" in sentence_of(app) and metrics(app)["Cases per case, R₀"] == "not determined"
    sound(app.number_input(key="fit-lasts").set_value(4).run())
    assert metrics(app)["Recovery γ, per day"] == "0.25" == url(app)["gamma"] and "How long" not in sentence_of(app)


def test_a_spike_is_named_above_the_chart_and_can_be_kept():
    rows = (
        f"{day},{900 if day == 30 else value:.0f}" for day, value in enumerate(1000 * true_curve(0.5, 0.2, 0.001, 70))
    )
    app = visit_with_file("day,in bed\n" + "\n".join(rows))
    assert "Left out: day 30 (900)" in text(app) and sentence_of(app).startswith("Each case causes 2.5")
    click(app, "Set “Keep spikes” to “Yes”")
    assert "Left out" not in text(app) and url(app)["keep_spikes"] == "true"


def test_the_questions_come_one_at_a_time_and_a_click_answers_each():
    cases = (3000 * true_curve(0.5, 0.2, 0.003, 60, "new")).round()
    app = visit_with_file(
        "day,A,B\n" + "".join(f"{day},{day % 7},{each}\n" for day, each in enumerate(cases)), gamma=0.2
    )
    assert "Which column holds the counts?" in text(app) and "What does" not in text(app)
    assert "What does 'B' count?" in text(click(app, "B")) and "Which column" not in text(app)
    click(app, next(each.label for each in app.button if each.label.startswith("New cases: R₀ 2.5")))
    assert (
        url(app)["counts"] == "new"
        and "What does" not in text(app)
        and sentence_of(app).startswith("Each case causes 2.5")
    )
    sound(app.selectbox(key="fit-column-role-1").select("Count").run())
    assert app.caption[0].value.startswith("Read 'A' by 'day'")


def test_a_refusals_advice_is_a_button_and_a_doubt_can_be_let_stand():
    app = click(visit_with_file(johns_hopkins()), "Set “Select” to “Spain”")
    assert not app.error and "for 'Spain'" in app.caption[0].value
    app = visit(
        "investors", {"upload.network": Upload("x.csv", b"who,whom\nAsh,Elm\nElm,Oak\n")}, network="file", runs=1
    )
    assert "was read as a link" in text(app) and "was read as a link" not in text(click(app, "Keep it as it is"))


def test_a_latent_period_makes_it_seir_here_and_in_the_simulator():
    app = visit("fit")
    assert "would be higher with a delay: set “Latent period”" in text(app)
    sound(app.number_input(key="fit-latent").set_value(1).run())
    assert "R₀ is 8.5," in text(app) and url(app) == {"latent": "1.0"}
    (link,) = [each.proto for each in app.get("page_link") if " as " in each.proto.label]
    assert link.page == "contagion" and "rule=seir" in link.query_string
    assert "only SIR, and SEIR with a known latent period" in visit("fit", rule="sirs").error[0].value


def test_the_example_says_what_its_fit_implies():
    app = visit("fit")
    assert "implies that 98% of the boys were infected, where 512 of the 763" in text(app)
    assert app.select_slider(key="fit-reported").value == 1
    assert "so its R₀ differs" in text(visit("fit", view="compare"))


def test_the_figure_that_the_simulator_exports_has_the_data():
    link = next(each.proto for each in visit("fit").get("page_link") if "simulator" in each.proto.label)
    app = visit(link.page, {"share-tabs": "Figure"}, view="share", **dict(parse_qsl(link.query_string)))
    (data,) = [trace for trace in decoded(charts(app)[-1]["data"]) if trace.get("name") == "Data"]
    assert charts(app)[-1]["layout"]["paper_bgcolor"] == "#fff" and round(763 * max(data["y"])) == 298


def test_the_simulator_carries_the_fits_warning():
    link = next(
        each.proto
        for each in visit("fit", known_population="false").get("page_link")
        if "simulator" in each.proto.label
    )
    app = visit(link.page, **dict(parse_qsl(link.query_string)))
    assert "does not pin R₀ down" in app.warning[0].value and not app.error
    assert not click(app, "Dismiss").warning


@pytest.mark.parametrize(
    "query", [{"gamma": 0.5, "start": "1978-01-23"}, {"source": "file", "population": 9000, "reported": "50%"}]
)
@pytest.mark.sampled(2)
def test_the_offered_code_gives_the_pages_fit(query, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my cases.csv").write_text(content := johns_hopkins(), newline="")
    state = {"upload.file": Upload("my cases.csv", content.encode(), {"select": "Korea, South"}), "share-tabs": "Code"}
    python, command = (each.value for each in visit("fit", state, view="share", **query).code)
    exec(python, namespace := {})
    main([*shlex.split(command)[1:], "--json"])
    summary = json.loads(capsys.readouterr().out)
    assert summary["r0"] == namespace["result"].summary()["r0"] and (tmp_path / "fit.html").exists()
    assert f"explains {summary['r_squared']:.1%}" in text(visit("fit", state, **query))


def test_an_unclear_network_gets_pickers():
    content = b"id,ward,got_it_from\n1,a,\n2,b,1\n3,a,1\n4,b,2\n5,a,3\n"
    app = visit("investors", {"upload.network": Upload("x.csv", content)}, network="file")
    assert "set “id” as “From” and “got_it_from” as “To”" in app.error[0].value and app.dataframe
    app.selectbox(key="investors-columns-role-2").select("To").run()
    assert "as links from 'id' to 'got_it_from': 5 nodes and 4 links" in text(sound(app)).replace("` ", "").replace(
        " `", ""
    )


def test_links_and_flags_take_what_people_type(capsys):
    typed = {
        "preset": "indrpi",
        "network": "Small-World",
        "immunized": "20%",
        "population": "1,000",
        "mean_degree": "4",
    }
    app = visit("investors", **typed)
    main(["investors", "--json", *(f"--{name.replace('_', '-')}={value}" for name, value in typed.items())])
    scenario = Investors.preset("INDRPI", network="small-world", immunized=0.2, population=1000, mean_degree=4)
    result = simulate(scenario)
    assert json.loads(capsys.readouterr().out) == result.summary() and sentence_of(app) == sentence(result)
    assert "decimal point and no comma" in visit("investors", beta="0,2").error[0].value
