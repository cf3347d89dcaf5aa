"""The stage's own controls, and its layout on three screens."""

import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from benchmarks.harness.browser import slide
from epiexp import Investors, School, simulate
from epiexp.models.investors.model import sentence
from tests.helpers.stage import BETA, SMALL, middle_of, open_stage, seen, settled, touch


def test_the_floor_plan_has_the_runs_colds_on_any_day(page, server):
    """In a school so small that its key counts heads."""
    open_stage(page, f"{server}/school?shown_run=2&class_size=4&classes_per_grade=2&p1=0.2")
    table = simulate(School(class_size=4, classes_per_grade=2, p1=0.2), 2).table().query("run == 1")
    for day in (0, 17, School.steps):
        page.get_by_role("slider", name="Day", exact=True).fill(str(day))
        page.wait_for_function(
            """ill => {
                const [, first, second, both] = [...document.querySelectorAll(".key b")].map(each => +each.textContent);
                return first + both === ill[0] && second + both === ill[1];
            }""",
            arg=table[table.step == day].infected.tolist(),
        )


def test_the_sentence_the_number_and_the_key_of_a_sample_agree(page, server):
    open_stage(page, f"{server}/investors?beta=0.1")
    peak = re.search(r"\d+%", page.locator("h3").text_content())[0]
    expect(page.locator(".readings dd").first).to_have_text(peak)
    expect(page.locator(".key li", has_text="Interested")).to_have_text(f"Interested{peak}")


@pytest.mark.parametrize(
    ("path", "unit", "at_first"),
    [(SMALL, "Week", "Interested1%"), ("school", "Day", "Recovered0"), ("market?view=network", "Step", "Far above")],
)
@pytest.mark.sampled(3)
def test_one_time_control_moves_the_cursor_and_the_network(page, server, path, unit, at_first):
    open_stage(page, f"{server}/{path}")
    time, cursors = page.locator(".stage output"), page.locator(".cursors")
    page.get_by_role("slider", name=unit, exact=True).fill("0")
    expect(page.locator(".key")).to_contain_text(at_first)
    colours, place = seen(page)[2], cursors.inner_html()
    for button, step in (("One step on", 1), ("One step on", 2), ("One step back", 1)):
        page.get_by_role("button", name=button).click()
        expect(time).to_have_text(f"{unit} {step}")
    page.get_by_role("combobox", name="Speed").select_option("2")
    time.evaluate("""output => new MutationObserver((_, observer) => {
        if (!/ [1-9]\\d/.test(output.textContent)) return;
        observer.disconnect();
        document.querySelector(".play").click();
    }).observe(output, {childList: true})""")  # pauses from within the page, so that the run cannot end first
    page.get_by_role("button", name="Play").click()
    expect(time).to_have_text(re.compile(r" [1-9]\d"))
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    paused = time.text_content()
    page.wait_for_timeout(400)
    assert time.text_content() == paused and seen(page)[2] != colours
    assert cursors.inner_html() != place or "view=network" in path


@pytest.mark.parametrize(("motion", "button"), [("no-preference", "Pause"), ("reduce", "Play")])
@pytest.mark.sampled(2)
def test_home_plays_by_itself_unless_motion_is_unwelcome(page, server, motion, button):
    page.emulate_media(reduced_motion=motion)
    open_stage(page, server)
    expect(page.get_by_role("button", name=button)).to_be_visible()


def test_the_numbers_say_what_they_mean_and_how_they_differ_from_the_pin(page, server):
    open_stage(page, f"{server}/investors?beta=0.2&pin=beta:0.13")
    expect(page.locator(".readings > dl div", has_text="Peak").locator("dd")).to_have_text(["57%", "+14 points"])
    meanings = page.locator(".readings details dl")
    page.get_by_text("About", exact=True).click()
    expect(meanings).to_be_in_viewport(ratio=1)
    assert meanings.bounding_box()["y"] > page.locator(".readings > dl dd").last.bounding_box()["y"]
    page.keyboard.press("Escape")
    expect(meanings).to_be_hidden()
    slide(page, BETA, 0.6, 1, 0.3)
    expect(page.locator(".st-key-since-pin")).to_have_css("opacity", "0")
    page.mouse.up()
    expect(page.locator(".st-key-since-pin", has_text="0.13 → 1")).to_have_css("opacity", "1")


def test_hidden_lines_stay_hidden_and_a_chosen_run_is_in_the_link(page, server):
    open_stage(page, f"{server}/{SMALL}")
    page.locator(".line-menu summary").click()
    page.get_by_role("checkbox", name="Susceptible (S)").uncheck()
    page.get_by_role("combobox", name="Run shown").select_option("Run 7")
    expect(page).to_have_url(re.compile("shown_run=7"))
    for view in ("The paper", "Outbreak"):
        page.get_by_role("radio", name=view).click()
        expect(page.locator(".stage")).to_have_count(int(view == "Outbreak"))
    expect(page.locator(".curves")).to_contain_text("Recovered (R)")
    expect(page.locator(".curves")).not_to_contain_text("Susceptible (S)")


