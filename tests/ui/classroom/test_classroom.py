"""A class that votes: its tallies and bounds, what its route tells, and who may do what on its pages."""

import io
import json
import time

import pandas as pd
import pytest

from epiexp.core.errors import InputError
from epiexp.core.tables import to_csv
from epiexp.lessons import links
from epiexp.ui.classroom import classes, keys
from epiexp.ui.classroom.classes import MAX_CLASSES, MAX_HOURS, MAX_VOTERS, SECONDS_PRESENT, find_class, start_class
from epiexp.ui.classroom.polls import Question, Wording
from tests.helpers.classes import ANN, BO, CY, QUESTION, WORDING, ballot, labels, post
from tests.helpers.pages import click, text, url, visit
from tests.helpers.tab import Tab

OWN_LESSON = """
title = "Mine"
aim = "To vote."
[[steps]]
title = "Faster"
model = "contagion"
settings = { population = 50, steps = 20 }
controls = ["beta"]
predict = "What happens?"
choices = ["It rises", "It falls"]
answer = "It rises"
task = "Try."
explain = "So it is."
"""


def teach(lesson="waning"):
    teacher = Tab(f"/lessons?lesson={lesson}")
    for label in ("Teach this lesson", "Go to the lesson"):
        teacher.press(teacher.find(label))
    return teacher, find_class(url(teacher.app)["class"])


def test_a_voter_has_one_vote_which_can_change_until_the_split_is_shown(classroom):
    for voter, choice in [(ANN, 0), (BO, 0), (ANN, 2), (CY, 3)]:
        post(classroom.code, voter=voter, choice=choice)
    seen = post(classroom.code.lower(), voter=ANN)
    assert (seen["voters"], seen["votes"], seen["own"], seen["split"]) == (3, 2, 2, None)
    assert post(classroom.code)["split"] is None and classroom.key not in json.dumps(seen)
    classroom.polls[QUESTION].closed = True
    assert post(classroom.code, voter=ANN, choice=1)["split"] == [1, 0, 1]
    classroom.reset(QUESTION)
    assert post(classroom.code, voter=BO, choice=1, round=0)["votes"] == 0, "it was tapped before the reset"
    assert post(classroom.code, voter=BO, choice=1, round=1) == seen | {"votes": 1, "own": 1, "round": 1}


@pytest.mark.parametrize(
    "query", [{"voter": "Ann"}, {"voter": ANN, "choice": -1}, {"step": "²"}, {"step": "9" * 5000}, {"round": "x"}]
)
def test_a_malformed_request_is_refused(classroom, query):
    assert post(classroom.code, **query) == 400 and not classroom.voters


def test_a_vote_on_a_question_that_no_page_has_asked_takes_no_memory(classroom):
    assert post(classroom.code, voter=ANN, choice=0, lesson="other")["votes"] == 0
    assert list(classroom.polls) == [QUESTION]


@pytest.mark.parametrize(
    ("choices", "split", "has_moved"),
    [
        (["It rises.", "It falls", "Neither"], [1, 2, 3], False),
        (["Higher", "Lower", "Neither"], [1, 2, 3], False),
        (["Neither", "It falls a lot", "it rises!"], [3, 2, 1], True),
        (["It rises", "It swings", "It falls", "Neither"], [1, 0, 2, 3], True),
        (["It rises", "It falls", "Neither", "Both"], [1, 2, 3, 0], False),
        (["It falls.", "Neither"], [2, 3], True),
        (["It falls", "Neither", "Both"], [2, 3, 0], True),
    ],
)
def test_votes_follow_their_choice_through_an_edit(choices, split, has_moved):
    classroom = start_class(QUESTION)
    classroom.ask(QUESTION, Wording("Which way?", ["It rises", "It falls", "Neither"], "It rises"))
    for voter, choice in enumerate([0, 1, 1, 2, 2, 2]):
        classroom.vote(QUESTION, str(voter), choice)
    classroom.reword("waning", {1: Wording("Which way?", choices, "Neither")})
    assert (classroom.polls[QUESTION].split(), classroom.polls[QUESTION].round) == (split, has_moved)
    assert classroom.tallies().query("is_answer")["choice"].tolist() == ["Neither"]


def test_votes_follow_a_step_that_moves_and_never_pass_to_another_question(classroom):
    classroom.vote(QUESTION, ANN, 2)
    other = Wording("How soon is the peak?", ["Soon", "Late", "Never"], "Soon")
    classroom.reword("waning", {1: other, 2: WORDING._replace(text="Which way, then?")})
    assert classroom.tallies().query("votes > 0").to_numpy().tolist() == [
        ["waning", 2, "Which way, then?", "Neither", False, 1]
    ]
    classroom.reword("waning", {2: other})
    assert classroom.tallies().empty


