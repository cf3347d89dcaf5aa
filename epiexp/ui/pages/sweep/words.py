"""A sweep's result in one sentence."""

import numpy as np

from epiexp.analysis.sweeping.plots import is_heat_map
from epiexp.analysis.sweeping.sweep import Sweep
from epiexp.core.arrays import Floats
from epiexp.core.parameters import Number
from epiexp.core.time_labels import parameters_in_steps
from epiexp.core.units import percent, three_digits

PLAIN_TITLES = {"final_size": "Final size, the share ever infected"}
MIN_POINTS_FOR_TREND = 4


def summary_sentence(sweep: Sweep, metric: str) -> str:
    """Write a sentence with the range of the charted values, and the fields with which they clearly rise or fall."""
    title, is_share = sweep.metrics[metric]
    by_run = sweep.metric_array(metric)
    drawn = np.mean(by_run, axis=-1) if is_heat_map(sweep) else np.median(by_run, axis=-1)
    title, format_value = PLAIN_TITLES.get(metric, title), percent if is_share else three_digits
    low, high = format_value(float(np.nanmin(drawn))), format_value(float(np.nanmax(drawn)))
    if low == high:
        return f"{title}: {low} throughout."
    trends = []
    for index, name in enumerate(sweep.values):
        parameter = parameters_in_steps(sweep.scenario)[name]
        if isinstance(parameter, Number) and (verb := _trend(np.moveaxis(drawn, index, 0))):
            trends.append(f"{verb} with “{parameter.label}”")
    return f"{title}: from {low} to {high}." + (f" It {', and '.join(trends)}." if trends else "")


def _trend(values: Floats) -> str:
    """Say "rises" or "falls" if the values do so along their first axis, and nothing if that is in doubt."""
    if len(values) < MIN_POINTS_FOR_TREND or not np.isfinite(values).all():
        return ""
    curves = values.reshape(len(values), -1)
    changes = np.diff(curves, axis=0)
    up, down = changes.clip(min=0).sum(), -changes.clip(max=0).sum()
    # A trend must move the values far, and hardly ever the other way.
    if abs(up - down) < 0.2 * np.ptp(values) * curves.shape[1] or min(up, down) > 0.1 * max(up, down):
        return ""
    return "rises" if up > down else "falls"
