"""Comparisons within sampling error. Four standard errors: one false alarm in 16,000."""

import numpy as np


def assert_mean(sample, expected, slack=0.0):
    sample = np.asarray(sample, float)
    error = sample.std(axis=0, ddof=1) / np.sqrt(len(sample))
    assert np.all(np.abs(sample.mean(axis=0) - expected) <= 4 * error + slack + 1e-12), (sample.mean(axis=0), expected)


def assert_same_mean(first, second):
    first, second = np.asarray(first, float), np.asarray(second, float)
    error = np.sqrt(first.var(axis=0, ddof=1) / len(first) + second.var(axis=0, ddof=1) / len(second))
    gap = np.abs(first.mean(axis=0) - second.mean(axis=0))
    assert np.all(gap <= 4 * error + 1e-12), (first.mean(axis=0), second.mean(axis=0))
