"""The dashboard, which prints the time and the memory that each of its jobs states."""

import sys
from collections.abc import Callable
from typing import TypeVar

from epiexp.core.progress import Progress, no_progress
from epiexp.ui.hosting import workers

T = TypeVar("T")
STATED = "stated:"
BUSY = "--busy"
"""With this flag, the server acts as it does during a class."""


def main() -> None:
    run_job = workers.run_job

    def printing(job: Callable[[Progress], T], progress: Progress = no_progress, **cost: float) -> T:
        print(STATED, cost["seconds"], cost.get("megabytes", 0), flush=True)
        return run_job(job, progress, **cost)

    workers.run_job, workers.CLASS = printing, -1  # Each page is a new visitor, and must not count towards a class.
    if BUSY in sys.argv:
        sys.argv.remove(BUSY)
        workers.class_in_session = workers.has_several_visitors = lambda: True
    from epiexp import cli

    cli.main()


if __name__ == "__main__":
    main()