def test_the_teachers_edit_reaches_the_tallies_and_a_students_does_not():
    teacher, classroom = teach(f"own-mine&text={links.pack(OWN_LESSON)}")
    classroom.vote(Question("own-mine", 1), ANN, 1)
    edited = OWN_LESSON.replace('falls"', 'falls."').replace('answer = "It rises"', 'answer = "It falls."')
    for title in ("Mine", "Yours"):
        packed = links.pack(edited.replace("Mine", title))
        Tab(f"/lessons?lesson=own-{title.lower()}&text={packed}&class={classroom.code}")
    assert [poll.answer for poll in classroom.polls.values()] == ["It rises"]
    teacher.follow(f"/lessons?lesson=own-mine&text={links.pack(edited)}")
    assert classroom.tallies().iloc[1].tolist()[3:] == ["It falls.", True, 1]


def test_the_editors_preview_neither_moves_the_class_nor_shows_its_votes():
    own = f"own-mine&text={links.pack(OWN_LESSON)}"
    teacher, classroom = teach(own)
    teacher.follow(f"/lessons?lesson={own}&reached=answer&write=true")
    assert classroom.teacher_screen == 0 and classroom.polls[Question("own-mine", 1)].is_open
    teacher.press(teacher.find(f"Back to class {classroom.code}"))
    assert "Show the votes" in labels(teacher.app)


def test_a_step_with_no_choices_has_no_vote_and_holds_nobody_back():
    written = OWN_LESSON.replace('choices = ["It rises", "It falls"]', 'ask = "text"')
    teacher, classroom = teach(f"own-mine&text={links.pack(written)}")
    student = click(visit("lessons", **{"class": classroom.code}), "Try it")
    assert "Try it" in labels(teacher.app) and url(student)["reached"] == "try" and not classroom.polls
    assert not ballot(student)["report"]["is_open"] and not ballot(teacher.app)["counts_arrivals"]


def test_the_tallies_count_each_choice_and_stay_text_in_a_spreadsheet(classroom):
    classroom.ask(Question("waning", 2), WORDING._replace(text="Nobody votes on this"))
    for voter, choice in [(ANN, 0), (BO, 1), (CY, 1)]:
        classroom.vote(QUESTION, voter, choice)
    assert pd.read_csv(io.BytesIO(to_csv(classroom.tallies()))).to_numpy().tolist() == [
        ["waning", 1, "Which way?", "Up", True, 1],
        ["waning", 1, "Which way?", "'=Down", False, 2],
        ["waning", 1, "Which way?", "Neither", False, 0],
    ]


def test_a_full_class_takes_no_more_voters_until_one_has_left(classroom):
    assert all(classroom.admit(f"{number:016x}") for number in range(MAX_VOTERS))
    late, early = (post(classroom.code, voter=voter, choice=0) for voter in (ANN, "0" * 16))
    assert (late["is_full"], late["votes"], late["voters"]) == (True, 0, MAX_VOTERS)
    assert (early["is_full"], early["votes"]) == (False, 1)
    classroom.dismiss("0" * 16)
    assert post(classroom.code, voter=ANN, choice=1)["own"] == 1 and len(classroom.voters) == MAX_VOTERS


def test_those_who_have_left_no_longer_count(monkeypatch):
    monkeypatch.setattr(classes, "monotonic", lambda: 0)
    _, classroom = teach()
    student = visit("lessons", **{"class": classroom.code})
    voter = ballot(student)["voter"]
    for each in (ANN, BO):
        post(classroom.code, voter=each)
    assert [post(classroom.code, voter=each, choice=0)["voters"] for each in (voter, CY)] == [3, 4]
    click(student, "Leave the class")
    seen = post(classroom.code, voter=voter)  # Their ballot asks once more.
    assert (seen["votes"], seen["voters"], post(classroom.code, voter=ANN, gone=1)["voters"]) == (1, 3, 2)
    monkeypatch.setattr(classes, "monotonic", lambda: SECONDS_PRESENT + 1)
    assert [post(classroom.code)[count] for count in ("votes", "voters", "present")] == [1, 1, 0]
    assert post(classroom.code, voter=BO)["present"] == 1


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
    monkeypatch.setattr(keys, "time", lambda: time.time() + 3600 * MAX_HOURS + 60)
    assert post(started[0].code) == 410 and start_class(QUESTION)


