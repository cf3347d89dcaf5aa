"""Measure how often the fit's 95% intervals hold the truth, on noisy series from an ODE solver."""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from time import perf_counter

import numpy as np

from benchmarks.harness.series import NOISE_MODELS, REPORTING_MODELS, intervals_cover_truth

if __name__ == "__main__":
    trials = int(sys.argv[1]) if sys.argv[1:] else 200
    rules = sys.argv[2:] or ["sir", "seir"]
    with ProcessPoolExecutor() as pool:
        for rule, noise, population_known in product(rules, [*NOISE_MODELS, *REPORTING_MODELS], (False, True)):
            start = perf_counter()
            trial = partial(intervals_cover_truth, noise, population_known, has_latent=rule == "seir")
            r0, beta, gamma = np.mean(list(pool.map(trial, range(trials))), axis=0)
            population = "known" if population_known else "unknown"
            print(
                f"{rule}, {noise}, population {population}: R₀ {r0:.0%}, β {beta:.0%}, "
                f"γ {gamma:.0%} of {trials} ({perf_counter() - start:.0f} s)"
            )
