"""A 20 × 20 sweep of the investor defaults on all cores, beside a plain loop over `simulate`."""

from functools import partial

import numpy as np

from benchmarks.timing import seconds
from epiexp import Investors, simulate, sweep

RUNS = 5
BETAS, GAMMAS = np.linspace(0.02, 0.35, 20), np.linspace(0.02, 0.24, 20)


def plain_loop() -> list[dict[str, float]]:
    return [simulate(Investors(beta=beta, gamma=gamma), RUNS).summary() for beta in BETAS for gamma in GAMMAS]


if __name__ == "__main__":
    plain = seconds(plain_loop, 3)
    swept = seconds(partial(sweep, Investors(), beta=BETAS, gamma=GAMMAS, runs=RUNS), 3)
    print(f"A plain loop {plain:.1f} s. The sweep, with starting its processes, {swept:.1f} s: {plain / swept:.2f}×.")
