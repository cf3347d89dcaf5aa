"""The shape of a series before any model: where its biggest wave lies, and whether it is a wave at all."""

import numpy as np

from epiexp.analysis.fitting.weekdays import weekday_factors, weekly_mean
from epiexp.core.arrays import Floats

SHORT = 30
"""A series of up to this many points is fitted whole."""


class Shape:
    def __init__(self, times: Floats, values: Floats) -> None:
        from scipy import ndimage, signal  # slow to import

        self.weekdays = weekday_factors(times, values)
        values = weekly_mean(values) if np.ptp(self.weekdays) else values  # weekend dips are not waves
        width = 2 * (len(values) // 150) + 1
        self.smooth = ndimage.uniform_filter1d(
            ndimage.median_filter(values, width, mode="nearest"), width, mode="nearest"
        )
        self.peak, self.floor = int(self.smooth.argmax()), float(np.quantile(self.smooth, 0.1))
        self.height = float(self.smooth[self.peak]) - self.floor
        # Second differences cancel a smooth curve and leave the noise. It is often larger where the curve is high.
        jitter = np.abs(np.diff(values, 2)) / (0.6745 * np.sqrt(6))
        high = self.smooth[1:-1] > self.floor + 0.3 * self.height
        self.noise = float(np.median(jitter))
        noise_aloft = float(np.median(jitter[high])) / np.sqrt(width) if high.any() else 0
        least = max(0.3 * self.height, min(5.5 * noise_aloft, 0.6 * self.height))
        self.peaks = signal.find_peaks(np.pad(self.smooth, 1, constant_values=self.floor), prominence=least)[0] - 1

    @property
    def stands_out(self) -> bool:
        return self.height > 6 * self.noise

    def level(self, index: int) -> float:
        """How far up the wave a point is, from 0 to 1."""
        return float((self.smooth[index] - self.floor) / self.height) if self.height else 0.0

    def biggest_wave(self) -> slice:
        """From where it leaves the floor to where it has settled again, with some quiet on both sides."""
        count = len(self.smooth)
        if not self.stands_out:
            return slice(0, count)
        levels = (self.smooth - self.floor) / self.height
        sides = levels[self.peak :: -1], levels[self.peak :]
        reach = [_until_quiet(side) for side in sides]
        margin = max(sum(reach) // 2, 6)
        for index, side in enumerate(sides):
            quiet = side[reach[index] : reach[index] + margin] < 0.15
            reach[index] += len(quiet) if quiet.all() else max(int(quiet.argmin()), 3)
        return slice(max(self.peak - reach[0] + 1, 0), min(self.peak + reach[1], count))


def _until_quiet(levels: Floats) -> int:
    """The first place from which three points in a row are near the floor."""
    quiet = np.convolve(levels < 0.05, np.ones(3), "full")[2:] == 3
    return int(quiet.argmax()) if quiet.any() else len(levels)
