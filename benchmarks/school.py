"""The school engine beside a plain loop, and how it scales."""

from functools import partial
from itertools import count

from benchmarks import plain_school
from benchmarks.timing import peak_megabytes, seconds
from epiexp import School, simulate

SEEDS = count()


def play(scenario: School, runs: int) -> None:
    simulate(scenario, runs, next(SEEDS))  # a new seed, so that nothing comes from a cache


if __name__ == "__main__":
    one_run = partial(play, School(), 1)
    plain, alone = seconds(partial(plain_school.run, School(), 1), 5), seconds(one_run, 41)
    together = seconds(partial(play, School(), 20), 5) / 20
    print(f"Plain loop {plain:.3f} s. One run {alone:.4f} s, {plain / alone:.0f}×; in twenty {plain / together:.0f}×.")

    tenfold = partial(play, School(classes_per_grade=60), 1)
    time, memory = seconds(tenfold, 5) / alone, peak_megabytes(tenfold) / peak_megabytes(one_run)
    print(f"Ten times the pupils (and 100 times the friendships): {time:.1f}× the time, {memory:.1f}× the memory.")
