"""Typed answers, fixed predictions and the file to hand in. `tests/browser/test_homework.py` types and saves."""

import json
import re
from html import escape

import pytest

from epiexp import simulate
from epiexp.lessons import load_lessons
from epiexp.lessons.links import pack
from epiexp.lessons.recap import findings
from epiexp.lessons.screen import ANSWER, LessonScreen
from epiexp.lessons.visitors import visitors_lesson
from epiexp.lessons.work import MAX_TYPED, Work, lesson_wording
from epiexp.models.school.plots import PUPILS, TEACHERS
from epiexp.pictures.making import Simulator
from epiexp.ui.classroom.classes import end_class, start_class
from epiexp.ui.classroom.polls import Question
from epiexp.ui.controls.browser_storage import KeptText
from epiexp.ui.hosting import simulations
from epiexp.ui.pages.lessons.student_work import COPY
from tests.helpers.homework import HOMEWORK, MARKUP
from tests.helpers.lessons import OWN
from tests.helpers.pages import click, sentence_of, text, url, visit

LESSON = visitors_lesson(HOMEWORK)
REACHED = 100 * round(simulate(LESSON.steps[0].scenarios()["faster"], 2).summary()["final_size"], 2)


@pytest.fixture(autouse=True)
def _installed(tmp_path, monkeypatch):
    (tmp_path / "homework.toml").write_text(HOMEWORK, "utf-8")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))


def reported(fields, **query):
    """Open a page whose browser has reported its work."""
    key = "epiexp work homework", lesson_wording(LESSON)["digest"]
    return visit("lessons", {COPY: (key, Work(fields))}, lesson="homework", **query)


def sent(app, name):
    found = [each.proto.json for each in app.get("bidi_component") if each.proto.component_name == f"epiexp_{name}"]
    return json.loads(found[0]) if found else None


def file_of(app):
    return sent(click(app, "Download the file to hand in"), "hand_in")


def links_in(file):
    return [link.replace("&amp;", "&") for link in re.findall('href="(/[^"]*)"', file["html"])]


def test_going_back_leaves_a_wrong_prediction_wrong_until_the_lesson_is_started_afresh():
    app = visit("lessons", lesson="homework", step=3)
    assert not app.radio[0].set_value("Later").run().radio[0].disabled
    assert click(click(app, "Try it"), "Back").radio[0].disabled
    app.query_params.update(guess="1", reached="answer")  # The browser's Back, or an edit, brings another address.
    assert "did not hold" in text(app.run()) and "✗ You predicted] Later" in text(click(app, "Recap"))
    assert url(click(app, "Delete them, and start again")) == {"lesson": "homework"}
    assert sent(app, "work")["known"] == {"begun": "1"}
    (radio,) = click(click(app, "Skip"), "Skip").radio
    assert radio.value is None and not radio.disabled


def test_the_recap_fixes_the_steps_that_were_skipped_too():
    app = click(visit("lessons", lesson="homework", step=3), "Skip")
    assert sent(app, "work")["marks"].keys() == {f"{kind} {step}" for kind in ("tried", "shown") for step in "123"}
    assert click(app, "Back").radio[0].disabled


def test_without_storage_an_address_still_fixes_the_earlier_steps():
    app = click(visit("lessons", lesson="investors", step=2, guesses="0,1"), "Back")
    assert app.radio[0].disabled and app.radio[0].index == 0


@pytest.mark.parametrize(
    ("fields", "verdict"),
    [
        ({"prediction 1": "5", "answer 1": f"{REACHED - 2:.1f} %".replace(".", ",")}, "held"),
        ({"prediction 1": f"{REACHED:.0f}", "answer 1": f"{REACHED - 2.1:.1f}"}, "did not hold"),
        ({"prediction 1": f"{REACHED:.0f}"}, "held"),
        ({"prediction 1": "5", "answer 1": "1 or 2"}, None),
    ],
)
def test_the_typed_answer_is_judged_and_starts_from_the_prediction(fields, verdict):
    found = re.search("Your number (held|did not hold)", text(reported(fields, reached="answer")))
    assert (found and found[1]) == verdict


def test_a_browsers_report_is_cut_to_the_lessons_own_fields():
    report = {"answer 1": "1" * 99, "answer 2": "x" * 9999, "prediction 2": "a\ud83d", "answer 3": "x", "tried 3": 2}
    expected = {"answer 1": "1" * MAX_TYPED["number"], "answer 2": "x" * MAX_TYPED["text"], "prediction 2": "a?"}
    assert Work.read(report | {"name": "Ann", "shown 4": "yes"}, LESSON).fields == expected
    assert Work.read(["no table"], LESSON).fields == {}
    assert not reported({"tried 3": "99", "begun": "x"}, step=3).radio[0].value


