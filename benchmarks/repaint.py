"""The stops that are painted while a slider is dragged, beside the time that a bare Streamlit page takes for one."""

import statistics
from time import perf_counter

import click
from playwright.sync_api import Browser, Page

from benchmarks.harness.browser import LAPTOP, chromium, fetch_stops, slide, track
from benchmarks.harness.line import line_to
from benchmarks.harness.moves import SLIDERS
from benchmarks.harness.server import BARE_PAGE, serving

DRAG_SECONDS, ROUNDS = 1, 3

COUNT = """input => {
  const seen = (window.seen = {stops: new Set(), pictures: new Set()});
  const shape = () => [...document.querySelectorAll(".curves .js-line")].map(line => line.getAttribute("d")).join();
  const frame = () => {
    seen.stops.add(input.ariaValueText);
    seen.pictures.add(shape());
    requestAnimationFrame(frame);
  };
  frame();
}"""
REPAINT = """() => {
  const line = () => document.querySelector("path.js-line")?.getAttribute("d");
  const before = line(), isNew = () => line() && line() !== before;
  window.repainted = new Promise(resolve => addEventListener("pointerup", ({timeStamp}) => {
    const look = () => (isNew() ? resolve(performance.now() - timeStamp) : requestAnimationFrame(look));
    look();
  }, {once: true, capture: true}));
}"""


def stops_in_a_drag(page: Page, slider: str) -> list[int]:
    """Once along the track: the different curves that a frame showed, and the different stops of the slider."""
    page.locator(f"{slider} input").evaluate(COUNT)
    slide(page, slider, 0.01, 0.99, DRAG_SECONDS)
    page.evaluate("new Promise(resolve => requestAnimationFrame(() => requestAnimationFrame(resolve)))")
    counts: list[int] = page.evaluate("[seen.pictures.size - 1, seen.stops.size - 1]")
    page.mouse.up()
    return counts


def load(page: Page, url: str) -> None:
    page.goto(url, timeout=120_000)
    page.wait_for_selector(".js-plotly-plot path.js-line", state="attached", timeout=120_000)
    page.wait_for_timeout(1500)


def bare_milliseconds(browser: Browser, url: str) -> float:
    """From letting go of the bare page's slider until its chart changes."""
    page, times = browser.new_page(viewport=LAPTOP), []
    load(page, url)
    for turn in range(9):
        page.evaluate(REPAINT)
        page.mouse.click(*track(page, "[data-testid=stSlider]")(0.3 + 0.07 * turn), delay=100)
        times.append(page.evaluate("window.repainted"))
        page.wait_for_timeout(300)
    page.close()
    return float(statistics.median(times))


def measure(browser: Browser, url: str, name: str, first_seed: int) -> str:
    """Each page has a seed that is new to the server, so that nothing comes from its cache."""
    page, slider = browser.new_page(viewport=LAPTOP), f".st-key-{name}-{SLIDERS[name]}"
    rounds = []
    for seed in range(first_seed, first_seed + ROUNDS):
        load(page, f"{url}/{name}?seed={seed}")
        unfetched, _ = stops_in_a_drag(page, slider)
        page.mouse.move(0, 0)
        load(page, f"{url}/{name}?seed={seed + 1000}")
        start = perf_counter()
        fetch_stops(page, slider)
        seconds = perf_counter() - start
        page.wait_for_timeout(500)
        rounds.append([unfetched, seconds, *stops_in_a_drag(page, slider)])
        page.mouse.move(0, 0)
    page.close()
    unfetched, seconds, painted, passed = map(statistics.median, zip(*rounds, strict=True))
    return f"{unfetched} painted at once; all fetched in {seconds:.1f} s; then {painted} of the slider's {passed}"


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(SLIDERS)))
def main(names: tuple[str, ...]) -> None:
    # The bare page starts in the repository, so it has the benefit of our Streamlit configuration too.
    with serving(BARE_PAGE) as bare, serving() as server, chromium() as browser:
        for delay in (0, 300):
            with line_to(bare.url, delay / 1000) as to_bare, line_to(server.url, delay / 1000) as line:
                print(f"With {delay} ms of delay, the bare page: {bare_milliseconds(browser, to_bare.url):.0f} ms")
                for name in names or SLIDERS:
                    print(f"  {name}: {measure(browser, line.url, name, first_seed=delay + 2)}", flush=True)


if __name__ == "__main__":
    main()
