"""Find spikes: one or two rows far above those around them, such as a backlog of cases that is reported on one day.

Least squares would fit such a row in place of the wave.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from epiexp.core.arrays import Floats
from epiexp.core.messages import Message, Option
from epiexp.readers.series.reader import Series
from epiexp.series.given import time_in_words

REACH = 3
"""How many rows on each side a spike is compared with."""
MIN_ROWS_LEFT, MAX_NAMED = 7, 3


class Spike(NamedTuple):
    """A row that is left out of a fit."""

    time: float
    label: str
    """The row's date, or its time with the unit."""
    value: float
    zeros_before: int
    """The number of zeros just before the spike. They are left out too, since the spike holds their cases."""


def without_spikes(series: Series) -> tuple[Series, list[Spike]]:
    """Remove a series' spikes, and list them. They are kept if no wave would remain without them."""
    if len(values := series.values) <= MIN_ROWS_LEFT:
        return series, []
    is_spike = _stands_out(values, 1) | _stands_out(values, 2)
    rest = values[~is_spike]
    if len(rest) < MIN_ROWS_LEFT or (rest - rest.min() > np.ptp(rest) / 4).sum() < 4:
        return series, []
    rows = np.flatnonzero(is_spike & (values - rest.min() > 0.5 * np.ptp(rest)))  # Lower ones hardly move a fit.
    keep, spikes = np.ones(len(values), bool), []
    for row in rows.tolist():
        zeros = _unreported_rows_before(values, row)
        keep[row - zeros : row + 1] = False
        spikes.append(Spike(float(series.times[row]), time_in_words(series, row), float(values[row]), zeros))
    if not spikes or keep.sum() < MIN_ROWS_LEFT:
        return series, []
    dates = None if series.dates is None else series.dates[keep]
    return replace(series, times=series.times[keep], values=values[keep], dates=dates), spikes


def spike_note(spikes: Sequence[Spike]) -> Message:
    """Name the highest spikes, and say how to fit them after all."""
    named = sorted(sorted(spikes, key=lambda spike: spike.value)[-MAX_NAMED:])
    listed = ", ".join(
        f"{spike.label} ({spike.value:,.10g})" + (" with the zeros before it" if spike.zeros_before else "")
        for spike in named
    )
    more = f" and {len(spikes) - len(named):,} more" if len(spikes) > len(named) else ""
    return Message(
        f"Left out: {listed}{more}. A lone spike is usually a backlog, an error or a day's news, and no part of the "
        "wave. To fit every row, set ", Option("keep_spikes", value=True), ".", doubtful=True,
    )  # fmt: skip


def _stands_out(values: Floats, width: int) -> NDArray[np.bool_]:
    """Mark each stretch of `width` rows that is far above its surroundings, and is no sharp peak or weekly report."""
    heights = values - values.min()
    windows = sliding_window_view(np.pad(heights, REACH), width + 2 * REACH)
    lowest = windows[:, REACH:-REACH].min(axis=1)
    beside = windows[:, [REACH - 1, -REACH]].max(axis=1)
    further = np.maximum(windows[:, : REACH - 1].max(axis=1), windows[:, 1 - REACH :].max(axis=1))
    around = np.maximum(beside, further)
    jump = lowest - around
    # The peak of a real wave has shoulders: the rows beside it are raised too.
    is_high = (jump > around) & (jump > 4 * (beside - further))
    is_high &= jump > 5 * _noise(heights, around)
    # A craze may begin at its top: the rows after it are far above the week before it, and fall.
    before, after = sliding_window_view(np.pad(heights, (7, 0)), 7)[: len(windows)].max(axis=1), windows[:, -REACH:]
    is_high &= (
        (np.median(after, axis=1) <= 3 * before)
        | (after[:, -1] > 1.5 * after[:, 0])
        | (after.min(axis=1) < lowest / 10)
    )
    # Reports that come weekly, or catch up each Monday, are not spikes: an equally steep peak stands seven rows away.
    steepness = lowest / (around + 0.1 * lowest + 1e-300)
    padded_lowest, padded_steepness = np.pad(lowest, 7), np.pad(steepness, 7)
    for week in (slice(None, -14), slice(14, None)):
        is_high &= (lowest > 10 * padded_lowest[week]) | (steepness > 1.7 * padded_steepness[week])
    return np.convolve(is_high, np.ones(width)) > 0


def _noise(heights: Floats, levels: Floats) -> Floats:
    """Estimate the noise at `levels`: the largest of a constant, a proportional and, for counts, a Poisson noise."""
    changes, sums = np.abs(np.diff(heights)), heights[1:] + heights[:-1]
    is_raised = (sums >= np.quantile(sums, 0.75)) & (sums > 0)
    proportion = np.median(changes[is_raised] / sums[is_raised]) if is_raised.any() else 0
    poisson = np.sqrt(levels + 1) if (heights == heights.round()).all() else 0
    return np.maximum(np.maximum(np.median(changes), 1.5 * proportion * levels), poisson)


def _unreported_rows_before(values: Floats, row: int) -> int:
    """Count the zeros just before a row, if they follow a count so high that they cannot be chance."""
    earlier = values[max(row - 7, 0) : row][::-1]
    zeros = int((earlier != 0).argmax()) if earlier.any() else 0
    return zeros if zeros and earlier[zeros] >= 5 else 0
