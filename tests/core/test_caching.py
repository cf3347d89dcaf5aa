"""The caches' bounds."""

import numpy as np

from epiexp.core.caching import cached


def test_a_cache_is_bounded_in_bytes():
    @cached(megabytes=1, size=lambda array: array.nbytes)
    def zeros(count):
        return np.zeros(count, np.uint8)

    first = zeros(600_000)
    assert zeros(600_000) is first and zeros(2_000_000) is not zeros(2_000_000)
    assert zeros(600_001) is zeros(600_001) and zeros(600_000) is not first
