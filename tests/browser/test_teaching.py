import io
import re

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from benchmarks.harness.browser import QUIET_BROWSER, browser_path, slide
from epiexp import Investors, simulate
from epiexp.models.investors.model import sentence
from tests.helpers.stage import middle_of, navigate, open_stage, settled


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value


def click_heat_map(page, across, up):
    page.wait_for_selector(".heatmaplayer image")
    page.wait_for_selector("[data-test-script-state=notRunning]")
    box = page.locator(".nsewdrag").bounding_box()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"])
    expect(page.locator(".hoverlayer")).to_contain_text("Infection rate")
    page.mouse.down()
    page.mouse.up()


@pytest.mark.full_size
def test_the_qr_code_holds_the_link_and_fills_the_screen(page, server):
    link = f"{server}/investors?beta=0.2&pin=gamma:0.1"
    page.set_viewport_size({"width": 1920, "height": 1080})
    open_stage(page, link)
    page.get_by_role("button", name="Share", exact=True).click()
    code = page.get_by_role("dialog").get_by_role("img", name="QR code")
    expect(code).to_be_in_viewport(ratio=1)
    picture = Image.open(io.BytesIO(code.screenshot()))
    assert picture.height > 500 and zxingcpp.read_barcode(picture).text == link


def test_the_figure_downloads_as_svg_png_and_a_page_that_works_offline(page, server, tmp_path):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{server}/school?view=share")
    page.get_by_role("tab", name="Figure").click()
    expect(page.get_by_role("dialog").locator(".js-plotly-plot")).to_contain_text("Cold 2")
    expect(page.get_by_role("button", name="Download SVG")).to_have_css("height", "40px")
    assert "Cold 2" in download(page, "Download SVG").path().read_text("utf-8")
    png = Image.open(download(page, "Download PNG").path())
    assert png.width > 2000 and png.convert("RGB").getpixel((0, 0)) == (255, 255, 255)
    html = download(page, "Download HTML").path().read_text("utf-8")
    page.goto("about:blank")
    page.context.set_offline(True)
    page.set_content(html)
    expect(page.locator(".js-plotly-plot")).to_contain_text("Cold 2")


@pytest.mark.full_size
def test_on_a_projector_the_heat_map_is_large_and_a_click_opens_that_scenario(page, server):
    page.set_viewport_size({"width": 1920, "height": 1080})
    page.goto(f"{server}/sweep")
    page.wait_for_function("""() => {
        const [legend, plot, tick] = [".legend", ".nsewdrag", ".ytick text"]
            .map(each => document.querySelector(each)?.getBoundingClientRect());
        return legend && tick?.height > 23 && plot.height > 500 && legend.bottom <= plot.top;
    }""")
    click_heat_map(page, 0.96, 0.04)
    expect(page).to_have_url(f"{server}/investors?beta=0.35&gamma=0.02&runs=3&seed=1")
    navigate(page, "Data tools", "Sweep")
    expect(page.get_by_text("Tap one to watch it")).to_be_visible()


def test_a_long_sweep_stops_and_keeps_what_was_done(page, server):
    page.goto(f"{server}/sweep?points=40&runs=5&base=steps:123")  # which never ends, on this server
    expect(page.get_by_role("progressbar")).to_have_attribute("aria-valuenow", re.compile(r"^[1-9]"))
    page.get_by_role("button", name="Stop").click()  # the only one
    expect(page.get_by_text(re.compile(r"Stopped after [1-9][\d,]* of 1,600 cells"))).to_be_visible()
    expect(page.locator(".heatmaplayer image")).to_be_attached()


def test_back_from_a_clicked_cell_finds_the_sweep_as_it_was(page, server):
    page.goto(f"{server}/sweep?points=3&figure=peak_infected")
    click_heat_map(page, 0.5, 0.5)
    expect(page.get_by_text("Herd immunity at").first).to_be_visible()
    page.go_back()
    expect(page.get_by_role("heading", name="Peak")).to_be_visible()
    expect(page).to_have_url(f"{server}/sweep?figure=peak_infected&points=3")


def test_one_touch_opens_the_cell_under_the_finger(phone, server):
    for across, cell in ((0.17, "beta=0.1&"), (0.83, "beta=1.0&")):
        phone.goto(f"{server}/sweep?model=contagion&points=3&runs=1&base=steps:20")
        phone.wait_for_selector(".heatmaplayer image")
        phone.wait_for_selector("[data-test-script-state=notRunning]")
        box = phone.locator(".nsewdrag").bounding_box()
        phone.touchscreen.tap(box["x"] + across * box["width"], box["y"] + box["height"] / 2)
        expect(phone).to_have_url(re.compile(f"/contagion.*{cell}.*lockdown=0.5"))


def test_a_pages_own_link_clears_its_address_too(page, server):
    page.goto(f"{server}/lessons?lesson=networks&step=3")
    page.get_by_role("link", name="Lessons").click()
    expect(page.get_by_role("button", name="Start lesson 1", exact=True)).to_be_visible()
    expect(page).to_have_url(f"{server}/lessons")


