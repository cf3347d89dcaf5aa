import re
from dataclasses import replace

import pytest

from epiexp import simulate
from epiexp.lessons import load_lessons
from epiexp.ui.controls.slider import slider_positions
from tests.pages import charts, click, sound, text, traces, url, visit

LESSONS, MISTAKES = load_lessons()
each_step = pytest.mark.parametrize(
    ("name", "number", "step"),
    [
        pytest.param(name, number, step, id=f"{name}-{number}")
        for name, lesson in LESSONS.items()
        for number, step in enumerate(lesson.steps, 1)
    ],
)
OWN = """
title = "Mine"
aim = "Try it."
[[steps]]
title = "One"
model = "investors"
controls = ["beta"]
predict = "Does it spread?"
choices = ["Yes", "No"]
answer = "Yes"
task = "Move β."
explain = "R₀ is {start.r0:.2f}."
claims = ["start.r0 > 1"]
"""


def test_five_lessons_of_three_to_five_steps():
    assert not MISTAKES and list(LESSONS) == ["threshold", "investors", "networks", "school", "bubbles"]
    assert all(3 <= len(lesson.steps) <= 5 for lesson in LESSONS.values())


@each_step
@pytest.mark.parametrize("seed", [1, 2])
def test_every_claim_holds_on_the_lessons_seed_and_another(name, number, step, seed):
    summaries = {case: simulate(scenario, seed=seed).summary() for case, scenario in step.scenarios().items()}
    assert step.claims and step.false_claims(summaries) == []


@each_step
def test_a_student_can_reach_what_the_task_asks_for(name, number, step):
    assert 1 <= len(step.controls) <= 2
    declared = step.scenario().parameters()
    for field, value in (change for case in step.cases.values() for change in case.items()):
        if field in step.controls and not isinstance(value, str):
            assert value in slider_positions(declared[field])


@each_step
def test_a_step_predicts_then_shows_then_explains(name, number, step):
    app = visit("lessons", lesson=name, step=number)
    assert not charts(app)
    app.radio[0].set_value(step.answer)
    click(app, "Show the simulation")
    assert len(charts(app)) == 2 and "You were right" not in text(app)
    assert len([*app.select_slider, *app.selectbox]) == len(step.controls)
    click(app, "Explain")
    assert "You were right" in text(app) and not app.warning and not app.error


def test_a_students_change_is_in_the_link_and_in_the_link_to_the_full_page():
    app = click(visit("lessons", lesson="threshold"), "Show the simulation")
    sound(app.select_slider[0].set_value(0.2).run())
    assert url(app) == {"lesson": "threshold", "changes": "beta:0.2"}
    assert any(trace["name"] == "Pinned" for trace in traces(app))
    (link,) = [link.proto for link in app.get("page_link") if "full page" in link.proto.label]
    assert (link.page, link.query_string) == ("investors", "beta=0.2&gamma=0.1&steps=416")
    assert url(click(app, "Next step")) == {"lesson": "threshold", "step": "2"}


def test_a_false_claim_is_found():
    step = replace(LESSONS["threshold"].steps[0], claims=["0 < start.r0 < 0.5", "start.r0 * 2 - 1 > 0.5"])
    assert step.false_claims({"start": {"r0": 0.8}}) == ["0 < start.r0 < 0.5"]


def test_a_teachers_file_becomes_a_lesson(tmp_path, monkeypatch):
    (tmp_path / "6-mine.toml").write_text(OWN, "utf-8-sig")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    app = click(click(click(visit("lessons"), "Start lesson 6"), "Show the simulation"), "Explain")
    assert "R₀ is 4.33." in text(app) and url(app) == {"lesson": "mine"}


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ('"investors"', '"investor"', "step 1.*model must be one of"),
        ('answer = "Yes"', 'answer = "Maybe"', "answer must be one of the choices"),
        ('["beta"]', '["betta"]', "controls must be"),
        ("start.r0:.2f", "start.r1", "figure among final_size.*r1"),
        ("start.r0 > 1", "end.r0 > 1", "case among start"),
        ("claims =", "claim =", "a key must be one of title"),
        ("start.r0:.2f", "start.r0.real", "case.figure"),
        ("start.r0 > 1", "open('x')", "a claim must be"),
        ('aim = "Try it."', "", "lacks 'aim'"),
        ('task = "Move β."', "", "step 1 lacks 'task'"),
        ('task = "Move β."', "task = 3", "task must be text"),
        ('["Yes", "No"]', '"Yes"', "choices must be a list"),
        ('task = "Move β."', 'task = "x"\nsettings = { beta = 7 }', "beta must be"),
        ('task = "Move β."', 'task = "x"\nsettings = { population = 5000000 }', "population must be"),
        ("[[steps]]", "[[steps]", "line 4"),
    ],
)
def test_a_mistake_names_its_file_and_spares_the_other_lessons(right, wrong, cause, tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text(OWN.replace(right, wrong), "utf-8")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    lessons, mistakes = load_lessons()
    assert list(lessons) == list(LESSONS) and re.search(f"mine.toml.*{cause}", mistakes["mine"])
