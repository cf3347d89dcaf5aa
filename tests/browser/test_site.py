"""The static site, from a sub-path of a plain file server and from file://."""

import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from epiexp import Contagion, simulate
from epiexp.cli import main
from epiexp.lessons import load_lessons
from epiexp.models.contagion.model import sentence
from epiexp.site import publish, stops
from tests.helpers.homework import HOMEWORK

MARKUP = "</script><img src=http://example.org/x onerror=alert(1)>"
CONTROLS = ["beta", "population", "mean_degree"]
LESSON = f"""
title = "Mine {MARKUP}"
aim = "To try."
[[steps]]
title = "One"
model = "contagion"
settings = {{ population = 60, steps = 40, mean_degree = 4 }}
runs = 2
controls = {CONTROLS}
predict = "More or **fewer**? {MARKUP}"
choices = ["More", "Fewer {MARKUP}"]
answer = "More"
task = "Raise β."
explain = "It reaches {{faster.final_size:.0%}}."
cases.faster = {{ beta = 1.0 }}
sliders = {{ population = [10, 30, 60], mean_degree = [2, 4, 20] }}
"""


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    """With two stops a slider and three lessons, to be quick."""
    root = tmp_path_factory.mktemp("site")
    (root / "Mein Kurs #1.toml").write_text(LESSON, "utf-8")
    (root / "homework.toml").write_text(HOMEWORK, "utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EPIEXP_LESSONS", str(root))
        lessons = {
            name: each for name, each in load_lessons()[0].items() if name == "challenge" or not each.is_built_in
        }
        patch.setattr(publish, "load_lessons", lambda check: (lessons, {}))
        for name in ("MODEL_STOPS", "LESSON_STOPS"):
            patch.setattr(stops, name, 2)
        main(["publish", str(root / "course" / "demo"), "--app", "https://example.org/app"])
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/demo/", (root / "course" / "demo").as_uri() + "/"
        server.shutdown()


def drawn(page):
    page.wait_for_selector(".stage[data-picture=exact]")


def test_the_site_plays_follows_its_controls_and_teaches(site, page, phone):
    """One test, so that the site is built only once."""
    served, from_disk = site
    check_the_front_page_and_a_model(page, served)
    check_a_teachers_lesson(phone, from_disk)
    check_typed_answers(page, served)
    page.goto(f"{served}lesson-challenge.html#2-try")
    expect(page.locator("section:visible")).to_contain_text("In the full app, you give the doses")
    page.keyboard.press("PageDown")
    expect(page.locator(".stage .title").last).to_contain_text("The ways out")


def check_the_front_page_and_a_model(page, address):
    pictures = []
    page.on("request", lambda request: "/pictures/" in request.url and pictures.append(request.url))
    page.goto(address)
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    assert len(pictures) == 1
    page.get_by_text("Models", exact=True).click()
    page.get_by_role("navigation").get_by_role("link", name="Contagion").click()
    expect(page.locator("h3")).to_have_text(sentence(simulate(Contagion())))

    page.route("**/pictures/*", lambda route: route.abort())
    page.get_by_role("slider", name="Lockdown").press("End")
    expect(page.get_by_text("could not be loaded")).to_be_visible()
    page.unroute_all()
    page.get_by_role("combobox", name="Kind of network").select_option("Lattice")
    for _ in ("as chosen", "after a reload"):
        expect(page.locator("h3")).to_have_text(sentence(simulate(Contagion(network="lattice"))))
        expect(page.get_by_role("slider", name="Lockdown")).to_have_value("0")
        link = page.get_by_role("link", name="full app")
        expect(link).to_have_attribute("href", "https://example.org/app/contagion?network=lattice&outcome=ill")
        page.reload()
    drawn(page)
    assert [each["id"] for each in Axe().run(page).response["violations"] if each["impact"] == "serious"] == []

    page.evaluate("delete window.DecompressionStream")
    page.add_script_tag(url=page.locator("script[src*=epiexp-]").get_attribute("src"))
    expect(page.get_by_text("need iOS 16.4")).to_be_visible()


