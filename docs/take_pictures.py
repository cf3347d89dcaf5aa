"""Takes the tour's pictures at the addresses in its headings: `python -m docs.take_pictures`."""

import io
import re
from pathlib import Path

from PIL import Image

from benchmarks.harness.browser import chromium
from benchmarks.harness.server import serving

if __name__ == "__main__":
    docs = Path(__file__).parent
    stops = re.findall(r"^## .*`/(.*)`\n\n!\[.*\]\((.*)\)", (docs / "tour.md").read_text("utf-8"), re.MULTILINE)
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 700}, reduced_motion="reduce")
        for address, file in stops:
            page.goto(f"{server.url}/{address}")
            page.wait_for_selector(".scatterlayer .trace", state="attached")
            page.wait_for_selector("[data-test-script-state=notRunning]")
            page.wait_for_timeout(3000)
            if file == stops[0][1]:
                page.locator(".network .scatterlayer .point").nth(10).click(force=True)
            shot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
            shot.quantize(128, Image.Quantize.MEDIANCUT, kmeans=2, dither=Image.Dither.NONE).save(
                docs / file, optimize=True
            )
