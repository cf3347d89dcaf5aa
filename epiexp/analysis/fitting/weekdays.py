"""Detect the weekly rhythm of daily reports, such as a dip each weekend."""

import numpy as np

from epiexp.core.arrays import Floats

MIN_DAYS = 21


def weekly_mean(values: Floats) -> Floats:
    """Compute the centred seven-day moving average. The three rows at each end repeat the nearest full week's."""
    return np.pad(np.convolve(values, np.ones(7) / 7, "valid"), 3, "edge")


def weekday_factors(days: Floats, values: Floats) -> Floats:
    """Estimate the ratio of each row's weekday to the weekly mean, shape (rows,). All are 1 without a clear rhythm."""
    from scipy.special import fdtrc  # This is slow to import.

    ones, day = np.ones(len(values)), np.rint(days - days[0]).astype(np.int64)
    if len(values) < MIN_DAYS + 6 or np.median(np.diff(days)) != 1 or day[-1] > 2 * len(day):
        return ones
    trend = weekly_mean(np.interp(np.arange(day[-1] + 1), day, values))[day]
    usable = (trend > max(0.05 * trend.max(), 0)) & (day >= 3) & (day <= day[-1] - 3)
    weekday, ratio = day[usable] % 7, values[usable] / trend[usable]
    day_counts = np.bincount(weekday, minlength=7)
    if len(ratio) < MIN_DAYS or (day_counts[day % 7] < 2).any():
        return ones
    # An analysis of variance asks that the weeks agree, so that a single spike does not pass for a rhythm.
    means, groups = np.bincount(weekday, ratio, 7) / np.maximum(day_counts, 1), int((day_counts > 0).sum())
    between, within = ((means[weekday] - ratio.mean()) ** 2).sum(), ((ratio - means[weekday]) ** 2).sum() + 1e-12
    p_value = fdtrc(groups - 1, len(ratio) - groups, between / (groups - 1) / (within / (len(ratio) - groups)))
    if not (p_value < 1e-4 and np.ptp(means[day_counts > 0]) > 0.1):
        return ones
    factors = np.bincount(weekday, values[usable], 7) / np.maximum(np.bincount(weekday, trend[usable], 7), 1e-300)
    return factors[day % 7].clip(0)
