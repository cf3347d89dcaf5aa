"""Random numbers for runs."""

import numpy as np


def stream(seed: int, run: int, purpose: int = 0) -> np.random.Generator:
    """Random numbers that depend on nothing but the seed, the run and what they are for."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(run, purpose)))


def batches(runs: int, size: int) -> list[range]:
    """Runs in groups to be simulated side by side, which spreads NumPy's cost per call over them."""
    size = max(size, 1)
    return [range(first, min(first + size, runs)) for first in range(0, runs, size)]
