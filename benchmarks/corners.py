"""One visitor opens every view and download at the corners of what the pages allow, on one server.

For each request it prints the time and the memory that the server's jobs stated, beside what it took.
"""

import asyncio
import sys
import tempfile
from collections.abc import Awaitable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TextIO

import click
import psutil

from benchmarks.harness.server import Server, serving
from benchmarks.harness.visitor import Rerun, Visitor, visiting
from benchmarks.metered import BUSY, STATED
from epiexp.models.catalogue import MODELS
from epiexp.ui.hosting.memory import resident_megabytes

HOST_MEGABYTES, MAX_SENT_MEGABYTES = 690, 25
VIEWS = {
    "investors": "network kinds people limit equations presets",
    "school": "ages curves classroom classes grades immunity immunize",
    "market": "prices kinds presets memes wealth holdings",
    "contagion": "curves kinds people theory",
    "sweep": "",
}
SIS = "rule=sis&beta=3&gamma=0.5"
BOTH = "lockdown=0.5&immunized=0.2&immunization_step=20"
RING = "A->B by B:beta;B->C:0.9;C->D:0.9;D->E:0.9;E->F:0.9;F->G:0.9;G->H:0.9;H->A:0.9".replace(" ", "+")
DENSE = "population=100000&mean_degree=70"


class Corner(NamedTuple):
    """Settings at their limits, and one more that is lowered from its top until a view is not refused."""

    name: str
    page: str
    query: str
    lowered: str
    top: int

    def queries(self, view: str) -> Iterator[str]:
        for value in dict.fromkeys(max(int(self.top * 0.7**times), 1) for times in range(20)):
            yield f"{self.lowered}={value}&{self.query}" + (f"&view={view}" if view else "")


CORNERS = [
    Corner("churn", "contagion", f"{SIS}&population=2000&runs=1", "steps", 2500),
    Corner("cases", "contagion", f"{SIS}&population=20000&runs=1", "steps", 2500),
    Corner("links", "contagion", f"{SIS}&{DENSE}&initial_infected=0.3&runs=1", "steps", 150),
    Corner("lockdown", "contagion", f"{BOTH}&population=100000&network=scale-free&runs=3", "mean_degree", 70),
    Corner("rows", "contagion", f"rule={RING}&beta=3&{BOTH}&population=10&steps=2500", "runs", 200),
    Corner("links", "investors", "population=100000&network=small-world&beta=1&gamma=0&runs=3", "mean_degree", 60),
    Corner("dense", "investors", "population=8300&network=groups&beta=1&gamma=0", "runs", 200),
    Corner("people", "investors", "population=100000&mean_degree=4&network=lattice&steps=2080&beta=0.5", "runs", 200),
    Corner("unbuilt", "investors", "population=100000&connection_probability=1&steps=2080", "runs", 200),
    Corner("drawn", "investors", "population=2500&mean_degree=8&steps=2080&pin=beta:0.2", "runs", 200),
    Corner("pupils", "school", "classes_per_grade=12&class_size=40&steps=730&p1=0.2&recovery=0.5", "runs", 200),
    Corner("rows", "school", "classes_per_grade=1&class_size=5&steps=730&outside_infection=0.1", "runs", 200),
    Corner("links", "market", "connection_probability=1&steps=100&runs=1", "traders", 3000),
    Corner("churn", "market", "traders=2000&connection_probability=0.002&fresh_ideas=1&runs=1", "steps", 3000),
    Corner("rows", "market", "traders=5&steps=3000", "runs", 200),
    Corner("traders", "market", "traders=3000&connection_probability=0.001&steps=10", "runs", 200),
    Corner("cells", "sweep", "model=contagion&base=steps:2500;lockdown:0.5;immunized:0.2&points=2&y=none", "runs", 200),
    Corner("table", "sweep", "base=steps:20&points=40", "runs", 60),
]


class Measure(NamedTuple):
    """What one request stated and took. Memory is that of the server and its workers together."""

    stated_seconds: float
    cpu_seconds: float
    stated_megabytes: float
    added_megabytes: float
    peak_megabytes: float
    sent_megabytes: float


