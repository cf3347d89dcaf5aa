"""Writing a lesson in the browser: from a model's page to a step, and from the draft to a link and a class."""

import re
import tomllib
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from epiexp import simulate
from epiexp.lessons import Lesson, load_lessons
from epiexp.lessons.draft import Draft
from epiexp.lessons.placeholders import placeholders
from epiexp.lessons.screen import ANSWER, TRY, LessonScreen
from epiexp.ui.controls.browser_storage import KeptText
from epiexp.ui.controls.uploads import Upload
from epiexp.ui.pages.lessons.own import checked_lesson
from tests.helpers.lessons import OWN, draft_of, link_to, with_draft
from tests.helpers.pages import click, picture, sentence_of, sound, text, traces, url, visit
from tests.helpers.walk_inputs import FILES, NETWORKS

SMALL = {
    "investors": {"runs": 3, "population": 200, "mean_degree": 4, "steps": 40},
    "contagion": {"runs": 3, "population": 100, "steps": 40},
    "school": {"runs": 3, "classes_per_grade": 1, "steps": 21},
    "market": {"runs": 2, "traders": 30, "steps": 60},
}


def pinned_page(model, before, after, state=()):
    """Open a page on some settings, press Pin, and change others."""
    app = click(visit(model, with_draft() | dict(state), **SMALL[model] | before), "Pin")
    query = {name: value for name, value in (url(app) | after).items() if value is not None}
    return visit(model, with_draft() | dict(state), **query)


def added(page):
    """Press Add to a lesson, and return the editor that it leads to."""
    return visit("lessons", with_draft(draft_of(click(page, "Add to a lesson"))), write="true")


def field(app, label):
    return next(each for each in [*app.text_area, *app.text_input] if each.label == label)


def type_into(app, label, words):
    return sound(field(app, label).set_value(words).run())


def open_part(app, part):
    return sound(app.segmented_control[0].set_value(part).run())


def bold_lines(app):
    bold = [each["y"] for each in traces(app) if each.get("meta") == "main" and each.get("legendgroup") != "Pinned"]
    return [np.array(each) for each in bold]


@pytest.mark.parametrize(
    ("model", "before", "after", "controls"),
    [
        ("investors", {"seed": 5, "shown_run": 2}, {"beta": 0.3, "gamma": 0.05}, ["beta", "gamma"]),
        ("contagion", {"rule": "hospital", "outcome": "Hospital"}, {"admitted": 0.5}, ["admitted"]),
        ("school", {}, {"cross_immunity": 1}, ["cross_immunity"]),
        ("market", {"shown_stock": 2}, {"cash": 3}, ["cash"]),
        ("contagion", {"rule": "S -> I by I: beta"}, {"rule": "S -> I by I: beta; I -> S: 0.2"}, ["rule"]),
        ("investors", {}, {"mean_degree": None, "connection_probability": 0.05},
         ["connection_probability", "mean_degree"]),
        ("investors", {"view": "kinds"}, {"mean_degree": 7}, ["mean_degree"]),
        ("investors", {"view": "network"}, {"immunized_people": "1,2"}, ["immunized_people"]),
        ("investors", {"network": "karate"}, {"network": "lattice"}, ["network", "population"]),
        ("contagion", {}, {"network": "karate"}, ["network"]),
        ("contagion", {}, {"connection_probability": 0.1}, ["connection_probability"]),
        ("contagion", {"outcome": "r-over-time"}, {"lockdown": 0.5}, ["lockdown"]),
        ("contagion", {"preset": "ages", "view": "groups", "immunized": 0.2}, {"immunized_groups": "old"},
         ["immunized_groups"]),
        ("school", {"view": "grades"}, {"immunized": 0.3}, ["immunized"]),
        ("school", {"view": "plan"}, {"seating": "moore"}, ["seating"]),
        ("market", {"view": "kinds"}, {"mutation": 0}, ["mutation"]),
    ],
)  # fmt: skip
def test_the_answer_of_an_added_step_is_the_picture_that_the_teacher_saw(model, before, after, controls):
    page = pinned_page(model, before, after)
    seen, lines = picture(page), picture(page)["shown"] != "network" and bold_lines(page)
    draft = Draft(draft_of(added(page)))
    draft.fill_gaps()
    answer = visit("lessons", **link_to(draft.text), reached=ANSWER)
    assert not answer.error and not answer.warning and sorted(draft.steps[1]["controls"]) == controls
    assert sentence_of(answer) == seen["words"]["sentence"] and picture(answer)["shown"] == seen["shown"]
    assert [each["network"] for each in picture(answer)["pairs"]] == [each["network"] for each in seen["pairs"]]
    assert not lines or (all(map(np.array_equal, lines, bold_lines(answer))) and len(lines) == len(bold_lines(answer)))
    assert not visit("lessons", **link_to(draft.text), reached=TRY).error and not click(answer, "Recap").error


