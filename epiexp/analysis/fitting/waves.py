"""Find the waves of a series before any model is fitted: where the biggest lies, and whether it is a wave at all."""

import numpy as np

from epiexp.analysis.fitting.weekdays import weekday_factors, weekly_mean
from epiexp.core.arrays import Floats

MAX_POINTS_FITTED_WHOLE = 30
"""A series of up to this many points is fitted whole."""
MAX_WAVES = 4


class WaveShape:
    """A smoothed series, with its floor, its height above that, its noise and the indices of its peaks."""

    def __init__(self, times: Floats, values: Floats) -> None:
        from scipy import ndimage, signal  # These are slow to import.

        self.weekday_factors = weekday_factors(times, values)
        self.has_weekly_pattern = bool(np.ptp(self.weekday_factors))
        if self.has_weekly_pattern:
            values = weekly_mean(values)  # Weekend dips must not count as waves.
        width = 2 * (len(values) // 150) + 1
        self.smoothed = ndimage.uniform_filter1d(
            ndimage.median_filter(values, width, mode="nearest"), width, mode="nearest"
        )
        self.peak, self.floor = int(self.smoothed.argmax()), float(np.quantile(self.smoothed, 0.1))
        self.height = float(self.smoothed[self.peak]) - self.floor
        # Second differences cancel a smooth curve and leave the noise. It is often larger where the curve is high.
        noise_estimates = np.abs(np.diff(values, 2)) / (0.6745 * np.sqrt(6))
        high = self.smoothed[1:-1] > self.floor + 0.3 * self.height
        self.noise = float(np.median(noise_estimates))
        noise_near_peak = float(np.median(noise_estimates[high])) / np.sqrt(width) if high.any() else 0
        min_prominence = max(0.3 * self.height, min(5.5 * noise_near_peak, 0.6 * self.height))
        padded = np.pad(self.smoothed, 1, constant_values=self.floor)  # The padding lets either end be a peak.
        padded = padded + 1e-12 * self.height * np.arange(len(padded))  # Two equal tops of one wave would both count.
        self.peaks = signal.find_peaks(padded, prominence=min_prominence)[0] - 1
        self._tops = ndimage.uniform_filter1d(values, 3, mode="nearest") - self.floor

    @property
    def exceeds_noise(self) -> bool:
        return self.height > 6 * self.noise

    def relative_height(self, index: int) -> float:
        """Return the height of the point at `index`, where the floor is 0 and the peak is 1."""
        return float((self.smoothed[index] - self.floor) / self.height) if self.height else 0.0

    def waves(self) -> list[slice]:
        """The rows of each wave that is not part of a higher one's, the highest first.

        Smoothing flattens a short wave, so one whose own top is clearly higher than the smoothed peak's comes first.
        """
        if not self.exceeds_noise:
            return [slice(0, len(self.smoothed))]
        found = [self._wave_around(self.peak)]
        sharpest = int(self._tops.argmax())
        if self._tops[sharpest] > 1.2 * self._tops[found[0]].max() and self.relative_height(sharpest) > 0.15:
            found.insert(0, self._wave_around(sharpest))
        for peak in sorted(self.peaks.tolist(), key=self.relative_height, reverse=True)[:MAX_WAVES]:
            if not any(wave.start <= peak < wave.stop for wave in found):
                found.append(self._wave_around(peak))
        return found

    def _wave_around(self, peak: int) -> slice:
        """The rows of a wave, from leaving the floor to settling again, with some quiet on both sides."""
        heights = (self.smoothed - self.floor) / (self.smoothed[peak] - self.floor)
        sides = heights[peak::-1], heights[peak:]
        extents = [_distance_to_floor(side) for side in sides]
        margin = max(sum(extents) // 2, 6)
        for index, side in enumerate(sides):
            quiet = side[extents[index] : extents[index] + margin] < 0.15
            extents[index] += len(quiet) if quiet.all() else max(int(quiet.argmin()), 3)
        return slice(max(peak - extents[0] + 1, 0), min(peak + extents[1], len(heights)))


def _distance_to_floor(heights: Floats) -> int:
    """The first index from which three points in a row are near the floor."""
    quiet = np.convolve(heights < 0.05, np.ones(3), "full")[2:] == 3
    return int(quiet.argmax()) if quiet.any() else len(heights)
