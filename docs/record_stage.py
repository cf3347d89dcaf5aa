"""Records the README's animation: `python -m docs.record_stage`."""

import io
from pathlib import Path

from PIL import Image

from benchmarks.harness.browser import chromium, track
from benchmarks.harness.server import serving

if __name__ == "__main__":
    frames: list[Image.Image] = []
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 700}, reduced_motion="reduce")
        page.goto(
            f"{server.url}/investors?beta=0.3&gamma=0.08&population=300&mean_degree=4&steps=78&initial_infected=0.02"
        )
        page.wait_for_selector(".stage[data-picture=exact]")

        def shoot() -> None:
            page.wait_for_timeout(500)
            frames.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))

        for week in range(0, 37, 2):
            page.get_by_role("slider", name="Week", exact=True).fill(str(week))
            shoot()
        point = track(page, ".st-key-investors-immunized")
        page.mouse.move(*point(0))
        page.mouse.down()
        for share in range(5, 36, 5):
            page.mouse.move(*point(share / 100))
            shoot()
    palette = frames[len(frames) * 2 // 3].quantize(128, Image.Quantize.MEDIANCUT, kmeans=3)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [250] * len(rest) + [1500]
    first.save(Path(__file__).with_name("stage.gif"), save_all=True, append_images=rest, duration=durations, loop=0)
