"""What `plot_network` and `plot` show: true states, true links, a typical run, and names that can be read."""

import itertools

import networkx as nx
import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.spatial.distance import pdist

from epiexp import InputError, Investors, Market, School, simulate
from epiexp.charts.network import ARROWS, PEOPLE
from epiexp.models.catalogue import MODELS
from epiexp.models.investors.animations import links_among
from epiexp.networks.kinds import KINDS
from tests.helpers.stats import assert_mean

SMALL = {"population": 300, "mean_degree": 4, "beta": 0.3, "gamma": 0.08, "steps": 60}


@pytest.mark.parametrize("kind", KINDS)
def test_the_people_are_the_table_and_the_arrows_run_along_links(kind):
    result = simulate(Investors(network=kind, immunized=0.1, initial_infected=0.05, **SMALL), 3)
    row = result.table().query("run == 2 and step == 12").iloc[0]
    figure = result.plot_network(run=2, step=12)
    people = figure.data[PEOPLE]
    assert np.bincount(people.marker.color).tolist() == [row.susceptible, row.infected, row.recovered, row.immunized]
    passed = result.transmissions(2).query("11 <= step <= 12")
    if kind == "lattice":  # A line between opposite edges would cross the whole town.
        spans = np.maximum(*(np.abs(along[passed.source] - along[passed.target]) for along in (people.x, people.y)))
        assert spans.max() > 0.9
        passed = passed[spans < 0.1]
    ends = set(figure.data[ARROWS].x[1::3][1:].tolist())
    assert ends == set(people.x[passed.target].tolist()) and len(passed) > 0
    contacts = [int(name.split()[-2]) for name in people.text]
    assert np.mean(contacts) == pytest.approx(4, abs=0.4)
    assert (np.diff(people.marker.size[np.argsort(contacts)]) >= 0).all()


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_an_animation_has_a_valid_frame_for_each_step(model):
    result = simulate(model.scenario(steps=12), 2)
    figure = go.Figure(result.plot_network(run=1).to_dict())
    assert [frame.name for frame in figure.frames] == [str(step) for step in range(13)]
    still = result.plot_network(run=1, step=9).to_dict()["data"][PEOPLE]["marker"]
    assert figure.to_dict()["frames"][9]["data"][PEOPLE]["marker"]["color"] == still["color"]
    for wrong, cause in (({"run": 2}, "run must be .* 0 to 1"), ({"step": 13}, "step must be .* 0 to 12")):
        with pytest.raises(InputError, match=cause):
            result.plot_network(**wrong)


def test_the_floor_plan_is_the_run_of_the_table():
    result = simulate(School(), 4)
    _, first, second, both, _ = np.bincount(result.plot_network(run=3, step=30).data[PEOPLE].marker.color)
    assert [first + both, second + both] == result.table().query("run == 3 and step == 30").infected.tolist()


def test_layouts_show_the_kind():
    def drawn(kind):
        return simulate(Investors(network=kind, **SMALL), 1).animation(0).layout

    assert np.linalg.norm(drawn("small-world").points - 0.5, axis=1).min() > 0.4
    assert len(np.unique(drawn("lattice").points[:, 0])) == 18
    assert len(np.unique((drawn("groups").points > 0.5).reshape(4, 75, 2), axis=1)[0]) == 1
    hubs = drawn("scale-free")
    assert np.linalg.norm(hubs.points[hubs.sizes.argmax()] - 0.5) < 0.25 and hubs.sizes.max() > 2 * np.median(
        hubs.sizes
    )
    springs = drawn("random")
    linked = np.linalg.norm(np.diff(springs.points[springs.links], axis=1), axis=2).mean()
    assert linked < 0.5 * pdist(springs.points).mean() and pdist(springs.points).min() > 0.015


