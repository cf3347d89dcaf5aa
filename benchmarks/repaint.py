"""Pictures a second while a slider is dragged, and the wait after its release, beside a bare Streamlit page."""

import statistics
import sys
from collections.abc import Callable
from time import perf_counter

from playwright.sync_api import Page

from benchmarks.harness import BARE_PAGE, chromium, serving

SLIDERS = {"investors": "beta", "school": "p1", "market": "connection_probability"}
MOVES, WARM_UP = 23, 3
DRAG_SECONDS = 3

WATCH = """() => {
  const lines = () => [...document.querySelectorAll("path.js-line")].map(p => p.getAttribute("d")).join();
  const [stage, before] = [document.querySelector(".stage"), lines()];
  // The stage has drawn a picture of the drag by now, so it is done only once it has the exact curves and network.
  if (stage) stage.dataset.picture = "none";
  const done = () => (stage ? stage.dataset.picture === "exact" : lines() && lines() !== before);
  window.repainted = new Promise(resolve => addEventListener("pointerup", ({timeStamp}) => {
    const look = () => done()
      ? setTimeout(() => resolve(performance.now() - timeStamp))  // runs once this frame is painted
      : requestAnimationFrame(look);
    requestAnimationFrame(look);
    setTimeout(() => resolve(null), 20000);
  }, {once: true, capture: true}));
}"""
COUNT = """() => {
  window.seen = {curves: 0, network: 0, frames: 0};
  for (const name of ["curves", "network"])
    document.querySelector(`.${name}`).addEventListener("drawn", () => seen[name]++);
  const frame = () => requestAnimationFrame(() => frame(seen.frames++));
  frame();
}"""


def track(page: Page, slider: str) -> Callable[[float], tuple[float, float]]:
    """Gives the point at a share of a slider's track."""
    box = page.locator(f"{slider} [data-testid=stSliderTickBar]").bounding_box()
    assert box
    return lambda share: (box["x"] + share * box["width"], box["y"] - 8)


def drag(page: Page, slider: str) -> dict[str, float]:
    """Once along the track, so that no value comes twice. It stays pressed. Returns what was drawn each second."""
    point = track(page, slider)
    page.mouse.move(*point(0.05))
    page.mouse.down()
    page.evaluate(COUNT)
    start = perf_counter()
    while (elapsed := perf_counter() - start) < DRAG_SECONDS:
        page.mouse.move(*point(0.05 + 0.9 * elapsed / DRAG_SECONDS))
        page.wait_for_timeout(15)
    seen = page.evaluate("window.seen")
    return {name: count / elapsed for name, count in seen.items()}


def move(page: Page, slider: str, share: float) -> float:
    """Press a slider at a share of its width, release it, and return the milliseconds to the repaint."""
    page.mouse.move(*track(page, slider)(share))
    page.mouse.down()
    page.wait_for_timeout(100)
    return release(page)


def release(page: Page) -> float:
    page.evaluate(WATCH)
    page.mouse.up()
    milliseconds = page.evaluate("window.repainted")
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(300)
    return float(milliseconds)


def main(names: list[str]) -> None:
    # Both start in the repository, so the bare page has the benefit of our Streamlit configuration too.
    with serving(BARE_PAGE) as bare, serving() as ours, chromium() as browser:
        for name in names:
            sides = {bare.url: "[data-testid=stSlider]", f"{ours.url}/{name}": f".st-key-{name}-{SLIDERS[name]}"}
            pages = {url: browser.new_page(viewport={"width": 1366, "height": 768}) for url in sides}
            times: dict[str, list[float]] = {url: [] for url in sides}
            for url, page in pages.items():
                page.goto(url)
                page.wait_for_selector(".js-plotly-plot path.js-line", state="attached")
                page.wait_for_timeout(2000)
            for turn in range(MOVES):
                # Far from the last position and never the same twice, on both pages in turn.
                share = 0.07 + 0.038 * (turn * 9 % MOVES + 0.5)
                for url, page in pages.items():
                    times[url].append(move(page, sides[url], share))
            peer, own = (statistics.median(each[WARM_UP:]) for each in times.values())
            print(f"{name}: {own:.0f} ms after a click on the track, bare page {peer:.0f} ms, ratio {own / peer:.2f}")
            page, rates, waits = pages[url := f"{ours.url}/{name}"], [], []
            for seed in range(2, 7):  # so that nothing comes from a cache
                page.goto(f"{url}?seed={seed}")
                page.wait_for_selector(".stage[data-picture=exact]")
                page.wait_for_timeout(1500)
                rates.append(drag(page, sides[url]))
                waits.append(release(page))
            pictures, frames = (statistics.median(rate[of] for rate in rates) for of in ("curves", "frames"))
            print(f"  dragged: {pictures:.1f} pictures and {frames:.0f} frames a second;", end=" ")
            print(f"let go in mid-motion: {statistics.median(waits):.0f} ms")
            for page in pages.values():
                page.close()


if __name__ == "__main__":
    main(sys.argv[1:] or list(SLIDERS))
