"""The stage follows a slider under a mouse, a keyboard and a finger, and ends on the exact picture."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.harness.browser import fetch_stops, slide, track
from epiexp import Investors, simulate
from epiexp.charts.network import PEOPLE
from epiexp.models.investors.model import sentence
from tests.helpers.stage import BETA, SMALL, open_stage, seen, settled, touch

BOLD = 2
"""The place of the interested among the investors' traces."""


def followed(page):
    """Wait for the exact picture of the stop at which a held slider stands."""
    page.evaluate("new Promise(resolve => requestAnimationFrame(() => requestAnimationFrame(resolve)))")
    expect(page.locator(".stage")).to_have_attribute("data-picture", "exact")


def hold_back(page, requests):
    """Leave the requests for stops, or for previews, unanswered. Gives the list of them."""
    held = []
    page.route(re.compile(rf"epiexp-stops/.*{requests}="), lambda route: held.append(route))
    return held


def assert_shows(page, scenario):
    """As Python gives it, in the chart's data, in the pixels of its line and in the colours of the people."""
    result = simulate(scenario)
    expect(page.locator("h3")).to_have_text(sentence(result))
    settled(page)
    bold = result.plot(shown_run=result.typical_run + 1).data[BOLD].y
    page.wait_for_function(
        f"y => document.querySelector('.curves .plot').data[{BOLD}].y.every((each, at) => each === y[at])",
        arg=bold.tolist(),
    )
    step = int(bold.argmax())
    expect(page.locator(".stage output")).to_have_text(f"Week {step}")
    fills = np.array(["var(--st-background-color)", "rgb(224, 98, 13)", "rgb(0, 158, 115)"])
    assert seen(page)[2] == ",".join(fills[result.plot_network(step=step).data[PEOPLE].marker.color])


@pytest.mark.parametrize(
    ("path", "slider"), [("market", "mutation"), ("investors", "beta"), ("school", "p1"), ("", "beta")]
)
@pytest.mark.sampled(4)
def test_the_sentence_the_curves_and_the_colours_follow_a_drag(page, server, path, slider):
    page.emulate_media(reduced_motion="reduce")
    open_stage(page, f"{server}/{path}")
    point, pictures = track(page, f".st-key-{path or 'home'}-{slider}"), [seen(page)]
    page.mouse.move(*point(0.7))
    page.mouse.down()
    for share in (0.5, 0.98):
        page.mouse.move(*point(share), steps=3)
        page.wait_for_function("before => document.querySelector('h3').textContent !== before", arg=pictures[-1][0])
        followed(page)
        pictures.append(seen(page))
    assert all(len(set(part)) == 3 for part in zip(*pictures, strict=True)) and "?" not in page.url


def test_the_axis_holds_still_during_a_drag_and_fits_the_curve_after_it(page, server):
    open_stage(page, f"{server}/contagion?outcome=ill&runs=3")
    highest, point = page.locator(".curves .ytick text").last, track(page, ".st-key-contagion-beta")
    page.mouse.move(*point(0.5))
    page.mouse.down()
    page.mouse.move(*point(0), steps=3)
    followed(page)
    expect(page.locator(".readings dd").first).to_have_text("2%")
    expect(highest).to_have_text("50%")
    page.mouse.up()
    expect(highest).to_have_text("10%")


def test_a_rules_own_slider_is_followed_on_a_logarithmic_axis(page, server):
    open_stage(page, f"{server}/contagion?rule=vaccine&outcome=ill&log_axis=true&runs=3")
    before, point = seen(page), track(page, ".st-key-contagion-own_efficacy")
    page.mouse.move(*point(0.8))
    page.mouse.down()
    page.mouse.move(*point(0), steps=3)
    followed(page)
    assert (
        seen(page)[0] != before[0] and "efficacy" not in page.url and "NaN" not in page.locator(".curves").inner_html()
    )
    page.mouse.up()
    expect(page).to_have_url(re.compile(r"rule=vaccine%3B.efficacy.%3D.[\d.]+%25"))


def test_a_line_that_a_question_withholds_whole_does_not_stop_the_stage(page, server):
    open_stage(page, f"{server}/lessons?lesson=news&step=4")
    page.keyboard.press("PageDown")
    expect(page.get_by_role("button", name="Show the answer")).to_be_visible()
    page.get_by_role("slider", name="Infection rate").press("ArrowRight")
    expect(page.get_by_text("of investors take an interest")).to_be_visible()
    expect(page.get_by_text("could not start here")).to_be_hidden()