@pytest.mark.full_size
def test_copying_works_over_plain_http(browser, server):
    mapped = "--host-resolver-rules=MAP classroom.test 127.0.0.1"
    with browser.browser_type.launch(executable_path=browser_path(), args=[*QUIET_BROWSER, mapped]) as other:
        page, link = other.new_page(), server.replace("127.0.0.1", "classroom.test") + "/investors?beta=0.2"
        page.goto(f"{link}&view=share")
        page.wait_for_function("!isSecureContext && navigator.clipboard")
        page.get_by_test_id("stCode").hover()
        page.get_by_role("button", name="Copy to clipboard").click()
        page.get_by_role("dialog").evaluate("dialog => dialog.appendChild(document.createElement('textarea')).focus()")
        page.keyboard.press("Control+V")
        expect(page.locator("textarea")).to_have_value(link)


def test_the_interactive_page_works_offline_and_shows_pythons_runs(page, server):
    page.goto(f"{server}/investors?population=300&mean_degree=4&steps=52&runs=5&view=share")
    page.get_by_role("tab", name="Interactive page").click()
    html = download(page, "Download as an interactive page").path().read_text("utf-8")
    assert len(html.encode()) < 10_000_000
    page.goto("about:blank")
    page.context.set_offline(True)
    page.set_content(html)
    expect(page.locator(".network .scatterlayer .point")).to_have_count(300)
    before = page.locator(".curves .js-line").nth(2).get_attribute("d")
    page.get_by_role("slider", name="Infection rate").press("End")
    expect(page.locator("h3")).to_have_text(
        sentence(simulate(Investors(population=300, mean_degree=4, steps=52, beta=1), 5))
    )
    expect(page.locator(".curves .js-line").nth(2)).not_to_have_attribute("d", before)


def watch_places(page, *selectors):
    """Return a function that gives the most that any of some elements has moved or grown since, in pixels."""
    page.evaluate(
        """selectors => {
            const place = (selector) => {
                const { top, height } = document.querySelector(selector).getBoundingClientRect();
                return [Math.round(top), Math.round(height)];
            };
            const frame = () => {
                places.push(selectors.flatMap(place));
                requestAnimationFrame(frame);
            };
            window.places = [];
            frame();
        }""",
        selectors,
    )
    return lambda: np.ptp(page.evaluate("places"), axis=0).max()


def test_a_dose_is_one_tap_moves_nobody_and_outlasts_a_reload(phone, server):
    open_stage(phone, f"{server}/lessons?lesson=challenge&reached=try")
    people = [middle_of(phone, person) for person in (3, 8, 20)]
    largest_move = watch_places(phone, ".network .plot", ".transport")
    for doses, point in enumerate(people, 1):
        phone.touchscreen.tap(*point)
        expect(phone.locator("h3")).to_contain_text(f"With {doses} of 5 doses")
        settled(phone)
    assert set(phone.get_by_role("textbox", name="Immunized people").input_value().split(",")) == {"3", "8", "20"}
    moves = np.subtract([middle_of(phone, person) for person in (3, 8, 20)], people)
    assert np.abs(moves).max() <= 1, moves
    for words in ("A sentence that takes many lines. " * 5, "Short."):
        phone.locator("h3").evaluate("(sentence, words) => sentence.textContent = words", words)
        assert np.allclose(middle_of(phone, 3), people[0], atol=1)
    assert (moved := largest_move()) <= 1, moved
    phone.reload()
    expect(phone.locator("h3")).to_contain_text("With 3 of 5 doses")


@pytest.mark.full_size
@pytest.mark.parametrize("device", ["page", "phone"])
def test_the_first_change_brings_a_badge_and_moves_neither_the_stage_nor_the_slider(device, server, request):
    page, slider = request.getfixturevalue(device), ".st-key-lessons-beta"
    open_stage(page, f"{server}/lessons?lesson=threshold&step=2&reached=try")
    largest_move = watch_places(page, ".curves .plot", slider)
    slide(page, slider, 0.2, 0.9, 0.2)
    page.mouse.up()
    expect(page.get_by_text("Your try")).to_be_visible()
    settled(page)
    page.locator("h3").evaluate("sentence => sentence.textContent = 'A sentence that takes three lines. '.repeat(9)")
    page.evaluate("new Promise(requestAnimationFrame)")
    assert (moved := largest_move()) <= 1, moved


@pytest.mark.full_size
def test_on_a_small_phone_a_step_opens_on_its_question_its_picture_and_a_choice(phone, server):
    phone.set_viewport_size({"width": 390, "height": 664})
    open_stage(phone, f"{server}/lessons?lesson=lockdown&step=3&reached=answer")
    phone.get_by_role("button", name="Next step").tap()
    for part in (phone.get_by_text("What comes next?"), phone.get_by_text("The curve keeps falling")):
        expect(part).to_be_in_viewport(ratio=1)
    expect(phone.locator(".curves .annotation-text")).to_have_text("?")
    expect(phone.get_by_role("slider")).to_have_count(0)
