import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.harness.server import serving
from epiexp import Investors, simulate
from tests.helpers.stage import navigate


@pytest.mark.full_size
def test_a_link_is_whole_as_a_new_servers_first_request_and_the_page_outlasts_a_restart(page):
    with serving() as server:
        page.goto(f"{server.url}/investors?beta=0.3&gamma=0.1&view=limit")
        expect(page.get_by_text("At β/γ = 3.00, random mixing predicts that 94.0%")).to_be_visible()
        expect(page.get_by_role("link", name="epiexp")).to_be_visible()
        expect(page).to_have_title(re.compile("epiexp"))
        page.goto(f"{server.url}/investors?network=file")
        page.locator("input[type=file]").set_input_files({"name": "mine.csv", "mimeType": "text/csv", "buffer": b"a,b"})
        expect(page.get_by_text("In use: mine.csv")).to_be_visible()
        page.wait_for_selector(".stage[data-picture=exact]")
    with serving(port=int(server.url.rpartition(":")[2])):
        expect(page.get_by_text("Upload a network with the controls")).to_be_visible()
        expect(page.get_by_text("mine.csv")).to_have_count(0)
        page.wait_for_selector("[data-test-script-state=notRunning]")
        page.get_by_role("slider", name="Infection rate").press("ArrowRight")
        expect(page).to_have_url(re.compile("beta=0.135"))


def test_from_home_to_a_moved_slider_a_download_and_back(page, server):
    page.goto(server)
    page.get_by_role("link", name="Interest in a stock").click()
    chart = page.locator(".curves .js-plotly-plot")
    expect(chart).to_be_in_viewport(ratio=1)
    page.get_by_role("slider", name="Infection rate").press("ArrowRight")
    expect(page).to_have_url(f"{server}/investors?beta=0.135")
    expect(page.get_by_text("4.48", exact=True)).to_be_visible()

    page.wait_for_selector("[data-test-script-state=notRunning]")
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert pd.read_csv(download.value.path()).equals(simulate(Investors(beta=0.135)).table())

    page.get_by_role("link", name="epiexp").click()
    page.get_by_role("link", name="Interest in a stock").click()
    expect(page).to_have_url(f"{server}/investors?beta=0.135")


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
    page.wait_for_selector(".stage[data-picture=exact]")
    box = page.locator(".network .point").first.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    expect(page.locator(".network .hoverlayer")).to_contain_text(f"{name}1, 1 contact")
    navigate(page, "Models", "Market")
    page.get_by_role("combobox", name="Kind of network").click()
    page.get_by_role("option", name="Your own file").click()
    expect(page.get_by_text("In use: loop.csv")).to_be_visible()


@pytest.mark.full_size
def test_a_fit_opens_in_the_simulator_with_its_r0(page, server):
    page.goto(f"{server}/fit")
    page.get_by_role("link", name="Open in the simulator").click()
    expect(page.locator(".curves .scatterlayer .point")).to_have_count(13)  # the runs start after the first day
    navigate(page, "Data tools", "Fit")
    page.get_by_role("link", name="as investors' interest").click()
    expect(page.get_by_text("One step is 1 hour")).to_be_visible()
    expect(page.locator(".readings dd").nth(2)).to_have_text(re.compile(r"3\.9\d"))


def test_a_table_offers_no_csv_but_ours(page, server):
    page.goto(f"{server}/contagion?view=people")
    page.get_by_test_id("stDataFrame").hover()
    expect(page.get_by_role("button", name="Search")).to_be_visible()
    expect(page.get_by_role("button", name="Download as CSV")).to_have_count(0)
    expect(page.get_by_role("button", name="Download as CSV", include_hidden=True)).to_have_count(1)
