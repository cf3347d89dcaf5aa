import json
import re
from dataclasses import replace
from types import SimpleNamespace
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

from epiexp import simulate
from epiexp.core.units import percent
from epiexp.lessons import load_lessons
from epiexp.lessons.recap import findings
from epiexp.lessons.screen import ANSWER, PREDICT, TRY, LessonScreen
from epiexp.lessons.views import DAYS_CLOSED, NO_LOCKDOWN
from epiexp.models.catalogue import MODELS
from epiexp.models.networked.run_networks import network_of
from epiexp.pictures.figures import curves_figure
from epiexp.pictures.making import Simulator, animate, make_picture, simulate_parts
from epiexp.pictures.options import OnScreen
from tests.helpers.lessons import OWN
from tests.helpers.pages import (
    body_of,
    charts,
    click,
    metrics,
    picture,
    sentence_of,
    sound,
    stops_of,
    text,
    traces,
    url,
    visit,
)

LESSONS, MISTAKES = load_lessons()
LEVELS = ("Capacity", "R = 1", "Herd immunity")
MAYOR = LESSONS["lockdown"].steps[-1]
each_step = pytest.mark.parametrize(
    ("name", "number", "step"),
    [
        pytest.param(name, number, step, id=f"{name}-{number}")
        for name, lesson in LESSONS.items()
        for number, step in lesson.numbered.items()
    ],
)


def test_fourteen_lessons_of_up_to_five_steps():
    assert not MISTAKES
    assert " ".join(LESSONS) == (
        "threshold investors networks school bubbles challenge lockdown waning behaviour news overshoot"
        " priority refusers closure"
    )
    assert all(2 <= len(lesson.steps) <= 5 for lesson in LESSONS.values())


@each_step
@pytest.mark.sampled(3)
def test_every_claim_holds_on_another_seed_too(name, number, step):
    seed = 1 if "network_number" in step.settings else 2  # a step about one particular network needs its seed
    summaries = {
        case: simulate(scenario, step.run_count, seed).summary() for case, scenario in step.scenarios().items()
    }
    assert step.claims and step.false_claims(summaries) == []


@each_step
def test_a_student_can_reach_what_the_task_asks_for(name, number, step):
    assert 1 <= len(step.controls) <= 2
    declared = LessonScreen(LESSONS[name], number).controls
    for field, value in (change for case in step.cases.values() for change in case.items()):
        if field in step.controls and not isinstance(value, str | list):
            assert value in declared[field].positions


def main_lines(drawn, *, pinned=False):
    return [trace["y"] for trace in drawn if trace.get("meta") == "main" and (trace["name"] == "Before") == pinned]


def beginning_only(drawn, until):
    lines = [trace for trace in drawn["data"] if trace["mode"] == "lines" and "fill" not in trace]
    return all(max(trace["x"], default=0) <= until or trace["name"] in LEVELS for trace in lines)


@each_step
def test_a_question_is_asked_over_its_start_and_neither_it_nor_the_try_shows_the_answer(name, number, step):
    question, attempt = (LessonScreen(LESSONS[name], number, each).spec() for each in (PREDICT, TRY))
    assert question.key() == attempt.key() and question.scenario == step.scenario() and not question.pinned
    if step.shown_case == "start":
        shown, parts = body_of(make_picture(question, Simulator())), simulate_parts(question, Simulator())
        assert all(beginning_only(each, step.until) for each in question.view.charts(parts).values())
        assert not re.search(r"\d", shown["words"]["sentence"] + "".join(pair["title"] for pair in shown["pairs"]))
        assert not shown["words"]["readings"] and step.until < step.scenario().steps / 3
        assert shown["shown"] == "curves" or shown["time"]["start"] == step.until
    else:
        assert step.doses or question.scenario != step.scenarios()[step.shown_case]


