"""A class on its phones: all join, vote, and follow their teacher to the slider, the answer and the next question."""

import asyncio
import random
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import monotonic
from typing import NamedTuple
from urllib.parse import parse_qsl

import click
import numpy as np
import psutil

from benchmarks.harness import ROOT
from benchmarks.harness.browser import chromium
from benchmarks.harness.connections import Connections
from benchmarks.harness.server import Server, resident_peak, serving
from benchmarks.harness.visitor import Rerun, Visitor, visiting
from benchmarks.timing import spread
from epiexp.ui.hosting import open_files

QUESTION, SLIDER = "lesson=threshold&step=1", "beta"
TEACHER_ASKS_EVERY, STUDENT_ASKS_EVERY = 0.7, 2
"""As in ballot.js."""
TRIES_EVERY, SECONDS_TO_TRY = 5, 8
"""A student lets go of the slider this often, until their phone offers the answer. The last to come gets this long."""
MOVES = {"Try it": "Following to the slider", "Show the answer": "To the answer", "Next step": "To the next question"}
"""The teacher's buttons, and the names under which the students' waits are printed."""
GOAL_SECONDS, GOAL_MEGABYTES = 2, 690


class Pattern(NamedTuple):
    """When students act. Each takes a random time, up to these seconds."""

    to_join: float
    to_press: float
    """This counts from when their phone offers it. With 0, all wait for the last phone, and press at one instant."""
    first_visit: bool = False
    """Whether each phone fetches Streamlit's own scripts and fonts first."""


PATTERNS = {"spread": Pattern(5, 5), "first-visit": Pattern(30, 5, first_visit=True), "at-once": Pattern(0, 0)}


@dataclass
class Room:
    """A class, and what it has seen."""

    server: Server
    size: int
    pattern: Pattern
    files: list[str]
    """What a phone fetches before it can draw the page."""
    code: str = ""
    waits: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    cpu_seconds: dict[str, float] = field(default_factory=dict)
    votes: dict[int, int] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.everyone = asyncio.Barrier(self.size)

    def note(self, name: str, page: Rerun) -> Rerun:
        self.waits[name].append(page.seconds)
        self.faults += page.errors
        return page

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        start = monotonic()
        yield
        self.waits[name].append(monotonic() - start)

    @contextmanager
    def metering(self, name: str) -> Iterator[None]:
        """Note the CPU time of the server, without its workers."""
        process = psutil.Process(self.server.pid)
        before = sum(process.cpu_times()[:2])
        yield
        self.cpu_seconds[name] = sum(process.cpu_times()[:2]) - before

    async def hesitate(self, rng: random.Random) -> None:
        await (asyncio.sleep(rng.uniform(0, self.pattern.to_press)) if self.pattern.to_press else self.everyone.wait())


async def student(room: Room, seat: int) -> None:
    rng, teacher_moved = random.Random(seat), asyncio.Event()
    await asyncio.sleep(rng.uniform(0, room.pattern.to_join))
    start = monotonic()
    await fetch_files(room)
    async with visiting(room.server.url, "lessons", f"class={room.code}") as phone, asyncio.TaskGroup() as background:
        room.note("Joining", replace(await phone.rerun(), seconds=monotonic() - start))
        asking = background.create_task(keep_asking(room, phone, teacher_moved))
        background.create_task(fetch_stops(room, phone))
        choice = await vote(room, phone, seat, rng)
        for name in MOVES.values():
            await teacher_moved.wait()
            teacher_moved.clear()
            await room.hesitate(rng)
            fetched, page = phone.fetch_at_once, room.note(name, await phone.follow_teacher())
            if phone.fetch_at_once != fetched:
                background.create_task(fetch_stops(room, phone))
            if name == MOVES["Try it"]:
                if f"you said: {choice}".lower() not in " ".join(page.texts).lower():
                    room.faults.append(f"Student {seat} was not shown their own vote.")
                await try_the_slider(room, phone, teacher_moved, rng)
        await room.everyone.wait()
        asking.cancel()


async def vote(room: Room, phone: Visitor, seat: int, rng: random.Random) -> str:
    """Vote, think again, and return the last choice."""
    assert phone.ballot
    for _ in range(2):
        await room.hesitate(rng)
        with room.timing("Voting"):
            await phone.ask_class(choice := rng.randrange(len(phone.ballot.choices)))
    room.votes[seat] = choice
    return phone.ballot.choices[choice]


async def fetch_files(room: Room) -> None:
    http = Connections(room.server.url)
    await asyncio.gather(*(http.request("GET", path, "Accept-Encoding: gzip\r\n") for path in room.files))
    http.close()


