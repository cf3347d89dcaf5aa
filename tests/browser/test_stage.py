"""The stage under a mouse, a keyboard and a finger, on three screens."""

import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from benchmarks.repaint import slide, track
from epiexp import Investors, School, simulate
from epiexp.charts.network import PEOPLE
from epiexp.models.investors.model import sentence

SMALL = "investors?population=300&mean_degree=4"
BETA = ".st-key-investors-beta"


def open_stage(page, url):
    page.goto(url)
    settled(page)


def settled(page):
    page.wait_for_selector(".stage[data-picture=exact]")
    page.wait_for_selector("[data-test-script-state=notRunning]")


def seen(page):
    """The sentence, the curves and the colours of the people."""
    return page.evaluate("""() => [
        document.querySelector("h3").textContent,
        [...document.querySelectorAll(".curves .js-line")].map(line => line.getAttribute("d")).join(),
        [...document.querySelectorAll(".network .scatterlayer .point")].map(point => point.style.fill).join(),
    ]""")


def followed(page):
    page.wait_for_timeout(200)
    expect(page.locator(".stage")).not_to_have_attribute("data-picture", "stale")
    page.wait_for_timeout(600)


def assert_shows(page, scenario):
    """As Python gives it, in the chart's data, in the pixels of its line and in the colours of the people."""
    result = simulate(scenario)
    expect(page.locator("h3")).to_have_text(sentence(result))
    settled(page)
    median = result.plot().data[3].y
    page.wait_for_function(
        "y => document.querySelector('.curves .plot').data[3].y.every((each, at) => each === y[at])",
        arg=median.tolist(),
    )
    step = result.step_of_note
    expect(page.locator(".stage output")).to_have_text(f"Week {step}")
    fills = np.array(["var(--st-background-color)", "rgb(224, 98, 13)", "rgb(0, 158, 115)"])
    assert seen(page)[2] == ",".join(fills[result.plot_network(step=step).data[PEOPLE].marker.color])


@pytest.mark.parametrize(
    ("path", "slider"), [("investors", "beta"), ("school", "p1"), ("market", "mutation"), ("", "beta")]
)
@pytest.mark.sampled(2)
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


def test_lines_glide_to_where_plotly_would_draw_them_and_a_release_is_exact(page, server):
    open_stage(page, f"{server}/{SMALL}&initial_infected=0.1&beta=0.12")
    line = page.locator(".curves .js-line").nth(3)
    line.evaluate(
        "line => { window.shapes = 0; new MutationObserver(() => shapes++).observe(line, {attributeFilter: ['d']}) }"
    )
    page.evaluate("window.pictures = 0; addEventListener('epiexp-picture', () => pictures++)")
    slide(page, BETA, 0.42, 0.6, 0.4)
    followed(page)
    assert page.evaluate("shapes > pictures"), "a picture takes several frames"
    page.mouse.up()
    page.wait_for_url(re.compile(r"beta=(?!0.12\b)"))
    settled(page)
    glided = line.evaluate("line => line.getBBox().y")
    assert_shows(
        page,
        Investors(
            population=300, mean_degree=4, initial_infected=0.1, beta=float(re.search(r"beta=([\d.]+)", page.url)[1])
        ),
    )
    assert line.evaluate("line => line.getBBox().y") == pytest.approx(glided, abs=0.6)


def test_people_and_links_are_moved_to_where_plotly_would_draw_them(page, server):
    open_stage(page, f"{server}/{SMALL}")
    page.locator(".network").evaluate("""figure => {
        const numbers = (selector, name) => [...figure.querySelectorAll(selector)]
            .flatMap(each => each.getAttribute(name).match(/[\\d.]+/g).map(Number));
        const note = () => drawings.push({
            known: figure.querySelector(".plot").data[1].x.join(),
            places: [...numbers(".scatterlayer .point", "transform"), ...numbers(".shapelayer path", "d")],
        });
        window.drawings = [];
        note();
        figure.addEventListener("drawn", note);
    }""")
    page.get_by_label("Mean degree").last.fill("3")
    page.keyboard.press("Enter")
    page.wait_for_function("drawings.at(-1).known !== drawings[0].known")
    first, *later = page.evaluate("drawings")
    by_hand = [each for each in later if each["known"] == first["known"]][-1]
    assert by_hand["places"] != first["places"]
    assert by_hand["places"] == pytest.approx(later[-1]["places"], abs=2), "the margin follows the largest person"


