import os
import shutil
import time

import pytest

from epiexp import Investors, simulate
from epiexp.models.investors.model import sentence
from tests.helpers.other_browsers import firefox, webkit
from tests.helpers.stage import BETA, SMALL

COLOURS = "[...document.querySelectorAll('.network .point')].map(point => point.style.fill).join()"
LINE = "document.querySelectorAll('.curves .js-line')[2].getAttribute('d')"


@pytest.mark.parametrize(("start", "program"), [(webkit, "WebKitWebDriver"), (firefox, "firefox-esr")])
def test_the_page_draws_plays_and_follows_a_drag(start, program, server, tmp_path):
    if not shutil.which(program):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no {program} on PATH")

    def until(expression, wanted=bool):
        deadline = time.monotonic() + 120
        while not wanted(value := evaluate(expression)):
            assert time.monotonic() < deadline, f"{expression} is {value}"
            time.sleep(0.1)
        return value

    def move_to(selector, share):
        box = until(f"document.querySelector('{selector}')?.getBoundingClientRect().toJSON()")
        x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
        return {"type": "pointerMove", "x": round(x), "y": round(y), "duration": 100}

    down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
    with start(tmp_path) as (open_url, evaluate, act):
        open_url(f"{server}/{SMALL}")
        until("document.querySelector('.stage')?.dataset.picture === 'exact'")
        colours, line = evaluate(COLOURS), evaluate(LINE)
        assert colours.count(",") >= 299 and "rgb(224, 98, 13)" in colours

        act([move_to(".play", 0.5), down, up])
        until(COLOURS, lambda now: now != colours)

        track = f"{BETA} [role=group] > div"
        act([move_to(track, 0.43), down, move_to(track, 0.7), move_to(track, 1.05)])
        exact = sentence(simulate(Investors(population=300, mean_degree=4, beta=1)))
        until("document.querySelector('h3').textContent", lambda now: now == exact)
        until(LINE, lambda now: now != line)
        assert "beta" not in evaluate("location.search")
        act([up])
        until("location.search.includes('beta=1')")
