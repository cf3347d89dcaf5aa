"""Fitting SIR: the solver, the estimates and their intervals, bad input, and the command."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.linalg import toeplitz
from scipy.optimize import curve_fit
from scipy.signal import lfilter

from benchmarks.harness.series import intervals_cover_truth, true_curve
from epiexp import InputError, Investors, fit, read_series, simulate
from epiexp.analysis.fitting.sir_curve import sir
from epiexp.analysis.fitting.to_simulator import investor_settings
from epiexp.cli import main
from epiexp.core.units import SECONDS
from epiexp.series.influenza import INFLUENZA

WAVE = 1000 * true_curve(0.5, 0.2, 0.001, 70)


def noisy(values, size=4):
    return values + 20 + np.random.default_rng(1).normal(0, size, len(values))


@pytest.mark.parametrize(("r0", "i0"), [(3.9, 0.003), (1.05, 0.001), (50, 1e-12), (2, 0.4)])
def test_the_quadrature_agrees_with_an_ode_solver(r0, i0):
    expected = true_curve(0.1 * r0, 0.1, i0, 300)
    assert sir(r0, np.log(i0), 0.1 * np.arange(300))[0] == pytest.approx(expected, abs=2e-4 * expected.max())


def test_the_1978_influenza_benchmark():
    summary = fit(INFLUENZA, population=763).summary()
    assert [round(summary[key], 3) for key in ("beta", "gamma", "r_squared")] == [1.788, 0.456, 0.976]
    assert (round(summary["r0"], 2), summary["time_unit"], summary["warnings"]) == (3.92, "day", [])


@pytest.mark.parametrize(
    ("counts", "population"), [("interested", None), ("interested", 5000), ("new", 5000), ("new", None)]
)
def test_recovers_the_rates_of_an_exact_curve(counts, population):
    values = 5000 * true_curve(0.6, 0.2, 1e-4, 90, counts) + (0 if population else 30)
    summary = fit(values, counts=counts, population=population).summary()
    assert (summary["beta"], summary["gamma"], summary["scale"]) == pytest.approx((0.6, 0.2, 5000), rel=0.01)


@pytest.mark.parametrize(("noise", "population_known"), [("even", False), ("weekday pattern", True)])
@pytest.mark.sampled(2)
def test_intervals_cover_the_truth(noise, population_known):
    assert np.mean([intervals_cover_truth(noise, population_known, seed) for seed in range(25)], axis=0).min() >= 0.84


def long_wave(days, r0, gamma, log_i0):
    """A wave from SciPy's ODE solver, with so many points that the large-sample intervals of the textbooks apply."""
    return 1000 * true_curve(r0 * gamma, gamma, np.exp(log_i0), len(days))


LONG_DAYS, LONG_TRUTH = np.arange(600), (2.5, 0.025, np.log(0.001))


def test_with_uncorrelated_noise_the_intervals_are_scipys_95_percent_t_intervals():
    # Noise of one size and alternating sign calls for neither correction. A 90% interval would be 16% narrower.
    values = long_wave(LONG_DAYS, *LONG_TRUTH) + 5 * (-1) ** LONG_DAYS
    estimates, covariance = curve_fit(long_wave, LONG_DAYS, values, LONG_TRUTH)
    lows, highs = stats.t.interval(0.95, len(values) - 3, estimates, np.sqrt(np.diag(covariance)))
    summary = fit(values, population=1000, start=0).summary()
    for name, low, high in zip(("r0", "gamma"), lows[:2], highs[:2], strict=True):
        assert summary[f"{name}_interval"] == pytest.approx([low, high], abs=0.015 * (high - low))


def test_with_autocorrelated_noise_the_intervals_are_as_wide_as_the_closed_form():
    # Least squares has the covariance J⁺ Σ J⁺ᵀ, and AR(1) noise has Σᵢⱼ = σ² ρ^|i − j| / (1 − ρ²).
    # Ignoring ρ = 0.6 would halve the intervals.
    rho, sigma, truth = 0.6, 4, long_wave(LONG_DAYS, *LONG_TRUTH)
    jacobian = np.column_stack(
        [(long_wave(LONG_DAYS, *(LONG_TRUTH + step)) - truth) / 1e-5 for step in 1e-5 * np.eye(3)]
    )
    pseudoinverse = np.linalg.pinv(jacobian)
    covariance = pseudoinverse @ toeplitz(sigma**2 * rho**LONG_DAYS / (1 - rho**2)) @ pseudoinverse.T
    expected_widths = 2 * stats.norm.ppf(0.975) * np.sqrt(np.diag(covariance)[:2])
    widths = []
    for seed in range(6):
        noise = lfilter([1], [1, -rho], np.random.default_rng(seed).normal(0, sigma, len(truth)))
        summary = fit(truth + noise, population=1000, start=0).summary()
        widths.append([np.ptp(summary["r0_interval"]), np.ptp(summary["gamma_interval"])])
    assert np.mean(widths, axis=0) == pytest.approx(expected_widths, rel=0.15)