def test_a_slider_that_rests_gets_the_exact_picture_before_it_is_let_go(page, server):
    open_stage(page, f"{server}/investors")
    page.wait_for_timeout(5000)  # until the visitors of earlier tests are no crowd
    slide(page, BETA, 0.4, 1, 0.3)
    expect(page.locator(".stage")).to_have_attribute("data-picture", "exact")
    assert_shows(page, Investors(beta=1))
    assert "beta" not in page.url


def test_a_release_that_coincides_with_a_request_is_not_lost(page, server):
    open_stage(page, f"{server}/investors")
    page.evaluate("addEventListener('pointerup', () => epiexpAsk({slider: 'investors-beta', label: '0.2'}), true)")
    slide(page, BETA, 0.4, 1, 0.3)
    followed(page)
    page.mouse.up()
    expect(page).to_have_url(re.compile("beta=1"))
    assert_shows(page, Investors(beta=1))


def test_the_floor_plan_has_the_runs_colds_on_any_day(page, server):
    open_stage(page, f"{server}/school?shown_run=2")
    table = simulate(School(), 2).table().query("run == 1")
    for day in (0, 37, School.steps):
        page.get_by_role("slider", name="Day", exact=True).fill(str(day))
        page.wait_for_function(
            """ill => {
                const [, first, second, both] = [...document.querySelectorAll(".key b")].map(each => +each.textContent);
                return first + both === ill[0] && second + both === ill[1];
            }""",
            arg=table[table.step == day].infected.tolist(),
        )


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


def test_a_heavy_scenario_waits_for_the_release(page, server):
    open_stage(page, f"{server}/market?traders=1000&runs=1&steps=2000&connection_probability=0.01")
    before = seen(page)
    page.mouse.move(*track(page, ".st-key-market-mutation")(0.2))
    page.mouse.down()
    expect(page.get_by_text("too heavy to follow")).to_be_visible()
    assert seen(page) == before
    page.mouse.up()
    expect(page.locator("h3")).not_to_have_text(before[0])
    expect(page.get_by_text("too heavy to follow")).to_be_hidden()


@pytest.mark.parametrize(
    ("path", "unit", "at_first"),
    [(SMALL, "Week", "Interested3"), ("school", "Day", "Recovered0"), ("market?view=network", "Step", "Far above")],
)
@pytest.mark.sampled(2)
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
    page.get_by_role("button", name="Play").click()
    expect(time).to_have_text(re.compile(r" [1-9]\d"))
    page.get_by_role("button", name="Pause").click()
    paused = time.text_content()
    page.wait_for_timeout(400)
    assert time.text_content() == paused and seen(page)[2] != colours
    assert cursors.inner_html() != place or "view=network" in path


@pytest.mark.parametrize(("motion", "button"), [("no-preference", "Pause"), ("reduce", "Play")])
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
    for view in ("Equations", "Curves"):
        page.get_by_role("radio", name=view).click()
        expect(page.locator(".stage")).to_have_count(int(view == "Curves"))
    expect(page.locator(".curves")).to_contain_text("Recovered (R)")
    expect(page.locator(".curves")).not_to_contain_text("Susceptible (S)")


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


@pytest.mark.parametrize("path", ["investors", "", "school", "market", "lessons?lesson=threshold&changes=beta:0.2"])
@pytest.mark.sampled(2)
def test_plots_fill_a_laptop_and_a_projector(page, server, path):
    page.emulate_media(reduced_motion="reduce")
    open_stage(page, f"{server}/{path}")
    for width, height, share, type_size in ((1366, 768, 0.38, 14), (1920, 1080, 0.45, 18)):
        page.set_viewport_size({"width": width, "height": height})
        expect(page.locator(".curves .ytick text").first).to_have_css("font-size", re.compile(f"^{type_size}"))
        expect(page.locator(".transport")).to_be_in_viewport(ratio=1)
        boxes = [each.bounding_box() for each in page.locator(".stage .plot").all()]
        assert sum(box["width"] * box["height"] for box in boxes) >= share * width * height


