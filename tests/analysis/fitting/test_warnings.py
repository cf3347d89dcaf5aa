"""Fits that could mislead: under-reporting, running totals, weekly rhythms, and searches that stop short."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import odeint

from benchmarks.harness.series import WEEKDAY_FACTORS, true_curve
from epiexp import InputError, Investors, fit, read_series, simulate
from epiexp.analysis.fitting.spikes import without_spikes
from epiexp.analysis.fitting.to_simulator import investor_settings
from epiexp.core.fit_warnings import FitWarning
from epiexp.core.units import SECONDS
from epiexp.readers.series.reader import Series
from epiexp.series.counts import detect_counts
from epiexp.series.influenza import INFLUENZA

NEW_CASES = 400_000 * true_curve(0.625, 0.25, 2e-5, 60, "new")  # R₀ is 2.5
REPORTED_CASES = np.random.default_rng(1).poisson(0.05 * NEW_CASES)
EYAM = "month,I\n0,7\n0.5,14.5\n1,22\n1.5,29\n2,20\n2.5,8\n3,8\n4,0\n"  # Raggett (1982)


def interval_covers(result, r0=2.5):
    low, high = result.summary()["r0_interval"]
    return low < r0 < high


def dated_series(name, values, days=None):
    dates = pd.Timestamp("2031-03-10") + pd.to_timedelta(range(len(values)) if days is None else days, "D")
    return read_series(pd.DataFrame({"date": dates, name: values}).to_csv(index=False))


@pytest.mark.parametrize("population", [400_000, 60_000])
def test_a_population_with_uncounted_cases_is_the_first_warning(population):
    summary = fit(REPORTED_CASES, counts="new", population=population).summary()
    assert summary["r0"] < 1.3 and summary["warnings"][0].startswith("A population assumes that every case is counted")


@pytest.mark.parametrize("known", [{"population": 400_000, "reported": 0.05}, {"gamma": 0.25}], ids=str)
def test_a_reported_share_or_a_known_gamma_gives_the_true_r0(known):
    result = fit(REPORTED_CASES, counts="new", **known)
    summary = result.summary()
    assert interval_covers(result) and np.ptp(summary["r0_interval"]) < 0.4 and summary["warnings"] == []
    assert (summary["scale"], summary["ever_infected"]) == pytest.approx((20_000, 0.893), rel=0.03)


def test_a_known_gamma_is_kept_and_is_suggested_where_r0_is_unidentified():
    assert fit(REPORTED_CASES, counts="new", gamma=0.25).summary()["gamma_interval"] == [0.25, 0.25]
    assert fit(INFLUENZA).summary()["warnings"][0].endswith("If you know how long a case lasts, set gamma.")
    with pytest.raises(InputError, match="reported only matters with a population"):
        fit(REPORTED_CASES, reported=0.05)


@pytest.mark.parametrize(
    ("name", "values", "counts"),
    [
        ("cases", NEW_CASES.round().cumsum(), "cumulative"),
        ("total_cases", NEW_CASES[:25].round().cumsum(), "cumulative"),
        ("new_cases", REPORTED_CASES, "new"),
        ("Daily confirmed", REPORTED_CASES, "new"),
        ("New York", REPORTED_CASES, "interested"),
        ("total patients", REPORTED_CASES, "interested"),
        ("active_cases", NEW_CASES.round().cumsum(), "interested"),
        ("ill", NEW_CASES[:25].round(), "interested"),
    ],
)
def test_what_a_series_counts_is_detected_from_its_name_or_shape_and_reported(name, values, counts):
    summary = fit(dated_series(name, values)).summary()
    assert summary["counts"] == counts and ("as new cases" in summary["read"]) == (counts != "interested")
    if counts != "interested":
        assert fit(dated_series(name, values), counts="interested").summary()["counts"] == "interested"


@pytest.mark.parametrize(
    ("names", "counts", "is_assumed"),
    [
        (
            "Casos nuevos, nouveaux cas, nuovi_positivi, Neuinfektionen, novos casos, новые случаи, 新增确诊",
            "new",
            False,
        ),
        ("casos activos, aktive Fälle, in_bed, users_holding", "interested", False),
        ("tapaukset, infected, value, Bitcoin, cases in hospital, flu cases: (Worldwide)", "interested", True),
        ("cases, Casos, New Brunswick cases, confirmed, deaths, mpox, AnzahlFälle, daily active users", "new", True),
    ],
)
def test_a_name_settles_what_is_counted_or_else_that_is_an_assumption(names, counts, is_assumed):
    for name in names.split(", "):
        guess = detect_counts(Series(name, "day", np.arange(60.0), NEW_CASES))
        assert (name, guess.counts, guess.is_assumed) == (name, counts, is_assumed)


def test_an_assumption_comes_with_the_r0_of_the_other_reading():
    series = dated_series("tapaukset", NEW_CASES.round())
    assumed = fit(series).summary()
    note = assumed["warnings"][0]
    assert assumed["r0"] < 2 and "If it counts new cases, R₀ would be 2.5 (" in note and note.doubtful
    assert fit(series, counts="interested").notes == []


@pytest.mark.parametrize(
    ("days", "zeros", "is_total"), [([27], 0, True), ([12], 0, False), ([33, 34], 0, False), ([30], 3, True)]
)
def test_a_backlog_is_named_and_the_wave_is_fitted(days, zeros, is_total):
    values = REPORTED_CASES.copy()
    values[days], values[days[0] - zeros : days[0]] = 6 * values.max(), 0
    series = dated_series("total cases", values.cumsum()) if is_total else dated_series("new cases", values)
    result, dates = (
        fit(series, gamma=0.25),
        [str(np.datetime64("2031-03-10") + np.timedelta64(day, "D")) for day in days],
    )
    summary = result.summary()
    assert summary["left_out"] == dates and dates[0] in summary["warnings"][0] and not result.fit_warnings
    assert summary["r0"] == pytest.approx(2.5, abs=0.08)
    figure = result.plot()
    assert figure.layout.yaxis.range[1] < 1.3 * REPORTED_CASES.max() and "left out" in figure.data[-1].text[0]


def test_a_craze_that_begins_at_its_top_is_the_highest_wave_and_no_spike():
    days = np.arange(420)
    values = 3000 + 37_000 / np.cosh((days - 120) / 40) ** 2
    values[380:392] += [9e3, 135e3, 62e3, 58e3, 40e3, 30e3, 24e3, 20e3, 15e3, 11e3, 8e3, 4e3]
    result = fit(series := dated_series("Volume", values))
    assert not result.spikes and result.window.start < 381 < result.window.stop and result.window.start > 300
    other = fit(series, **dict(result.other_waves.advice))
    assert other.window.start < 120 < other.window.stop < 380


def test_two_equal_tops_are_one_wave():
    assert FitWarning.WAVES not in fit([0, 1, 3, 6, 11, 17, 15, 17, 12, 7, 3, 1, 0]).fit_warnings


def test_a_weekly_count_of_an_illness_that_lasts_a_week_may_have_its_population():
    cases = 2e6 * true_curve(1.5, 1, 5e-5, 40, "new")
    weekly = Series("new cases", "week", np.arange(40.0), cases)
    assert not fit(weekly, population=2_000_000).fit_warnings
    assert "misleads" in fit(weekly, population=7_000_000).summary()["warnings"][0]


def test_noise_sharp_peaks_and_weekly_reports_are_no_spikes():
    rng, days = np.random.default_rng(0), np.arange(70.0)
    for _ in range(300):
        wave = rng.choice([5, 50, 5000]) / np.cosh((days - rng.uniform(20, 50)) / rng.choice([1, 3, 10])) ** 2
        assert not without_spikes(Series("", "day", days, rng.poisson(wave * rng.gamma(50, 1 / 50, 70)) * 1.0))[1]
    for week in ([7, 0, 0, 0, 0, 0, 0], [3, 1, 1, 1, 1, 0, 0]):
        wave = 500 / np.cosh((days - 35) / 15) ** 2 * np.resize(week, 70)
        assert not without_spikes(Series("", "day", days, rng.poisson(wave) * 1.0))[1]


def test_a_craze_with_weekend_dips_is_drawn_to_the_scale_of_its_data_and_its_rates_are_words():
    craze = np.r_[np.full(15, 2), 12, 30, 55, 100, 90, 25, 12, 55, 60, 42, 30, 25, 8, 5, 12, 12, 9, 6, np.full(9, 3)]
    result = fit(craze, counts="interested")
    _, curve, _, band = (figure := result.plot()).data
    assert max(*curve.y, *band.y) <= figure.layout.yaxis.range[1] == 125
    assert {"r0", "beta"} <= set(result.summary()["undetermined"]) and "beta       not determined" in str(result)
    assert max(np.exp(theta[1]) for theta in result.estimate.plausible_thetas) < 3.001, "the growth rate, per row"


def test_the_table_holds_a_running_totals_differences():
    table = fit(dated_series("cases", REPORTED_CASES.cumsum()), start="2031").table()
    assert table.observed.tolist() == REPORTED_CASES[1:].tolist() and table.time[0] == pd.Timestamp("2031-03-11")


@pytest.mark.parametrize("fault", ["gaps", "correction", "too low for a day", "too high for a day"])
def test_faults_in_a_running_total_leave_no_spike(fault):
    total, days = NEW_CASES.round().cumsum(), np.arange(60)
    match fault:
        case "gaps":
            days = np.delete(days, [20, 21, 22, 40])
        case "correction":
            total[38:] -= 20_000
        case _:
            total[24] *= 0.1 if "low" in fault else 3
    result = fit(dated_series("cases", total[days], days), start="2031", gamma=0.25)
    assert (
        result.counts == "cumulative" and np.abs(result.table().observed - NEW_CASES[1:]).max() < 0.1 * NEW_CASES.max()
    )
    assert result.summary()["r0"] == pytest.approx(2.5, abs=0.03)


@pytest.mark.parametrize(
    "week", [WEEKDAY_FACTORS, [1.4] * 5 + [0, 0], [7, 0, 0, 0, 0, 0, 0]], ids=["dips", "closed", "once"]
)
def test_a_weekly_rhythm_is_no_wave(week):
    slow = 40_000 * true_curve(0.25, 0.1, 2e-4, 140, "new")
    result = fit(dated_series("new cases", np.random.default_rng(1).poisson(slow * np.resize(week, 140))), gamma=0.1)
    assert not result.fit_warnings and result.summary()["r0"] == pytest.approx(2.5, abs=0.06)


def test_one_spike_is_no_weekly_rhythm():
    assert "day of the week" not in fit(np.r_[np.full(30, 20.0), 200, 120, np.full(30, 20.0)]).reading


def brute_force_profile(result, r0):
    """The least sum of squares at one R₀, by an ODE solver and a grid over speed and timing that closes in."""
    times, values = result.problem.times, result.observed
    tau = np.linspace(0, 60 / (r0 - 1) + 30, 6000)
    logs = odeint(lambda y, _: [-r0 * np.exp(y[1]), r0 * np.exp(y[0]) - 1], [0, -25], tau, rtol=1e-9, atol=1e-12)
    now, ever = np.exp(logs[:, 1]), -np.expm1(logs[:, 0])
    peak = tau[(now if result.counts == "interested" else now * (1 - ever)).argmax()]
    best, half_range = np.array([np.log(10 / (r0 - 1) / times[-1]), times[-1] / 2]), np.array([5, times[-1] / 2])
    for _ in range(7):
        speed, when = (each.ravel() for each in np.meshgrid(*np.linspace(best - half_range, best + half_range, 31).T))
        at = peak + np.exp(speed)[:, None] * (times - when[:, None])
        later = at + np.exp(speed)[:, None] * np.median(np.diff(times))
        shapes = (
            np.interp(at, tau, now)
            if result.counts == "interested"
            else np.interp(later, tau, ever) - np.interp(at, tau, ever)
        )
        centred = shapes - shapes.mean(axis=1, keepdims=True)
        scale = (centred @ values / ((centred**2).sum(axis=1) + 1e-300)).clip(0)
        floor = (values.mean() - scale * shapes.mean(axis=1)).clip(0)
        scale = np.where(floor > 0, scale, shapes @ values / ((shapes**2).sum(axis=1) + 1e-300))
        costs = ((values - floor[:, None] - scale[:, None] * shapes) ** 2).sum(axis=1)
        best, half_range = np.array([speed[costs.argmin()], when[costs.argmin()]]), half_range / 4
    return costs.min()


def seeded_series(seed):
    rng = np.random.default_rng(seed)
    counts, r0 = ["interested", "new"][seed % 2], rng.uniform(1.5, 6)
    every = rng.integers(2, 6)
    values = true_curve(0.3 * r0 / (r0 - 1), 0.3 / (r0 - 1), 0.001, 70, counts)[::every]
    return rng.poisson(values / values.max() * rng.choice([30, 300, 3000])), counts


SYMMETRIC = np.round(890 / np.cosh((np.arange(35) - 17) / 4.8) ** 2 * np.random.default_rng(2).normal(1, 0.03, 35))


@pytest.mark.parametrize(
    ("series", "counts"), [(read_series(EYAM), None), (SYMMETRIC, "new"), *map(seeded_series, range(6))]
)
@pytest.mark.sampled(3)
def test_the_optimum_and_the_interval_agree_with_a_slow_independent_profile(series, counts):
    result = fit(series, counts=counts, start=0)
    ours, (low, high) = (result.table().residual ** 2).sum(), result.summary()["r0_interval"]
    profile = {r0: brute_force_profile(result, r0) for r0 in [*1 + np.geomspace(0.01, 99, 12), low, high]}
    assert ours <= 1.005 * min(profile.values())
    # An interval may be wider than the plain one of 3.84 variances, but never narrower.
    plain = ours * (1 + 3.84 / (len(result.observed) - 5))
    assert all(low <= r0 + 1e-6 and r0 - 1e-6 <= high for r0, cost in profile.items() if cost < plain)
    assert all(profile[edge] > 0.99 * plain for edge in (low, high) if 1.011 < edge < 99), (
        "or a failed fit set the edge"
    )


def test_eyam_does_not_identify_r0():
    result = fit(read_series(EYAM))
    assert interval_covers(result, 1.66) and interval_covers(result, 4) and FitWarning.UNPINNED in result.fit_warnings


def test_the_range_of_curves_holds_the_fit_and_the_truth_and_is_no_wider_than_the_noise():
    truth = 1000 * true_curve(0.5, 0.2, 0.001, 70)
    _, curve, _, band = fit(truth + np.random.default_rng(1).normal(0, 10, 70), start=0).plot().data
    high, low = band.y[:400], band.y[400:][::-1]
    true_line = np.interp(curve.x, range(70), truth)
    assert (low <= curve.y).all() and (curve.y <= high).all() and 3 < (high - low).max() < 30
    assert ((low - 1 <= true_line) & (true_line <= high + 1)).mean() > 0.9


SPIKE = np.r_[np.full(15, 0.5), 3, 30, 100, 70, 45, 30, 20, 12, 8, 5, 3, 2, 1, 1, 1]


@pytest.mark.parametrize(
    ("series", "options"),
    [
        (SPIKE, {}),
        (INFLUENZA, {"population": 763}),
        (read_series(EYAM), {}),
        (1000 * true_curve(0.3, 0.2, 0.01, 90), {}),
    ],
)
def test_the_simulator_peaks_when_the_fit_does(series, options):
    result = fit(series, **options)
    scenario = Investors(**investor_settings(result))
    step = scenario.step_length * SECONDS.get(scenario.step_unit, 1) / SECONDS.get(result.series.unit, 1)
    times = np.linspace(0, result.problem.times[-1], 2000)
    peak = times[result.curve(times + result.data.times[result.window][0]).argmax()]
    runs = simulate(scenario)
    assert runs.summary()["peak_step"] * step == pytest.approx(peak, rel=0.08) and runs.summary()["took_off"] > 0.9


@pytest.mark.parametrize("changes", [{}, {"population": 200, "mean_degree": 6}])
@pytest.mark.parametrize("engine", Investors.engines)
def test_a_delay_moves_the_same_runs_later(changes, engine):
    scenario = Investors(**{"population": 600, "connection_probability": 0.02, "beta": 0.5, "steps": 20} | changes)
    plain, late = (simulate(each, 2, engine=engine) for each in (scenario, scenario.changed({"steps": 27, "delay": 7})))
    assert (late.counts[:, 7:] == plain.counts).all() and not late.counts[:, :7, 1:].any()
    assert late.mean_field().infected[7:].tolist() == plain.mean_field().infected.tolist()
    assert late.summary() == plain.summary() | {"peak_step": plain.summary()["peak_step"] + 7}