def check_a_teachers_lesson(phone, address):
    phone.goto(f"{address}lessons.html")
    phone.get_by_role("link", name=f"Mine {MARKUP}").tap()
    expect(phone.locator(".question:visible")).to_have_text(f"More or fewer? {MARKUP}")
    drawn(phone)
    phone.get_by_role("radio", name=f"Fewer {MARKUP}").tap()
    phone.get_by_role("link", name="Try it").tap()
    phone.get_by_role("slider", name="Infection rate").press("Home")
    expect(phone.locator(".state:visible")).to_have_text("Your try Infection rate β: 0.5 → 0")
    check_controls_together(phone)
    phone.get_by_role("link", name="Show the answer").tap()
    reached = simulate(Contagion(population=60, steps=40, mean_degree=4, beta=1), 2).summary()["final_size"]
    expect(phone.locator("[data-verdict]:visible")).to_have_text(re.compile(f"did not hold.*reaches {reached:.0%}"))
    drawn(phone)
    assert phone.evaluate("document.documentElement.scrollWidth <= innerWidth")
    phone.get_by_role("link", name="Recap").tap()
    expect(phone.locator("[data-choice]:visible")).to_contain_text("✗ You predicted")
    phone.goto(phone.url.replace("#recap", "#1-predict"))
    phone.reload()
    expect(phone.get_by_role("radio", name="More")).to_be_disabled()
    phone.once("dialog", lambda dialog: dialog.accept())
    phone.get_by_role("button", name="Start afresh").tap()
    expect(phone.get_by_role("radio", name="More")).to_be_enabled()
    expect(phone.get_by_role("radio", checked=True)).to_have_count(0)


def check_controls_together(phone):
    beta, people, contacts = (phone.locator(f"section:visible [name={name}]") for name in CONTROLS)
    contacts.press("End")
    phone.reload()
    expect(phone).to_have_url(re.compile(r"\?beta=0&mean_degree=20$"))
    expect(phone.locator(".state:visible")).to_have_text(re.compile(r"(?=.*0.5 → 0\b)(?=.* → 20)"))
    people.press("Home")  # Ten people cannot have twenty contacts each.
    expect(phone.locator("[data-note]:visible")).to_contain_text("another control has moved")
    expect(beta).to_have_attribute("aria-valuetext", "0")
    expect(contacts).not_to_have_attribute("aria-valuetext", "20")
    phone.goto(phone.url.partition("?")[0] + "?beta=0.95")  # An earlier release had this stop.
    expect(phone.locator("[data-note]:visible")).to_contain_text("shows the nearest")
    expect(beta).to_have_attribute("aria-valuetext", "1")


def check_typed_answers(page, address):
    reached = simulate(Contagion(population=60, steps=40, beta=1), 2).summary()["final_size"]
    page.goto(f"{address}lesson-homework.html")
    box = page.locator("section:visible").get_by_role("textbox")
    box.fill("0,5")
    box.press("PageDown")
    expect(page.get_by_role("textbox", name="Your answer (%)")).to_have_value("0,5")
    box.fill(f"{100 * reached - 2:.0f} %")
    page.reload()
    page.get_by_role("link", name="Show the answer").click()
    expect(page.locator("[data-verdict]:visible")).to_contain_text("Your number held")
    expect(box).not_to_be_editable()
    page.get_by_role("link", name="Next step").click()
    page.get_by_role("textbox", name="Your prediction").fill(MARKUP)
    page.goto(f"{address}lesson-homework.html#recap")
    typed = ["✗ You predicted 0,5", f"✓ You answered {100 * reached - 2:.0f} %"]
    expect(page.locator("[data-typed]:visible")).to_have_text([*typed, f"You predicted {MARKUP}"])
