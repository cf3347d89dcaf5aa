import hashlib
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from epiexp.networks import generators
from epiexp.networks.kinds import KINDS
from epiexp.networks.network import Network
from tests.helpers.stats import assert_mean, assert_same_mean

EXACT_DEGREE_GENERATORS = [(generators.small_world, (0.3,)), (generators.scale_free, ()), (generators.lattice, ())]
# A seed keeps its networks in every release, so never update one of these.
RELEASED_DIGESTS = {
    "random": "f5125ef88a8f",
    "small-world": "5385ac7dec97",
    "scale-free": "561ef7bf29fd",
    "groups": "b98411a575ac",
    "lattice": "e1ee33796857",
}


def rng(seed=1):
    return np.random.default_rng(seed)


@pytest.mark.parametrize(("generator", "options"), EXACT_DEGREE_GENERATORS)
@given(nodes=st.integers(1, 120), density=st.sampled_from([0, 1]) | st.floats(0, 1))
def test_links_are_simple_and_exactly_as_many_as_asked(generator, options, nodes, density):
    degree = density * (nodes - 1)
    network = generator(nodes, degree, rng(), *options)
    matrix = network.adjacency.toarray()
    assert (matrix == matrix.T).all() and not matrix.diagonal().any()
    assert matrix.sum() == 2 * network.links == 2 * round(nodes * degree / 2)


@pytest.mark.parametrize(("kind", "released"), RELEASED_DIGESTS.items())
def test_a_seed_gives_the_released_networks(kind, released):
    digest = hashlib.sha256()
    # The last size has more pairs than 32 bits can count.
    for nodes, degree in [(7, 6), (61, 35.5), (1000, 4.3), (2000, 200), (70_000, 2.5)]:
        adjacency = KINDS[kind].build(nodes, degree, rng(), *KINDS[kind].shape(None)).adjacency
        digest.update(adjacency.indptr.astype("<i4").tobytes() + adjacency.indices.astype("<i4").tobytes())
    assert digest.hexdigest()[:12] == released


@pytest.mark.parametrize("kind", RELEASED_DIGESTS)
def test_generating_takes_little_more_than_twice_the_memory_of_the_network(kind):
    tracemalloc.start()
    try:
        network = KINDS[kind].build(3000, 300, rng(), *KINDS[kind].shape(None))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 2.4 * network.nbytes


def test_random_links_each_pair_with_the_same_chance():
    draws = rng()
    assert_mean([generators.random(6, 1.5, draws).adjacency.toarray() for _ in range(2000)], 0.3 * (1 - np.eye(6)))


@pytest.mark.parametrize(("degree", "between"), [(10, 0.1), (300, 201 / 300), (399, 300 / 399)])
def test_groups_keep_the_mean_degree_and_mix_as_asked_while_there_is_room(degree, between):
    network = generators.groups(400, degree, rng(), 4, 0.1)
    sources, targets = network.ends()
    assert network.mean_degree == pytest.approx(degree, rel=0.05)
    assert (sources // 100 != targets // 100).mean() == pytest.approx(between, abs=0.02)


def test_small_world_clusters_like_networkx():
    ours = [generators.small_world(300, 6, rng(seed), 0.2).to_networkx() for seed in range(20)]
    theirs = [nx.watts_strogatz_graph(300, 6, 0.2, seed) for seed in range(20)]

    def describe(graph):
        return nx.average_clustering(graph), np.var([degree for _, degree in graph.degree])

    assert_same_mean([*map(describe, ours)], [*map(describe, theirs)])


def test_scale_free_has_the_degrees_of_barabasi_and_albert():
    degrees, k = generators.scale_free(200_000, 6, rng()).out_degree, np.array([4, 10, 30, 60])
    assert (degrees[:, None] >= k).mean(axis=0) == pytest.approx(3 * 4 / (k * (k + 1)), rel=0.1)


@pytest.mark.parametrize(("degree", "neighbours"), [(4, {45, 54, 56, 65}), (8, {44, 45, 46, 54, 56, 64, 65, 66})])
def test_lattice_links_the_nearest(degree, neighbours):
    assert set(generators.lattice(100, degree, rng()).to_networkx()[55]) == neighbours


def test_successes_are_binomial():
    draws = rng()
    counts = [len(generators.successes(50, 0.1, draws)) for _ in range(4000)]
    assert_mean(np.array(counts)[:, None] == np.arange(10), stats.binom.pmf(np.arange(10), 50, 0.1))


def test_networkx_graphs_lose_loops_and_repeats_but_keep_names_and_isolated_nodes():
    graph = nx.MultiGraph([("a", "b"), ("b", "a"), ("b", "b"), ("b", (1, 2))])
    graph.add_node("alone")
    network = Network.from_networkx(graph)
    assert (network.nodes, network.links, network.names) == (4, 2, ("a", "b", (1, 2), "alone"))
    assert network.weights.tolist() == [2, 2, 1, 1], "repeats add up"
    assert Network.from_networkx(network.to_networkx()) == Network.from_networkx(nx.Graph(graph))