def test_lines_are_moved_to_where_plotly_would_draw_them(page, server):
    """Plotly catches up some time after a line was moved, so the line is noted each time that it is drawn."""
    open_stage(page, f"{server}/investors")
    page.locator(".curves").evaluate(f"""figure => {{
        const note = () => drawn.push({{
            known: figure.querySelector(".plot").data[{BOLD}].y.join(),
            top: figure.querySelector(".trace{BOLD} .js-line").getBBox().y,
        }});
        window.drawn = [];
        note();
        figure.addEventListener("drawn", note);
    }}""")
    page.locator(".st-key-investors-beta-typed input").fill("0.14")
    page.keyboard.press("Enter")
    assert_shows(page, Investors(beta=0.14))
    page.wait_for_function("drawn.at(-1).known !== drawn[0].known")
    first, *later = page.evaluate("drawn")
    by_hand = [each for each in later if each["known"] == first["known"]][-1]
    assert first["top"] - 5 > by_hand["top"] == pytest.approx(later[-1]["top"], abs=0.6)


def test_people_and_links_are_moved_to_where_plotly_would_draw_them(page, server):
    open_stage(page, f"{server}/{SMALL}")
    page.locator(".network").evaluate("""figure => {
        const numbers = (selector, name) => [...figure.querySelectorAll(selector)]
            .flatMap(each => each.getAttribute(name).match(/[\\d.]+/g).map(Number));
        const note = () => drawn.push({
            known: figure.querySelector(".plot").data[1].x.join(),
            places: [...numbers(".scatterlayer .point", "transform"), ...numbers(".shapelayer path", "d")],
        });
        window.drawn = [];
        note();
        figure.addEventListener("drawn", note);
    }""")
    page.get_by_label("Contacts each").last.fill("3")
    page.keyboard.press("Enter")
    page.wait_for_function("drawn.at(-1).known !== drawn[0].known")
    first, *later = page.evaluate("drawn")
    by_hand = [each for each in later if each["known"] == first["known"]][-1]
    assert by_hand["places"] != first["places"]
    assert by_hand["places"] == pytest.approx(later[-1]["places"], abs=2), "the margin follows the largest person"


def test_once_its_stops_are_fetched_a_drag_asks_the_server_nothing(page, server):
    open_stage(page, f"{server}/investors")
    fetch_stops(page, BETA)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    slide(page, BETA, 0.4, 1, 0.3)
    assert_shows(page, Investors(beta=1))
    assert "beta" not in page.url
    page.mouse.up()
    expect(page).to_have_url(re.compile("beta=1"))
    slide(page, BETA, 0.995, -0.1, 0.3)
    assert_shows(page, Investors(beta=0))
    assert not [url for url in requests if "epiexp-stops" in url], "its stops outlast its own release"


def test_stops_are_fetched_on_reaching_a_slider_and_a_late_one_gets_a_preview_and_then_its_picture(page, server):
    held = hold_back(page, "have")
    open_stage(page, f"{server}/investors?seed=41")
    assert not held
    with page.expect_request(re.compile("have=")):
        page.get_by_role("slider", name="Infection rate").focus()
    slide(page, BETA, 0.4, 1, 0.2)
    expect(page.locator(".stage")).to_have_attribute("data-picture", "preview")
    expect(page.locator("h3")).to_have_text(sentence(simulate(Investors(beta=1), 5, 41)))
    held[0].continue_()
    page.unroute_all()
    followed(page)
    expect(page.locator("h3")).to_have_text(sentence(simulate(Investors(beta=1), seed=41)))


def test_both_of_a_lessons_sliders_are_fetched_at_once(page, server):
    sliders = set()

    def is_second_slider(request):
        if "have=" in request.url:
            sliders.add(request.url.partition("?")[0])
        return len(sliders) == 2

    hold_back(page, "have")
    with page.expect_request(is_second_slider):
        page.goto(f"{server}/lessons?lesson=threshold&step=3")