def test_the_window_finds_the_wave_in_a_long_quiet_series():
    summary = fit(noisy(np.concatenate([np.zeros(400), WAVE, np.zeros(300)]), 2)).summary()
    assert 370 < summary["window"][0] < 410 and 450 < summary["window"][1] < 500
    assert summary["r0_interval"][0] < 2.5 < summary["r0_interval"][1] and summary["warnings"] == []


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        (noisy(np.zeros(200)), "not look like an epidemic"),
        (noisy(30 + 20 * np.sin(np.arange(60))), "not look like an epidemic"),
        (noisy(WAVE[:20]), "not peaked"),
        (noisy(np.linspace(0, 200, 50)), "not peaked"),
        (noisy(WAVE[26:]), "starts at or after its peak"),
        (noisy(np.concatenate([WAVE[:40], 0.8 * WAVE[12:]])), "2 waves"),
        (noisy(np.concatenate([WAVE, np.zeros(60), 0.7 * WAVE])), "more than one wave"),
        (noisy(WAVE[::4], 25), "does not pin R₀ down"),
    ],
)
def test_the_first_warning_names_the_main_problem(values, warning):
    assert warning in fit(values).summary()["warnings"][0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"series": [1, 2, 3]}, "at least 7"),
        ({"series": [5] * 9}, "nothing to fit"),
        ({"series": [1, float("nan")] * 5}, "nan"),
        ({"series": INFLUENZA, "population": 100}, "highest count"),
        ({"series": INFLUENZA, "start": "soon"}, "a date"),
        ({"series": INFLUENZA, "start": "1978-02-01"}, "the window has 4"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        fit(**arguments)


@settings(max_examples=15)
@given(
    st.lists(st.sampled_from([0, 1, 1e9]) | st.floats(0, 100), min_size=7, max_size=40),
    st.sampled_from(["interested", "new", None]),
)
def test_any_numbers_give_a_finite_summary_and_a_valid_scenario(values, counts):
    if np.ptp(values) > 1e-9:
        result = fit(values, counts=counts)
        summary = json.loads(json.dumps(result.summary(), allow_nan=False))
        assert summary["r0_interval"][0] - 1e-6 <= summary["r0"] <= summary["r0_interval"][1] + 1e-6
        scenario = Investors(**investor_settings(result))
        assert 0.998 * summary["r0"] <= scenario.beta / scenario.gamma <= 1.002 * summary["r0_interval"][1]


def test_the_simulator_replays_the_fit():
    result = fit(INFLUENZA, population=763)
    scenario = Investors(**investor_settings(result))
    days = scenario.step_length * SECONDS[scenario.step_unit] / SECONDS["day"]
    runs = simulate(scenario, 1)
    assert (runs.summary()["r0"], scenario.gamma / days) == pytest.approx((3.924, 0.4557), rel=1e-3)
    assert 763 * runs.mean_field().infected.max() == pytest.approx(result.table().fitted.max(), rel=0.04)


def test_a_columns_name_stays_text_in_the_chart():
    series = read_series("<a href='x'>y</a>\n" + "\n".join(map(str, INFLUENZA.values)), header=True)
    assert go.Figure(fit(series).plot().to_dict()).layout.yaxis.title.text.startswith("&lt;a href")


def test_a_path_is_read_as_the_command_reads_it(tmp_path):
    (flu := tmp_path / "flu.csv").write_text(
        "day,well,ill\n" + "".join(f"{day},1,{ill}\n" for day, ill in enumerate(INFLUENZA.values))
    )
    for source, reading in [(str(flu), {"column": "ill"}), (flu, {"column": 3}), ("influenza", {})]:
        assert round(fit(source, population=763, **reading).summary()["r0"], 2) == 3.92
    with pytest.raises(InputError, match=r"missing\.csv"):
        fit("missing.csv")
    with pytest.raises(TypeError, match="people"):
        fit(INFLUENZA, people=763)


def test_the_commands_that_read_files(tmp_path, capsys):
    flu, links = tmp_path / "flu.csv", tmp_path / "links"
    flu.write_text("day,other,ill\n" + "".join(f"{day},1,{ill}\n" for day, ill in enumerate(INFLUENZA.values)))
    links.write_text("1 2\n2 1\n2 3\n3 3\n")

    def printed(*arguments):
        main([*map(str, arguments), "--json"])
        return json.loads(capsys.readouterr().out)

    fitted = printed("fit", flu, "--column", "ill", "--population", 763, "--html", tmp_path / "fit.html")
    assert (round(fitted["r0"], 2), fitted["rows_read"], fitted["warnings"]) == (3.92, 14, [])
    assert fitted["read"].startswith("Read 'ill' by 'day', from 14 lines. Fitted 14 points from 0 to 13 as those who")
    assert [printed("network", links, "--directed")[key] for key in ("nodes", "links", "directed")] == [3, 2, True]
    assert printed("investors", "--network", links)["mean_degree"] == 4 / 3
    assert printed("market", "--network", "karate", "--steps", 50)["mean_volume"] > 0
    with pytest.raises(SystemExit):
        printed("network", links, "--csv", links)
    assert links.read_text().startswith("1 2")
