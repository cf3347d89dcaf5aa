import math

import networkx as nx
import numpy as np
import pytest
from scipy.special import lambertw

from epiexp import InputError, Investors, limiting_size, simulate
from tests.stats import assert_mean

# β, γ, limiting size, the mean field's peak and its week and r at step 207, then network means and deviations.
REFERENCE = {
    "INSRAND": (0.33, 0.03, 0.999983, 0.711341, 25, 0.996861, (0.692, 0.006), (0.997, 0.001)),
    "INSRPI": (0.13, 0.03, 0.986059, 0.440043, 61, 0.975641, (0.435, 0.008), (0.974, 0.002)),
    "INDRAND": (0.22, 0.07, 0.949401, 0.329721, 38, 0.954149, (0.321, 0.008), (0.949, 0.003)),
    "INDRPI": (0.07, 0.03, 0.868072, 0.214505, 121, 0.754812, (0.215, 0.009), (0.749, 0.016)),
}


@pytest.mark.parametrize("name", REFERENCE)
def test_presets_give_the_reference_figures(name):
    beta, gamma, limit, peak, week, late, *on_network = REFERENCE[name]
    result = simulate(Investors.preset(name), runs=300)
    assert (result.scenario.beta, result.scenario.gamma) == (beta, gamma)
    assert result.summary()["limiting_size"] == pytest.approx(limit, abs=1e-6)

    path = result.mean_field()
    assert (path.infected.max(), path.infected.idxmax(), path.recovered[207]) == pytest.approx(
        (peak, week, late), abs=1e-6
    )

    table = result.table()
    samples = (table.groupby("run").infected.max() / 8000, table.query("step == 207").recovered / 8000)
    for sample, (mean, deviation) in zip(samples, on_network, strict=True):
        assert_mean(sample, mean, slack=0.0005)
        assert sample.std() == pytest.approx(deviation, rel=0.15, abs=0.0006)


def test_unrounded_preset():
    assert simulate(Investors.preset("INDRPI", rounded=False), 1).summary()["limiting_size"] == pytest.approx(
        0.823, abs=5e-4
    )


@pytest.mark.parametrize("r0", [1.01, 1.5, 2, 5, 30])
def test_limiting_size_is_lamberts_closed_form(r0):
    assert limiting_size(r0, 1) == pytest.approx(1 + lambertw(-r0 * math.exp(-r0)).real / r0, rel=1e-9)
    general = 0.7 + lambertw(-r0 * 0.6 * math.exp(-r0 * 0.7)).real / r0
    assert limiting_size(r0, 1, initial_infected=0.1, immunized=0.3) == pytest.approx(general, rel=1e-9)


@pytest.mark.parametrize(
    ("beta", "gamma", "size"), [(0, 0, 0), (0, 1, 0), (0.2, 0.2, 0), (0.1, 0.2, 0), (0.1, 0, 1), (1 + 1e-9, 1, 2e-9)]
)
def test_limiting_size_in_the_corners(beta, gamma, size):
    assert limiting_size(beta, gamma) == pytest.approx(size, rel=1e-5, abs=1e-15)


@pytest.mark.parametrize("beta", [-1, math.nan, "0.1"])
def test_limiting_size_refuses_bad_rates(beta):
    with pytest.raises(InputError, match="beta"):
        limiting_size(beta, 0.1)


@pytest.mark.parametrize(
    ("kind", "simulated", "formula"),
    [("random", 0.677, 0.677), ("scale-free", 0.66, 0.61), ("small-world", 0.18, 0.64)],
)
def test_same_r0_on_different_networks(kind, simulated, formula):
    summary = simulate(Investors(beta=0.7, gamma=0.3, population=20_000, mean_degree=4, network=kind), 30).summary()
    assert summary["limiting_size"] == pytest.approx(0.868, abs=5e-4)
    assert (summary["final_size"], summary["network_limiting_size"]) == pytest.approx((simulated, formula), abs=0.012)


@pytest.mark.parametrize(
    "changes",
    [
        {"immunized": 0.2},
        {"immunized": 0.1, "immunization": "best-connected", "initial_infected": 0.1},
        {"network": nx.fast_gnp_random_graph(10_000, 5e-4, seed=1, directed=True), "immunized": 0.1},
    ],
)
def test_percolation_predicts_random_networks_with_immunity(changes):
    summary = simulate(Investors(beta=0.9, gamma=0.3, population=20_000, mean_degree=5, **changes)).summary()
    assert summary["final_size"] == pytest.approx(summary["network_limiting_size"], abs=0.01)


def test_herd_immunity_threshold_stops_the_spread():
    start = {"beta": 0.12, "gamma": 0.03, "population": 100_000, "initial_infected": 0.001, "steps": 2000}
    threshold = simulate(Investors(**start), 1).summary()["herd_immunity_threshold"]
    below, above = (simulate(Investors(**start, immunized=threshold + gap), 5).summary() for gap in (-0.1, 0.05))
    assert threshold == 0.75
    assert above["final_size"] < 0.01 < 0.15 < below["final_size"]
    assert np.isclose(below["final_size"], below["limiting_size"], atol=0.01)
