"""A static site's controls can do what a step asks. These tests plan the pictures, and make none."""

import math
from dataclasses import replace

import pytest

from epiexp import simulate
from epiexp.lessons import load_lessons
from epiexp.lessons.screen import TRY, LessonScreen
from epiexp.site.scenes import lesson_scene
from epiexp.site.stops import MAX_GRID

LESSONS = load_lessons()[0]
OWN = """
title = "Mine"
aim = "Try it."
[networks.club]
links = "a,b\\nb,c\\nc,d"
[[steps]]
title = "One"
predict = "Does it spread?"
choices = ["Yes", "No"]
answer = "Yes"
task = "Try."
explain = "So it does."
"""


def scene_of(lesson, number=1):
    return lesson_scene("any", LessonScreen(lesson, number, TRY))


def after_moving(scene, goal, order):
    """Move each control in turn to its stop in `goal`, as `Scene.nearest` in `browser/site_scene.js` does."""
    now = tuple(control.opening for control in scene.controls)

    def distance(at):
        return sum(1000 + abs(one - other) for one, other in zip(at, now, strict=True) if one != other)

    for moved in order:
        now = min((at for at in scene.variants if at[moved] == goal[moved]), key=distance)
    return now


def check_that_cases_can_be_reached(scene, step):
    cases = [name for name, changes in step.cases.items() if set(changes) <= set(step.controls)]
    for name in ("start", *cases):
        goal, variant = next(each for each in scene.variants.items() if each[1].spec.scenario == step.scenarios()[name])
        order = range(len(scene.controls))
        assert after_moving(scene, goal, order) == after_moving(scene, goal, reversed(order)) == goal
        assert not variant.spec.view.withheld
    return cases


@pytest.mark.parametrize(
    ("name", "number"), [(name, number) for name, lesson in LESSONS.items() for number in lesson.numbered]
)
def test_every_steps_answer_can_be_reached_with_the_sites_own_controls(name, number):
    scene, step = scene_of(LESSONS[name], number), LESSONS[name].numbered[number]
    assert [control.name for control in scene.controls] == step.controls
    assert len(scene.variants) == math.prod(len(control.labels) for control in scene.controls) <= MAX_GRID
    answer = list(step.rivals)[-1] if step.doses else step.shown_case
    assert answer in ["start", *check_that_cases_can_be_reached(scene, step)]
    assert scene.opening.spec.view.withheld == (answer == "start")


def test_the_mayor_can_win_and_can_miss_by_a_day_either_way():
    scene = scene_of(LESSONS["lockdown"], 5)
    scenarios = {(each.lockdown_start, each.lockdown_length): each for each in (s.scenario for s in scene.specs())}
    around = [(start, length) for start in (10, 11, 12) for length in (24, 25)]
    assert [each for each in around if not simulate(scenarios[each], 1).summary()["steps_over_capacity"]] == [(11, 25)]


def own_lesson(keys, tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text(OWN + keys, "utf-8")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    lessons, mistakes = load_lessons()
    assert not mistakes
    return lessons["mine"]


@pytest.mark.parametrize(
    "keys",
    [
        pytest.param(
            """model = "contagion"
            controls = ["beta", "gamma", "immunized"]
            cases.odd = { beta = 0.4321, gamma = 0.0777, immunized = 0.123 }""",
            id="three sliders, off their stops",
        ),
        pytest.param(
            """model = "contagion"
            controls = ["network", "immunization", "beta", "gamma", "immunized", "lockdown", "steps"]
            cases.all = { network = "lattice", immunization = "best-connected", beta = 0.4, gamma = 0.2, steps = 50 }
            cases.some = { immunized = 0.3, lockdown = 0.5 }""",
            id="too many for a grid",
        ),
        pytest.param(
            """model = "investors"
            settings = { population = 30, mean_degree = 4 }
            controls = ["population", "mean_degree"]
            cases.dense = { population = 500, mean_degree = 50 }""",
            id="values that clash",
        ),
        pytest.param(
            """model = "investors"
            controls = ["mean_degree", "network_number", "first_cases"]
            cases.set = { mean_degree = 6, network_number = 3, first_cases = [1, 2] }""",
            id="values that are not set, and have no slider",
        ),
        pytest.param(
            """model = "contagion"
            settings = { network = "club" }
            controls = ["weighted", "rule", "network"]
            cases.other = { rule = "S -> I by I: 0.3" }
            cases.karate = { network = "karate", weighted = true }""",
            id="a switch, a rule and real networks",
        ),
    ],
)
def test_so_can_the_cases_of_a_teachers_lesson(keys, tmp_path, monkeypatch):
    lesson = own_lesson(keys, tmp_path, monkeypatch)
    scene, (step,) = scene_of(lesson), lesson.steps
    assert check_that_cases_can_be_reached(scene, step) == list(step.cases)
    assert [control.name for control in scene.controls] == step.controls and len(scene.variants) <= MAX_GRID


def test_a_step_with_no_controls_has_one_picture():
    lesson = LESSONS["investors"]
    scene = scene_of(replace(lesson, steps=[replace(lesson.steps[0], controls=[], sliders={})]))
    assert not scene.controls and len(scene.specs()) == 1
