"""A class on one server: every visitor moves a slider to a new value about every five seconds, or drags one."""

import asyncio
import random
from dataclasses import dataclass, field
from itertools import cycle
from time import monotonic
from typing import cast

import click
import numpy as np
import psutil

from benchmarks.harness import BARE_PAGE, Server, serving
from benchmarks.repaint import SLIDERS
from benchmarks.visitor import Rerun, visiting
from epiexp import simulate
from epiexp.core.parameters import Number
from epiexp.core.scenario import Scenario
from epiexp.models.catalogue import MODELS
from epiexp.ui.stage.packing import to_json

DRAG_SECONDS = 2
LONG_JOBS = [
    ("investors", "network=scale-free&population=80000&connection_probability=0.001&runs=50"),
    ("market", "traders=2000&runs=2"),
    ("sweep", "points=40&runs=10"),
    ("investors", "network=scale-free&population=40000&mean_degree=10&runs=100"),
    ("market", "traders=600&steps=3000&shown_run=3"),
    ("sweep", "points=40&runs=5"),
]
"""The largest that a page takes on, and the largest that it takes on during a class."""


@dataclass
class Log:
    moves: list[tuple[Scenario, int, Rerun]] = field(default_factory=list)
    """Each scenario that was asked for, with its seed and the answer."""
    dragged: list[Rerun] = field(default_factory=list)
    """The answers during drags."""
    arrivals: list[Rerun] = field(default_factory=list)
    long_jobs: list[Rerun] = field(default_factory=list)
    megabytes: list[tuple[int, float]] = field(default_factory=list)
    """The moves so far, and the memory at that moment."""


async def student(server: Server, page: str, seed: int, until: float, log: Log, drags: bool) -> None:
    """A seed of their own keeps everyone from being served out of the cache."""
    rng, name = random.Random(seed), SLIDERS[page]
    model = MODELS[page].scenario
    values = cast(Number[float], model.parameters()[name]).positions
    period = 10 if drags else 5
    await asyncio.sleep(rng.uniform(0, period))
    async with visiting(server.url, page, f"seed={seed}") as visitor:
        log.arrivals.append(await visitor.rerun())
        positions = [at for at, value in enumerate(values) if value != getattr(model, name)]
        due, before = monotonic(), values.index(getattr(model, name))
        for position in rng.sample(positions, len(positions)):
            if (due := max(due + period * rng.uniform(0.8, 1.2), monotonic())) > until:
                break
            await asyncio.sleep(due - monotonic())
            if drags:
                answers = await visitor.drag(name, before, position, DRAG_SECONDS)
                log.dragged += answers
            before = position
            log.moves.append((model.of({name: values[position]}), seed, await visitor.move(name, position)))


async def hog(server: Server, until: float, log: Log) -> None:
    for seed, (page, query) in enumerate(cycle(LONG_JOBS)):
        if monotonic() > until:
            return
        async with visiting(server.url, page, f"{query}&seed={seed}") as visitor:
            log.long_jobs.append(await visitor.rerun())
        await asyncio.sleep(1)


async def meter(server: Server, until: float, log: Log) -> None:
    """Resident memory of the server and its workers. Pages that they share are counted for each."""
    main = psutil.Process(server.pid)
    while monotonic() < until:
        try:
            held = sum(process.memory_info().rss for process in (main, *main.children(recursive=True)))
            log.megabytes.append((len(log.moves), held / 1e6))
        except psutil.NoSuchProcess:  # a worker has just retired
            pass
        await asyncio.sleep(0.2)


async def hold_class(
    server: Server, visitors: int, seconds: float, *, long_jobs: bool = False, drags: bool = False
) -> Log:
    log, until = Log(), monotonic() + seconds
    students = [student(server, page, seed, until, log, drags) for seed, page in zip(range(visitors), cycle(MODELS))]
    others = [meter(server, until, log), *([hog(server, until, log)] if long_jobs else [])]
    await asyncio.wait_for(asyncio.gather(*students, *others), seconds + 120)
    return log


def wrong_charts(log: Log) -> int:
    """Each chart is compared with what Python gives for that visitor's own scenario and seed."""
    expected = (simulate(scenario, 1 if scenario.name == "market" else None, seed) for scenario, seed, _ in log.moves)
    charts = (to_json(result.main_chart(None, {})) for result in expected)
    return sum(
        chart != rerun.picture["pairs"][0]["curves"] for chart, (_, _, rerun) in zip(charts, log.moves, strict=True)
    )


async def bare_rerun(server: Server) -> float:
    async with visiting(server.url, "", "") as visitor:
        await visitor.rerun()
        return float(np.median([(await visitor.move("None", position)).seconds for position in range(30)]))


def spread(reruns: list[Rerun], *, picture: bool = False) -> str:
    median, high, worst = np.percentile(
        [rerun.picture_seconds if picture else rerun.seconds for rerun in reruns], [50, 95, 100]
    )
    return f"{len(reruns)}, median {median:.2f} s, 95th percentile {high:.2f} s, worst {worst:.2f} s"


@click.command()
@click.option("--visitors", default=30)
@click.option("--seconds", default=120, type=click.IntRange(15, 125))
@click.option("--long-jobs", is_flag=True, help="One more visitor asks for one long job after another.")
@click.option("--drags", is_flag=True, help="Everyone drags for two seconds in every ten, and then lets go.")
def main(visitors: int, seconds: int, long_jobs: bool, drags: bool) -> None:
    with serving(BARE_PAGE) as bare:
        print(f"A rerun of the bare page, alone: {asyncio.run(bare_rerun(bare)):.3f} s")
    with serving() as server:
        log = asyncio.run(hold_class(server, visitors, seconds, long_jobs=long_jobs, drags=drags))
    reruns = [rerun for _, _, rerun in log.moves]
    print(f"Arrivals at a cold server: {spread(log.arrivals)}\nReruns: {spread(reruns)}")
    print(f"Until their pictures: {spread(reruns, picture=True)}")
    if drags:
        followed = sum("refused" not in each.picture for each in log.dragged)
        rate = followed / len(reruns) / DRAG_SECONDS
        print(f"During drags: {rate:.1f} pictures a second; {len(log.dragged) - followed} dropped")
    for page in MODELS:
        print(f"  {page}: {spread([rerun for scenario, _, rerun in log.moves if scenario.name == page])}")
    if long_jobs:
        refused = sum(bool(each.errors) for each in log.long_jobs)
        print(f"Long jobs: {spread(log.long_jobs)}; {refused} refused")
    moves, megabytes = np.array(log.megabytes).T
    course = ", ".join(f"{megabytes[moves >= count][0]:.0f} after {count}" for count in range(100, int(moves[-1]), 100))
    print(f"Memory in MB: at most {megabytes.max():.0f}; {course} scenarios")
    errors = [error for rerun in (*reruns, *log.arrivals, *log.dragged) for error in rerun.errors]
    print(f"Errors: {len(errors)} {errors[:1]}. Wrong charts: {wrong_charts(log)}.")


if __name__ == "__main__":
    main()