@each_step
@pytest.mark.sampled(3)
def test_the_picture_beside_the_explanation_is_the_case_that_it_speaks_of(name, number, step):
    guess = step.choices.index(step.answer) + 1
    app = visit("lessons", lesson=name, step=number, guess=guess, reached="answer")
    assert "Your prediction held." in text(app) and not app.warning and not app.error and picture(app)["plain"]
    case, cases = step.shown_case, step.scenarios()
    if step.doses:
        solution, label = list(step.rivals.items())[-1]
        size = percent(simulate(cases[solution], step.run_count).summary()["final_size"])
        assert picture(app)["pairs"][1]["title"] == f"{label}: {size}"
        assert len(json.loads(picture(app)["pairs"][1]["network"]["outline"])["marked"]) == 5, "who gets a ring"
        return
    assert f"{{{case}." in step.explain and ("After the change" in text(app)) == (case != "start")
    result, start = (simulate(cases[each], step.run_count) for each in (case, "start"))
    if step.view == "kinds":
        assert picture(app)["pairs"][0]["title"] == f"Random: {result.summary()['final_size']:.0%}"
        return
    own = step.sentence.format(yours=SimpleNamespace(**result.summary()))
    if name != "school" and DAYS_CLOSED not in step.numbers:
        assert sentence_of(app) == (own or MODELS[step.model].sentence(result))
    if step.view in ("network", "threshold") or step.by_group:
        return
    shown, behind = (main_lines(traces(app), pinned=pinned) for pinned in (False, True))
    assert shown and bool(behind) == (case != "start" and NO_LOCKDOWN not in (step.lines or ()))
    assert not step.lines or {trace["legendgroup"] for trace in traces(app)} - {"Pinned"} == set(step.lines)
    totals = {"Ever reached": "final_size", "All pupils": "infections_per_pupil"}
    if metric := totals.get((step.lines or [""])[-1]):
        assert shown[-1][-1] == pytest.approx(result.summary()[metric], rel=1e-5)
        assert not behind or behind[-1][-1] == pytest.approx(start.summary()[metric], rel=1e-5)
        assert step.view == "chart" or picture(app)["time"]["start"] == cases[case].steps, "how far it gets, at the end"
    if step.axis_top:
        assert 0.6 * step.axis_top < max(map(max, shown + behind)) <= step.axis_top or NO_LOCKDOWN in step.lines


@each_step
@pytest.mark.sampled(3)
def test_a_network_is_shown_only_whole_and_where_it_is_sparse(name, number, step):
    for part in LessonScreen(LESSONS[name], number, ANSWER).spec().parts().values():
        if step.model in ("investors", "contagion") and (
            layout := animate(part, Simulator(), lambda each: each.layout)[1]
        ):
            assert layout.caption.startswith("All") and part.scenario.contacts <= 8


def test_the_turn_at_one_is_drawn_as_far_as_the_slider_and_whole_with_the_answer():
    def turn(screen, changes=None):
        spec = LessonScreen(LESSONS["threshold"], 1, screen, changes).spec()
        (curve, *_, dot, _) = curves_figure(spec, Simulator(), OnScreen())["data"]
        assert dot["y"][0] == pytest.approx(np.interp(dot["x"][0], curve["x"], curve["y"]), abs=0.03)
        return curve["x"], curve["y"]

    assert [max(turn(PREDICT)[0]), max(turn(TRY, "beta:0.11")[0])] == pytest.approx([0.8, 1.1])
    r0, reached = turn(ANSWER)
    assert reached[r0 < 0.9].max() < 0.04 and max(r0) > 1.3
    assert 1 - reached == pytest.approx(0.996 * np.exp(-r0 * reached), abs=1e-5), "Kermack and McKendrick's equation"


def test_a_sliders_stops_are_offered_with_the_question_and_hold_for_the_try_whatever_was_predicted():
    question, other = visit("lessons", lesson="waning"), visit("lessons", lesson="waning", guess=2, reached="try")
    stops, scene = stops_of(question, "lessons-omega"), picture(question)["fetch_at_once"]
    assert scene and picture(click(question, "Try it"))["fetch_at_once"] == scene
    assert stops is stops_of(question, "lessons-omega") is stops_of(other, "lessons-omega")


def test_a_wrong_prediction_and_the_answer_outlast_a_reload_but_stay_out_of_a_shared_link():
    app = visit("lessons", lesson="bubbles", step=2, guesses="0,1")
    app.radio[0].set_value("It gets steadier").run()
    assert visit("lessons", **url(app)).radio[0].value == "It gets steadier"
    again = visit("lessons", **url(click(click(app, "Try it"), "Show the answer")))
    assert "did not hold" in text(again) and sentence_of(again).startswith("The price booms and busts")
    assert click(again, "Share").code[0].value == "/lessons?lesson=bubbles&step=2"