def test_the_button_is_there_only_for_a_change_since_the_pin_that_a_step_can_show():
    def is_offered(app):
        return any(each.label == "Add to a lesson" and not each.disabled for each in app.button)

    assert not is_offered(pinned_page("school", {}, {}))
    assert not is_offered(pinned_page("school", {"view": "classroom"}, {"seating": "moore"}))


def test_a_step_keeps_the_lines_and_the_day_on_screen():
    on_screen = {"shown_step": 7, "added_lines": "Recovered (R)", "hidden_lines": "Infectious (I)"}
    (step,) = tomllib.loads(draft_of(added(pinned_page("contagion", {}, {"beta": 0.3} | on_screen))))["steps"]
    assert step["pauses_at"] == 7 and "Recovered (R)" in step["lines"] and "Infectious (I)" not in step["lines"]


def test_a_lesson_is_written_in_the_form_and_its_link_opens_it_with_the_pictures_own_numbers():
    app = added(pinned_page("contagion", {}, {"immunized": 0.3}))
    assert "needs its question, and two or more choices" in text(app)
    type_into(app, "The question", "What now?")
    type_into(app, "The choices, one on each line", "R₀ stays\n\n Lower \n")
    type_into(sound(app.radio[0].set_value("Lower").run()), "The choices, one on each line", "R₀ stays\nLower.")
    type_into(app, "The explanation", "It peaks at {after.shown_peak:.0%}")
    link = dict(parse_qsl(urlsplit(open_part(app, "Hand it out").code[0].value).query))
    student = visit("lessons", **link, reached=ANSWER)
    quoted = re.search(r"\*\*The answer: Lower\.\*\* It peaks at (\d+%)", text(student))[1]
    assert f"when {quoted} of people" in sentence_of(student)


@pytest.mark.parametrize(
    ("model", "before", "after", "time"),
    [
        ("contagion", {"rule": "hospital", "outcome": "Hospital", "steps": 150}, {"admitted": 0.5}, "Day of the peak"),
        ("contagion", {"step_length": 0.25, "beta": 0.9}, {"immunized": 0.1}, "Day of the peak"),
        ("investors", {"outcome": "new-cases"}, {"beta": 0.4}, "Week in the sentence"),
        ("market", {"shown_stock": 2}, {"cash": 3}, None),
    ],
)
def test_the_list_of_numbers_begins_with_the_pictures_own_and_students_get_the_same(model, before, after, time):
    page = pinned_page(model, before, after)
    shown, told = picture(page)["words"]["readings"], sentence_of(page)
    app = added(page)
    offered = dict(each.split(", after: ") for each in app.selectbox[0].options if ", after: " in each)
    assert list(offered.items())[: len(shown)] == [(each["label"], each["text"].split(" so")[0]) for each in shown]
    assert not time or (f"{time.split()[0].lower()} {offered[time]}" in told and "Step of the peak" not in offered)

    step = Draft(draft_of(app)).without_words(1)
    listed = placeholders(step, {case: simulate(each, step.run_count) for case, each in step.scenarios().items()})
    quoted = list(listed.items())[:10]
    lesson = Draft(draft_of(type_into(app, "The explanation", "; ".join(dict(quoted)))))
    lesson.fill_gaps()
    student = visit("lessons", **link_to(lesson.text), reached=ANSWER)
    assert "; ".join(label.rpartition(": ")[2] for _, label in quoted) in text(student) and not student.warning


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ('lines = ["Interested"]', "names the line 'Interested'"),
        ('found = "It is {start.r0:.1f}."', "outside its explanation"),
        ('sentence = "{yours.shown_peak:.0%}"\ncases.b = {}\nclaims = ["b.shown_peek > 0"]', "'shown_peak'?"),
    ],
)
def test_the_text_and_the_hand_out_warn_of_a_mistake_in_any_step(words, warning):
    app = visit("lessons", with_draft(OWN.partition("claims")[0] + words), write="true")
    for part in ("As text", "Hand it out"):
        assert warning in open_part(app, part).warning[0].value.replace("\\", "") and not app.success