@pytest.mark.parametrize(
    ("scenario", "caption", "people"),
    [
        (Investors(network=nx.powerlaw_cluster_graph(5000, 5, 0.5, seed=1)), "All 5,000 investors, and 1 in 3", 5000),
        (Investors(network=nx.cycle_graph(7000)), "sample of the 7,000 investors: a neighbourhood", 400),
        (Investors(), "sample of 300 of the 8,000 investors, and 1 in 8", 300),
        (Investors(mean_degree=4), "sample of the 8,000 investors: a neighbourhood", 400),
        (Investors(network="lattice", mean_degree=40), "sample of 289 of the 8,000", 289),
        (Market(traders=1500, steps=5, network="groups"), "sample of 300 of the 1,500 traders", 300),
        (School(classes_per_grade=60, steps=5), "sample: 31 of the 60 classes", 31 * 21 * 9 + 7),
    ],
    ids=range(7),
)
def test_a_network_is_whole_or_a_labelled_sample_that_fills_the_panel(scenario, caption, people):
    layout = simulate(scenario, 1).animation(0).layout
    assert caption in layout.caption and len(layout.points) == people and (np.ptp(layout.points, axis=0) > 0.85).all()


def test_links_worked_out_after_a_run_are_those_of_a_random_graph():
    scenario, everyone = Investors(population=1000, mean_degree=5, beta=0.8, gamma=0.2, immunized=0.1), np.arange(1000)
    result, degrees = simulate(scenario, 1), []
    for run in range(60):
        outbreak, infectors = result.replay(run)
        network = links_among(everyone, scenario, outbreak, infectors, np.random.default_rng(run))
        caught = np.flatnonzero(infectors >= 0)
        assert network.adjacency[infectors[caught], caught].all()
        degrees.append([network.mean_degree, network.out_degree.var()])
    assert_mean(degrees, [5, 5], slack=0.02)


@pytest.mark.parametrize("seed", range(1, 9))
def test_the_run_that_is_shown_is_no_fizzle(seed):
    result = simulate(Investors(**SMALL | {"initial_infected": 0.001, "steps": 200}), seed=seed)
    sizes = result.by_run()["final_size"]
    assert sizes.min() < 0.05 and sizes[result.typical_run] == pytest.approx(np.median(sizes[sizes > 0.25]), rel=0.11)


@pytest.mark.parametrize(
    ("changes", "names"),
    [
        ({}, ["Limit in theory: 98.6%"]),
        ({"immunized": 0.3}, ["Immunized", "Limit in theory: 66.1%"]),
        (SMALL, ["Limit in theory: 80.4%", "Limit if all mix: 97.4%", "Interest if all mix", "1 fizzles"]),
    ],
)
def test_lines_are_named_where_they_run_and_none_is_drawn_twice(changes, names):
    figure = simulate(Investors(**changes)).plot()
    lines = {trace.name: trace for trace in figure.data if trace.mode == "lines" and not trace.fill}
    labels = [trace for trace in figure.data if trace.mode == "text" and trace.legendgroup != "Final sizes"]
    assert [each.text[0].strip() for each in labels] == ["Susceptible (S)", "Interested (I)", "Recovered (R)", *names]
    for label in labels:
        line = lines[label.text[0].strip()]
        assert label.y[0] == pytest.approx(np.interp(label.x[0], line.x, line.y), abs=0.045)
    for first, second in itertools.combinations(labels, 2):
        assert abs(first.y[0] - second.y[0]) > 0.02 or (first.x, first.textposition) != (second.x, second.textposition)


def test_of_a_crowded_network_with_weights_everyones_strongest_link_is_drawn():
    graph = nx.complete_graph(60)
    nx.set_edge_attributes(graph, {link: sum(link) for link in graph.edges}, "weight")
    layout = simulate(Investors(network=graph), 1).animation(0).layout
    drawn = set(map(tuple, layout.links.tolist()))
    assert len(drawn) < 150 and drawn >= {(person, 59) for person in range(59)}
    assert f"strongest links: {len(drawn)} of 1,770" in layout.caption
