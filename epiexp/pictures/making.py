"""Make the picture of a simulation that the stage shows, for a page, a slider's stop or an offline file alike."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Literal, NamedTuple

import cachetools

from epiexp.charts import network
from epiexp.core.progress import Progress
from epiexp.models import costs
from epiexp.models.model import R, S
from epiexp.pictures.headline import headline_of
from epiexp.pictures.packing import Picture, compress, to_json
from epiexp.ui.hosting.simulations import progress_bar
from epiexp.ui.hosting.workers import QUICK_SECONDS, has_several_visitors, in_this_process, run_job
from epiexp.ui.stage.simulation_view import Animator, SimulationView

_pictures: cachetools.LRUCache[Hashable, Picture] = cachetools.LRUCache(24 << 20, getsizeof=lambda each: each.nbytes)
"""The exact pictures that all visitors share."""
_lock = threading.Condition()


class Panels(NamedTuple):
    """Which panels a picture has, and what replaces the result's own animation, if anything."""

    shown: Literal["both", "network"] = "both"
    animator: Animator | None = None


def make_picture(simulation: SimulationView[S, R], panels: Panels, *, exact: bool = True) -> Picture:
    """Simulate, draw and pack. `browser/pictures.js` describes the outcome. A preview is not `exact`."""
    parts = list(simulation.parts.values())
    animations = [part.packed_animation(panels.animator) for part in parts]
    charts = [to_json(chart) for chart in simulation.charts()] if panels.shown == "both" else [None] * len(parts)
    pairs = [
        {"title": title, "curves": chart, "network": packed and {"outline_id": packed.outline_id, "run": packed.run}}
        for title, chart, packed in zip(simulation.titles(), charts, animations, strict=True)
    ]
    result, first = parts[0].charted, animations[0]
    has_typical_run = not simulation.model.simulate_animated
    body = {
        "words": headline_of(simulation),
        "caption": simulation.caption().replace("*", ""),
        "pairs": pairs,
        "shown": panels.shown if first else "curves",
        "time": {
            "steps": result.scenario.steps,
            "unit": first.unit if first else "Step",
            "step_length": first.step_length if first else 1,
            "start": first.start if first else 0,
            "pace": network.steps_per_second(result.scenario.steps),
        },
        "exact": exact,
        "runs": simulation.runs,
        "typical_run": has_typical_run,
        "shown_run": min(simulation.shown_run or (0 if has_typical_run else 1), simulation.runs),
    }
    outlines = {packed.outline_id: compress(packed.outline) for packed in animations if packed}
    return Picture(compress(to_json(body)), outlines, result.notes, parts[0].run)


def picture_key(simulation: SimulationView[S, R], panels: Panels) -> Hashable:
    return simulation.key(), panels


@cachetools.cached(_pictures, key=picture_key, condition=_lock)
def shared_picture(simulation: SimulationView[S, R], panels: Panels) -> Picture:
    """The exact picture, which is made once for all visitors who ask for it."""
    views = [each for each in (simulation, simulation.pinned) if each]
    if (
        not has_several_visitors()
        or len(simulation.scenarios()) > 1
        or sum(each.seconds() for each in views) > QUICK_SECONDS
    ):
        return make_picture(simulation, panels)
    # In a crowd the server has no time to draw, and a page should queue for a worker only once.
    detached = replace(simulation.detached(), shared=False)

    def job(progress: Progress) -> tuple[Picture, R]:
        with in_this_process():
            own = replace(detached, progress=progress)
            return make_picture(own, panels), own.charted

    with progress_bar("Simulating…") as progress:
        megabytes = max(costs.megabytes(each.scenario, each.runs_charted) for each in views)
        picture, charted = run_job(job, progress, seconds=simulation.seconds(), megabytes=megabytes)
    simulation.adopt(charted)
    return picture


def stored_picture(key: Hashable) -> Picture | None:
    with _lock:
        return _pictures.get(key)


def store_picture(key: Hashable, picture: Picture) -> None:
    with _lock:
        if picture.nbytes <= _pictures.maxsize:
            _pictures[key] = picture


def job_for_picture(
    detached: SimulationView[S, R], panels: Panels, *, exact: bool = True
) -> Callable[[Progress], Picture]:
    """A job that makes a picture in one go. Its result is not kept, or the stops would fill each worker's cache."""

    def job(progress: Progress) -> Picture:
        with in_this_process():
            return make_picture(replace(detached, progress=progress, shared=False), panels, exact=exact)

    return job
