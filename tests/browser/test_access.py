"""Every page for a screen reader, for weak eyes, on a phone, and with no mouse."""

import re
from itertools import cycle

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

READY = {
    "investors?pin=beta:0.2": ".stage[data-picture=exact]",
    "": ".stage[data-picture=exact]",
    "school?view=plan": ".stage[data-picture=exact]",
    "market?view=share": "img",
    "fit": ".js-plotly-plot",
    "sweep?points=3": ".js-plotly-plot",
    "lessons?lesson=threshold": "input[type=radio]",
    "lessons?lesson=bubbles&step=2&reached=answer": ".stage[data-picture=exact]",
}
"""Each address, and the last thing that it draws."""


def settle(page):
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_function("document.getAnimations().every(each => each.playState !== 'running')")


@pytest.mark.parametrize(("path", "scheme"), list(zip(READY, cycle(["dark", "light"]))))
@pytest.mark.sampled(4)
def test_axe_finds_nothing_serious_and_a_phone_does_not_scroll_sideways(page, server, path, scheme):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": 390, "height": 768})
    page.goto(f"{server}/{path}")
    page.wait_for_selector(READY[path], state="attached")
    settle(page)
    found = Axe().run(page).response["violations"]
    assert [(each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")] == []
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


def tab_to(page, target):
    expect(target).to_be_attached()
    settle(page)
    for _ in range(80):
        page.keyboard.press("Tab")
        if target.evaluate("element => element.matches(':focus')"):
            return
    pytest.fail(f"Tab does not reach {target}")


@pytest.mark.full_size
def test_from_home_to_a_pinned_comparison_by_keyboard_alone(page, server):
    page.emulate_media(reduced_motion="reduce")  # Otherwise the home page plays, and slows every key press.
    page.goto(server)
    for role, name, keys, outcome in [
        ("link", "Interest in a stock", ["Enter"], "/investors$"),
        ("button", "Pin", ["Enter"], "pin=defaults"),
        ("slider", "Recovery rate", ["ArrowRight"], "gamma=0.0325"),
        ("combobox", "Rates from a survey", ["ArrowDown", "End", "Enter"], "beta="),
        ("radio", "Outbreak", ["ArrowRight", "Space"], "view=kinds"),
    ]:
        tab_to(page, page.get_by_role(role, name=name))
        for key in keys:
            page.keyboard.press(key, delay=100)
        expect(page).to_have_url(re.compile(outcome))
    tab_to(page, page.get_by_role("button", name="Play"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Pause")).to_be_visible()


def test_the_first_tab_skips_to_the_first_slider(page, server):
    page.goto(f"{server}/investors")
    page.wait_for_selector(".stage[data-picture=exact]")
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("slider", name="Infection rate")).to_be_focused()


def test_tab_leads_through_an_open_menu_and_then_closes_it(page, server):
    page.goto(f"{server}/investors?view=equations")
    models, links = page.get_by_role("button", name="Models"), page.get_by_test_id("stPopoverBody").get_by_role("link")
    page.wait_for_selector(".skip", state="attached")
    models.press("Enter")
    expect(links).to_have_count(4)
    for link in [*links.all(), page.get_by_role("link", name="Lessons")]:
        page.keyboard.press("Tab")
        expect(link).to_be_focused()
    expect(links).to_have_count(0)


def test_pin_share_the_menu_and_every_page_and_view_are_on_the_screen(page, phone, server):
    for device in (page, phone):
        device.goto(f"{server}/school")
        for role, name in (("button", "Data tools"), ("button", "Pin"), ("button", "Share"), ("radio", "Rule")):
            expect(device.get_by_role(role, name=name).first).to_be_in_viewport(ratio=0.99)
        expect(device.get_by_test_id("stMainMenu")).to_be_in_viewport(ratio=1)
