"""A scenario and seed keep their runs in every release, because teachers hand out links.

Each digest is of the whole table as release 10fdf17 gives it, on the NumPy in requirements.txt. Never update one.
"""

import hashlib

import networkx as nx
import pytest

from epiexp import Investors, Market, School, simulate

SPARSE = {"beta": 0.5, "gamma": 0.1, "mean_degree": 4, "steps": 60}
RELEASED = [
    (Investors(), "f9aa3e00ce88"),
    (Investors.preset("INDRPI", immunized=0.2, initial_infected=0.001), "2e922f2717db"),
    (Investors(population=300, **SPARSE), "05290f5aab7b"),
    (Investors(population=300, network="small-world", rewiring=0.3, **SPARSE), "59cd1ffa4696"),
    (
        Investors(population=9000, network="scale-free", immunized=0.02, immunization="best-connected", **SPARSE),
        "a5e548f0bd7a",
    ),
    (Investors(population=500, network="groups", groups=3, mixing=0.2), "a5c28fd8177a"),
    (Investors(population=400, network="lattice", **SPARSE), "6621e628311b"),
    (Investors(network=nx.karate_club_graph(), beta=0.6, gamma=0.3), "c1e16ee42b43"),
    (School(), "9ef2a9b37687"),
    (School(seating="moore", p1=0.05, immunized=0.1, immunization="best-connected"), "86558ac981e4"),
    (School(start_days=[0, 7, 14], outside_infection=0.001, class_size=12, natural_immunity=0.1), "7760e0c0556c"),
    (Market(), "777663390842"),
    (Market(connection_probability=0.02, stocks=2, steps=200), "5ae29382752c"),
    (Market(network="groups", split=0.3, steps=200), "5bf703c2849f"),
    (Market(network="small-world", connection_probability=0.03, steps=200), "06cf0c02a3ad"),
    (Market(network="scale-free", connection_probability=0.1, copy_rule="printed", steps=200), "3fe70e474628"),
    (Market(network="influencers", steps=200), "377253dd24ec"),
    (Market(network=nx.karate_club_graph(), steps=200), "a680c81c2a44"),
]


def digest(scenario):
    result = simulate(scenario, runs=3, seed=7)
    tables = [result.table(), *([result.transmissions(2)] if isinstance(scenario, Investors) else [])]
    text = "".join(table.to_csv(lineterminator="\n") for table in tables)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@pytest.mark.parametrize(("scenario", "released"), RELEASED)
def test_a_seed_gives_the_released_runs(scenario, released):
    assert digest(scenario) == released
