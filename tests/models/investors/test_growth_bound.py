"""The bound on R₀, against the non-backtracking matrix written out, and what is said where R₀ would mislead."""

import networkx as nx
import numpy as np
import pytest

from epiexp import Investors, simulate
from epiexp.models.investors.growth_bound import growth_bound
from epiexp.models.investors.model import caption, headline_metrics, sentence
from epiexp.networks.network import Network

GRAPHS = {
    "karate": nx.karate_club_graph(),
    "ring": nx.cycle_graph(70),
    "one-way ring": nx.cycle_graph(70, create_using=nx.DiGraph),
    "lollipop": nx.lollipop_graph(4, 70),
    "directed": nx.gnp_random_graph(60, 0.06, 1, directed=True),
    "sparse": nx.gnp_random_graph(200, 1.3 / 200, 1),
    "bipartite": nx.complete_bipartite_graph(3, 30),
    "triangle": nx.complete_graph(3),
}


@pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)
def test_it_is_the_largest_eigenvalue_of_the_non_backtracking_matrix(graph):
    network = Network.from_networkx(graph)
    links = list(zip(*network.adjacency.nonzero(), strict=True))
    matrix = np.array([[end == start and to != source for start, to in links] for source, end in links])
    chances = np.random.default_rng(1).uniform(0.3, 0.9, len(links))
    assert growth_bound(network, 0.4) == pytest.approx(0.4 * np.abs(np.linalg.eigvals(matrix)).max(), rel=1e-3)
    weighted = np.abs(np.linalg.eigvals(matrix * chances)).max()
    assert weighted * 0.999 <= growth_bound(network, chances) <= weighted * (1.001 if graph.size() > len(graph) else 3)


@pytest.mark.parametrize("graph", [nx.path_graph(500), nx.balanced_tree(3, 4, nx.DiGraph), nx.empty_graph(3)])
def test_it_is_zero_where_no_chain_can_go_on(graph):
    assert growth_bound(Network.from_networkx(graph), 1.0) == 0


def test_a_dense_part_takes_off_below_the_average_threshold_and_everyone_is_told():
    graph = nx.disjoint_union(nx.random_regular_graph(16, 1000, 1), nx.random_regular_graph(3, 9000, 1))
    graph.add_edges_from((dense, 1000 + 90 * dense) for dense in range(100))
    result = simulate(Investors(network=graph, first_cases=[0, 1, 2], beta=0.2, gamma=0.3), 8)
    summary, numbers = result.summary(), headline_metrics(result)
    t = summary["tau"] / (summary["tau"] + 0.3 - 0.3 * summary["tau"])
    assert summary["network_r0"] < 1 and summary["took_off"] > 0.5
    assert summary["network_r0_bound"] == pytest.approx(15 * t, rel=0.002)
    assert "Herd immunity at" not in numbers and numbers["R₀ at most"].value == summary["network_r0_bound"]
    assert all(f"as high as {summary['network_r0_bound']:.2f}" in text for text in (caption(result), repr(result)))


def test_on_a_directed_tree_no_reason_is_given_that_was_not_checked():
    tree = nx.balanced_tree(4, 5, create_using=nx.DiGraph)
    result = simulate(Investors(network=tree, first_cases=[0], beta=0.5, gamma=0.1), 5)
    assert "misses here" in caption(result) and "large share" not in caption(result)
    assert "Herd immunity at" not in headline_metrics(result)


def test_python_gets_the_pages_caution_about_the_limit():
    assert "misses here" in repr(simulate(Investors(network="small-world", mean_degree=4, beta=0.7, gamma=0.3), 3))
    assert not simulate(Investors()).cautions


def test_three_steps_are_too_few_to_say_never():
    words = sentence(simulate(Investors(population=300, mean_degree=4, first_cases=[0], steps=3)))
    assert "ever" not in words and "so far" in words


def test_risks_of_identical_people_differ_by_their_standard_error():
    people = simulate(Investors(network=nx.complete_graph(200), beta=0.3, gamma=0.25, initial_infected=0.05)).people()
    assert people.risk.std() == pytest.approx(people.standard_error.mean(), rel=0.15)
    assert people.standard_error.min() > 0