def test_stops_are_dropped_when_another_setting_changes(page, server):
    small = {"population": 60, "mean_degree": 4, "steps": 26}
    open_stage(page, f"{server}/investors?population=60&mean_degree=4&steps=26")
    fetch_stops(page, BETA)
    page.get_by_role("slider", name="Recovery rate").press("End")
    expect(page).to_have_url(re.compile("gamma=1"))
    settled(page)
    slide(page, BETA, 0.4, 1, 0.2)
    followed(page)
    expect(page.locator("h3")).to_have_text(sentence(simulate(Investors(beta=1, gamma=1, **small))))


def test_a_tap_interrupts_a_slow_page(page, server):
    open_stage(page, f"{server}/{SMALL}")
    page.get_by_text("More settings").click()
    page.locator(".st-key-investors-steps-typed input").fill("123")  # which never ends, on this server
    page.keyboard.press("Enter")
    page.wait_for_function("document.querySelector('[role=progressbar]')")
    page.locator(".st-key-investors-steps").scroll_into_view_if_needed()
    page.mouse.click(*track(page, ".st-key-investors-steps")(0.9), delay=100)
    page.wait_for_url(re.compile(r"steps=(?!123)"))
    settled(page)
    steps = int(re.search(r"steps=(\d+)", page.url)[1])
    expect(page.get_by_role("slider", name="Week", exact=True)).to_have_attribute("max", str(steps))


def test_a_drag_back_to_the_start_ends_on_the_exact_picture(page, server):
    open_stage(page, f"{server}/investors?beta=1.0")
    point = track(page, BETA)
    page.mouse.move(*point(0.995))
    page.mouse.down()
    page.mouse.move(*point(0.3), steps=3)
    followed(page)
    page.mouse.move(*point(1.2), steps=3)
    page.mouse.up()
    assert_shows(page, Investors(beta=1))


def test_a_held_arrow_key_is_followed_and_ends_where_it_is_let_go(page, server):
    open_stage(page, f"{server}/investors")
    page.get_by_role("slider", name="Infection rate").focus()
    page.keyboard.down("ArrowRight")
    expect(page).to_have_url(re.compile("beta=0.135$"))
    for _ in range(8):
        page.keyboard.down("ArrowRight")
        page.wait_for_timeout(30)
    expect(page.get_by_text("6.61", exact=True)).to_be_visible()
    assert page.url.endswith("beta=0.135")
    page.keyboard.up("ArrowRight")
    expect(page).to_have_url(re.compile("beta=0.2$"))
    assert_shows(page, Investors(beta=0.2))


@pytest.mark.full_size
def test_a_heavy_scenario_waits_for_the_release(page, server):
    open_stage(page, f"{server}/investors?network=lattice&population=3000&runs=2")
    before = seen(page)
    page.mouse.move(*track(page, BETA)(0.9))
    page.mouse.down()
    expect(page.get_by_text("too heavy to follow")).to_be_visible()
    assert seen(page) == before
    page.mouse.up()
    expect(page.locator("h3")).not_to_have_text(before[0])
    expect(page.get_by_text("too heavy to follow")).to_be_hidden()


def test_a_finger_drags_a_slider_and_swaps_the_panels(phone, server):
    open_stage(phone, f"{server}/investors")
    point, before = track(phone, BETA), seen(phone)
    let_go = touch(phone, [point(share) for share in np.linspace(0.43, 0.8, 8)], lift=False)
    followed(phone)
    assert seen(phone)[0] != before[0] and seen(phone)[1] != before[1]
    let_go()
    phone.wait_for_url(re.compile("beta="))
    expect(phone.locator("h3")).to_have_text(sentence(simulate(Investors(beta=float(phone.url.partition("beta=")[2])))))
    phone.get_by_role("button", name="Show network").tap()
    expect(phone.locator(".network .scatterlayer .point")).to_have_count(300)


@pytest.mark.full_size
def test_the_kinds_play_in_step_and_follow_a_drag(page, server):
    open_stage(page, f"{server}/{SMALL}&view=kinds")
    page.get_by_role("slider", name="Week", exact=True).fill("0")
    interested = "[...document.querySelectorAll('.key')].map(key => key.querySelectorAll('b')[1].textContent).join()"
    page.wait_for_function(f"{interested} === '1%,1%,1%,1%,1%'")
    expect(page.locator(".curves .js-line").last).to_be_attached()
    before = page.locator(".title").all_text_contents()
    page.mouse.move(*track(page, BETA)(0.9))
    page.mouse.down()
    expect(page.locator(".title").first).not_to_have_text(before[0])
    assert all(map(str.__ne__, before, page.locator(".title").all_text_contents()))
