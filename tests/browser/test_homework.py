"""A student types, reloads, goes back, and saves the file to hand in."""

import math
import re

import pytest
from playwright.sync_api import expect

from epiexp import InputError
from epiexp.browser import script
from epiexp.lessons.answers import read_number
from epiexp.lessons.links import pack
from tests.helpers.homework import HOMEWORK, MARKUP

NUMBERS = ["0,5", "31 %", "1,200", "1 200.5", "0,200", "12,34", "−3", "+.5", "day 12", "1e3", "2.", "1\u00a0200"]
NO_NUMBERS = ["", "-", "many", "1 or 2", "1,2,3", "1.2.3", "3-4", "1/2", "1e999", "٣", "9" * 20]


def test_the_browser_reads_numbers_as_python_does(page):
    page.add_script_tag(content=script("read_number.js").replace("export ", ""))
    assert page.evaluate("texts => texts.map(readNumber)", NUMBERS) == list(map(read_number, NUMBERS))
    for text in NO_NUMBERS:
        assert math.isnan(page.evaluate("readNumber", text))
        with pytest.raises(InputError):
            read_number(text)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def wait_until_stored(page, lesson, field):
    """A screen's words can show a moment before its script has run, and a test can leave the page in that moment."""
    page.wait_for_function(
        "([lesson, field]) => Object.entries(localStorage)"
        ".some(([key, work]) => key.includes(lesson) && work.includes(field))",
        arg=[lesson, f'"{field}"'],
    )


def test_typing_outlasts_buttons_keys_and_reloads_and_ends_in_a_file(page, server, tmp_path):
    to_server = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: to_server.append(frame)))
    page.goto(f"{server}/lessons?lesson=own-homework&text={pack(HOMEWORK)}")
    prediction, answer = page.get_by_label("Your prediction"), page.get_by_label("Your answer")
    prediction.fill("1 or 2")
    expect(page.get_by_text("Type one number")).to_be_visible()
    prediction.fill("0,5")
    press(page, "Try it")
    expect(answer).to_have_value("0,5")
    answer.fill("7")
    page.reload()
    expect(answer).to_have_value("7")
    answer.fill("8 %")
    answer.press("PageDown")
    expect(page.get_by_text("Your number did not hold")).to_be_visible()
    wait_until_stored(page, "own-homework", "shown 1")
    page.go_back()
    expect(page.get_by_role("button", name="Show the answer")).to_be_visible()
    expect(answer).not_to_be_editable()
    press(page, "Skip")
    page.locator("textarea").fill(MARKUP)
    press(page, "Skip")
    page.get_by_text("Later").click()
    press(page, "Try it")
    expect(page.get_by_text("You said: Later")).to_be_visible()
    wait_until_stored(page, "own-homework", "tried 3")

    page.goto(page.url.replace("guess=2", "guess=1").replace("reached=try", "reached=recap"))
    expect(page.get_by_text("Later", exact=False)).to_be_visible()
    page.get_by_label("Your name").fill("Zoë <b>Quill")
    with page.expect_download() as download:
        press(page, "Download the file to hand in")
    download.value.save_as(file := tmp_path / download.value.suggested_filename)
    assert to_server and not any(b"Quill" in frame for frame in to_server)
    press(page, "Start afresh")
    press(page, "Delete them, and start again")
    expect(prediction).to_be_editable()
    assert page.evaluate("JSON.stringify(localStorage)").count("Quill") == 0 and prediction.input_value() == ""

    page.goto(file.as_uri())
    written = page.locator("dd").all_inner_texts()
    assert written[0] == "Zoë <b>Quill" and re.fullmatch(r"\d+ \w+ \d{4}", written[1])
    assert written[2:4] + written[5:] == ["0,5 ✗", "8 % ✗", MARKUP, "The same", "Later ✗", "Sooner"]
    images = page.evaluate("[...document.images].map((each) => each.naturalWidth && decodeURIComponent(each.src))")
    assert [">Share of people<" in each and ">Day<" in each for each in images] == [True] * 3
    assert not page.locator("script").count() and file.stat().st_size < 150_000


def test_work_follows_its_questions_through_an_edit_and_an_empty_answer_can_be_given_late(page, server):
    def open_screen(lesson, query):
        lesson = lesson.replace("Homework", "Edited")  # The tests share a browser's storage.
        page.goto(f"{server}/lessons?lesson=own-edited&text={pack(lesson)}&{query}")

    open_screen(HOMEWORK, "step=2&reached=try")
    page.locator("textarea").fill("My essay")
    page.locator("textarea").press("PageDown")
    press(page, "Skip")
    page.get_by_text("Later").click()
    press(page, "Skip")
    expect(page.get_by_text("✗ You predicted")).to_be_visible()
    wait_until_stored(page, "own-edited", "shown 3")

    head, number, essay, choice = HOMEWORK.split("[[steps]]")
    choice = choice.replace('"Sooner", "Later"', '"Later.", "Sooner"').replace("the peak", "the peak now")
    edited = "[[steps]]".join([head, choice, number, essay.replace("matter", "matter so")])
    open_screen(edited, "step=2&reached=try")
    page.get_by_label("Your answer").press_sequentially("12")
    page.get_by_label("Your answer").blur()
    open_screen(edited, "reached=recap")
    for words in (r"✗ You predicted\s*Later\.", r"You answered late\s*12", r"Why.*You answered\s*My essay"):
        expect(page.locator(".st-key-recap")).to_contain_text(re.compile(words, re.DOTALL))
