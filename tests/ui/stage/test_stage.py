"""What the stage and `plot_network` show: true states, true links, a typical run, and names that can be read."""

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
from tests.helpers.pages import charts, click, metrics, picture, sound, text, traces, url, visit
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
    ends = set(figure.data[ARROWS].x[1::3][1:].tolist())
    assert ends == set(people.x[passed.target].tolist()) and len(passed) > 0
    contacts = [int(name.split()[2]) for name in people.text]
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
        (Investors(network=nx.powerlaw_cluster_graph(5000, 5, 0.5, seed=1)), "All 5,000 investors, and their", 5000),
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


def test_another_run_can_be_chosen_in_a_link():
    typical, other = (picture(visit("investors", **SMALL, **more)) for more in ({}, {"shown_run": 7}))
    (first,), (second,) = typical["pairs"], other["pairs"]
    assert first["curves"] != second["curves"] and first["network"] != second["network"] and other["shown_run"] == 7


@pytest.mark.parametrize(
    ("changes", "names"),
    [
        ({}, ["Limit in theory: 99%"]),
        ({"immunized": 0.3}, ["Immunized", "Limit in theory: 66%"]),
        (SMALL, ["Limit in theory: 80%", "Limit if all mix: 97%", "Interest if all mix", "1 fizzles"]),
    ],
)
def test_lines_are_named_where_they_run_and_none_is_drawn_twice(changes, names):
    figure = simulate(Investors(**changes)).plot()
    lines = {trace.name: trace for trace in figure.data if trace.mode == "lines" and not trace.fill}
    labels = [trace for trace in figure.data if trace.mode == "text" and trace.legendgroup != "Final sizes"]
    assert [each.text[0].strip() for each in labels] == ["Susceptible (S)", "Interested (I)", "Recovered (R)", *names]
    for label in labels:
        line = lines[label.text[0].strip()]
        assert label.y[0] == pytest.approx(np.interp(label.x[0], line.x, line.y), abs=0.01)
    for first, second in itertools.combinations(labels, 2):
        assert abs(first.y[0] - second.y[0]) > 0.02 or (first.x, first.textposition) != (second.x, second.textposition)


def test_home_opens_on_a_small_running_outbreak_and_leads_on_with_its_settings():
    app = visit(network="lattice")
    assert picture(app)["autoplay"] and len(charts(app)[1]["data"][PEOPLE]["text"]) == 300
    (link,) = [each.proto for each in app.get("page_link") if "more settings" in each.proto.label]
    full = visit("investors", **dict(part.split("=") for part in link.query_string.split("&")))
    (band,) = [trace for trace in traces(full) if trace not in traces(app)]  # which nothing on home would explain
    assert "fill" in band and url(full)["network"] == "lattice"


def test_one_tap_switches_between_the_papers_size_and_a_small_network():
    app = visit("investors", beta=0.2)
    sound(app.segmented_control(key="investors-size").set_value("300, with 4 contacts").run())
    assert url(app) == {"beta": "0.2", "population": "300", "mean_degree": "4.0"}
    assert url(app.segmented_control(key="investors-size").set_value("8,000 investors").run()) == {"beta": "0.2"}


@pytest.mark.parametrize("query", [{"network": "lattice"}, {"connection_probability": 0.01}])
def test_where_the_network_hardly_matters_the_page_says_why_and_offers_a_way_out(query):
    app = visit("investors", **query)
    assert "hardly matter" in text(app) and metrics(app)["Peak"] in ("42%", "43%", "44%")
    assert "hardly matter" not in text(click(app, "Try 300 people with 4 contacts")) + text(visit("investors"))


def test_it_does_not_say_so_where_the_network_does_matter():
    assert "hardly" not in text(visit("investors", network="lattice", mean_degree=50, initial_infected=0.0001))


def test_the_market_says_so_too_and_is_right():
    kinds = ("random", "small-world", "scale-free", "lattice")
    dense, sparse = (
        np.ptp(
            [simulate(Market(network=kind, connection_probability=p), 10).summary()["price_ratio"] for kind in kinds]
        )
        for p in (0.5, 0.02)
    )
    assert dense < 0.15 < 0.25 < sparse
    app = visit("market", network="scale-free")
    assert "behave alike" in text(app) and "alike" not in text(click(app, "Try p = 0.02"))


@pytest.mark.parametrize(
    ("name", "typed", "kept"),
    [
        ("beta", "0.0385", "0.0385"),
        ("immunized", "12.5", "0.125"),
        ("immunized", "7 %", "0.07"),
        ("population", "1,234", "1234"),
    ],
)
def test_any_value_can_be_typed(name, typed, kept):
    app = sound(visit("investors").text_input(key=f"investors-{name}-typed").set_value(typed).run())
    assert url(app) == {name: kept} and app.select_slider(key=f"investors-{name}").value == float(kept)


@pytest.mark.parametrize(("typed", "cause"), [("7", "from 0 to 1, not 7"), ("0,2", "no comma"), ("", "not")])
def test_a_bad_typed_value_is_explained_and_changes_nothing(typed, cause):
    app = sound(visit("investors", beta=0.2).text_input(key="investors-beta-typed").set_value(typed).run())
    assert cause in app.error[0].value and url(app) == {"beta": "0.2"}
    assert app.text_input(key="investors-beta-typed").value == "0.2"
