"""The school engine beside the literal rule, and how it scales."""

from functools import partial
from itertools import count
from random import Random

from benchmarks.timing import peak_megabytes, seconds
from epiexp import School, simulate
from epiexp.models.school import rule

SEEDS = count()


def fresh_runs(scenario: School, runs: int) -> None:
    simulate(scenario, runs, next(SEEDS))  # a new seed, so that nothing comes from a cache


if __name__ == "__main__":
    one_run = partial(fresh_runs, School(), 1)
    plain, alone = seconds(partial(rule.run, School(), Random(1)), 5), seconds(one_run, 41)
    together = seconds(partial(fresh_runs, School(), 20), 5) / 20
    print(f"Plain loop {plain:.3f} s. One run {alone:.4f} s, {plain / alone:.0f}×; in twenty {plain / together:.0f}×.")

    tenfold = partial(fresh_runs, School(classes_per_grade=60), 1)
    time, memory = seconds(tenfold, 5) / alone, peak_megabytes(tenfold) / peak_megabytes(one_run)
    print(f"Ten times the pupils (and 100 times the friendships): {time:.1f}× the time, {memory:.1f}× the memory.")
