import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks import harness
from epiexp import Investors, simulate


def test_a_link_is_whole_as_a_new_servers_first_request(page):
    with harness.serving() as server:
        page.goto(f"{server.url}/investors?beta=0.3&gamma=0.1&view=limit")
        expect(page.get_by_text("At R₀ = 3.00, random mixing predicts that 94%")).to_be_visible()
        expect(page.get_by_role("link", name="epiexp")).to_be_visible()
        expect(page).to_have_title(re.compile("epiexp"))


def test_from_home_to_a_moved_slider_a_download_and_back(page, server):
    page.goto(server)
    page.get_by_role("link", name="Explore the investors").click()
    chart = page.locator(".js-plotly-plot")
    expect(chart).to_be_in_viewport(ratio=1)
    page.get_by_role("slider", name="Infection rate").press("ArrowRight")
    expect(page).to_have_url(f"{server}/investors?beta=0.135")
    expect(page.get_by_text("4.50", exact=True)).to_be_visible()

    page.wait_for_selector("[data-test-script-state=notRunning]")
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert pd.read_csv(download.value.path()).equals(simulate(Investors(beta=0.135)).table())

    page.get_by_role("link", name="epiexp").click()
    page.get_by_role("link", name="Explore the investors").click()
    expect(page).to_have_url(f"{server}/investors?beta=0.135")


@pytest.mark.parametrize(
    ("path", "unit", "reading"),
    [
        ("investors?view=network", "Week", "Interested (I): 1.0%"),
        ("investors?view=network&population=100&mean_degree=4", "Week", "Interested (I): 1.0%"),
        ("school?view=plan", "Day", "Cold 2: 0.9%"),
        ("market?view=network", "Step", "Price: $10.00"),
    ],
)
def test_the_animation_plays_pauses_and_scrubs(page, server, path, unit, reading):
    page.goto(f"{server}/{path}")
    week, scene = page.locator(".player output"), page.locator("canvas.scene")
    page.get_by_role("slider", name=unit, exact=True).fill("0")
    start = scene.evaluate("canvas => canvas.toDataURL()")
    expect(page.locator(".readings")).to_contain_text(reading)
    page.get_by_role("button", name="Play").click()
    expect(week).to_have_text(re.compile(r" [1-9]\d"))
    page.get_by_role("button", name="Pause").click()
    paused = week.text_content()
    page.wait_for_timeout(400)
    assert week.text_content() == paused and scene.evaluate("canvas => canvas.toDataURL()") != start


def test_a_slider_that_starts_between_steps_moves_on_from_there(page, server):
    page.goto(f"{server}/investors?beta=0.1337")
    for expected in ("0.135", "0.14", "0.145"):
        page.get_by_role("slider", name="Infection rate").press("ArrowRight")
        expect(page).to_have_url(f"{server}/investors?beta={expected}")
        page.wait_for_selector("[data-test-script-state=notRunning]")


def test_an_uploads_names_stay_text_and_it_follows_the_visitor(page, server):
    name = "<img src=http://127.0.0.1:1/x>"
    page.goto(f"{server}/investors?network=file&view=network")
    page.locator("input[type=file]").set_input_files(
        {"name": "loop.csv", "mimeType": "text/csv", "buffer": f"from,to\n{name}1,{name}2\n".encode()}
    )
    scene = page.locator("canvas.scene")
    box = scene.bounding_box()
    # Sweep the pointer over the picture until it meets a node.
    scene.evaluate(
        """(canvas, box) => {
            const tip = canvas.nextElementSibling;
            for (let x = 0; x < box.width && tip.hidden; x += 8)
                for (let y = 0; y < box.height && tip.hidden; y += 8) canvas.onpointermove({offsetX: x, offsetY: y});
        }""",
        box,
    )
    expect(page.locator(".tip")).to_contain_text(name)
    page.get_by_role("link", name="Market").click()
    page.get_by_role("combobox", name="Kind of network").click()
    page.get_by_role("option", name="Your own file").click()
    expect(page.get_by_text("In use: loop.csv")).to_be_visible()


def test_a_fit_opens_in_the_simulator_with_its_r0(page, server):
    page.goto(f"{server}/fit")
    page.get_by_role("link", name="Open in the simulator").click()
    expect(page.get_by_text("One step is 1 hour")).to_be_visible()
    expect(page.get_by_test_id("stMetricValue").first).to_have_text("3.92")
