"""A fit's data lie along the runs that replay it in the general model."""

import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from epiexp import Contagion, fit, read_series, simulate
from epiexp.analysis.fitting.to_contagion import contagion_settings, data_points
from epiexp.models.contagion.model import sentence
from epiexp.series.counts import counts_a_disease
from epiexp.series.influenza import INFLUENZA


def new_cases():
    def sir(_, shares):
        return [-0.5 * shares[0] * shares[1], 0.5 * shares[0] * shares[1] - 0.2 * shares[1]]

    return -3000 * np.diff(solve_ivp(sir, (0, 60), [0.997, 0.003], t_eval=range(61), rtol=1e-8).y[0])


@pytest.mark.parametrize(
    ("series", "options", "state"),
    [(INFLUENZA, {"population": 763}, "I"), (new_cases(), {"population": 3000, "counts": "new"}, "S")],
)
def test_the_data_lie_along_the_runs(series, options, state):
    fitted = fit(series, **options)
    scenario, points = Contagion(**contagion_settings(fitted)), data_points(fitted)
    curve = simulate(scenario).table().groupby("step")[state].mean() / scenario.population
    assert len(points.steps) >= 12 and np.ptp(points.shares) > 0.3
    assert points.shares == pytest.approx(np.interp(points.steps, curve.index, curve), abs=0.07)


def test_the_runs_read_in_the_series_own_unit():
    result = simulate(scenario := Contagion(**contagion_settings(fit(INFLUENZA, population=763))), 3)
    peak_day = float(re.search(r"peaks on day ([\d.]+),", sentence(result))[1])
    assert 4 < peak_day < 7, "the boys in bed peak on day 5"
    axis = result.plot().layout.xaxis
    assert axis.title.text == "Day" and axis.tickvals[axis.ticktext.index("10")] * scenario.step_length == 10


@pytest.mark.parametrize(
    ("header", "is_disease"),
    [
        *((name, True) for name in ("", "in_bed", "New_cases", "AnzahlFälle", "casos", "ILI total", "Infected")),
        *(
            (name, False)
            for name in ("flu: (United States)", "Bitcoin", "users_holding", "Volume", "billing", "showcase")
        ),
    ],
)
def test_a_columns_name_tells_disease_from_interest(header, is_disease):
    assert counts_a_disease(read_series(f"{header}\n1\n4\n9\n3\n".encode())) == is_disease
