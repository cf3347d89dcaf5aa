"""A slow or broken line, blocked storage, a frame in another site, and a library that has changed."""

import re
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from benchmarks.harness.browser import LAPTOP, fetch_stops, slide
from benchmarks.harness.line import line_to
from benchmarks.harness.server import serving
from epiexp import Investors, simulate
from epiexp.models.investors.model import sentence
from epiexp.pictures import offline
from epiexp.pictures.spec import PictureSpec
from tests.helpers.stage import BETA, SMALL, open_stage, settled

BLOCK_STORAGE = """for (const name of ["sessionStorage", "localStorage"]) {
    Object.defineProperty(window, name, {get() { throw new DOMException("Denied", "SecurityError") }});
}"""


@pytest.fixture
def fresh_page(browser):
    """Its browser has none of Streamlit's scripts yet."""
    with browser.new_context(viewport=LAPTOP) as context:
        context.set_default_timeout(60_000)
        yield context.new_page()


@pytest.mark.full_size
def test_widgets_whose_scripts_come_late_have_their_values(fresh_page, server):
    page, held, late = fresh_page, [], re.compile(r"/(Slider|NumberInput|TextInput|Selectbox)\.[^/]*js$")
    page.route(late, lambda route: held.append(route))
    open_stage(page, f"{server}/investors?gamma=0.05&network=groups&population=300&mean_degree=4")
    with page.expect_request(re.compile("NumberInput")):
        page.get_by_text("More settings").click()
    page.get_by_role("radio", name="The paper").click()
    expect(page.locator(".stage")).to_have_count(0)
    page.wait_for_selector("[data-test-script-state=notRunning]")
    assert len(held) == 4
    for route in held:
        route.continue_()
    expect(page.get_by_role("slider", name="Recovery rate")).to_have_attribute("aria-valuetext", "0.05")
    expect(page.get_by_role("spinbutton", name="Seed")).to_have_value("1")
    expect(page.locator(f"{BETA}-typed input")).to_have_value("0.13")
    page.get_by_role("radio", name="Networks").click()
    expect(page).to_have_url(f"{server}/investors?gamma=0.05&population=300&network=groups&mean_degree=4.0&view=kinds")


def test_a_slider_that_is_let_go_while_the_line_is_cut_keeps_its_value(page, server):
    with line_to(server) as line:
        open_stage(page, f"{line.url}/investors")
        slide(page, BETA, 0.43, 0.6, 0.2)
        line.cut()
        page.wait_for_selector("[data-test-connection-state]:not([data-test-connection-state=CONNECTED])")
        page.mouse.up()
        label = page.get_by_role("slider", name="Infection rate").get_attribute("aria-valuetext")
        line.mend()
        expect(page).to_have_url(f"{line.url}/investors?beta={label}")
        settled(page)
        expect(page.locator("h3")).to_have_text(sentence(simulate(Investors(beta=float(label)))))
        expect(page.locator(f"{BETA}-typed input")).to_have_value(label)
        expect(page.get_by_role("slider", name="Infection rate")).to_have_attribute("aria-valuetext", label)
        page.goto("about:blank")


def test_a_click_while_a_file_is_being_read_keeps_the_file(page, server):
    page.goto(f"{server}/contagion?network=file&runs=1")
    expect(page.get_by_text("Upload a network with the controls")).to_be_visible()
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.set_input_files("input[type=file]", {"name": "endless.csv", "mimeType": "text/csv", "buffer": b"a,b\nb,c"})
    page.wait_for_selector("[data-test-script-state=running]")
    page.get_by_text("More settings").click()
    expect(page.get_by_text("In use: endless.csv")).to_be_visible()
    expect(page.locator(".stage")).to_have_attribute("data-picture", "exact")


@pytest.mark.full_size
def test_with_storage_blocked_the_stage_and_the_offline_page_work(page, server, tmp_path):
    scenario = Investors(population=60, mean_degree=4, steps=26)
    html = offline.interactive_page(
        PictureSpec(scenario, 2, 1), "beta", [*offline.scenarios(scenario, "beta")[:9], scenario]
    )
    (tmp_path / "page.html").write_text(html, "utf-8")
    page.add_init_script(BLOCK_STORAGE)
    for url in (f"{server}/{SMALL}", (tmp_path / "page.html").as_uri()):
        page.goto(url)
        expect(page.locator(".curves")).to_contain_text("Susceptible (S)")
        page.locator(".line-menu summary").click()
        page.get_by_role("checkbox", name="Susceptible (S)").uncheck()
        expect(page.locator(".curves")).not_to_contain_text("Susceptible (S)")


