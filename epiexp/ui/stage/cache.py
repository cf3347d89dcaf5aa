"""The server's cache of pictures, which pages and sliders' stops share."""

import threading

import cachetools

from epiexp.core.scenario import Scenario
from epiexp.pictures.making import make_picture, picture_job
from epiexp.pictures.packing import Picture
from epiexp.pictures.spec import PictureSpec
from epiexp.ui.frame.display import progress_bar
from epiexp.ui.hosting import workers
from epiexp.ui.hosting.simulations import ServerSimulator

_pictures: cachetools.LRUCache[bytes, Picture] = cachetools.LRUCache(24 << 20, getsizeof=lambda each: each.nbytes)
_lock = threading.Condition()


@cachetools.cached(_pictures, key=lambda spec: spec.key(), condition=_lock)
def picture_for_page(spec: PictureSpec[Scenario]) -> Picture:
    """Make a picture under a progress bar, once for all visitors who ask for it."""
    with progress_bar() as progress:
        simulator, cost = ServerSimulator(progress), spec.cost()
        # With several visitors the server has no time to draw, and a page should queue for a worker only once.
        if workers.has_several_visitors() and len(spec.parts()) == 1 and cost.seconds <= workers.QUICK_SECONDS:
            return simulator.do(picture_job(spec), cost)
        return make_picture(spec, simulator)


def stored_picture(key: bytes) -> Picture | None:
    with _lock:
        return _pictures.get(key)


def store_picture(key: bytes, picture: Picture) -> None:
    with _lock:
        if picture.nbytes <= _pictures.maxsize:
            _pictures[key] = picture