def test_a_lesson_ends_with_what_was_predicted_and_found():
    app, steps = visit("lessons", lesson="investors"), LESSONS["investors"].steps
    click(app.radio[0].set_value(steps[0].answer).run(), "Skip")
    app = click(visit("lessons", **url(app)).radio[0].set_value("Sooner").run(), "Skip")
    recap = text(app := visit("lessons", **url(click(app, "Skip"))))
    assert re.findall(r"\[(.) You predicted\] (\w+)", recap) == [("✓", "Almost"), ("✗", "Sooner")]
    assert all(step.found in recap for step in steps) and len(app.get("image")) == len(steps)
    assert click(click(app, "Back"), "Back").radio[0].value == "Sooner"
    assert url(
        click(visit("lessons", lesson="investors", reached="recap", guess=1), "Next lesson: Bubbles from imitation")
    ) == {"lesson": "bubbles"}


@pytest.mark.parametrize("name", LESSONS)
@pytest.mark.sampled(3)
def test_every_step_has_a_finding_and_a_sketch_for_the_recap(name):
    for finding, step in zip(findings(LESSONS[name], Simulator()), LESSONS[name].numbered.values(), strict=True):
        lines = ElementTree.fromstring(finding.sketch)
        assert finding.words == step.found and len(lines) and all(" " in line.get("points") for line in lines)


def test_a_released_link_that_set_the_contacts_through_p_still_shows_four():
    app = visit("lessons", lesson="networks", changes="connection_probability:0.0005")
    assert app.select_slider[0].value == 4 and not app.error


def test_a_change_after_the_answer_is_labelled_and_can_be_taken_back():
    app = visit("lessons", lesson="bubbles", step=2, reached="answer")
    assert "Your own try, not the answer" in text(sound(app.select_slider[0].set_value(0.1).run()))
    assert "After the change" in text(click(app, "Back to the answer"))


def test_the_first_step_is_one_infection_along_one_link():
    app = click(visit("lessons"), "Start lesson 1")
    assert url(app) == {"lesson": "threshold", "step": "0"}
    result = simulate(LESSONS["threshold"].warm_up.scenario())
    assert result.transmissions(result.typical_run)[["source", "target"]].to_numpy().tolist() == [[0, 4]]


def test_the_challenge_compares_the_students_doses_and_allows_only_five():
    step, doses = LESSONS["challenge"].steps[1], [0, 2, 4, 10]
    app = visit("lessons", lesson="challenge", step=2, changes="immunized_people:0,2,4,10")
    size = percent(simulate(step.scenario(immunized_people=doses), 200).summary()["final_size"])
    assert sentence_of(app).startswith(f"With 4 of 5 doses, {size} are reached")
    assert metrics(click(app, "Show the answer"))["Yours"] == size
    assert "**better than** “Best connected”, and **about as well as** “The ways out”" in text(app)
    assert "only 5 doses" in app.text_input[0].set_value("1,2,3,4,5,6").run().error[0].value


def days_over_capacity(start, length):
    scenario = MAYOR.scenario(lockdown_start=start, lockdown_length=length)
    return simulate(scenario, MAYOR.run_count).summary()["steps_over_capacity"]


@pytest.mark.full_size
def test_no_shorter_lockdown_on_the_sliders_stays_under_capacity():
    best, declared = MAYOR.scenarios()["best"], MAYOR.scenario().parameters()
    unchecked = simulate(best.without_interventions(), MAYOR.run_count).infectious_shares([0])[0]
    first_day_over = int((unchecked > best.capacity).argmax())
    # A run is the same until its lockdown begins, so no later start can work.
    starts = [day for day in declared["lockdown_start"].positions if day <= first_day_over]
    lengths = [days for days in declared["lockdown_length"].positions if days <= best.lockdown_length]
    working = [(start, length) for start in starts for length in lengths if not days_over_capacity(start, length)]
    assert working == [(best.lockdown_start, best.lockdown_length)]
    assert first_day_over - 2 <= best.lockdown_start < first_day_over, "just before the curve reaches capacity"
    assert MAYOR.cases["shorter"] == MAYOR.cases["best"] | {"lockdown_length": best.lockdown_length - 1}


