"""Mistakes in a lesson's file, and lessons that visitors bring."""

import base64
import re
import tomllib
import zlib

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from epiexp import InputError, read_network, simulate
from epiexp.lessons import links, load_lessons, own_networks
from epiexp.lessons.answers import read_number
from epiexp.lessons.chart_names import unknown_names
from epiexp.lessons.screen import ANSWER, LessonScreen
from epiexp.lessons.visitors import disarmed, visitors_lesson
from epiexp.pictures.making import Simulator
from epiexp.ui.pages.lessons.own import checked_lesson
from tests.helpers.lessons import OWN, link_to
from tests.helpers.pages import click, text, url, visit

BUILT_IN = load_lessons()[0]
RELEASED_LINK = (
    "1eNo9jkEKwkAMRfdzijBrKepSUDduVRA3UroY24jBdqZMQlVEEI_kQTyEJzGj6PK_vP-JEZIaYQx2Th6tcdSksI5nIMmsyXMWbLkozF9cJq8JF"
    "dYpke-QJUS2pgxeYqhZcW63KM4Wpo1YUSnJnAVkHQVW5qqp-vtAJX71DbLtgV0E7TjPR4ypkqgRx4fPg6FDeD70KTy1tSOf4Op1vwExXFhclCz"
    "2R9lwd1WnVKP5bv9OMIGBzr8BZHJMRg"
)
NETWORK = """settings = { network = "club", first_cases = ["Ann"], steps = 20 }
[networks.club]
links = "Ann,Bo\\nBo,Cy"
"""


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ('"investors"', '"investor"', "step 1.*model must be one of"),
        ('answer = "Yes"', 'answer = "Maybe"', "answer must be one of the choices"),
        ('["beta"]', '["betta"]', "controls must be.*Did you mean 'beta'"),
        ("start.r0:.2f", "start.r1", "figure among final_size.*r1"),
        ("start.r0 > 1", "end.r0 > 1", "case among start"),
        ("claims =", "claim =", "a key must be one of title"),
        ("start.r0:.2f", "start.r0.real", "case.figure"),
        ("start.r0 > 1", "open('x')", "a claim must be"),
        ('aim = "Try it."', "", "lacks 'aim'"),
        ('task = "Move β."', "", "step 1.*lacks 'task'"),
        ('task = "Move β."', "task = 3", "task must be text"),
        ('["Yes", "No"]', '"Yes"', "choices must be a list"),
        ('task = "Move β."', 'task = "x"\nsettings = { beta = 7 }', "beta must be"),
        ('task = "Move β."', 'task = "x"\nsettings = { population = 5000000 }', "population must be"),
        ("[[steps]]", "[[steps]", "line 4"),
        ("[[steps]]", "[steps]", "two pairs of brackets"),
        ("[[steps]]", "[[warm_up]]", "one pair of brackets"),
        ('"Try it."', "“Try it.”", "line 3.*straight quotation marks"),
        ('task = "Move β."', 'task = "x"\ntask = "y"', "repeats a name"),
        ('task = "Move β."', 'task = "x"\ncases = { fast = 3 }', "cases must be a table such as"),
        ('task = "Move β."', 'task = "x"\nsettings = 3', "settings must be a table such as"),
        ('task = "Move β."', 'task = "x"\nsettings = { gama = 1 }', "Did you mean 'gamma'"),
        ('task = "Move β."', 'task = "x"\nask = "number"', "asks for a number has no choices"),
        ('choices = ["Yes", "No"]', 'ask = "number"', "answer must be one number"),
        ('choices = ["Yes", "No"]', "", "needs choices"),
        ("{start.r0:.2f}", "{start.r0", "curly bracket.*no partner"),
        ("start.r0:.2f", "start.r0:2 decimals", "format must be one such as"),
        ("start.r0:.2f", "start.r0:>999999999", "format must be"),
        ("start.r0:.2f", "start.r0:{start.__class__}", "format must be"),
        ("start.r0:.2f", "start.__init__.__globals__", "case.figure"),
        ("start.r0 > 1", "start.r0 >", "a claim must be"),
        pytest.param("start.r0 > 1", "1" + " + 1" * 3000 + " > 0", "up to 200 terms", id="long claim"),
        pytest.param("start.r0 > 1", "not " * 2000 + "1", "a claim must be", id="deep claim"),
        pytest.param("start.r0 > 1", "9" * 400 + " > 1", "a claim must be", id="large claim"),
        pytest.param('"Try it."', "[" * 3000 + "]" * 3000, "too many brackets", id="deep list"),
        pytest.param("aim =", "a." * 40_000 + "aim =", "too many parts", id="long key"),
        ('task = "Move β."', 'task = "x"\nshows = "end"', "shows.*one of start"),
        ('task = "Move β."', 'task = "x"\nview = "plan"', "view must be one of"),
        ('task = "Move β."', 'task = "x"\ndoses = 5', "needs immunized_people"),
        ('task = "Move β."', 'task = "x"\nsliders = { gamma = [0, 1] }', "sliders must be a control"),
        ('task = "Move β."', 'task = "x"\nsliders = { beta = [0.1, 7] }', "sliders.beta must be a number from"),
        ('task = "Move β."', 'task = "x"\nsliders = { beta = [0.101, 0.102] }', "holds two"),
        ('task = "Move β."', 'task = "x"\nsentence = "{start.r0}"', "case among yours"),
        ('task = "Move β."', 'task = "x"\nuntil = 209', "until must be.*208"),
        ('task = "Move β."', 'task = "x"\naxis_top = 0', "axis_top must be"),
    ],
)
def test_a_mistake_names_its_file_and_spares_the_other_lessons(right, wrong, cause, tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text(OWN.replace(right, wrong), "utf-8")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    lessons, mistakes = load_lessons()
    assert list(lessons) == list(BUILT_IN) and re.search(f"mine.toml.*{cause}", mistakes["mine"])


@pytest.mark.parametrize(
    ("file", "content", "warning"),
    [
        ("mine", OWN + 'lines = ["Interested"]', r"line 'Interested'.*Did you mean.*Interested \(I\)"),
        ("mine", OWN + 'numbers = ["peak"]', "number 'peak'.*Did you mean 'Peak'"),
        ("mine", OWN + 'revealed = ["Ever interested"]', "Did you mean 'Final size'"),
        ("mine", OWN + "[warmup]", "'warmup'.*left out.*Did you mean 'warm_up'"),
        ("mine", OWN.replace('"No"', '"yes"'), "step 1, has the choice 'Yes' twice"),
        ("1-school", OWN, "takes the place of lesson 4.*Two colds.*rename"),
    ],
    ids=range(6),
)
def test_a_mistake_with_which_a_file_used_to_open_is_named_and_it_still_opens(
    file, content, warning, tmp_path, monkeypatch
):
    (tmp_path / f"{file}.toml").write_text(content, "utf-8")
    monkeypatch.setenv("EPIEXP_LESSONS", str(tmp_path))
    app = visit("lessons", lesson=file.removeprefix("1-"))
    assert re.search(warning, re.sub("` ?| ?`", "", app.warning[0].value)) and "Does it spread?" in text(app)


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.sampled(4)
def test_our_lessons_name_only_lines_and_numbers_that_they_have(name):
    assert not [each for step in BUILT_IN[name].numbered.values() for each in unknown_names(step, Simulator())]


def test_a_copy_of_each_of_our_lessons_is_within_a_visitors_limits_and_fits_a_link():
    for lesson in BUILT_IN.values():
        copy = checked_lesson(links.unpack(links.pack(lesson.text)))
        assert copy.steps == lesson.steps and copy.by_visitor and not lesson.warnings


def test_a_released_link_opens_and_says_who_wrote_it():
    app = visit("lessons", lesson="own-mine", text=RELEASED_LINK, reached="answer")
    assert "R₀ is 4.33." in text(app) and "A visitor wrote this lesson" in text(app)
    assert "A visitor wrote" in text(click(app, "Recap")) and "A visitor" not in text(visit("lessons", lesson="school"))


def test_a_visitors_lesson_leaves_the_address_when_another_is_started():
    app = click(visit("lessons", **link_to(OWN)), "All lessons")
    assert url(click(app, "Start this lesson")) == link_to(OWN)
    assert url(click(click(app, "All lessons"), "Start lesson 2")) == {"lesson": "investors"}


def _packed(content):
    return "1" + base64.urlsafe_b64encode(zlib.compress(content, 9)).decode()


@pytest.mark.parametrize(
    ("packed", "cause"),
    [
        (RELEASED_LINK[:-3], "cut short or damaged"),
        (RELEASED_LINK[:40] + RELEASED_LINK[44:], "cut short or damaged"),
        ("1é", "cut short or damaged"),
        (_packed(b"\xff"), "cut short or damaged"),
        ("2" + RELEASED_LINK[1:], "later version"),
        (_packed(b"#" * 4_000_000), "up to 100 kB"),
        ("1" * 7000, "up to 6,000 characters"),
        (links.pack(OWN + OWN[OWN.index("[[") :] * 20), "up to 20 steps"),
        (links.pack(OWN.replace('"No"', ",".join(f'"{at}"' for at in range(10)))), "up to 10 choices"),
        (links.pack(OWN + 'settings = { first_cases = ["0-2999"] }'), "up to 2,000 people"),
        (links.pack(OWN + "runs = 200\nsettings = { population = 100000, steps = 1000, network_number = 1, "
                    "mean_degree = 40 }"), "more work than a shared page"),
    ],
    ids=range(11),
)  # fmt: skip
def test_a_link_that_is_damaged_or_asks_too_much_is_refused(packed, cause):
    app = visit("lessons", lesson="own-mine", text=packed)
    assert cause in app.error[0].value and app.title[0].value == "Lessons"


@given(
    st.lists(st.sampled_from([*"![]()<>`~\\:\n ", "a", "http://x.example", "![a](x)", "[a]: x", "```"]), max_size=14)
)
@settings(max_examples=300, derandomize=True)
def test_a_visitors_markdown_makes_no_image_tag_diagram_or_hidden_link(parts):
    written = "".join(parts)
    html = MarkdownIt("commonmark").render("!" + disarmed(written) + "\n\n" + disarmed(written))
    assert not re.search("<(?!/?(p|code|pre|blockquote|br|hr)\\b)|language-", html)
    assert disarmed(written).replace("\u2060", "") == written


def test_every_text_of_a_visitors_lesson_is_disarmed():
    image = "![](http://x.example/a.png)"
    step = dict.fromkeys(["title", "predict", "task", "explain", "sentence", "found", "unit", "answer"], image)
    step |= {"model": "investors", "controls": [], "choices": [image, "No"], "rivals": {"start": image}}
    lesson = visitors_lesson(tomli_w.dumps({"title": image, "aim": image, "steps": [step]}))
    assert repr(lesson).count("a.png") == 12 and "![" not in repr(lesson)


def test_a_choice_keeps_its_capital_and_gets_one_full_stop():
    lesson = visitors_lesson(OWN.replace('"Yes"', '"R₀ stays the same."'))
    screen = LessonScreen(lesson, 1, ANSWER)
    results = {name: simulate(each, 1) for name, each in screen.cases().items()}
    assert screen.explanation(results) == "**The answer: R₀ stays the same.** R₀ is 4.33."


@pytest.mark.parametrize(
    ("typed", "number"),
    [("0,5", 0.5), ("1,200", 1200), ("1 200.5", 1200.5), ("0,125", 0.125), ("31 %", 31), ("day 12", 12), ("−.5", -0.5),
     ("1e3", 1000), ("12.", 12), ("", None), ("many", None), ("10-20", None), ("1.2.3", None), ("1/2", None)],
)  # fmt: skip
def test_a_typed_number_is_read_or_refused(typed, number):
    if number is None:
        with pytest.raises(InputError, match="Type one number"):
            read_number(typed)
    else:
        assert read_number(typed) == number


def test_a_number_is_judged_against_the_answer_as_it_is_written():
    asked = 'ask = "number"\nanswer = "{start.r0:.1f}"\ntolerance = 0.1'
    screen = LessonScreen(visitors_lesson(OWN.replace('choices = ["Yes", "No"]\nanswer = "Yes"', asked)), 1, ANSWER)
    results = {name: simulate(each, 1) for name, each in screen.cases().items()}
    assert screen.right_answer(results) == "4.3, give or take 0.1"
    verdicts = [screen.is_right(results, typed) for typed in ("4.19", "4.2", "4,4", "4.41", "four")]
    assert verdicts == [False, True, True, False, None]


@pytest.mark.parametrize("directed", [False, True])
def test_a_network_in_a_lesson_is_the_very_one_that_was_read(directed):
    links_file = b'from,to,weight\nZoe,"Li, Bo",0.1\n"Li, Bo",7,2\n7,Zoe,1e-3\n7,Al,5\n'
    people = b'name,class,secret\nZoe,1,a\n"Li, Bo",2,b\n7,1,c\nAl,2,d\nAlone,2,e\n'
    read = read_network(links_file, people=people, directed=directed)
    table = tomllib.loads(tomli_w.dumps(own_networks.table_of(read, ["class", "secret"], weighted=True)))
    assert own_networks.network_from(table) == read
    assert "secret" not in str(own_networks.table_of(read, ["class"], weighted=False))


def test_two_lessons_on_networks_of_one_size_share_no_picture():
    first, second = (visitors_lesson(OWN + each) for each in (NETWORK, NETWORK.replace("Bo,Cy", "Ann,Cy")))
    assert repr(first.steps[0]) != repr(second.steps[0])
    assert LessonScreen(first, 1).full_page_query() is None


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("Bo,Cy", "Bo Cy", "each line of links must be two names"),
        ("Bo,Cy", "Bo,Cy,2", "a weight in all or none"),
        ("links =", "link =", "needs links"),
        ('"club"', '"clubs"', "network must be one of"),
        pytest.param("Bo,Cy", "\\n".join(f"Bo,{at}" for at in range(1000)), "up to 1,000 people", id="large"),
    ],
)
def test_a_mistake_in_a_lessons_network_is_named(right, wrong, cause):
    with pytest.raises(InputError, match=cause):
        visitors_lesson(OWN + NETWORK.replace(right, wrong))
