"""Real Chromium against a real server. Without a browser these tests skip, except in CI."""

import os

import pytest
from playwright.sync_api import expect

from benchmarks.harness.browser import LAPTOP, browser_path, chromium
from benchmarks.harness.server import serving
from tests.helpers import gated

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    if not browser_path():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium on PATH, and CHROMIUM is not set")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser):
    with serving(gated.COMMAND) as server:
        yield server.url


@pytest.fixture(scope="session")
def devices(browser):
    """Shared, so that Streamlit's scripts are fetched and compiled once. Each test has a tab, and so a session."""
    return {
        "laptop": browser.new_context(viewport=LAPTOP),
        "phone": browser.new_context(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True),
    }


@pytest.fixture
def page(devices):
    yield from watched(devices["laptop"].new_page())


@pytest.fixture
def phone(devices):
    yield from watched(devices["phone"].new_page())


def watched(page):
    """A page must raise no script error and ask no other host for anything."""
    faults = []
    page.set_default_timeout(60_000)
    page.on("pageerror", faults.append)
    page.on(
        "request",
        lambda request: (
            request.url.startswith(("http://127.0.0.1:", "blob:", "data:", "file:")) or faults.append(request.url)
        ),
    )
    yield page
    page.context.set_offline(False)
    page.close()
    assert faults == []
