"""A teacher at a projector, and students on phones."""

import io

import pandas as pd
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.helpers.stage import settled


def click_on(teacher, key, button):
    teacher.keyboard.press(key)
    expect(teacher.get_by_role("button", name=button)).to_be_visible()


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
    expect(phone.get_by_text("Your vote is not sent yet")).to_be_visible()
    phone.unroute("**/epiexp-class/*")
    expect(phone.get_by_text("Your vote is in")).to_be_visible()

    expect(page.locator(".ballot b")).to_have_text(["", "", ""])
    click_on(page, "PageDown", "Try it")
    for each in (page, phone):
        expect(each.locator(".ballot b")).to_have_text(["0%", "100%", "0%"])
    expect(choices.nth(1).get_by_role("radio")).to_be_disabled()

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