def test_the_file_is_made_on_the_click_with_the_answers_and_the_students_own_try():
    app = reported({"prediction 1": "5", "answer 2": MARKUP, "changes 2": "nonsense:1"}, changes="beta:0.7")
    tried = sentence_of(app)
    for _ in LESSON.steps:
        click(app, "Skip")
    assert [each.value for each in app.text] == ["5", MARKUP] and not sent(app, "hand_in")
    file = file_of(app)
    assert escape(MARKUP) in file["html"] and MARKUP not in file["html"] and f"{REACHED:.0f}%, give" in file["html"]
    assert re.findall("<b>(.*)</b>", file["html"]) == ["My own try.", *["The lesson&#39;s picture."] * 2]
    assert tried in file["html"] and len(file["charts"]) == 3
    assert links_in(file) == [
        "/lessons?lesson=homework&changes=beta:0.7",
        "/lessons?lesson=homework&step=2&reached=answer",
        "/lessons?lesson=homework&step=3&reached=answer",
    ]
    assert not app.get("download_button") and not sent(app.run(), "hand_in"), "the server holds no file"


@pytest.mark.parametrize("name", load_lessons()[0])
@pytest.mark.sampled(5)
def test_every_lessons_file_has_a_labelled_picture_of_each_step(name):
    steps = load_lessons()[0][name].numbered.values()
    charts = map(json.loads, file_of(visit("lessons", lesson=name, reached="recap"))["charts"])
    for step, chart in zip(steps, charts, strict=True):
        layout = chart["layout"]
        is_network = layout["xaxis"].get("visible") is False
        assert is_network == (step.view == "network")
        assert (layout["title"] if is_network else layout["yaxis"]["title"])["text"]


def test_in_a_class_the_file_has_the_vote_and_no_answer_of_an_open_one():
    classroom = start_class(Question("homework", 1))
    app = visit("lessons", **{"class": classroom.code})
    assert sent(app, "ballot") and sent(app, "work")["box"]["field"] == "prediction 1"
    click(app, "Try it")
    app = visit("lessons", lesson="homework", reached="recap", **{"class": classroom.code})
    poll = classroom.polls[Question("homework", 3)]
    poll.votes[app.session_state["voter"]] = 1
    file = file_of(app)
    assert "Later" in file["html"] and "Sooner" not in file["html"] and "✗" not in file["html"]
    assert len(file["charts"]) == 2 and "shown 3" not in sent(app, "work")["known"]
    poll.closed = True
    assert re.search(r"Vote</dt>\s*<dd>.*Later</span> ✗", (file := file_of(app))["html"])
    assert len(file["charts"]) == 3 and classroom.code not in file["html"]
    end_class(classroom)
    assert "✗ You predicted] Later" in text(app.run()) and not app.error


def test_a_visitors_lesson_goes_into_each_link_or_else_the_file_says_that_it_has_none(monkeypatch):
    file = file_of(visit("lessons", lesson="own-homework", text=pack(HOMEWORK), reached="recap"))
    assert [pack(HOMEWORK) in link for link in links_in(file)] == [True] * 3
    monkeypatch.setattr("epiexp.lessons.links.pack", lambda text: None)
    opened = {"kept text opened-lesson": KeptText(HOMEWORK)}
    file = file_of(visit("lessons", opened, lesson="own-homework", reached="recap"))
    assert not links_in(file) and file["html"].count("has no link") == 3


def test_the_pictures_together_are_held_to_a_pages_limits(monkeypatch):
    one = LessonScreen(LESSON, 1, ANSWER).spec().cost().seconds
    monkeypatch.setattr(simulations, "MAX_SECONDS", 2.2 * one)
    file = file_of(visit("lessons", lesson="homework", reached="recap"))
    assert len(file["charts"]) == 2 and "is left out" in file["html"] and len(links_in(file)) == 3


def test_the_recap_sketches_each_grades_bar_in_its_own_colour():
    words = OWN.replace("investors", "school").replace("beta", "immunized").partition("explain")[0]
    lesson = visitors_lesson(words + 'explain = ""\nruns = 1\nchart = { grades = true }')
    (finding,) = findings(lesson, Simulator())
    assert re.findall('stroke="(.*?)"', finding.sketch) == [PUPILS.color] * 9 + [TEACHERS.color]
