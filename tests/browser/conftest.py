"""Real Chromium against a real server. Without a browser these tests skip, except in CI."""

import os

import pytest
from playwright.sync_api import expect

from benchmarks import harness

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    if not harness.browser_path():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium on PATH, and CHROMIUM is not set")
    with harness.chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser):
    with harness.serving() as server:
        yield server.url


@pytest.fixture
def page(browser):
    yield from watched(browser.new_page(viewport={"width": 1366, "height": 768}))


@pytest.fixture
def phone(browser):
    yield from watched(browser.new_page(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True))


def watched(page):
    """A page must raise no script error and ask no other host for anything."""
    faults = []
    page.set_default_timeout(60_000)
    page.on("pageerror", faults.append)
    page.on(
        "request",
        lambda request: request.url.startswith(("http://127.0.0.1:", "blob:", "data:")) or faults.append(request.url),
    )
    yield page
    page.close()
    assert faults == []
