"""A teacher writes a lesson in a real browser, whose storage keeps the draft."""

import tomllib

import pytest
from playwright.sync_api import expect

from benchmarks.harness.server import free_port, serving
from epiexp.lessons.links import pack
from tests.helpers.lessons import OWN

DRAFT = "localStorage['epiexp draft']"


def test_a_pinned_picture_becomes_a_step_whose_words_outlast_a_reload(page, server):
    page.goto(f"{server}/contagion?runs=2&population=100&steps=40&immunized=0.3&pin=population:100;steps:40")
    page.locator(".stage[data-picture=exact]").wait_for()
    page.evaluate("localStorage.clear()")
    page.locator(".stage .transport input[type=range]").fill("9")
    page.get_by_role("button", name="Add to a lesson").click()
    page.get_by_label("The question").fill("What do the doses do?")  # The field is not left.
    page.wait_for_function(f"{DRAFT}?.includes('What do the doses do?')")
    explanation = page.get_by_label("The explanation")
    explanation.fill("It is  at most.")
    explanation.evaluate("field => field.setSelectionRange(6, 6)")
    page.get_by_role("combobox", name="Put in a number").click()
    page.get_by_role("option", name="Peak, after").first.click()
    expect(explanation).to_be_focused()
    page.keyboard.type(" ill")
    page.get_by_role("button", name="Answer", exact=True).click()  # The same click leaves the field and the editor.
    page.wait_for_function(f"/It is .after.shown_peak:....? ill at most/.test({DRAFT})")
    page.get_by_role("button", name="Back to the editor").click()
    expect(explanation).to_be_visible()
    page.reload()
    expect(page.get_by_label("The question")).to_have_value("What do the doses do?")
    (step,) = tomllib.loads(page.evaluate(DRAFT))["steps"]
    assert step["pauses_at"] == 9 and step["cases"] == {"after": {"immunized": 0.3}}


@pytest.mark.full_size
def test_a_draft_outlasts_a_restart_of_the_server_with_no_reload(page):
    port = free_port()
    with serving(port=port) as server:
        page.goto(f"{server.url}/lessons?write=true")
        page.get_by_label("The lesson's title").fill("Before")
        page.wait_for_function(f"{DRAFT}?.includes('Before')")
    page.get_by_label("Its aim").evaluate("field => field.classList.add('of-the-first-server')")
    with serving(port=port):
        expect(page.locator(".of-the-first-server")).to_have_count(0)
        page.get_by_label("Its aim").fill("After")
        page.wait_for_function(f"{DRAFT}?.includes('After')")
        assert tomllib.loads(page.evaluate(DRAFT)) == {"title": "Before", "aim": "After"}


@pytest.mark.full_size
def test_a_strangers_lesson_shows_no_html_and_fetches_nothing(page, server):
    words = "![a](http://127.0.0.2:9/a.png) <img src=http://127.0.0.2:9/b.png> [safe](http://127.0.0.2:9) <b>x</b>"
    page.route("http://127.0.0.2:9/**", lambda route: route.abort())
    lesson = OWN
    for usual in ("Mine", "One", "Does it spread?", "Yes", "R₀ is"):
        lesson = lesson.replace(usual, words)
    page.goto(f"{server}/lessons?lesson=own-x&reached=answer&text={pack(lesson)}")
    expect(page.locator(".st-key-lead-answer")).to_contain_text("4.33")
    expect(page.locator(".stMain :is(.stMarkdown, h1) :is(img, b)")).to_have_count(0)
    expect(page.get_by_role("link", name="safe")).to_have_count(0)