async def keep_asking(room: Room, phone: Visitor, teacher_moved: asyncio.Event) -> None:
    place = (await phone.ask_class())["teacher"]
    while True:
        await asyncio.sleep(STUDENT_ASKS_EVERY)
        with room.timing("Asking after the class"):
            before, place = place, (await phone.ask_class())["teacher"]
        if place != before:
            teacher_moved.set()


async def fetch_stops(room: Room, phone: Visitor) -> None:
    if phone.fetch_at_once:
        with room.timing("Fetching all stops"):
            await asyncio.gather(*map(phone.fetch_stops, phone.paths))
        phone.stops.clear()  # Nothing here draws them.


async def try_the_slider(room: Room, phone: Visitor, until: asyncio.Event, rng: random.Random) -> None:
    while True:
        try:
            await asyncio.wait_for(until.wait(), TRIES_EVERY * rng.uniform(0.8, 1.2))
            return
        except TimeoutError:
            position = rng.randrange(len(phone.sliders[SLIDER].options))
            room.note("Letting go of the slider", await phone.move(SLIDER, position))


async def lead(room: Room, teacher: Visitor) -> None:
    """Go on as soon as the whole class has voted or followed."""

    async def watch() -> None:
        await teacher.ask_class()
        await asyncio.sleep(TEACHER_ASKS_EVERY)

    with room.metering("Joining"):
        while len(room.votes) < room.size:
            await watch()
    await teacher.press("Show the votes")
    await watch()
    split = (await teacher.ask_class())["split"] or []
    if Counter(dict(enumerate(split))) != Counter(room.votes.values()):
        room.faults.append(f"The projector shows {split}, which is not what was cast.")
    fetching = []
    for button, name in MOVES.items():
        with room.metering(name):
            room.note("The teacher's own presses", await teacher.press(button))
            fetching.append(asyncio.create_task(fetch_stops(room, teacher)))
            while len(room.waits[name]) < room.size:
                await watch()
        if button == "Try it":
            until = monotonic() + SECONDS_TO_TRY
            while monotonic() < until:
                await watch()
    await asyncio.gather(*fetching)


async def hold_class(room: Room) -> float:
    """Return the peak of memory, in MB."""
    async with visiting(room.server.url, "lessons", QUESTION) as teacher:
        await teacher.rerun()
        await teacher.fetch_stops(SLIDER)  # Their browser does so while they read the question.
        await teacher.press("Teach this lesson")
        await teacher.press("Go to the lesson")
        room.code = dict(parse_qsl(teacher.query))["class"]
        everyone = asyncio.gather(lead(room, teacher), *(student(room, seat) for seat in range(room.size)))
        return await resident_peak(room.server, asyncio.wait_for(everyone, 600))


def files_of_a_first_visit(server: Server) -> list[str]:
    with chromium() as browser:
        page, urls = browser.new_page(), []
        page.on("request", lambda request: urls.append(request.url))
        page.goto(f"{server.url}/lessons?{QUESTION}")
        page.wait_for_selector(".stage[data-picture=exact]", timeout=120_000)
    return [url.removeprefix(f"{server.url}/") for url in urls if url.startswith(server.url) and "/epiexp-" not in url]


def report(room: Room, megabytes: float) -> bool:
    """Print what a class saw, and say whether it met the goal."""
    for name, waits in room.waits.items():
        cpu = room.cpu_seconds.get(name)
        print(f"  {name}: {spread(waits)}" + (f"; {1000 * cpu / room.size:.1f} ms of CPU a student" if cpu else ""))
    print(f"  Memory: at most {megabytes:.0f} MB. Faults: {len(room.faults)} {room.faults[:1]}.")
    slowest = max(np.percentile(room.waits[name], 95) for name in ("Joining", "Voting", *MOVES.values()))
    return bool(slowest <= GOAL_SECONDS and megabytes <= GOAL_MEGABYTES and not room.faults)


@click.command()
@click.argument("patterns", nargs=-1, type=click.Choice(list(PATTERNS)))
@click.option("--students", default=300)
@click.option("--folder", default=ROOT, type=click.Path(path_type=Path), help="Another checkout to serve.")
def main(patterns: tuple[str, ...], students: int, folder: Path) -> None:
    met = []
    for name in patterns or PATTERNS:
        with serving(folder=folder) as server:
            open_files.raise_limit()  # This process plays all browsers.
            pattern = PATTERNS[name]
            room = Room(server, students, pattern, files_of_a_first_visit(server) if pattern.first_visit else [])
            megabytes = asyncio.run(hold_class(room))
        print(f"{name}:")
        met.append(report(room, megabytes))
        print(f"  95% within {GOAL_SECONDS} s, in {GOAL_MEGABYTES} MB: {'yes' if met[-1] else 'no'}")
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