def test_the_shortest_lockdown_has_no_margin_for_most_other_outbreaks():
    best = MAYOR.scenarios()["best"]
    assert sum(simulate(best, 1, seed).summary()["steps_over_capacity"] > 0 for seed in range(2, 12)) > 5


@pytest.mark.parametrize(("start", "length"), [(20, 14), (8, 60), (5, 1), (5, 0)])
def test_the_mayor_sees_the_days_closed_and_the_days_that_the_curve_is_over_capacity(start, length):
    app = visit("lessons", lesson="lockdown", step=5, changes=f"lockdown_start:{start};lockdown_length:{length}")
    (curve,), scenario = main_lines(traces(app)), MAYOR.scenario()
    over = sum(round(share * scenario.population) > scenario.capacity * scenario.population for share in curve)
    assert metrics(app) == {DAYS_CLOSED: str(length), "Days over capacity": f"{over:.0f}"}
    assert over == days_over_capacity(start, length)
    assert sentence_of(app).startswith(f"Closed for {length} day" if length else "Never closed")
    assert sentence_of(app).endswith(f" over capacity for {over} days." if over else " never over capacity.")


def test_the_mayors_answer_moves_the_sliders_to_the_solution():
    app, best = visit("lessons", lesson="lockdown", step=5, changes="lockdown_length:50"), MAYOR.scenarios()["best"]
    start, length = (slider.value for slider in click(app, "Show the answer").select_slider)
    assert (start, length) == (best.lockdown_start, best.lockdown_length)
    assert sentence_of(app) == f"Closed for {length} days from day {start}, and never over capacity."
    assert [slider.options[-1] for slider in app.select_slider] == ["60"] * 2


def test_a_wave_fills_its_chart_and_the_lockdown_spans_it():
    app = visit("lessons", lesson="lockdown", step=2, reached="answer")
    top = charts(app)[0]["layout"]["yaxis"]["range"][1]
    (wave,), (span,) = (
        main_lines(traces(app)),
        [each["y"] for each in traces(app) if each.get("fill") == "toself" and each["name"] == "Lockdown"],
    )
    assert 0.7 * top < max(wave) < max(span) <= top < 1.05 * max(span)


def test_when_an_early_lockdown_ends_a_few_are_ill_and_hardly_anyone_is_immune():
    early = LESSONS["lockdown"].steps[1].scenarios()["early"]
    reopening = simulate(early, 1).table().iloc[early.lockdown_steps.stop]
    assert 0 < reopening["I"] < 0.05 * early.population and reopening["R"] < 0.1 * early.population


def test_the_curve_is_falling_when_the_town_opens_for_the_second_wave():
    lifted = LESSONS["lockdown"].steps[3].scenario()
    table, end = simulate(lifted, 1).table(), lifted.lockdown_steps.stop
    assert table["I"][end] < table["I"][end - 7]
    assert table["S"][end] > lifted.population / 2


def test_the_hubs_are_ill_far_more_often_than_the_others():
    result = simulate(LESSONS["waning"].steps[3].scenarios()["hubs"], 1)
    days_ill = (result.animation(0).states[-result.last_quarter :] == 1).mean(axis=0)
    by_contacts = days_ill[result.people(0)["contacts"].argsort()]
    assert by_contacts[-10:].mean() > 2 * by_contacts[:-10].mean()


def test_the_germ_and_the_habit_get_the_same_shortcuts():
    germ, _, habit, _ = (step.scenarios().get("shortcuts") for step in LESSONS["behaviour"].steps)
    assert nx.utils.graphs_equal(*(network_of(each, 1, 0).to_networkx() for each in (germ, habit)))


def test_a_lesson_file_of_version_1_opens_whole_and_shows_its_case(tmp_path, monkeypatch):
    (tmp_path / "old.toml").write_text(OWN + "cases.slow = { steps = 52 }\ncases.fast = { beta = 0.3 }\n", "utf-8")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    app = visit("lessons", lesson="old", reached="answer")
    assert "R₀ is 4.33." in text(app) and "0.13 → 0.3" in text(app) and "Herd immunity at" not in metrics(app)