def test_the_editor_counts_the_work_of_every_cases_numbers(monkeypatch):
    cases = "".join(f"cases.c{at} = {{ beta = 0.{at} }}\n" for at in range(2, 10))
    lesson = f'{OWN}outcome = "r-over-time"\n{cases}'
    step = Draft(lesson).without_words(1)
    allowed = max(step.cost_of_cases().seconds, LessonScreen(Lesson("", "", [step]), 1, ANSWER).spec().cost().seconds)
    monkeypatch.setattr("epiexp.ui.hosting.simulations.MAX_SECONDS", 1.01 * allowed)
    app = visit("lessons", with_draft(lesson), write="true")
    assert not app.selectbox and field(app, "The question").value == "Does it spread?"


def test_looking_through_our_lessons_loses_no_draft():
    app = visit("lessons", with_draft(OWN) | {"begin-from": True}, write="true")
    for name in list(load_lessons()[0])[3:]:
        app.session_state["begin-from"] = True
        sound(app.run().selectbox(key="copy-of").set_value(name).run())
    type_into(app, "The lesson's title", "Another")
    app.session_state["begin-from"] = True
    (earlier,) = app.run().selectbox(key="earlier").options
    assert earlier == "1. Mine, with 1 step"
    assert draft_of(app.selectbox(key="earlier").set_value(OWN).run()) == OWN


def test_a_task_names_the_people_and_the_rule_as_the_students_controls_do():
    changes = {"rule": "vaccine", "efficacy": 0.5, "immunized_people": "1,2"}
    step = Draft(draft_of(added(pinned_page("contagion", {}, changes)))).without_words(1)
    assert "**Rule** to “The lesson's rule”" in step.task and "to `1`, `2`" in step.task
    assert "The lesson's rule" in LessonScreen(Lesson("", "", [step]), 1).controls["rule"].options.values()


def test_a_copy_is_reordered_and_cut_and_the_cut_is_undone():
    original = load_lessons()[0]["threshold"]
    app = click(visit("lessons", with_draft(original.text), write="true", step=1), "Move earlier")
    titles = [step.title for step in original.numbered.values()]
    assert [step.title for step in checked_lesson(draft_of(app)).numbered.values()] == [*titles[1::-1], *titles[2:]]
    assert [step.title for step in checked_lesson(draft_of(click(app, "Delete"))).steps] == [titles[0], *titles[2:]]
    assert len(checked_lesson(draft_of(click(app, "Undo"))).numbered) == len(titles)


def test_a_look_at_another_kind_of_answer_loses_no_choices():
    app = visit("lessons", with_draft(OWN), write="true")
    type_into(sound(app.segmented_control[1].set_value("number").run()), "The right number", "{start.r0:.1f}")
    assert "The answer: 4.3." in text(app) and not checked_lesson(draft_of(app)).steps[0].choices
    sound(app.segmented_control[1].set_value("choice").run())
    assert checked_lesson(draft_of(app)).steps == checked_lesson(OWN).steps


