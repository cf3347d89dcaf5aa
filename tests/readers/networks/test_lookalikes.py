"""Tables that could pass for something else: squares of numbers, ids that need two columns, and counts by date."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from epiexp import InputError, read_network
from tests.helpers.files import advice_in, delimited_text, doubts_about

GRAPH = nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 3), (4, 5), (5, 1)])
MATRIX, IDS = nx.to_numpy_array(GRAPH, range(6), dtype=int).tolist(), [214, 207, 233, 251, 202, 268]


def with_row(cell):
    return [[cell] * 6 if not any(row) else row for row in MATRIX]


@pytest.mark.parametrize(
    ("rows", "options", "names"),
    [
        ([IDS, *MATRIX], {}, IDS),
        ([IDS, *MATRIX], {"header": True}, IDS),
        ([[name, *row] for name, row in zip(IDS, MATRIX, strict=True)], {}, IDS),
        (
            [["id", *(f"X{name}" for name in IDS)], *([name, *row] for name, row in zip(IDS, MATRIX, strict=True))],
            {},
            IDS,
        ),
        (with_row("NA"), {}, range(1, 7)),
        (with_row(""), {}, range(1, 7)),
        ([IDS, *with_row("")], {}, IDS),
        ([list("abcdef"), *with_row("NA")], {}, "abcdef"),
        (np.multiply(MATRIX, 7) + np.diag(range(6)), {}, range(1, 7)),
    ],
)
def test_a_square_of_numbers_is_a_matrix(rows, options, names):
    network = read_network(delimited_text(rows, ","), **options)
    expected = nx.relabel_nodes(GRAPH, dict(enumerate(map(str, names))))
    assert network.names == tuple(map(str, names)) and set(network.to_networkx().edges) == set(expected.edges)


def test_a_row_with_no_values_is_told_of():
    assert "'4'" in doubts_about(read_network(delimited_text(with_row("NA"), ",")))[0]


def test_a_few_links_with_many_columns_stay_links():
    rows = [[row + 1, row + 2, 5, 20 * row, 3] for row in range(5)]
    assert read_network(delimited_text([["from", "to", "weight", "time", "kind"], *rows])).nodes == 6


HOMES = [(home, a, b) for home in (11, 12, 13) for a, b in [(1, 2), (1, 3), (2, 3), (3, 4), (2, 5), (4, 5)]]


@pytest.mark.parametrize(
    "rows",
    [
        [["h1", "m1", "h2", "m2"], *([f"H{home}", a, f"H{home}", b] for home, a, b in HOMES)],
        [["class_i", "seat_i", "class_j", "seat_j"], *([home, a, home, b] for home, a, b in HOMES)],
        [["from", "to", "from_household", "to_household"], *([a, b, home, home] for home, a, b in HOMES)],
        [["household", "id1", "id2"], *HOMES],
    ],
    ids=lambda rows: " ".join(rows[0]),
)
def test_people_who_are_named_by_two_columns_are_a_question(rows):
    doubt = read_network(text := delimited_text(rows, ",")).warnings[0]
    assert doubt.question and "15 people" in doubt
    summary = read_network(text, **advice_in(doubt)).summary()
    assert (summary["nodes"], summary["links"], summary["components"]) == (15, 18, 3)


COUNTS = {"cases": [3, 6, 14, 31, 58, 70, 49, 26], "deaths": [0, 0, 1, 3, 3, 6, 5, 2]}
DAYS = pd.date_range("2021-03-20", periods=8)


@pytest.mark.parametrize("time", [{"date": DAYS}, {"day": range(8)}, {"Woche": DAYS.strftime("%d.%m.%Y")}])
def test_counts_by_date_are_no_network(time):
    with pytest.raises(InputError, match="give it to the fit"):
        read_network(pd.DataFrame(time | {"cases": COUNTS["cases"]}).to_csv(index=False))
    assert "counts over time" in read_network(pd.DataFrame(time | COUNTS).to_csv(index=False)).warnings[0]


def test_a_log_of_cases_and_their_contacts_is_no_series():
    rows = ([DAYS[row // 3].date(), a, b] for row, (_, a, b) in enumerate([*HOMES[:5], (0, 6, 7)]))
    assert not doubts_about(read_network(delimited_text([["date", "case_id", "contact_id"], *rows], ",")))


def test_a_header_of_two_letters_is_no_link_and_two_classes_are_no_header():
    assert read_network("Ann Bob MP1 MP2\nCy Dee PC PC\nCy Ed PC PC\n").links == 3
    assert read_network("x,y\nAsh,Elm\nElm,Oak\n").nodes == 3


def test_a_subtotal_is_not_offered_as_weights_and_named_weights_may_be_wide():
    pairs = [(a, b) for a in "ABCDE" for b in "ABCDE" if a != b]
    rows = ([a, b, 9**row % 997, 7**row % 991, "" if row % 4 else -row - 1] for row, (a, b) in enumerate(pairs))
    doubts = doubts_about(read_network(delimited_text([["Land", "Partner", "Import", "Export", ""], *rows], ",")))
    assert [option.value for each in doubts for option in each.advice] == ["Import"]
    wide = ([a, b, 7.5**row] for row, (a, b) in enumerate(pairs[:9] + pairs[-2:]))
    assert not doubts_about(read_network(delimited_text([["Land", "Partner", "Export"], *wide], ",")))


@pytest.mark.parametrize("links", ['*Arcs :1 "a"\n1 2\n2 3\n*Arcs :2 "b"\n1 2\n', "*Arcs\n1: 1 2\n1: 2 3\n2: 1 2\n"])
def test_relations_that_are_merged_are_named(links):
    network = read_network(f"*Vertices 3\n{links}")
    assert network.links == 2 and "2 relations" in network.warnings[0] and "(2)" in network.warnings[0]


@pytest.mark.parametrize(
    "write",
    [nx.generate_gexf, nx.generate_graphml, nx.generate_gml, lambda graph: [json.dumps(nx.node_link_data(graph))]],
)
def test_any_value_of_a_formats_links_can_be_the_weight(write):
    graph = nx.Graph([("a", "b", {"weight": 2.0, "duration": 40}), ("b", "c", {"weight": 3.0, "duration": 900})])
    text = "\n".join(write(graph)) + "\n"
    for column, weights in ((None, [2, 3]), ("duration", [40, 900]), ("Weight", [2, 3]), ("none", [1, 1])):
        assert read_network(text, weight_column=column).table(weighted=True).weight.tolist() == weights
    with pytest.raises(InputError, match=r"weight_column must be one of .*'duration'"):
        read_network(text, weight_column="length")
