"""One scenario on each kind of network."""

import networkx as nx
import pytest

from epiexp import Contagion, InputError, Investors, Market, School, compare_networks, simulate


def test_each_network_has_the_runs_that_simulate_gives_on_it():
    comparison = compare_networks(Contagion(population=100, steps=30), runs=3, seed=4)
    lattice = simulate(Contagion(population=100, steps=30, network="lattice"), 3, 4)
    table = comparison.table().query("network == 'Lattice'").drop(columns="network").reset_index(drop=True)
    assert table.equals(lattice.table()) and {"network": "Lattice", **lattice.summary()} in comparison.summary()
    assert f"peak {lattice.summary()['peak_infected']:.0%}" in repr(comparison).splitlines()[-1]


def test_a_network_of_ones_own_stands_beside_a_random_one_and_takes_no_pin_of_other_kinds():
    club = compare_networks(Investors(network=nx.karate_club_graph(), beta=0.5), runs=2)
    assert club.results["Random"].scenario.contacts == club.results["This network"].scenario.contacts
    with pytest.raises(InputError, match="on the same kinds of network"):
        club.plot(pinned=compare_networks(Investors(population=50, mean_degree=2), runs=2))


def test_what_cannot_be_compared_is_refused_by_name():
    market = compare_networks(Market(traders=10, steps=5), runs=1)
    for cause, attempt in {
        "school model has no kinds": lambda: compare_networks(School()),
        "scenario must be": lambda: compare_networks("investors"),
        "a comparison of the same model": lambda: market.plot(pinned=market.results["Lattice"]),
        "an option of plot": lambda: market.plot(pinned=market, pinned_run=1),
    }.items():
        with pytest.raises(InputError, match=cause):
            attempt()
