import os
import shutil
import time
from functools import partial

import pytest
from playwright.sync_api import expect

from benchmarks.harness.server import free_port, serving
from epiexp import Investors, simulate
from epiexp.models.investors.model import sentence
from tests.helpers.other_browsers import firefox, webkit
from tests.helpers.stage import BETA, SMALL

COLOURS = "[...document.querySelectorAll('.network .point')].map(point => point.style.fill).join()"
LINE = "document.querySelectorAll('.curves .js-line')[2].getAttribute('d')"
DOWN, UP = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))


@pytest.fixture(
    scope="module", params=[(webkit, "WebKitWebDriver"), (firefox, "firefox-esr")], ids=lambda each: each[1]
)
def other(request, tmp_path_factory):
    start, program = request.param
    if not shutil.which(program):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no {program} on PATH")
    with start(tmp_path_factory.mktemp("browser")) as functions:
        yield functions


def wait_until(evaluate, expression, wanted=bool):
    deadline = time.monotonic() + 120
    while not wanted(value := evaluate(expression)):
        assert time.monotonic() < deadline, f"{expression} is {value}"
        time.sleep(0.1)
    return value


def move(evaluate, element, share=0.5):
    box = wait_until(evaluate, f"{element}?.getBoundingClientRect().toJSON()", lambda box: box and box["width"])
    x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
    return {"type": "pointerMove", "x": round(x), "y": round(y), "duration": 100}


def with_text(text):
    return f"[...document.querySelectorAll('button, label, p')].find(each => each.innerText.includes('{text}'))"


def see(other, text):
    wait_until(other[1], f"{with_text(text)}?.offsetWidth")


def press(other, text):
    _, evaluate, act = other
    see(other, text)
    wait_until(evaluate, "Boolean(document.querySelector('[data-test-script-state=notRunning]'))")
    # Styles and fonts load late, and move the buttons.
    wait_until(
        evaluate, "getComputedStyle(document.body).getPropertyValue('--bar') && document.fonts.status === 'loaded'"
    )
    evaluate(f"{with_text(text)}.scrollIntoView({{block: 'center'}})")
    reached = None
    while reached != (target := move(evaluate, with_text(text))):
        act([reached := target])
    act([target, DOWN, UP])


def test_the_page_draws_plays_and_follows_a_drag(other, server):
    open_url, evaluate, act = other
    until = partial(wait_until, evaluate)

    def move_to(selector, share):
        return move(evaluate, f"document.querySelector('{selector}')", share)

    open_url(f"{server}/{SMALL}")
    until("document.querySelector('.stage')?.dataset.picture === 'exact'")
    colours, line = evaluate(COLOURS), evaluate(LINE)
    assert colours.count(",") >= 299 and "rgb(224, 98, 13)" in colours

    act([move_to(".play", 0.5), DOWN, UP])
    until(COLOURS, lambda now: now != colours)

    track = f"{BETA} [role=group] > div"
    act([move_to(track, 0.43), DOWN, move_to(track, 0.7), move_to(track, 1.05)])
    exact = sentence(simulate(Investors(population=300, mean_degree=4, beta=1)))
    until("document.querySelector('h3').textContent", lambda now: now == exact)
    until(LINE, lambda now: now != line)
    assert "beta" not in evaluate("location.search")
    act([UP])
    until("location.search.includes('beta=1')")


def test_a_student_votes_and_goes_on(other, page, server):
    page.goto(f"{server}/lessons?lesson=waning")
    for label in ("Teach this lesson", "Go to the lesson"):
        page.get_by_role("button", name=label).click()
    other[0](page.url)
    wait_until(other[1], "document.querySelector('.stage')?.dataset.picture === 'exact'")
    press(other, "It stays, at a lower level")
    see(other, "Your vote is in")
    page.get_by_role("button", name="Show the votes").click()
    expect(page.locator(".ballot b")).to_have_text(["0%", "100%", "0%"])
    press(other, "Try it")
    see(other, "You said")
    for label in ("Your class", "End the class", "End it now"):
        page.get_by_role("button", name=label).click()
    see(other, "This class has ended")


@pytest.mark.full_size
def test_a_teacher_brings_the_class_back_after_a_restart(other, phone):
    open_url, evaluate, _ = other
    port = free_port()
    with serving(port=port) as server:
        open_url(f"{server.url}/lessons?lesson=waning")
        wait_until(evaluate, "document.querySelector('.stage')?.dataset.picture === 'exact'")
        press(other, "Teach this lesson")
        see(other, "0 joined")
        press(other, "Go to the lesson")
        phone.goto(address := evaluate("location.href"))
        phone.locator(".ballot label").nth(1).tap()
        see(other, "1 of 1 voted")
        press(other, "Show the votes")
        wait_until(evaluate, "Object.values(localStorage).some(kept => kept.includes('true,false,0,[1]'))")
        phone.goto("about:blank")
    with serving(port=port):
        phone.goto(address)
        expect(phone.locator(".ballot b")).to_have_text(["0%", "100%", "0%"], timeout=120_000)
        expect(phone.locator(".ballot input").nth(1)).to_be_checked()
        see(other, "Vote again")