def test_an_unfinished_step_is_seen_as_a_student_will_and_the_draft_stays_as_it_was():
    app = added(pinned_page("investors", {}, {"beta": 0.3}))
    draft = draft_of(app)
    assert "(Your question)" in text(click(app, "Try")) and "Set **Infection rate β** to 0.3." in text(app)
    assert "write" not in click(app, "Share").code[0].value
    assert draft_of(click(app, "Back to the editor")) == draft and url(app) == {"write": "true"}


def test_text_that_cannot_be_read_is_kept_and_a_new_step_waits_for_it():
    page = pinned_page("investors", {}, {"beta": 0.3})
    page.session_state["kept text draft"] = KeptText("title = ")
    click(page, "Add to a lesson")
    app = visit("lessons", with_draft("title = ") | {"new step": page.session_state["new step"]}, write="true")
    assert "cannot be read" in app.error[0].value and field(app, "The lesson as text").value == "title = "
    assert len(Draft(draft_of(type_into(app, "The lesson as text", OWN))).steps) == 2


def test_a_teachers_network_travels_once_with_the_steps_that_use_it_and_goes_with_the_last():
    files = {
        "upload.network": Upload("friends.csv", NETWORKS["friends.csv"].encode()),
        "upload.people": Upload("classes.csv", FILES["Table of people (optional)"]["classes.csv"].encode()),
    }
    before = {"network": "file", "group_by": "class", "weighted": "true", "first_cases": "Ann"}
    page = pinned_page("contagion", before, {"immunized_people": "Bob"}, files)
    seen, first = picture(page), draft_of(added(page))
    again = pinned_page("contagion", before, {"beta": 0.9}, files | with_draft(first))
    draft = Draft(draft_of(added(again)))
    draft.fill_gaps()
    assert list(draft.data["networks"]) == ["mine"] and len(draft.steps) == 2
    answer = visit("lessons", **link_to(draft.text), reached=ANSWER)
    assert picture(answer)["pairs"][0]["network"] == seen["pairs"][0]["network"]
    draft.delete(1)
    assert "Hal" in draft.text and not draft.delete(1) and "Hal" not in draft.text


def long_lesson():
    return f"{OWN}# {np.random.default_rng(1).bytes(6000).hex()}"


def test_a_lesson_too_long_for_a_link_is_offered_as_a_file_and_outlasts_a_reload():
    app = open_part(visit("lessons", with_draft(long_lesson()), write="true"), "Hand it out")
    assert "too long for a link" in text(app) and not app.code and app.get("download_button")
    assert "Does it spread?" in text(click(app, "Open the lesson")) and "text" not in url(app)
    kept = {"kept text opened-lesson": KeptText(long_lesson())}
    assert "Does it spread?" in text(visit("lessons", kept, **url(app)))
    elsewhere = visit("lessons", {"kept text opened-lesson": KeptText("")}, **url(app))
    assert "does not hold its lesson" in elsewhere.error[0].value


@pytest.mark.parametrize("lesson", [OWN, long_lesson()], ids=["short", "long"])
def test_a_class_joins_a_teachers_own_lesson_by_its_short_code_and_gets_a_correction(lesson):
    teacher = click(open_part(visit("lessons", with_draft(lesson), write="true"), "Hand it out"), "Open the lesson")
    student = visit("lessons", **{"class": url(click(teacher, "Teach this lesson"))["class"]})
    assert "Does it spread?" in text(student) and "A visitor wrote" in text(student)
    click(click(click(teacher, "Go to the lesson"), "All lessons"), "Write a lesson")
    click(type_into(open_part(teacher, "Steps"), "The question", "Will it spread?"), "Question")
    assert "Does it spread?" in text(student.run()), "a preview is not for the class"
    click(open_part(click(teacher, "Back to the editor"), "Hand it out"), f"Take it to class {url(student)['class']}")
    assert "Show the votes" in [each.label for each in teacher.button]
    assert "Will it spread?" in text(sound(student.run()))


def test_a_step_on_an_example_network_opens_on_the_full_page_with_its_seed():
    lesson = checked_lesson(OWN + 'settings = { network = "karate" }\nseed = 4\nruns = 2')
    assert LessonScreen(lesson, 1).full_page_query() == {"network": "karate", "runs": "2", "seed": "4"}
