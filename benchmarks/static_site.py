"""How long the static site takes to write, how large it is, and what a browser loads before its first picture."""

import gzip
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlparse
from urllib.request import url2pathname

from playwright.sync_api import Browser

from benchmarks.harness.browser import chromium
from benchmarks.harness.server import DASHBOARD
from benchmarks.timing import seconds


def first_picture_megabytes(browser: Browser, file: Path) -> float:
    """The gzipped size of all that a page asks for until its first picture is drawn."""
    urls: set[str] = set()
    with browser.new_page() as page:
        page.on("request", lambda request: urls.add(request.url))
        page.goto(file.as_uri())
        page.wait_for_selector(".stage[data-picture=exact]")
    files = [Path(url2pathname(urlparse(url).path)) for url in urls if url.startswith("file:")]
    return sum(len(gzip.compress(each.read_bytes(), 6)) for each in files) / 1e6


if __name__ == "__main__":
    with TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        time = seconds(lambda: subprocess.run([*DASHBOARD, "publish", name], check=True))
        sizes = [each.stat().st_size for each in folder.rglob("*") if each.is_file()]
        print(f"{len(sizes):,} files, {sum(sizes) / 1e6:.0f} MB, written in {time:.0f} s")
        for file in sorted(set(folder.glob("*.html")) - {folder / "lessons.html"}):
            print(f"{file.name}: {first_picture_megabytes(browser, file):.2f} MB to the first picture")
