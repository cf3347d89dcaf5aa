"""A packed run stays within its bound in bytes, and says so if it skips steps."""

import base64
import json
from dataclasses import replace

import numpy as np
import pytest

from epiexp import Contagion, simulate
from epiexp.pictures import packing

CHURN = {"rule": "sis", "beta": 3, "gamma": 0.5}


def unpacked(animation):
    """The caption, and each step's dots, arrows and head counts, as a browser reads them."""
    packed, styles = packing.pack(animation), len(animation.styles)
    run = {
        name: np.frombuffer(base64.b64decode(each["bdata"]), each["dtype"])
        for name, each in json.loads(packed.run).items()
        if isinstance(each, dict)
    }
    states = (run["states"] % styles).repeat(run["states"] // styles + 1).reshape(-1, len(animation.states)).T
    arrows = [run["arrows"][2 * first : 2 * last].tolist() for first, last in run["arrow_spans"].reshape(-1, 2)]
    return json.loads(packed.outline)["caption"], states, arrows, run.get("head_counts")


def arrows_at(animation, step):
    return animation.arrows[slice(*animation.arrow_spans[step]), 1:].ravel().tolist()


@pytest.fixture(scope="module")
def churning():
    return simulate(Contagion(**CHURN, population=1000, steps=203), 1).animation(0)


def test_a_run_that_fits_is_sent_step_by_step(churning):
    caption, states, arrows, _ = unpacked(churning)
    assert caption == churning.layout.caption and (states == churning.states).all()
    assert arrows == [arrows_at(churning, step) for step in range(204)]


def test_a_run_that_does_not_fit_skips_steps_and_says_so_and_keeps_its_counts(churning, monkeypatch):
    monkeypatch.setattr(packing, "MAX_RUN_BYTES", 50_000)
    animation = replace(churning, start=17)
    caption, states, arrows, counts = unpacked(animation)
    shown = [0, 0, *np.repeat(range(2, 202, 5), 5), 202, 203]
    assert caption.endswith("The dots change every 5 steps.") and (states == animation.states[shown]).all()
    assert arrows == [arrows_at(animation, step) for step in shown]
    assert counts[1::2].tolist() == animation.states.sum(axis=1).tolist()
    assert len(packing.pack(animation).run) < 4 / 3 * 60_000  # That is in base64, with the counts and the spans.