def test_only_the_teachers_key_shows_or_resets_the_votes_and_it_leaves_the_address():
    teacher = click(visit("lessons", lesson="waning", reached="answer"), "Teach this lesson")
    classroom = find_class(url(teacher)["class"])
    assert teacher.text[0].value == f"/lessons?class={classroom.code}" and f"{MAX_HOURS} hours" in text(teacher)
    assert url(teacher) == {"lesson": "waning", "class": classroom.code}
    assert teacher.code[0].value == f"/lessons?class={classroom.code}&teacher={classroom.key}"

    student = visit("lessons", **{"class": classroom.code})
    classroom.vote(QUESTION, ballot(student)["voter"], 0)
    mistaken = visit("lessons", **url(teacher) | {"teacher": "é" * 32, "reached": "answer"})
    assert "as a student" in mistaken.error[0].value and "teacher" not in url(mistaken)
    for app in (student, mistaken):
        assert labels(click(app, "Try it")) == {"Try it", "Leave the class"}, "the ballot hides the first"
        assert ballot(app)["answer"] is None and "The answer" not in text(app)
    assert classroom.polls[QUESTION].is_open

    elsewhere = click(visit("lessons", **url(teacher), teacher=classroom.key), "Show the votes")
    assert ballot(elsewhere)["report"]["split"] == [1, 0, 0] and url(elsewhere) == url(teacher)
    click(click(student, "Try it"), "Show the answer")
    assert "did not hold" in text(student) and ballot(student)["report"]["split"] == [1, 0, 0]
    assert "Vote again" not in labels(student)
    assert post(classroom.code, voter=ballot(student)["voter"], choice=1)["own"] == 0, "no hindsight"
    assert ballot(click(elsewhere, "Vote again"))["report"]["votes"] == 0 and "The answer" not in text(student.run())


def test_a_click_that_a_slow_page_sends_twice_goes_one_screen():
    teacher, classroom = teach()
    for label, screen in [("Show the votes", 0), ("Try it", 1), ("Show the answer", 2), ("Back", 1)]:
        # Streamlit calls the same callback again if the second click comes before the page is redrawn.
        state = teacher.app.session_state._state._state  # noqa: SLF001
        metadata = state._new_widget_state.widget_metadata[teacher.find(label).id]  # noqa: SLF001
        once = metadata.callback
        object.__setattr__(metadata, "callback", lambda once=once: (once(), once()))
        teacher.press(teacher.find(label))
        assert (classroom.teacher_at, classroom.teacher_screen) == (QUESTION, screen)


def test_a_skipped_step_is_in_the_recap_and_takes_votes_again_only_if_the_teacher_returns():
    teacher, classroom = teach()
    post(classroom.code, voter=ANN, choice=0)
    teacher.press(teacher.find("Skip"))
    assert [post(classroom.code, voter=ANN, choice=1)[part] for part in ("own", "split")] == [0, None]
    teacher.press(teacher.find("Back"))
    assert post(classroom.code, voter=ANN, choice=1)["own"] == 1 and "Show the votes" in labels(teacher.app)
    assert "Catching it again" not in text(
        visit("lessons", lesson="waning", reached="recap", **{"class": classroom.code})
    )
    teacher.follow("/lessons?lesson=waning&reached=recap")
    recap = text(visit("lessons", **{"class": classroom.code}))
    assert "Catching it again" in recap and "No immunity at all" in recap


def test_a_teachers_idle_tab_neither_moves_the_class_nor_ends_its_vote():
    teacher, classroom = teach()
    idle = visit("lessons", lesson="waning", reached="try", teacher=classroom.key, **{"class": classroom.code})
    teacher.follow(teacher.address)
    teacher.press(teacher.find("Vote again"))
    idle.run()
    assert classroom.teacher_screen == 0 and classroom.polls[QUESTION].is_open


def test_members_stay_in_their_class_on_every_detour_until_it_ends():
    teacher, classroom = teach()
    student, here = Tab(f"/lessons?class={classroom.code}"), {"lesson": "waning", "class": classroom.code}
    for tab in (student, teacher):
        tab.follow("/market?runs=2&traders=30&steps=60")
        tab.follow("/lessons")
        assert url(tab.app) == here
        tab.follow("/lessons?lesson=waning")
        assert url(tab.app) == here
        tab.follow("/lessons")
    assert url(student.app) == here and "Leave it to choose" in student.app.toast[0].value
    assert f"teaching class {classroom.code}" in text(teacher.app)
    teacher.press(teacher.find("Start lesson 9"))
    assert classroom.teacher_at == ("behaviour", 1)
    for label in ("All lessons", f"Back to class {classroom.code}", "Your class", "End it now"):
        teacher.press(teacher.find(label))
    assert url(teacher.app) == {"lesson": "behaviour"}
    student.follow(student.address)
    assert "has ended" in student.app.toast[0].value and url(student.app) == {"lesson": "waning"}
