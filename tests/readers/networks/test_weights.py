"""Reading the weights of links from each network format."""

import io

import networkx as nx
import pandas as pd
import pytest
from scipy.io import mmwrite

from epiexp import InputError, Investors, read_network
from epiexp.cli import main
from epiexp.readers.networks.examples import example

GRAPH = nx.les_miserables_graph()


def weights_by_link(network):
    sources, targets = network.adjacency.nonzero()
    return dict(zip(zip(network.name_of(sources), network.name_of(targets), strict=True), network.weights, strict=True))


def written_by(write, **options):
    write(GRAPH, file := io.BytesIO(), **options)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *map(written_by, [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek]),
        *map(written_by, [nx.write_edgelist, nx.write_weighted_edgelist]),
        nx.to_pandas_edgelist(GRAPH).assign(year=1862)[["source", "target", "year", "weight"]].to_csv(index=False),
        nx.to_pandas_edgelist(GRAPH).astype({"weight": float}).to_csv(sep=";", decimal=","),
        nx.to_pandas_adjacency(GRAPH).to_csv(),
        "time,i,j\n" + "".join(f"{at},{a},{b}\n" for a, b, count in GRAPH.edges(data="weight") for at in range(count)),
    ],
    ids=lambda content: repr(content[:24]),
)
def test_every_format_keeps_the_weights_that_networkx_wrote(content):
    expected = {(a, b): weight for a, b, weight in GRAPH.to_directed().edges(data="weight")}
    assert weights_by_link(read_network(content)) == expected == weights_by_link(example("les-miserables"))


def test_matrix_market_and_a_matrix_whose_halves_differ():
    mmwrite(file := io.BytesIO(), nx.to_scipy_sparse_array(GRAPH))
    assert read_network(file.getvalue()).weights.sum() == 2 * GRAPH.size("weight")
    uneven = weights_by_link(read_network(",a,b,c\na,0,1,4\nb,3,0,0\nc,8,0,0\n"))
    assert uneven == {("a", "b"): 2, ("b", "a"): 2, ("a", "c"): 6, ("c", "a"): 6}


def test_a_graphml_default_fills_in_for_a_link_without_a_weight():
    graph = nx.Graph([("a", "b", {"weight": 5.0}), ("b", "c", {})], edge_default={"weight": 2.0})
    assert weights_by_link(read_network("\n".join(nx.generate_graphml(graph))))["b", "c"] == 2


def test_the_column_can_be_named_and_repeats_add_up():
    content = "from,to,calls,weight\na,b,1,9\nb,a,2,9\nb,c,4,9\n"
    assert weights_by_link(read_network(content, weight_column="calls")) == {
        (*"ab",): 3,
        (*"ba",): 3,
        (*"bc",): 4,
        (*"cb",): 4,
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,weight\na,b,1\nb,c,\n", "'b' to 'c' has a weight that is missing"),
        ("from,to,weight\na,b,-1\na,b,3\n", "negative weight, -1"),
        ("from,to,weight\na,b,1\nb,c,strong\n", "no finite number"),
        ("1 2 1082040961\n2 3 1082155839\n", "has none"),
        ("a b\nb a\nb c\nc b\n", "has none"),
    ],
)
def test_unusable_weights_are_an_error_only_when_asked_for(content, message):
    network = read_network(content)
    assert Investors(network=network).population == network.nodes
    with pytest.raises(InputError, match=message):
        Investors(network=network, weighted=True)


@pytest.mark.parametrize("declared", ['<attribute id="weight" title="Weight" type="float"/>', ""])
def test_the_periods_of_a_dynamic_weight_add_up(declared):
    slices = "".join(f'<attvalue for="weight" value="{value}" timestamp="{at}"/>' for at, value in enumerate([2, 30]))
    network = read_network(
        f'<gexf><graph><attributes class="edge">{declared}</attributes><node id="a"/><node id="b"/><node id="c"/>\n'
        f'<edge source="a" target="b" weight="2">{slices}</edge><edge source="b" target="c" weight="7"/></graph></gexf>'
    )
    assert network.table(weighted=True).weight.tolist() == [32, 7] and "summed" in network.warnings[0]


@pytest.mark.parametrize("graph", [GRAPH, nx.DiGraph([("a", "b", {"weight": 2}), ("b", "a", {"weight": 5})])])
def test_weights_are_exported_when_asked_for(graph, tmp_path):
    nx.write_graphml(graph, path := tmp_path / "in.graphml")
    main(["network", str(path), "--weighted", "--csv", str(tmp_path / "out.csv")])
    network = read_network(path)
    from_table = nx.from_pandas_edgelist(pd.read_csv(tmp_path / "out.csv"), edge_attr=True, create_using=type(graph))
    assert network.to_networkx(weighted=True).adj == graph.adj == from_table.adj
    assert list(network.table()) == ["source", "target"] and not nx.get_edge_attributes(network.to_networkx(), "weight")


def test_missing_weights_are_exported_as_1_and_faulty_ones_are_refused():
    assert read_network("a b\nb c\n").table(weighted=True).weight.tolist() == [1, 1]
    with pytest.raises(InputError, match="negative weight"):
        read_network("from,to,weight\na,b,-1\n").to_networkx(weighted=True)
