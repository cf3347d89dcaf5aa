import pytest

from epiexp import School, simulate
from tests.helpers.pages import lines_in_sight, metrics, sentence_of, sound, text, url, visit

VIEWS = ["curves", "ages", "plan", "classroom", "classes", "grades", "immunity", "immunize", "rule"]


def test_opens_on_the_same_result_as_python():
    expected = simulate(School(seating="moore", start_days=(0, 9))).by_run()["infections_per_pupil"][2]
    assert (
        metrics(visit("school", seating="moore", start_days="0,9", shown_run=3))["Colds per pupil"] == f"{expected:.2f}"
    )


def test_it_opens_on_ages_and_a_link_without_a_view_on_the_two_colds_as_ever():
    app = visit("school")
    assert lines_in_sight(app) == ["Youngest (kindergarten)", "Oldest (grade 7)"] and url(app) == {}
    assert url(app.select_slider(key="school-p1").set_value(0.03).run()) == {"p1": "0.03", "view": "ages"}
    assert lines_in_sight(visit("school", p1=0.03)) == ["Cold 1", "Cold 2"]
    colds = visit("school").segmented_control(key="school-view").set_value("curves").run()
    assert url(colds) == {"view": "curves"} and "Cold 1" in lines_in_sight(visit("school", **url(colds)))


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "query",
    [
        {"runs": 2, "immunized": 0.2, "states": "true"},
        {"class_size": 1, "classes_per_grade": 1, "initial_cases": 100, "steps": 1, "runs": 1, "room": 5},
        {"initial_cases": 0, "steps": 7, "immunized_grades": "", "p1_by_virus": "0,1", "natural_immunity": 0.95},
    ],
)
def test_every_view_with_extreme_settings(view, query):
    app = visit("school", view=view, **query)
    assert sentence_of(app) and not app.error


def test_the_ranking_says_when_strategies_cannot_be_told_apart():
    assert "The strategies can't be told apart" in text(visit("school", view="immunize", immunized=1, steps=14))


def test_lists_in_expanders_are_written_to_the_url():
    app = visit("school", runs=1)
    for title in ("Each cold", "Natural immunity"):
        app.session_state[f"school-{title}"] = True
    app.run().toggle(key="school-own-rates").set_value(True)
    app.select_slider(key="school-immunity_by_grade-0").set_value(0.5)
    assert url(sound(app.run()))["p1_by_virus"] == "0.02,0.02" and url(app)["immunity_by_grade"].startswith("0.5,0.05,")


def test_a_url_cannot_ask_for_a_third_cold():
    assert len(visit("school", runs=1, start_days="0,0,0", viruses=3, cross_immunity="1,0;0,1").error) == 3
