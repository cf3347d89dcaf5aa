"""A teacher at a projector, and students on phones."""

import io

import pandas as pd
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from benchmarks.harness.server import free_port, serving
from tests.helpers.stage import settled


def click_on(teacher, key, button):
    teacher.keyboard.press(key)
    expect(teacher.get_by_role("button", name=button)).to_be_visible()


def double_click(page, button, successor):
    """Make the second click once another button has taken the first one's place."""
    box = page.get_by_role("button", name=button).bounding_box()
    page.mouse.click(box["x"] + 20, box["y"] + 20)
    expect(page.get_by_role("button", name=successor)).to_be_visible()
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)


def test_a_class_joins_votes_and_follows_its_teachers_clicker(page, phone, server):
    page.set_viewport_size({"width": 1920, "height": 1080})
    page.goto(f"{server}/lessons?lesson=waning")
    page.get_by_role("button", name="Teach this lesson").click()
    code = page.get_by_role("img", name="A QR code")
    expect(page.get_by_text("0 joined")).to_be_visible()
    expect(code).to_be_in_viewport(ratio=1)
    picture = Image.open(io.BytesIO(code.screenshot()))
    link = zxingcpp.read_barcode(picture).text
    assert picture.height > 700 and link == f"{server}/lessons?class={link[-5:]}"

    phone.goto(link)
    expect(page.get_by_text("1 joined")).to_be_visible()
    click_on(page, "PageDown", "Show the votes")
    choices = phone.locator(".ballot label")
    choices.nth(0).tap()
    expect(page.get_by_text("1 of 1 voted")).to_be_visible()
    phone.reload()
    expect(choices.nth(0).get_by_role("radio")).to_be_checked()
    settled(phone)

    phone.route("**/epiexp-class/*", lambda request: request.abort())
    choices.nth(1).tap()
    expect(phone.get_by_text("Your vote is not sent yet")).to_be_in_viewport(ratio=1)
    expect(choices.nth(1).get_by_role("radio")).not_to_be_checked()
    phone.unroute("**/epiexp-class/*")
    expect(phone.get_by_text("Your vote is in")).to_be_visible()

    page.reload()
    expect(page.get_by_role("button", name="Show the votes")).to_be_visible()
    expect(page).to_have_url(f"{server}/lessons?lesson=waning&class={link[-5:]}")
    expect(page.locator(".ballot b")).to_have_text(["", "", ""])
    expect(phone.get_by_role("button", name="Try it")).to_be_hidden()
    settled(page)
    phone.route("**/epiexp-class/*", lambda request: request.abort())
    choices.nth(2).tap()
    double_click(page, "Show the votes", "Try it")
    phone.unroute("**/epiexp-class/*")
    for part in (phone.get_by_text("Your change arrived too late"), phone.get_by_role("button", name="Try it")):
        expect(part).to_be_in_viewport(ratio=1)
    for each in (page, phone):
        expect(each.locator(".ballot b")).to_have_text(["0%", "100%", "0%"])
    expect(choices.nth(1).get_by_role("radio")).to_be_disabled()
    assert "reached" not in page.url

    click_on(page, "PageDown", "Show the answer")
    page.get_by_role("slider", name="Waning").focus()  # which would take the key for itself
    click_on(page, "PageDown", "Next step")
    expect(page.locator(".ballot .is-answer")).to_be_in_viewport()
    expect(page.locator(".ballot .is-answer")).to_contain_text("100%")
    phone.get_by_role("button", name="Go to your teacher").tap()
    expect(phone.get_by_text("Your prediction held")).to_be_visible()
    click_on(page, "PageUp", "Show the answer")

    page.get_by_role("button", name="Your class").click()
    with page.expect_download() as started:
        page.get_by_role("button", name="Download the tallies").click()
    assert pd.read_csv(started.value.path())["votes"].tolist() == [0, 1, 0]
    click_on(page, "PageDown", "Vote again")
    page.get_by_role("button", name="Vote again").click()
    phone.get_by_role("button", name="Go to your teacher").tap()
    expect(phone.get_by_text("Tap one to vote")).to_be_visible()
    page.get_by_role("button", name="Your class").click()
    page.get_by_role("button", name="End the class").click()
    page.get_by_role("button", name="End it now").click()
    expect(phone.get_by_text("This class has ended")).to_be_visible()
    page.wait_for_function('Object.values(localStorage).every(kept => !/"(key|copy)"/.test(kept))')


@pytest.mark.parametrize("is_blocked", [False, pytest.param(True, marks=pytest.mark.full_size)])
def test_a_class_outlasts_a_restart_of_the_server(page, phone, is_blocked):
    port, choices = free_port(), phone.locator(".ballot label")
    for each in (page, phone) if is_blocked else ():
        each.add_init_script("Storage.prototype.setItem = () => { throw new Error('blocked') }")
    with serving(port=port) as server:
        page.goto(f"{server.url}/lessons?lesson=waning")
        page.get_by_role("button", name="Teach this lesson").click()
        expect(page.get_by_text("0 joined")).to_be_visible()
        expect(page.get_by_text("This browser stores nothing")).to_be_visible(visible=is_blocked)
        click_on(page, "PageDown", "Show the votes")
        phone.goto(page.url)
        choices.nth(1).tap()
        expect(page.get_by_text("1 of 1 voted")).to_be_visible()
        page.get_by_role("button", name="Skip", exact=True).click()
        phone.get_by_role("button", name="Go to your teacher").tap()
        expect(choices.nth(0)).to_contain_text("given time")
        settled(phone)
        page.wait_for_function("""() => [...epiexpClasses.values(), ...Object.values(localStorage)]
            .some(kept => /waning\\W+2,0]/.test(kept.copy ?? kept))""")

    phone.wait_for_selector("[data-test-connection-state=PINGING_SERVER]")
    choices.nth(2).tap()
    expect(choices.nth(2)).to_contain_text("Not sent")
    with serving(port=port):
        expect(phone.get_by_text("Your vote is in")).to_be_visible(timeout=120_000)
        page.get_by_role("button", name="Your class").click()
        expect(page.get_by_text("1 joined")).to_be_visible()
        with page.expect_download() as started:
            page.get_by_role("button", name="Download the tallies").click()
        assert pd.read_csv(started.value.path())["votes"].tolist() == [0, 1, 0, 0, 0, 1]
