"""A class comes back from the copy in its teacher's browser, and from nothing else."""

import json
import time

import pytest

from epiexp.core.errors import InputError
from epiexp.ui.classroom import classes, keys
from epiexp.ui.classroom.classes import MAX_HOURS, MAX_VOTERS, end_class, find_class, restore_class, start_class
from epiexp.ui.classroom.copies import MAX_BYTES, read_copy, write_copy
from epiexp.ui.classroom.polls import Question
from tests.helpers.classes import ANN, BO, CY, QUESTION, WORDING, component, labels, post, restart
from tests.helpers.pages import text, url
from tests.helpers.tab import Tab

SECOND = Question("waning", 2)


def restore(classroom, copy, key=None):
    return restore_class(read_copy(classroom.code, key or classroom.key, copy))


def hand_in(tab, classroom, **kept):
    kept = {"code": classroom.code, "key": classroom.key, "copy": write_copy(classroom)} | kept
    tab.trigger(component(tab.app, "lesson"), "kept", kept)


def test_a_restored_class_has_its_votes_place_and_lessons_and_counts_nobody_twice(classroom):
    classroom.ask(SECOND, WORDING)
    for question, voter, choice in [(QUESTION, ANN, 2), (QUESTION, BO, 0), (SECOND, BO, 1)]:
        classroom.vote(question, voter, choice)
    classroom.polls[QUESTION].closed, classroom.teacher_at = True, SECOND
    classroom.hold_lesson("own-é", 'title = "é"')
    copy = post(classroom.code, classroom.key, instance=classroom.instance)["copy"]
    restart()
    assert post(classroom.code) == 404
    back = restore(classroom, copy)
    assert (back.code, back.polls, back.own_lessons) == (classroom.code, classroom.polls, classroom.own_lessons)
    assert back.teacher_at == SECOND and post(back.code, voter=ANN)["own"] == 2
    seen = post(back.code, voter=BO, step=2, choice=2)
    assert (seen["votes"], seen["voters"], seen["split"]) == (1, 2, None) and seen["instance"] != classroom.instance


def test_only_the_key_gets_the_copy_and_only_when_it_is_new(classroom):
    assert post(classroom.code, "0" * 40, instance=classroom.instance) == 403
    assert post(classroom.code, classroom.key, instance="from before a restart") == 409
    digest = post(classroom.code, classroom.key, instance=classroom.instance)["digest"]
    assert post(classroom.code, classroom.key, instance=classroom.instance, have=digest) == 204


def test_a_newer_copy_adds_to_an_older_one_and_undoes_nothing(classroom):
    classroom.vote(QUESTION, ANN, 0)
    older = write_copy(classroom)
    classroom.reset(QUESTION)
    for voter in (BO, CY):
        classroom.vote(QUESTION, voter, 1)
    restart()
    back = restore(classroom, older)
    assert restore(classroom, write_copy(classroom)) is back
    back.vote(QUESTION, CY, 2)
    for copy in (older, write_copy(classroom)):
        assert restore(classroom, copy).polls[QUESTION].votes == {BO: 1, CY: 2}


def test_another_key_can_neither_restore_a_class_nor_change_it(classroom):
    restart()
    assert not restore(classroom, write_copy(classroom), "0" * 40) and post(classroom.code) == 404
    back = restore(classroom, write_copy(classroom))
    classroom.vote(QUESTION, ANN, 0)
    assert not restore(classroom, write_copy(classroom), "0" * 40) and back.tallies().empty


def test_a_teacher_whose_code_was_taken_goes_on_under_another(classroom, monkeypatch):
    classroom.ask(earlier := Question("own-earlier", 1), WORDING)
    classroom.vote(earlier, ANN, 0)
    restart()
    with monkeypatch.context() as by_chance:
        by_chance.setattr(classes, "code_of", lambda _: classroom.code)
        other = start_class(SECOND)
    teacher = Tab(f"/lessons?lesson=waning&class={classroom.code}")
    hand_in(teacher, classroom)
    assert "scan the new code" in teacher.app.error[0].value and "Show the votes" in labels(teacher.app)
    moved = find_class(url(teacher.app)["class"])
    assert moved is not other and moved.polls[earlier].split() == [1, 0, 0]


def test_a_class_that_has_ended_or_expired_stays_so(classroom, monkeypatch):
    end_class(classroom)
    assert not restore(classroom, write_copy(classroom))
    assert post(classroom.code, classroom.key) == 410, "at which a browser deletes its copy"
    restart()
    monkeypatch.setattr(keys, "time", lambda: time.time() + 3600 * MAX_HOURS + 60)
    assert not restore(classroom, write_copy(classroom)) and post(classroom.code) == 410


POLL = ["waning", 1, "Which?", ["Up", "Down"], "Up", False, False, 0, [1]]


@pytest.mark.parametrize(
    "damage",
    [
        "null", "{", pytest.param("[" * 100_000, id="deep"), '{"at": ["waning", 1, 0]}',
        {"at": ["waning", 1, 4]}, {"at": ["waning", 1.5, 0]}, {"at": ["\ud800", 1, 0]},
        {"voters": ["Ann"]}, {"voters": [ANN] * (MAX_VOTERS + 1)}, {"voters": []},
        {"lessons": [["waning", ""]]}, {"lessons": [["own-a", "é" * 50_001]]}, {"lessons": [["own-a", ""]] * 4},
        {"polls": [[*POLL[:-1], [2]]]}, {"polls": [[*POLL[:4], "Neither", *POLL[5:]]]}, {"polls": [POLL] * 301},
        {"padding": " " * MAX_BYTES},
    ],
)  # fmt: skip
def test_a_damaged_copy_is_refused(damage):
    whole = {"instance": "", "at": ["waning", 1, 0], "lessons": [], "voters": [ANN], "polls": [POLL]}
    assert read_copy("", "", json.dumps(whole)).polls[QUESTION].split() == [0, 1]
    with pytest.raises(InputError, match="damaged"):
        read_copy("", "", damage if isinstance(damage, str) else json.dumps(whole | damage))


def test_pages_wait_for_their_class_and_its_teacher_returns_to_its_place(classroom):
    classroom.teacher_at = SECOND
    restart()
    student, teacher = (Tab(f"/lessons?lesson=waning&reached=answer&class={classroom.code}") for _ in range(2))
    assert labels(student.app) == {"Go on without the class"} and url(student.app)["class"] == classroom.code
    for junk in ([], {"code": 1}, {"code": classroom.code, "key": "é", "copy": "{}"}):
        student.trigger(component(student.app, "lesson"), "kept", junk)
    hand_in(teacher, classroom, copy="{}")
    assert "damaged" in teacher.app.error[0].value and not find_class(classroom.code)
    hand_in(teacher, classroom)
    assert url(teacher.app) == {"lesson": "waning", "step": "2", "class": classroom.code}
    assert "Show the votes" in labels(teacher.app) and not find_class(classroom.code).polls[QUESTION].closed
    student.trigger(component(student.app, "lesson"), "returned", True)
    assert "Leave the class" in labels(student.app)


@pytest.mark.parametrize(("kept", "button"), [({}, "Your class"), ({"key": "", "copy": ""}, "Leave the class")])
def test_a_new_session_offers_the_way_back_to_the_browsers_class(classroom, kept, button):
    tab = Tab("/lessons")
    hand_in(tab, classroom, **kept)
    assert f"Class {classroom.code} is still on" in text(tab.app)
    tab.press(tab.find(f"Back to class {classroom.code}"))
    assert button in labels(tab.app)
