"""A class on one server: each visitor fetches a slider's stops, and lets go at a new value every five seconds."""

import asyncio
import random
from dataclasses import dataclass, field
from itertools import cycle
from time import monotonic

import click
import numpy as np

from benchmarks.harness.moves import SLIDERS, Move, wrong_charts
from benchmarks.harness.server import BARE_PAGE, Server, resident_peak, serving
from benchmarks.harness.visitor import Rerun, Visitor, visiting
from benchmarks.timing import spread
from epiexp.ui.hosting import open_files

PERIOD, DRAG_SECONDS = 5, 1
LESSON = "lesson=threshold&step=1&reached=try"
ONE_CLICK_AWAY = [
    *(("investors", f"network={kind}") for kind in ("lattice", "scale-free", "small-world", "groups")),
    *((page, "view=kinds") for page in ("investors", "market")),
    ("sweep", ""),
    ("fit", ""),
]
"""Heavy pages that are one click from the defaults."""
LONG_JOBS = [
    ("investors", "network=scale-free&population=60000&connection_probability=0.001&runs=50"),
    ("market", "traders=2000&runs=2"),
    ("sweep", "points=40&runs=5"),
    ("market", "traders=600&steps=3000&shown_run=3"),
    ("contagion", "rule=sis&beta=3&gamma=0.5&population=2000&steps=2500&runs=1&view=kinds"),
    ("contagion", "rule=sis&beta=3&gamma=0.5&population=20000&steps=2500&runs=1&view=people"),
]
"""The largest that a page takes on."""


@dataclass
class Log:
    """What a class saw."""

    moves: list[Move] = field(default_factory=list)
    arrivals: list[Rerun] = field(default_factory=list)
    pictures_in_drags: list[int] = field(default_factory=list)
    seconds_to_all_stops: list[float] = field(default_factory=list)
    heavy_pages: list[Rerun] = field(default_factory=list)
    megabytes: float = 0


async def student(server: Server, page: str, seed: int, until: float, log: Log, drags: bool) -> None:
    """On a model's page, a seed of their own keeps everyone from being served out of the cache."""
    rng, name = random.Random(seed), SLIDERS.get(page, "beta")
    await asyncio.sleep(rng.uniform(0, PERIOD))
    query = LESSON if page == "lessons" else f"seed={seed}"
    async with visiting(server.url, page, query) as visitor:
        due = monotonic()  # not once the page is there: a cold server finishes all first pages at the same moment
        log.arrivals.append(await visitor.rerun())
        slider = visitor.sliders[name]
        visitor.position = opening = int(slider.default[0])
        fetching = asyncio.create_task(fetch_stops(visitor, name, log))
        positions = [at for at in range(len(slider.options)) if at != opening]
        for position in rng.sample(positions, len(positions)):
            if (due := max(due + PERIOD * rng.uniform(0.8, 1.2), monotonic())) > until:
                break
            await asyncio.sleep(due - monotonic())
            if drags:
                log.pictures_in_drags.append(await visitor.drag(name, position, DRAG_SECONDS))
            log.moves.append(Move(page, seed, position, await visitor.move(name, position)))
        if not fetching.cancel():
            fetching.result()


async def fetch_stops(visitor: Visitor, name: str, log: Log) -> None:
    start = monotonic()
    await visitor.fetch_stops(name)
    log.seconds_to_all_stops.append(monotonic() - start)


async def explorer(server: Server, pages: list[tuple[str, str]], until: float, log: Log) -> None:
    await asyncio.sleep(2 * PERIOD)  # by when the class is on
    for page, query in pages:
        if monotonic() < until:
            async with visiting(server.url, page, query) as visitor:
                log.heavy_pages.append(await visitor.rerun())


async def hold_class(
    server: Server, pages: list[str], visitors: int, seconds: float, heavy: list[tuple[str, str]], drags: bool
) -> Log:
    for page in pages:  # as a teacher would have, but on another seed or step, so that nothing is in a cache
        async with visiting(server.url, page, "" if page == "lessons" else "seed=999") as teacher:
            await teacher.rerun()
    log, until = Log(), monotonic() + seconds
    people = [student(server, page, seed, until, log, drags) for seed, page in zip(range(visitors), cycle(pages))]
    everyone = asyncio.wait_for(asyncio.gather(*people, explorer(server, heavy, until, log)), seconds + 120)
    log.megabytes = await resident_peak(server, everyone)
    return log


async def bare_rerun(server: Server) -> float:
    async with visiting(server.url, "", "") as visitor:
        await visitor.rerun()
        return float(np.median([(await visitor.move("None", position)).seconds for position in range(30)]))


@click.command()
@click.option("--visitors", default=60)
@click.option("--seconds", default=70, type=click.IntRange(15, 125))
@click.option(
    "--lesson", is_flag=True, help="All are in one lesson, and not on the models' pages with their own seeds."
)
@click.option("--drags", is_flag=True, help="Each drags for a second before letting go.")
@click.option("--heavy", type=click.Choice(["one-click", "largest"]), help="One more visitor opens such pages.")
def main(visitors: int, seconds: int, lesson: bool, drags: bool, heavy: str | None) -> None:
    with serving(BARE_PAGE) as bare:
        print(f"A rerun of the bare page, alone: {asyncio.run(bare_rerun(bare)):.3f} s")
    pages = ["lessons"] if lesson else ["investors", "school", "market"]
    heavy_pages = {"one-click": ONE_CLICK_AWAY, "largest": LONG_JOBS, None: []}[heavy]
    with serving() as server:
        open_files.raise_limit()  # This process plays all browsers. The server has started with the limit as it was.
        log = asyncio.run(hold_class(server, pages, visitors, seconds, heavy_pages, drags))
    print(f"Arrivals: {spread([each.seconds for each in log.arrivals])}")
    print(f"Releases: {spread([move.rerun.seconds for move in log.moves])}")
    for page in pages if len(pages) > 1 else ():
        print(f"  {page}: {spread([move.rerun.seconds for move in log.moves if move.page == page])}")
    print(f"Visitors who got all stops: {spread(log.seconds_to_all_stops)}")
    if drags:
        print(f"Pictures a second in a drag: {np.mean(log.pictures_in_drags) / DRAG_SECONDS:.1f}")
    if heavy:
        print(f"Heavy pages: {spread([each.seconds for each in log.heavy_pages])}")
    reruns = [*(move.rerun for move in log.moves), *log.arrivals, *log.heavy_pages]
    errors = [error for rerun in reruns for error in rerun.errors]
    print(f"Memory: at most {log.megabytes:.0f} MB. Errors: {len(errors)} {errors[:1]}.")
    if not lesson:
        print(f"Wrong charts, in every tenth release: {wrong_charts(log.moves[::10])}")


if __name__ == "__main__":
    main()
