"""From starting the server to the first chart in a browser, beside a bare Streamlit page."""

import statistics
from collections.abc import Sequence
from time import perf_counter

from playwright.sync_api import Browser

from benchmarks.harness.browser import LAPTOP, chromium
from benchmarks.harness.server import BARE_PAGE, DASHBOARD, serving
from epiexp.models.catalogue import MODELS

ROUNDS = 5


def first_chart(browser: Browser, command: Sequence[str], path: str) -> float:
    with browser.new_page(viewport=LAPTOP) as page:
        start = perf_counter()
        with serving(command) as server:
            page.goto(f"{server.url}/{path}")
            page.wait_for_function("document.querySelector('.js-plotly-plot path.js-line')")
            return perf_counter() - start


if __name__ == "__main__":
    starts = {"": BARE_PAGE} | dict.fromkeys(MODELS, DASHBOARD)
    with chromium() as browser:
        rounds = [[first_chart(browser, command, path) for path, command in starts.items()] for _ in range(ROUNDS)]
    bare, *ours = map(statistics.median, zip(*rounds, strict=True))
    for name, own in zip(MODELS, ours, strict=True):
        print(f"{name}: {own:.2f} s, bare page {bare:.2f} s, ratio {own / bare:.2f}")
