"""From releasing a slider on a new value to the repainted main chart, beside a bare Streamlit page."""

import statistics
import sys

from playwright.sync_api import Page

from benchmarks.harness import BARE_PAGE, chromium, serving

SLIDERS = {"investors": ("beta", 2), "school": ("p1", 3), "market": ("connection_probability", 4)}
"""For each page: the slider to move, and the most that the ratio may be."""
MOVES, WARM_UP = 23, 3

WATCH = """() => {
  const lines = () =>
    [...document.querySelectorAll(".js-plotly-plot path.js-line")].map(p => p.getAttribute("d")).join();
  const before = lines();
  window.repainted = new Promise(resolve => addEventListener("pointerup", ({timeStamp}) => {
    const look = () => lines() && lines() !== before
      ? setTimeout(() => resolve(performance.now() - timeStamp))  // runs once this frame is painted
      : requestAnimationFrame(look);
    requestAnimationFrame(look);
    setTimeout(() => resolve(null), 20000);
  }, {once: true, capture: true}));
}"""


def move(page: Page, slider: str, share: float) -> float:
    """Press a slider at a share of its width, release it, and return the milliseconds to the repaint."""
    box = page.locator(slider).bounding_box()
    assert box
    page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] - 20)
    page.mouse.down()
    page.wait_for_timeout(100)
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
            field, target = SLIDERS[name]
            sides = {bare.url: "[data-testid=stSlider]", f"{ours.url}/{name}": f".st-key-{name}-{field}"}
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
            print(f"{name}: {own:.0f} ms, bare page {peer:.0f} ms, ratio {own / peer:.2f} (at most {target})")
            for page in pages.values():
                page.close()


if __name__ == "__main__":
    main(sys.argv[1:] or list(SLIDERS))
