"""The run that the general model's page tells, and what it says of interventions."""

import re

import pytest

from epiexp import Contagion, Investors, simulate
from epiexp.models.contagion.model import MODEL

LOCKDOWN = {"lockdown": 0.7}
DOSES = {"immunized": 0.3, "immunization_step": 20}
FLU = {"rule": "sir", "beta": 0.07153, "gamma": 0.01823, "population": 763, "mean_degree": 100, "steps": 375}
FLU["initial_infected"] = 0.00655


def sentence(**fields):
    return MODEL.sentence(simulate(Contagion(**fields)))


@pytest.mark.parametrize("omega", [0.008, 0.01, 0.012, 0.014])
def test_the_typical_run_persists_or_dies_out_as_most_do(omega):
    result = simulate(Contagion(rule="sirs", omega=omega, steps=400))
    persists = result.table().query("step == 400").I.to_numpy() > 0
    assert 0 < persists.sum() < 20 and persists[result.typical_run] == (persists.sum() > 10)
    assert ("dies out" in MODEL.sentence(result)) == (persists.sum() < 10)
    assert f"It persists in {persists.sum()} of 20 runs." in MODEL.sentence(result)


def test_the_run_and_its_baseline_hold_still_while_interventions_move():
    usual = simulate(Contagion())
    curve = usual.table().query(f"run == {usual.typical_run}").I.to_numpy() / 400
    for changes in (LOCKDOWN, LOCKDOWN | DOSES, LOCKDOWN | DOSES | {"immunization_step": 60}, {"immunized": 0.6}):
        result = simulate(Contagion(**changes))
        assert result.typical_run == usual.typical_run
        (baseline,) = (
            each for each in result.plot(shown_run=result.typical_run + 1).data if re.match("No |Without", each.name)
        )
        assert baseline.y == pytest.approx(curve)


def test_doses_get_no_credit_for_a_peak_that_came_before_them():
    early = {"lockdown": 0.3, "lockdown_start": 10}
    alone, both = sentence(**early), sentence(**early, immunized=0.9, immunization_step=45)
    peak = re.search(r"With the lockdown, the peak is \d+% instead of \d+%", alone)[0]
    assert both.startswith(f"{peak}. With the vaccination too, ")


def test_an_intervention_that_changes_nothing_is_not_named():
    late = {"immunized": 0.3, "immunization_step": 145}
    assert sentence(**late) == sentence() and sentence(**LOCKDOWN, **late) == sentence(**LOCKDOWN)


def test_the_second_intervention_gets_credit_only_for_what_it_adds():
    doses = re.search(r"(\d+%) instead of \d+% are ever", sentence(immunized=0.3))[1]
    assert f"instead of {doses} are ever infected" in sentence(immunized=0.3, lockdown=0.7, lockdown_start=60)


def test_a_lockdown_that_only_puts_off_the_peak_says_so():
    result = simulate(Contagion(**FLU, lockdown=0.7, step_length=0.04))
    now, before = (each.infectious[result.typical_run].argmax() * 0.04 for each in (result, result.baseline))
    assert f"With the lockdown, the peak comes on day {now:g} instead of day {before:g}," in MODEL.sentence(result)


def test_a_held_run_that_the_lockdown_spares_is_called_unusual():
    result = simulate(Contagion(beta=0.3, initial_infected=0.0025, **LOCKDOWN))
    for told in (result, result.without_baseline()):
        assert MODEL.sentence(told).endswith("unusual: most others have far fewer cases.")


def test_so_is_one_in_which_the_lockdown_ends_a_disease_that_mostly_persists():
    result = simulate(Contagion(rule="sirs", lockdown=0.8, lockdown_start=40))
    persists = result.table().query("step == 150").I.to_numpy() > 0
    assert not persists[result.typical_run] and persists.sum() == 18
    for told in (result, result.without_baseline()):
        assert MODEL.sentence(told).endswith("This run is unusual: the outbreak persists in 18 of 20.")


def test_a_pin_does_not_change_which_runs_are_described():
    result = simulate(Contagion(lockdown=1, lockdown_start=0))
    assert result.without_baseline().described_runs.all()
    assert result.without_baseline().typical_run == result.typical_run


def test_an_outbreak_is_over_once_no_more_cases_can_come_from_outside():
    assert "dies out" in sentence(rule="S -> I by I: beta; S -> I: 0.01 to 5; I -> S: gamma", beta=0.05)


def test_a_lockdown_that_only_buys_time_for_the_doses_is_named():
    both = sentence(**FLU, lockdown=0.5, immunized=0.3, immunization_step=75)
    assert both.startswith("With the lockdown and vaccination, the peak is")


def test_a_mild_lockdown_can_add_days_over_capacity_and_the_sentence_says_so():
    usual, result = (simulate(Contagion(capacity=0.1, lockdown=share)) for share in (0, 0.2))
    before, now = ((each.table().query(f"run == {usual.typical_run}").I > 40).sum() for each in (usual, result))
    assert now > before and f"over capacity for {now} days instead of {before}." in MODEL.sentence(result)


def test_beside_a_pin_the_chart_has_no_other_baseline():
    pinned, result = simulate(Contagion(immunized=0.2)), simulate(Contagion(immunized=0.4))
    assert "No vaccination" in [each.name for each in result.plot().data]
    assert "No vaccination" not in [each.name for each in result.plot(pinned=pinned).data]


def test_the_comparison_of_networks_draws_no_baseline_which_could_pass_for_a_pin():
    (chart,) = MODEL.network_comparison.charts([simulate(Contagion(immunized=0.3), 2)])
    names = [each["name"] for each in chart["data"]]
    assert "Immunized" in names and "No vaccination" not in names


def test_the_comparison_of_networks_is_over_all_the_runs_that_it_says():
    comparison = MODEL.network_comparison
    result = simulate(Contagion(beta=0.3, initial_infected=0.0025))
    assert result.described_runs.sum() < 20
    table = result.table()
    assert comparison.outcome(result) == f"peak {table.groupby('run').I.max().mean() / 400:.0%}"
    (chart,) = comparison.charts([result])
    (bold,) = (each for each in chart["data"] if each.get("meta") == "main")
    assert bold["y"] == pytest.approx(table.groupby("step").I.mean().to_numpy() / 400)


@pytest.mark.parametrize("scenario", [Contagion(), Investors(population=300, beta=0.5)], ids=["contagion", "investors"])
def test_the_peak_of_several_runs_is_the_mean_of_their_peaks_in_both_models(scenario):
    result = simulate(scenario)
    assert result.curve_summary.peak == pytest.approx(result.summary()["peak_infected"])


def test_runs_that_doses_stop_are_not_said_to_take_off():
    fields = {"beta": 0.3, "initial_infected": 0.0025}
    stopped = simulate(Contagion(**fields, immunized=0.7))
    assert stopped.by_run()["final_size"].max() < 0.05
    about = [each.meaning for each in MODEL.headline_metrics(stopped).values()]
    assert all(
        "that take off when left alone" in each for each in (MODEL.caption(stopped), *about, stopped.cautions[0])
    )
    assert "that take off." in MODEL.caption(simulate(Contagion(**fields)))


def test_the_first_intervention_keeps_its_credit_if_the_second_changes_only_the_days_over_capacity():
    fields = {"rule": "rumour", "immunized": 0.6, "immunization_step": 10, "capacity": 0.1}
    first, second = sentence(**fields, lockdown=1).split(". ")
    assert sentence(**fields).startswith(f"{first}. ")
    assert second.startswith("With the lockdown too, it is over capacity for")