@pytest.mark.full_size
def test_without_plotlys_global_the_page_has_plain_charts_that_change_on_release(page, server):
    page.add_init_script('Object.defineProperty(window, "Plotly", {get() {}, set() {}})')
    page.goto(f"{server}/{SMALL}")
    expect(page.get_by_text("These plain charts change")).to_be_visible()
    expect(page.locator(".js-plotly-plot").first).to_contain_text("Interested (I)")
    expect(page.locator(".js-plotly-plot").last.locator(".scatterlayer .point")).not_to_have_count(0)
    page.get_by_role("slider", name="Infection rate").press("End")
    expect(page.locator("h3")).to_have_text(sentence(simulate(Investors(population=300, mean_degree=4, beta=1))))


def test_under_a_plain_streamlit_run_and_a_sub_path_stops_are_fetched(page):
    command = (sys.executable, "-m", "streamlit", "run", "app.py", "--server.baseUrlPath=course/2027")
    with serving(command) as server:
        open_stage(page, f"{server.url}/course/2027/investors?population=60&mean_degree=4&steps=26&runs=2&beta=0.8")
        fetch_stops(page, ".st-key-investors-immunized")
        before = page.locator("h3").text_content()
        slide(page, ".st-key-investors-immunized", 0.01, 0.9, 0.2)
        expect(page.locator("h3")).not_to_have_text(before)
        page.goto("about:blank")


@pytest.mark.full_size
def test_in_a_frame_of_the_same_origin_share_gives_the_pages_own_address(page, server):
    course, link = f"{server}/week/3.html", f"{server}/investors?beta=0.2&gamma=0.1"
    frame = f'<iframe src="{link}&view=share" width="1300" height="700"></iframe>'
    page.route(course, lambda route: route.fulfill(body=frame, content_type="text/html"))
    page.goto(course)
    inner = page.frame_locator("iframe")
    expect(inner.get_by_test_id("stCode")).to_have_text(link)
    inner.get_by_role("tab", name="Embed").click()
    expect(inner.get_by_test_id("stCode")).to_contain_text(f'<iframe src="{link.replace("&", "&amp;")}"')


@pytest.mark.full_size
def test_in_another_sites_frame_the_stage_works_and_an_upload_is_offered_elsewhere(fresh_page, server):
    class CourseSite(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(f'<iframe src="{server}{self.path}" width="1300" height="700"></iframe>'.encode())

    page = fresh_page
    with ThreadingHTTPServer(("127.0.0.1", 0), CourseSite) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        other_site, inner = f"http://localhost:{site.server_port}", page.frame_locator("iframe")
        page.goto(f"{other_site}/{SMALL}")
        expect(inner.locator(".stage")).to_have_attribute("data-picture", "exact")
        page.goto(f"{other_site}/investors?network=file")
        with page.context.expect_page() as opened:
            inner.get_by_role("link", name="Open this page on its own").click()
        expect(inner.locator("input[type=file]")).to_have_count(0)
        site.shutdown()
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": b"a,b"}
    opened.value.locator("input[type=file]").set_input_files(file)
    expect(opened.value.get_by_text("In use: mine.csv")).to_be_visible()


@pytest.mark.parametrize("path", ["investors?network=karate", "fit?source=text"])
@pytest.mark.full_size
def test_on_a_phone_no_field_has_type_that_ios_would_zoom_in_on(phone, server, path):
    phone.goto(f"{server}/{path}")
    expect(phone.locator("input[type=text]:visible, textarea:visible").first).to_be_attached()
    expect(phone.locator(".st-key-browser")).to_be_attached()
    fields = phone.locator("input:not([type=range], [type=checkbox], [type=radio], [type=file]), select, textarea")
    assert min(fields.evaluate_all("all => all.map(each => parseFloat(getComputedStyle(each).fontSize))")) >= 16
