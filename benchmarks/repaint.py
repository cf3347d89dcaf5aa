"""Pictures a second while a slider is dragged, and the wait after its release, beside a bare Streamlit page."""

import statistics
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from time import perf_counter

import click
from playwright.sync_api import Browser, Page

from benchmarks.harness import BARE_PAGE, chromium, serving

SLIDERS = {"investors": "beta", "school": "p1", "market": "connection_probability"}
BARE, OURS = "bare page", "this checkout"
MOVES, WARM_UP = 17, 2
DRAG_SECONDS, FLICK_SECONDS = 3, 0.5
PAUSE_MILLISECONDS = 150

WATCH = """() => {
  const lines = () => [...document.querySelectorAll("path.js-line")].map(p => p.getAttribute("d")).join();
  const [stage, before] = [document.querySelector(".stage"), lines()];
  // The stage is done only once it has the exact curves and network for the slider's last value.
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
  window.seen = {values: new Set(), frames: 0};
  let value;
  addEventListener("epiexp-picture", ({detail}) => detail.refused || (value = detail.answer.label));
  document.querySelector(".curves").addEventListener("drawn", () => value && seen.values.add(value));
  const frame = () => requestAnimationFrame(() => frame(seen.frames++));
  frame();
}"""


def track(page: Page, slider: str) -> Callable[[float], tuple[float, float]]:
    """Gives the point at a share of a slider's track."""
    box = page.locator(f"{slider} [data-testid=stSliderTickBar]").bounding_box()
    assert box
    return lambda share: (box["x"] + share * box["width"], box["y"] - 8)


def slide(page: Page, slider: str, first: float, last: float, seconds: float) -> None:
    """Press a slider at one share of its track, and move it evenly to another. It stays pressed."""
    point = track(page, slider)
    page.mouse.move(*point(first))
    page.mouse.down()
    start = perf_counter()
    while (elapsed := perf_counter() - start) < seconds:
        page.mouse.move(*point(first + (last - first) * elapsed / seconds))
        page.wait_for_timeout(15)
    page.mouse.move(*point(last))


def rates_in_a_drag(page: Page, slider: str) -> list[float]:
    """Once along the track, so that no value comes twice: the values that were drawn each second, and the frames."""
    page.evaluate(COUNT)
    slide(page, slider, 0.05, 0.95, DRAG_SECONDS)
    return [count / DRAG_SECONDS for count in page.evaluate("[seen.values.size, seen.frames]")]


def tap(page: Page, slider: str, share: float) -> float:
    """Press the track. Returns the milliseconds from the release to the repaint."""
    page.mouse.move(*track(page, slider)(share))
    page.mouse.down()
    page.wait_for_timeout(100)
    return release(page)


def drag(page: Page, slider: str, share: float, pause: int = PAUSE_MILLISECONDS) -> float:
    """The same for a drag that comes to rest."""
    slide(page, slider, share + (0.4 if share < 0.5 else -0.4), share, FLICK_SECONDS)
    page.wait_for_timeout(pause)
    return release(page)


def flick(page: Page, slider: str, share: float) -> float:
    """The same for one that is let go in mid-motion, at a value that no picture has had."""
    return drag(page, slider, share, 0)


def release(page: Page) -> float:
    page.evaluate(WATCH)
    page.mouse.up()
    milliseconds = page.evaluate("window.repainted")
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(300)
    return float(milliseconds)


def load(page: Page, url: str) -> None:
    page.goto(url)
    page.wait_for_selector(".js-plotly-plot path.js-line", state="attached")
    page.wait_for_timeout(1500)


def measure(browser: Browser, name: str, servers: dict[str, str]) -> None:
    """Every page has a seed that is new to its server, so that little comes from a cache."""
    pages = {who: browser.new_page(viewport={"width": 1366, "height": 768}) for who in servers}
    ours = f".st-key-{name}-{SLIDERS[name]}"
    for seed, gesture in enumerate((tap, drag, flick), 1):
        times: dict[str, list[float]] = {who: [] for who in servers}
        for who, page in pages.items():
            load(page, servers[who] if who == BARE else f"{servers[who]}/{name}?seed={seed}")
        for turn in range(MOVES):
            share = 0.07 + 0.87 / MOVES * (turn * 7 % MOVES + 0.5)  # far from the last, and never the same twice
            for who, page in pages.items():
                times[who].append(gesture(page, "[data-testid=stSlider]" if who == BARE else ours, share))
        medians = (f"{who} {statistics.median(each[WARM_UP:]):.0f} ms" for who, each in times.items())
        print(f"{name}, after a {gesture.__name__}: {', '.join(medians)}", flush=True)
    rates = []
    for seed in range(4, 9):
        load(pages[OURS], f"{servers[OURS]}/{name}?seed={seed}")
        rates.append(rates_in_a_drag(pages[OURS], ours))
        release(pages[OURS])
    pictures, frames = map(statistics.median, zip(*rates, strict=True))
    print(f"{name}, in a drag: {pictures:.1f} pictures and {frames:.0f} frames a second", flush=True)
    for page in pages.values():
        page.close()


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(SLIDERS)))
@click.option("--beside", type=click.Path(exists=True, resolve_path=True, path_type=Path), help="A checkout and .venv.")
def main(names: tuple[str, ...], beside: Path | None) -> None:
    with ExitStack() as stack:
        # The bare page starts in the repository, so it has the benefit of our Streamlit configuration too.
        started = {BARE: serving(BARE_PAGE), OURS: serving()}
        if beside:
            started[beside.name] = serving((str(beside / ".venv/bin/python"), "-m", "epiexp"), beside)
        servers = {who: stack.enter_context(server).url for who, server in started.items()}
        browser = stack.enter_context(chromium())
        for name in names or SLIDERS:
            measure(browser, name, servers)


if __name__ == "__main__":
    main()