def test_a_lesson_file_of_version_2_opens_whole(tmp_path, monkeypatch):
    keys = """
view = "curves"
runs = 5
shows = "start"
lines = ["Interested (I)", "Peaks of the runs"]
numbers = ["R₀ here", "If everyone met everyone"]
revealed = ["Limit, random mixing", "Herd immunity at"]
"""
    (tmp_path / "old.toml").write_text(OWN + keys, "utf-8")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    app = visit("lessons", lesson="old", changes="beta:0.2")
    assert {trace["legendgroup"] for trace in traces(app)} == {"Interested (I)", "Pinned"} and len(metrics(app)) == 2
    click(app, "Show the answer")
    assert "Limit, random mixing" in {trace["legendgroup"] for trace in traces(app)} and len(metrics(app)) == 3
    assert "Does it spread? **Yes.**" in text(click(app, "Recap"))


def test_the_names_of_a_model_and_a_view_may_be_in_capitals(tmp_path, monkeypatch):
    (tmp_path / "loud.toml").write_text(OWN.replace('"investors"', '"INVESTORS"') + 'view = "Chart"', "utf-8")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    (step,) = load_lessons()[0]["loud"].steps
    assert (step.model, step.view) == ("investors", "chart")


def test_a_students_change_is_in_the_link_and_in_the_link_to_the_full_page():
    app = click(visit("lessons", lesson="threshold"), "Try it")
    sound(app.select_slider[0].set_value(0.13).run())
    assert url(app) == {"lesson": "threshold", "changes": "beta:0.13", "reached": "try"}
    assert any(trace["name"] == "Before" for trace in traces(app))
    (link,) = [link.proto for link in app.get("page_link") if "full page" in link.proto.label]
    assert (link.page, link.query_string) == (
        "investors",
        "gamma=0.1&population=40000&initial_infected=0.004&steps=520",
    )
    assert url(click(app, "Skip")) == {"lesson": "threshold", "step": "2"}


def test_a_false_claim_is_found():
    step = replace(LESSONS["threshold"].steps[0], claims=["0 < start.r0 < 0.5", "start.r0 * 2 - 1 > 0.5"])
    assert step.false_claims({"start": {"r0": 0.8}}) == ["0 < start.r0 < 0.5"]


def test_a_teachers_file_becomes_a_lesson(tmp_path, monkeypatch):
    (tmp_path / "6-mine.toml").write_text(OWN, "utf-8-sig")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    app = click(click(click(visit("lessons"), f"Start lesson {len(LESSONS) + 1}"), "Try it"), "Show the answer")
    assert "R₀ is 4.33." in text(app) and url(app) == {"lesson": "mine", "reached": "answer"}


def test_each_answer_applies_the_change_that_its_question_asks_about():
    shown = {name: " ".join(step.shown_case for step in lesson.steps) for name, lesson in LESSONS.items()}
    assert shown == {
        "threshold": "above start double herd",
        "investors": "people rising start",
        "networks": "sparse near hubs hubs start",
        "school": "start moore full staff",
        "bubbles": "start half rich exact",
        "challenge": "yours yours",
        "lockdown": "half early late start best",
        "waning": "fading start everyone hubs",
        "behaviour": "shortcuts start shortcuts easy",
        "news": "start start both start",
        "overshoot": "start start vaccinated mild",
        "priority": "start young old young",
        "refusers": "spread together more together",
        "closure": "school classes early late",
    }
    assert replace(LESSONS["school"].steps[3], shows="").shown_case == "staff", "as a file of version 1 has it"


def test_the_list_has_three_courses_and_each_lesson_a_picture_of_its_own():
    app = visit("lessons")
    assert [each.value for each in app.header] == ["Ideas and markets", "Epidemics", "Networks"]
    starts = {each.label for each in app.button if each.label.startswith("Start lesson")}
    pictures = {each.proto.imgs[0].url for each in app.get("image")}
    assert len(starts) == len(pictures) == len(LESSONS)