def touch(page, points, *, lift=True):
    finger = page.context.new_cdp_session(page)
    for at, (x, y) in enumerate(points):
        kind = "touchMove" if at else "touchStart"
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        page.wait_for_timeout(30)

    def let_go():
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    return let_go() if lift else let_go


@pytest.mark.parametrize("path", ["investors", "", "school", "market"])
@pytest.mark.sampled(2)
def test_on_a_phone_every_slider_is_in_reach_with_the_chart_in_sight(phone, server, path):
    open_stage(phone, f"{server}/{path}")
    plot, sliders = phone.locator(".stage .plot:visible"), phone.get_by_test_id("stSlider")
    expect(sliders.first).to_be_in_viewport(ratio=1)
    for slider in sliders.all():
        slider.evaluate("slider => slider.scrollIntoView({block: 'end'})")
        expect(plot).to_be_in_viewport(ratio=1)
        stage = phone.locator(".stage").bounding_box()
        assert slider.bounding_box()["y"] >= stage["y"] + stage["height"]


@pytest.mark.parametrize("path", ["investors", "investors?view=network", "fit"])
@pytest.mark.sampled(2)
def test_a_swipe_on_a_chart_scrolls_the_page(phone, server, path):
    phone.goto(f"{server}/{path}")
    box = phone.locator(".nsewdrag:visible").first.bounding_box()
    phone.wait_for_selector("[data-test-script-state=notRunning]")
    touch(phone, [(box["x"] + 60, box["y"] + 100 - 15 * at) for at in range(10)])
    phone.wait_for_function("document.querySelector('.stMain').scrollTop > 60")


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


def middle_of(page, person):
    box = page.locator(".network .scatterlayer .point").nth(person).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_click_starts_an_outbreak_on_the_network_that_was_clicked(page, server):
    open_stage(page, f"{server}/{SMALL}&shown_run=3")
    links = page.locator(".network .shapelayer path").first.get_attribute("d")
    page.mouse.click(*middle_of(page, 10))
    page.get_by_role("button", name="Start here").click()
    expect(page).to_have_url(re.compile("first_cases=10&network_number=2"))
    chosen = simulate(Investors(population=300, mean_degree=4, first_cases=[10], network_number=2))
    expect(page.locator("h3")).to_have_text(sentence(chosen))
    assert (
        chosen.scene(0).drawing.links.tolist()
        == simulate(Investors(population=300, mean_degree=4)).scene(2).drawing.links.tolist()
    )
    page.get_by_role("button", name="Undo").click()
    expect(page).not_to_have_url(re.compile("first_cases|network_number"))
    expect(page.locator(".network .shapelayer path").first).to_have_attribute("d", links)


def test_a_finger_immunizes_a_person_and_takes_it_back(phone, server):
    open_stage(phone, f"{server}/investors?network=les-miserables&view=network")
    for button, immunized in (("Immunize", 1), ("Take back", 0)):
        phone.touchscreen.tap(*middle_of(phone, 10))
        expect(phone.locator(".chooser")).to_contain_text("Valjean, 36 contacts")
        phone.get_by_role("button", name=button, exact=True).tap()
        expect(phone.locator(".key li", has_text="Immunized")).to_have_count(immunized)
        settled(phone)
        phone.wait_for_timeout(300)
        assert ("immunized_people=Valjean" in phone.url) == immunized


def test_the_kinds_play_in_step_and_follow_a_drag(page, server):
    open_stage(page, f"{server}/{SMALL}&view=kinds")
    page.get_by_role("slider", name="Week", exact=True).fill("0")
    interested = "[...document.querySelectorAll('.key')].map(key => key.querySelectorAll('b')[1].textContent).join()"
    page.wait_for_function(f"{interested} === '3,3,3,3,3'")
    expect(page.locator(".curves .js-line").last).to_be_attached()
    before = page.locator(".title").all_text_contents()
    page.mouse.move(*track(page, BETA)(0.9))
    page.mouse.down()
    followed(page)
    assert all(map(str.__ne__, before, page.locator(".title").all_text_contents()))
