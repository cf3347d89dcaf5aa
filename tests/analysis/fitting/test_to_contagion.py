"""A fit's data lie along the runs that replay it in the general model."""

import re

import numpy as np
import pandas as pd
import pytest

from benchmarks.harness.series import true_curve
from epiexp import Contagion, fit, read_series, simulate
from epiexp.analysis.fitting.to_contagion import contagion_settings
from epiexp.models.contagion.model import sentence
from epiexp.pictures.spec import PictureSpec
from epiexp.series.counts import counts_a_disease
from epiexp.series.influenza import INFLUENZA
from epiexp.ui.hosting.simulations import fits_on_a_page
from epiexp.ui.model_page.own_data import EXAMPLE_OPTIONS


def dated(values, every="D", name="cases"):
    days = pd.date_range("2021-03-01", periods=len(values), freq=every)
    return read_series(pd.DataFrame({"date": days, name: values}).to_csv(index=False))


NEW_CASES = 3000 * true_curve(0.5, 0.2, 0.003, 60, "new")
FITS = {
    "ill": (INFLUENZA, {"population": 763}),
    "ill, with a latent period": (INFLUENZA, {"population": 763, "latent": 1}),
    "new cases": (dated(NEW_CASES), {"population": 3000}),
    "every third day": (dated(NEW_CASES.reshape(-1, 3).sum(axis=1), "3D"), {"population": 3000}),
    "running total": (dated(NEW_CASES.cumsum()[::3], "3D", "total"), {"population": 3000}),
    "over a baseline": (dated(30 + 300 * true_curve(0.6, 0.2, 0.003, 50), name="holding"), {}),
}


@pytest.mark.parametrize("name", FITS)
def test_the_data_lie_along_the_runs(name):
    series, options = FITS[name]
    settings, placing = contagion_settings(fit(series, **options))
    assert settings["rule"] == ("seir" if "latent" in options else "sir")
    figure = simulate(Contagion(**settings)).plot(data=series, **placing)
    line, data = (
        next(each for each in figure.data if each.meta == "main"),
        next(figure.select_traces({"mode": "lines+markers"})),
    )
    assert len(data.x) >= 12 and data.y == pytest.approx(
        np.interp(data.x, line.x, line.y), abs=0.2 * float(line.y.max())
    )


def test_near_the_threshold_the_data_have_the_scale_of_the_rates_that_are_simulated():
    values = 1000 / np.cosh((np.arange(60) - 30) / 8) ** 2 + np.resize([60, -60], 60) + 100
    fitted = fit(dated(values, name="holding"))
    settings, placing = contagion_settings(fitted)
    r0 = settings["beta"] / settings["gamma"]
    assert fitted.summary()["r0"] < 1.1 < r0
    assert 1000 / placing["data_population"] == pytest.approx(1 - (1 + np.log(r0)) / r0, rel=0.15)


def test_the_example_lies_where_released_links_have_it():
    _, placing = contagion_settings(fit(INFLUENZA, population=763))
    assert placing == EXAMPLE_OPTIONS | {"data_as": "ill", "outcome": "ill"}


def test_a_page_can_afford_the_runs_of_a_slow_outbreak_among_millions():
    settings, _ = contagion_settings(fit(2e6 * true_curve(1.3, 1, 1e-4, 50, "new"), counts="new", population=2_000_000))
    assert fits_on_a_page(PictureSpec(Contagion(**settings), Contagion.default_runs, 1))


def test_the_runs_read_in_the_series_own_unit():
    result = simulate(scenario := Contagion(**contagion_settings(fit(INFLUENZA, population=763))[0]), 3)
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