@pytest.mark.full_size
def test_the_network_zooms_keeps_its_colours_and_is_saved(page, server):
    open_stage(page, f"{server}/{SMALL}&view=network")
    colours, network = seen(page)[2], page.locator(".network")
    network.hover()
    network.locator("[data-title='Zoom in']").click()
    page.wait_for_function("document.querySelector('.network .plot').layout.xaxis.range[0] > 0.1")
    page.wait_for_timeout(300)
    assert seen(page)[2] == colours
    with page.expect_download() as download:
        network.locator("[data-title='Download as PNG']").click()
    assert (np.array(Image.open(download.value.path()).convert("RGB")) == (224, 98, 13)).all(axis=2).mean() > 0.002


@pytest.mark.parametrize("path", ["investors", "", "school", "market", "lessons?lesson=waning&changes=omega:0.05"])
@pytest.mark.sampled(5)
def test_plots_fill_a_laptop_and_a_projector(page, server, path):
    page.emulate_media(reduced_motion="reduce")
    open_stage(page, f"{server}/{path}")
    for width, height, share, type_size in ((1366, 768, 0.38, 14), (1920, 1080, 0.45, 18)):
        page.set_viewport_size({"width": width, "height": height})
        expect(page.locator(".curves .ytick text").first).to_have_css("font-size", re.compile(f"^{type_size}"))
        expect(page.locator(".transport")).to_be_in_viewport(ratio=1)
        boxes = [each.bounding_box() for each in page.locator(".stage .plot").all()]
        assert sum(box["width"] * box["height"] for box in boxes) >= share * width * height


@pytest.mark.parametrize("path", ["investors", "", "school", "market"])
@pytest.mark.sampled(4)
def test_on_a_phone_every_slider_is_in_reach_with_the_chart_in_sight(phone, server, path):
    open_stage(phone, f"{server}/{path}")
    plot, sliders = phone.locator(".stage .plot:visible"), phone.get_by_test_id("stSlider")
    expect(sliders.first).to_be_in_viewport(ratio=1)
    if path:
        expect(phone.locator(".readings")).to_be_in_viewport(ratio=1)
    for slider in sliders.all():
        slider.evaluate("slider => slider.scrollIntoView({block: 'end'})")
        expect(plot).to_be_in_viewport(ratio=1)
        stage = phone.locator(".stage").bounding_box()
        assert slider.bounding_box()["y"] >= stage["y"] + stage["height"]


@pytest.mark.parametrize("path", ["investors", "investors?view=network", "fit"])
@pytest.mark.sampled(3)
def test_a_swipe_on_a_chart_scrolls_the_page(phone, server, path):
    phone.goto(f"{server}/{path}")
    box = phone.locator(".nsewdrag:visible").first.bounding_box()
    phone.wait_for_selector("[data-test-script-state=notRunning]")
    touch(phone, [(box["x"] + 60, box["y"] + 100 - 15 * at) for at in range(10)])
    phone.wait_for_function("document.querySelector('.stMain').scrollTop > 60")


def test_a_click_starts_an_outbreak_on_the_network_that_was_clicked(page, server):
    open_stage(page, f"{server}/{SMALL}&shown_run=3")
    links = "document.querySelector('.network .plot').layout.shapes.map(each => each.path).join()"
    before = page.evaluate(links)
    page.mouse.click(*middle_of(page, 10))
    page.get_by_role("button", name="Start here").click()
    expect(page).to_have_url(re.compile("first_cases=10&network_number=2"))
    chosen = simulate(Investors(population=300, mean_degree=4, first_cases=[10], network_number=2))
    expect(page.locator("h3")).to_have_text(sentence(chosen, 3))
    assert (
        chosen.animation(0).layout.links.tolist()
        == simulate(Investors(population=300, mean_degree=4)).animation(2).layout.links.tolist()
    )
    settled(page)
    page.get_by_role("button", name="Undo").click()
    expect(page).not_to_have_url(re.compile("first_cases|network_number"))
    settled(page)
    expect(page.locator("h3")).to_have_text(sentence(simulate(Investors(population=300, mean_degree=4)), 3))
    page.wait_for_function(f"before => {links} === before", arg=before)


def test_a_finger_immunizes_a_person_and_takes_it_back(phone, server):
    open_stage(phone, f"{server}/investors?network=les-miserables&view=network")
    for button, immunized in (("Immunize", 1), ("Take back", 0)):
        phone.touchscreen.tap(*middle_of(phone, 10))
        expect(phone.locator(".chooser")).to_contain_text("Valjean, 36 contacts")
        phone.get_by_role("button", name=button, exact=True).tap()
        expect(phone.locator(".key li", has_text="Immunized")).to_have_count(immunized)
        settled(phone)
        phone.wait_for_function("is => location.search.includes('immunized_people=Valjean') == is", arg=immunized)


@pytest.mark.parametrize(
    "path", ["investors", "", "contagion", "school", "market", "lessons?lesson=waning&reached=try"]
)
@pytest.mark.sampled(6)
def test_a_phone_held_sideways_shows_the_whole_curve_with_a_slider(phone, server, path):
    phone.set_viewport_size({"width": 844, "height": 390})
    open_stage(phone, f"{server}/{path}")
    for part in (".words h3", ".curves .plot", ".stSlider"):
        expect(phone.locator(part).first).to_be_in_viewport(ratio=1)


@pytest.mark.full_size
def test_on_a_phone_a_comparisons_key_stands_above_its_titles(phone, server):
    open_stage(phone, f"{server}/market?view=kinds&steps=50")
    key, title = (phone.locator(f".stage {part}").first.bounding_box() for part in (".key", ".title"))
    assert key["height"] > 1.5 * title["height"] and key["y"] + key["height"] <= title["y"]
