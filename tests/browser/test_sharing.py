"""Pin and Share take what only the browser knows, and leave the keyboard where it was."""

import pytest
from playwright.sync_api import expect

from epiexp.charts.paper import SIZES
from tests.helpers.stage import SMALL, open_stage, settled


def names_in(page, chart):
    return page.locator(f"{chart} .textpoint text")


def test_the_figure_and_the_link_have_the_lines_and_the_step_on_screen_and_again_a_second_time(page, server):
    def share(tab):
        page.get_by_role("button", name="Share").first.click()
        page.get_by_role("tab", name=tab).click()

    def close():
        """The answer to a tab's rerun may still draw the dialog, and Escape needs the focus to be in it."""
        settled(page)
        page.get_by_role("tab", selected=True).press("Escape")
        expect(page.get_by_role("dialog")).to_have_count(0)
        settled(page)

    open_stage(page, f"{server}/{SMALL}&runs=5")
    page.get_by_text("Lines", exact=True).click()
    page.get_by_label("Susceptible (S)").uncheck()
    page.get_by_label("Final sizes", exact=True).check()
    page.get_by_role("slider", name="Week", exact=True).fill("20")
    share("Figure")
    exported = names_in(page, ".st-key-export-chart")
    expect(exported.filter(has_text="Final sizes")).to_have_count(1)
    expect(exported.filter(has_text="Susceptible")).to_have_count(0)
    close()

    page.get_by_role("slider", name="Week", exact=True).fill("33")
    share("Link")
    address = page.locator("[role=dialog] .stCode code")
    expect(address).to_contain_text("shown_step=33")
    link = address.inner_text()
    page.evaluate("sessionStorage.clear()")
    open_stage(page, link)
    expect(page.locator(".transport output")).to_have_text("Week 33")
    expect(names_in(page, ".curves").filter(has_text="Final sizes")).to_have_count(1)
    expect(names_in(page, ".curves").filter(has_text="Susceptible")).to_have_count(0)


def test_with_a_longer_pin_the_line_for_a_week_stands_at_that_week(page, server):
    open_stage(page, f"{server}/investors?steps=104&runs=2&pin=defaults")
    page.get_by_role("slider", name="Week", exact=True).fill("100")
    tick = page.locator(".curves .xtick text", has_text="100").bounding_box()
    assert page.locator(".cursors div").bounding_box()["x"] == pytest.approx(tick["x"] + tick["width"] / 2, abs=4)


def test_the_focus_outlasts_a_pin_and_a_download(page, server):
    open_stage(page, f"{server}/{SMALL}&runs=2&steps=26")
    pin = page.locator(".st-key-pin button:visible")
    pin.press("Enter")
    expect(pin).to_contain_text("Unpin")
    settled(page)
    expect(pin).to_be_focused()
    page.get_by_role("button", name="Share").first.click()
    page.get_by_role("tab", name="Figure").click()
    with page.expect_download():
        (button := page.get_by_role("button", name="Download HTML")).press("Enter")
    settled(page)
    expect(button).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_have_count(0)

    page.get_by_role("radio", name="The paper").click()
    (unpin := page.locator(".st-key-unpin button:visible")).press("Enter")
    expect(unpin).to_have_count(0)
    expect(page.locator(".st-key-share button")).to_be_focused()


@pytest.mark.full_size
def test_a_narrow_screen_previews_the_figure_at_the_width_of_its_file(page, server):
    page.set_viewport_size({"width": 390, "height": 844})
    open_stage(page, f"{server}/{SMALL}&runs=2&steps=26")
    page.get_by_role("button", name="Share").first.click()
    page.get_by_role("tab", name="Figure").click()
    expect(page.locator(".st-key-export-chart .main-svg").first).to_have_attribute("width", str(SIZES["page"].width))
    assert page.get_by_role("dialog").evaluate("dialog => dialog.scrollWidth") <= 390
