"""A class that votes: its tallies and bounds, what its route tells, and who may do what on its pages."""

import io
import json
from urllib.parse import urlencode

import pandas as pd
import pytest
from starlette.requests import Request

from epiexp.core.errors import InputError
from epiexp.core.tables import to_csv
from epiexp.ui.classroom import classes, votes_route
from epiexp.ui.classroom.classes import MAX_CLASSES, MAX_HOURS, MAX_VOTERS, Question, find_class, start_class
from tests.helpers.coroutines import run_to_end
from tests.helpers.pages import click, text, url, visit

QUESTION, CHOICES = Question("waning", 1), ["Up", "=Down", "Neither"]
ANN, BO, CY = (letter * 16 for letter in "abc")


@pytest.fixture(autouse=True)
def no_classes(monkeypatch):
    monkeypatch.setattr(classes, "_classes", {})


@pytest.fixture
def classroom():
    started = start_class(QUESTION)
    started.ask(QUESTION, "Which way?", CHOICES, "Up")
    return started


def post(code, **query):
    query = urlencode(QUESTION._asdict() | query).encode()
    request = Request({"type": "http", "query_string": query, "path_params": {"code": code}})
    response = run_to_end(votes_route._answer(request))  # noqa: SLF001
    return json.loads(response.body) if response.body else response.status_code


def labels(app):
    return {button.label for button in app.button} - {"Share"}


def ballot(app):
    (sent,) = (each.proto.json for each in app.get("bidi_component") if each.proto.component_name == "epiexp_ballot")
    return json.loads(sent)


def test_a_voter_has_one_vote_which_can_change_until_the_split_is_shown(classroom):
    for voter, choice in [(ANN, 0), (BO, 0), (ANN, 2), (CY, 3)]:
        post(classroom.code, voter=voter, choice=choice)
    seen = post(classroom.code.lower(), voter=ANN)
    assert (seen["voters"], seen["votes"], seen["own"], seen["split"]) == (3, 2, 2, None)
    assert post(classroom.code)["split"] is None and classroom.key not in json.dumps(seen)
    classroom.polls[QUESTION].closed = True
    assert post(classroom.code, voter=ANN, choice=1)["split"] == [1, 0, 1]
    classroom.reset(QUESTION)
    assert post(classroom.code, voter=BO, choice=1) == seen | {"votes": 1, "own": 1}


@pytest.mark.parametrize("query", [{"voter": "Ann"}, {"voter": ANN, "choice": -1}, {"step": "²"}, {"step": "9" * 5000}])
def test_a_malformed_request_is_refused(classroom, query):
    assert post(classroom.code, **query) == 400 and not classroom.voters


def test_a_vote_on_a_question_that_no_page_has_asked_takes_no_memory(classroom):
    assert post(classroom.code, voter=ANN, choice=0, lesson="other")["votes"] == 0
    assert list(classroom.polls) == [QUESTION]


def test_a_question_whose_choices_were_edited_starts_afresh(classroom):
    classroom.vote(QUESTION, ANN, 2)
    assert classroom.ask(QUESTION, "Which way, then?", CHOICES, "Up").split() == [0, 0, 1]
    assert classroom.ask(QUESTION, "Which way?", CHOICES[:2], "Up").split() == [0, 0]


def test_the_tallies_count_each_choice_and_stay_text_in_a_spreadsheet(classroom):
    classroom.ask(Question("waning", 2), "Nobody votes on this", CHOICES, "Up")
    for voter, choice in [(ANN, 0), (BO, 1), (CY, 1)]:
        classroom.vote(QUESTION, voter, choice)
    assert pd.read_csv(io.BytesIO(to_csv(classroom.tallies()))).to_numpy().tolist() == [
        ["waning", 1, "Which way?", "Up", True, 1],
        ["waning", 1, "Which way?", "'=Down", False, 2],
        ["waning", 1, "Which way?", "Neither", False, 0],
    ]


def test_a_full_class_takes_no_more_voters_and_keeps_its_own(classroom):
    assert all(classroom.admit(f"{number:016x}") for number in range(MAX_VOTERS))
    late, early = (post(classroom.code, voter=voter, choice=0) for voter in (ANN, "0" * 16))
    assert (late["is_full"], late["votes"], late["voters"]) == (True, 0, MAX_VOTERS)
    assert (early["is_full"], early["votes"]) == (False, 1)


def test_a_full_server_drops_only_a_class_that_nobody_joined_and_classes_expire(monkeypatch):
    started = [start_class(QUESTION) for _ in range(MAX_CLASSES)]
    unused = started.pop(7)
    for each in started:
        each.admit(ANN)
    start_class(QUESTION).admit(ANN)
    assert not find_class(unused.code) and all(find_class(each.code) for each in started)
    with pytest.raises(InputError, match=f"holds {MAX_CLASSES} classes"):
        start_class(QUESTION)
    assert "classes already" in click(visit("lessons", lesson="waning"), "Teach this lesson").error[0].value
    monkeypatch.setattr(classes, "monotonic", lambda: started[-1].started + 3600 * MAX_HOURS + 60)
    assert post(started[0].code) == 410 and start_class(QUESTION)


def test_only_the_teachers_address_shows_or_resets_the_votes():
    teacher = click(visit("lessons", lesson="waning", reached="answer"), "Teach this lesson")
    classroom = find_class(url(teacher)["class"])
    assert teacher.text[0].value == f"/lessons?class={classroom.code}" and f"{MAX_HOURS} hours" in text(teacher)

    student = visit("lessons", **{"class": classroom.code})
    classroom.vote(QUESTION, ballot(student)["voter"], 0)
    mistaken = visit("lessons", **url(teacher) | {"teacher": "é" * 32, "reached": "answer"})
    assert "as a student" in mistaken.error[0].value and "teacher" not in url(mistaken)
    for app in (student, mistaken):
        assert labels(app) == {"Leave the class"} and ballot(app)["answer"] is None and "The answer" not in text(app)
    assert not classroom.polls[QUESTION].closed

    assert classroom.key not in click(visit("lessons", **url(teacher)), "Share").code[0].value
    reloaded = click(visit("lessons", **url(teacher)), "Show the votes")
    assert ballot(reloaded)["report"]["split"] == [1, 0, 0]
    click(click(student.run(), "Try it"), "Show the answer")
    assert "did not hold" in text(student) and ballot(student)["report"]["split"] == [1, 0, 0]
    assert "Vote again" not in labels(student)
    assert ballot(click(reloaded, "Vote again"))["report"]["votes"] == 0 and "The answer" not in text(student.run())


def test_a_class_outlasts_its_lesson_and_a_detour_and_ends_when_its_teacher_says(classroom):
    teacher = visit("lessons", lesson="waning", reached="recap", teacher=classroom.key, **{"class": classroom.code})
    student = visit("lessons", **{"class": classroom.code})
    assert url(student)["reached"] == "recap" and "It stays" not in text(student), "no vote was shown"
    click(teacher, "Next lesson")
    teacher.query_params.clear()
    assert "class" not in url(teacher.run())
    assert url(click(teacher, f"Back to class {classroom.code}")) == {
        "lesson": "behaviour", "class": classroom.code, "teacher": classroom.key,
    }  # fmt: skip
    assert url(click(click(teacher, "Your class"), "End it now")) == {"lesson": "behaviour"}
    assert "no class with this code" in student.run().error[0].value and url(student)["lesson"] == "waning"
