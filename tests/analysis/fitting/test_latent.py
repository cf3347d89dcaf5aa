"""Fitting SEIR with a known latent period."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from benchmarks.harness.series import intervals_cover_truth
from epiexp import InputError, fit
from epiexp.analysis.fitting.sir_curve import sir
from epiexp.cli import main


def seir(beta, gamma, latent, start, times):
    def derivatives(_, state):
        s, e, i = state
        return [-beta * s * i, beta * s * i - e / latent, e / latent - gamma * i]

    return solve_ivp(derivatives, (0, times[-1]), start, "LSODA", times, rtol=1e-10, atol=1e-18).y


@pytest.mark.parametrize(("r0", "latent"), [(1.2, 1), (2.5, 0.001), (8, 0.5), (50, 20)])
def test_the_quadrature_agrees_with_an_ode_solver(r0, latent):
    rates, vectors = map(np.real, np.linalg.eig([[-1 / latent, 0.999 * r0], [1 / latent, -1]]))
    growing, times = vectors[:, rates.argmax()], np.linspace(0, 20 / rates.max() + 5 * latent + 5, 200)
    s, e, i = seir(r0, 1, latent, [0.999, *0.001 * growing / growing.sum()], times)
    infectious, onsets = sir(r0, np.log(0.001), times, latent=latent, by_onset=True)
    assert infectious == pytest.approx(i, abs=2e-4 * i.max()) and onsets == pytest.approx(1 - s - e, abs=2e-4)


def test_the_influenzas_r0_rises_with_the_latent_period():
    summaries = [fit("influenza", population=763, latent=latent).summary() for latent in (0, 0.5, 1)]
    assert [round(each["r0"], 1) for each in summaries] == [3.9, 5.4, 8.5]
    assert [round(summaries[-1][name], digits) for name, digits in (("beta", 1), ("gamma", 2), ("r_squared", 3))] == [
        4,
        0.47,
        0.978,
    ]


@pytest.mark.parametrize("dated_by", ["onset", "infection"])
def test_new_cases_give_their_r0_if_it_is_said_how_they_are_dated(dated_by):
    s, e, _ = seir(1, 0.2, 8, [1 - 1e-5, 0, 1e-5], np.arange(150))
    cases = -1e6 * np.diff(s + e if dated_by == "onset" else s)
    assert fit(cases, counts="new", latent=8, dated_by=dated_by).summary()["r0"] == pytest.approx(5, rel=0.01)


@pytest.mark.parametrize("seed", [2, 47])
def test_an_interval_spans_a_second_optimum_that_fits_as_well(seed):
    assert all(intervals_cover_truth("Poisson", False, seed, has_latent=True))


@pytest.mark.full_size
def test_the_intervals_hold_the_truth():
    assert (
        np.mean([intervals_cover_truth("even", True, seed, has_latent=True) for seed in range(60)], axis=0).min() > 0.88
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rule": "sirs"}, "only SIR, and SEIR with a known latent period"),
        ({"rule": "S -> I by I: beta"}, "draw them over its runs"),
        ({"rule": "seir"}, "set latent"),
        ({"rule": "sir", "latent": 1}, "SIR has no latent period"),
        ({"latent": -1}, "latent must be"),
        ({"latent": 48}, "is in days"),
    ],
)
def test_what_cannot_be_fitted_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        fit("influenza", **options)


def test_the_table_can_hold_the_estimates_and_leaves_out_what_is_not_determined():
    result = fit("influenza", population=763, latent=1)
    row, summary = result.table(estimates=True).iloc[-1], result.summary()
    assert [row.r0, row.r0_low, row.r0_high, row.latent] == [summary["r0"], *summary["r0_interval"], 1]
    assert fit("influenza").table(estimates=True).r0_high.isna().all()


def test_the_command_prints_each_message_once_with_flags_and_the_question_first(tmp_path, capsys):
    (path := tmp_path / "x.csv").write_text(
        "Title\nday,cases\n"
        + "".join(
            f"{day},{count}\n" for day, count in enumerate([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4])
        )
    )
    main(["fit", str(path), "--population", "1600"])
    out, err = capsys.readouterr()
    lines = (out + err).splitlines()
    assert lines[1].startswith("Warning: 'cases' was assumed") and lines[1].endswith("set --counts interested.")
    assert [sum(words in line for line in lines) for words in ("was assumed", "Note: Skipped", "set --latent")] == [
        1
    ] * 3