@dataclass
class Meter:
    """Measures requests to a server whose log holds what its jobs state."""

    server: Server
    log: TextIO
    measures: list[Measure] = field(default_factory=list)
    failures: int = 0

    def usage(self) -> tuple[float, float]:
        """The CPU time so far and the resident megabytes, of the server and its workers. Libraries count once."""
        seconds, main = 0.0, psutil.Process(self.server.pid)
        for process in (main, *main.children()):
            with suppress(psutil.NoSuchProcess):
                seconds += sum(process.cpu_times()[:4])
        return seconds, resident_megabytes(self.server.pid)

    async def measure(self, name: str, request: Awaitable[Rerun]) -> Rerun:
        (start, before), task = self.usage(), asyncio.ensure_future(request)
        peak = before
        while not (await asyncio.wait([task], timeout=0.02))[0]:
            peak = max(peak, self.usage()[1])
        seen, seconds = task.result(), self.usage()[0] - start
        jobs = [[*map(float, line.split()[1:])] for line in self.log if line.startswith(STATED)]
        stated = sum(each[0] for each in jobs), max((each[1] for each in jobs), default=0)
        measure = Measure(stated[0], seconds, stated[1], peak - before, peak, seen.nbytes / 1e6)
        self.failures += bool(seen.errors) and not is_refused(seen)
        if not is_refused(seen) or seconds > 1:
            self.measures.append(measure)
            print(
                f"{name:72.72}", *(f"{each:7.1f}" for each in measure), *(each[:60] for each in seen.errors), flush=True
            )
        return seen

    async def with_downloads(self, name: str, visitor: Visitor, request: Awaitable[Rerun], done: set[str]) -> Rerun:
        """Measure a request, and each download that it offers and is not `done`."""
        seen = await self.measure(name, request)
        for label in [] if seen.errors else sorted(seen.downloads.keys() - done):
            await self.measure(f"  {label}", visitor.download(seen.downloads[label]))
            done.add(label)
        return seen


def is_refused(seen: Rerun) -> bool:
    return any("more work than" in error or "too large" in error for error in seen.errors)


async def explore(meter: Meter, corner: Corner) -> None:
    done: set[str] = set()
    for number, view in enumerate(VIEWS[corner.page].split(" ")):
        for query in corner.queries(view):
            name = f"{corner.page}, {corner.name}: {view} at {query.partition('&')[0]}"
            async with visiting(meter.server.url, corner.page, query) as visitor:
                if is_refused(await meter.with_downloads(name, visitor, visitor.rerun(), done)):
                    continue
                if view and not number:
                    await meter.measure("  Share", visitor.press("Share"))
                    for tab in ("Figure", "Interactive page"):
                        await meter.with_downloads(f"  Share, {tab}", visitor, visitor.open_tab(tab), done)
                break


async def start_all_workers(server: Server) -> None:
    """A host has least to spare when each worker is there, and has imported all that it needs."""

    async def open_page(page: str, query: str) -> None:
        async with visiting(server.url, page, query) as visitor:
            await visitor.rerun()

    await asyncio.gather(*(open_page(page, f"seed={seed}&view=people") for seed in range(3) for page in MODELS))
    await open_page("contagion", "population=20000&runs=60&view=people")


@click.command()
@click.argument("names", nargs=-1)
@click.option(BUSY, is_flag=True, help="The server acts as it does during a class, and so keeps its quick workers.")
def main(names: tuple[str, ...], busy: bool) -> None:
    """NAMES chooses some corners, as in "market" or "contagion-links"."""
    chosen = [each for each in CORNERS if not names or {each.page, f"{each.page}-{each.name}"} & set(names)]
    with (
        tempfile.NamedTemporaryFile() as log,
        serving((sys.executable, "-m", "benchmarks.metered", *[BUSY] * busy), log=log) as server,
        Path(log.name).open() as lines,
    ):
        asyncio.run(start_all_workers(server))
        lines.read()
        meter = Meter(server, lines)
        print(f"At rest: {meter.usage()[1]:.0f} MB")
        print(" " * 72, *(f"{each:>7}" for each in ("said s", "CPU s", "said MB", "added", "peak MB", "sent MB")))
        for corner in chosen:
            asyncio.run(explore(meter, corner))
    worst = Measure(*map(max, zip(*meter.measures, strict=True)))
    slower = sum(each.cpu_seconds > each.stated_seconds + 1 for each in meter.measures)
    larger = sum(each.added_megabytes > each.stated_megabytes + 30 for each in meter.measures)
    print(
        f"Of {len(meter.measures)} requests, {slower} took 1 s more than they stated, and {larger} took 30 MB more. "
        f"At worst: {worst.cpu_seconds:.1f} s, {worst.peak_megabytes:.0f} MB, and {worst.sent_megabytes:.1f} MB sent."
    )
    sys.exit(worst.peak_megabytes > HOST_MEGABYTES or worst.sent_megabytes > MAX_SENT_MEGABYTES or meter.failures > 0)


if __name__ == "__main__":
    main()
