"""Influenza in an English boarding school, 1978: the usual benchmark for fitting SIR."""

import numpy as np

from epiexp.readers.series.reader import Series

NAME = "influenza"
CREDIT = "British Medical Journal (1978), as read off its figure by De Vries et al. (2006)"
BOYS, BOYS_REPORTED_ILL = 763, 512
_IN_BED = (3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4)
_DAYS = np.arange(len(_IN_BED))

INFLUENZA = Series(
    "Boys in bed",
    "day",
    _DAYS.astype(float),
    np.array(_IN_BED, float),
    (np.datetime64("1978-01-22") + _DAYS).astype("datetime64[s]"),
    rows_read=len(_IN_BED),
    reading="Read the boys in bed each day.",
)
