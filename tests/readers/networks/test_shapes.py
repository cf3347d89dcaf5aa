"""Networks in other shapes than a link a row, and tables that only look like one."""

import json
import re

import networkx as nx
import pandas as pd
import pytest

from epiexp import InputError, read_network
from tests.helpers.files import advice_in, delimited_text, zipped

GRAPH = nx.florentine_families_graph()
NUMBERED = nx.convert_node_labels_to_integers(GRAPH, first_label=1)
WOMEN = nx.davis_southern_women_graph()
MEMBERSHIPS = nx.to_pandas_adjacency(WOMEN, dtype=int).loc[WOMEN.graph["top"], WOMEN.graph["bottom"]]


def link_set(graph):
    return {frozenset(map(str, link)) for link in graph.edges}


def nominations_csv(graph, nobody):
    """Write a survey in which each node names up to six friends. `nobody` fills the unused answers."""
    return delimited_text(
        [["id", "sex", *(f"friend{index}" for index in range(1, 7))]]
        + [[node, "f", *[*graph[node], *[nobody] * 6][:6]] for node in graph],
        ",",
    )


NODE_INDEX = {name: index for index, name in enumerate(GRAPH)}
ALL_PAIRS = [[a, b, int(GRAPH.has_edge(a, b))] for a in GRAPH for b in GRAPH]
LABELLED = [[index, name] for name, index in NODE_INDEX.items()]
BY_INDEX = [[NODE_INDEX[a], NODE_INDEX[b]] for a, b in GRAPH.edges]
LONELY = nx.compose(nx.star_graph(["Ann", "Bo", "Cy", "Di"]), nx.Graph({"Ed": ["Fay"], "Gus": [], "Hal": []}))
SHAPES = {
    "GDF": (
        "nodedef> name VARCHAR,color VARCHAR,label VARCHAR\n"
        + delimited_text(([index, "'9,9,9'", f"'{name}'"] for index, name in LABELLED), ",")
        + "edgedef> node1 VARCHAR,node2 VARCHAR,directed BOOLEAN DEFAULT false\n"
        + delimited_text(([*link, "false"] for link in BY_INDEX), ","),
        GRAPH,
    ),
    "VNA": (
        f"*Node data\nID name\n{delimited_text(LABELLED)}*Tie data\nfrom to\n{delimited_text(BY_INDEX)}"
        "*Tie properties\nfrom to size\n0 9 1\n",
        GRAPH,
    ),
    "TGF": (f"{delimited_text(LABELLED)}#\n{delimited_text(BY_INDEX)}", GRAPH),
    "nodes above links": (delimited_text([["Id", "Label"], *LABELLED, ["Source", "Target"], *BY_INDEX], ","), GRAPH),
    "links above nodes": (delimited_text([["from", "to"], *BY_INDEX, [], ["id", "name"], *LABELLED], ","), GRAPH),
    "two files joined": (delimited_text([["from", "to"], *GRAPH.edges] * 2, ","), GRAPH),
    "a # between links": (f"{delimited_text(list(GRAPH.edges)[:1])}#\n{delimited_text(GRAPH.edges)}", GRAPH),
    "R, two-mode": (MEMBERSHIPS.to_csv(sep=" ", index_label=False, quoting=2), WOMEN),
    "R, adjacency": (nx.to_pandas_adjacency(NUMBERED, dtype=int).to_csv(sep="\t", index_label=False), NUMBERED),
    "R, some rows": (
        nx.to_pandas_edgelist(NUMBERED).rename(lambda row: 3 * row + 40).to_csv(index_label=False),
        NUMBERED,
    ),
    "a header without the weight": (delimited_text([["from", "to"], *([*link, 0.5] for link in GRAPH.edges)]), GRAPH),
    "short adjlist": ("\n".join(nx.generate_adjlist(LONELY)), LONELY),
    "adjlist that starts with lone nodes": ("\n".join([*nx.generate_adjlist(LONELY)][::-1]), LONELY),
    "adjlist of a star": ("\n".join(nx.generate_adjlist(nx.star_graph(6))), nx.star_graph(6)),
    "adjlist of a clique": ("\n".join(nx.generate_adjlist(nx.complete_graph(5))), nx.complete_graph(5)),
    "two-mode, true and false": ((MEMBERSHIPS == 1).to_csv(), WOMEN),
    "an empty column": (delimited_text([["note", "who", "whom"], *(["", *link] for link in GRAPH.edges)], ","), GRAPH),
    "node-link": (json.dumps(nx.node_link_data(GRAPH, edges="links")), GRAPH),
    "node-link with edges": (json.dumps(nx.node_link_data(GRAPH, edges="edges")), GRAPH),
    "old d3": (
        json.dumps(
            {
                "nodes": [{"name": each} for each in GRAPH],
                "links": [{"source": NODE_INDEX[a], "target": NODE_INDEX[b]} for a, b in GRAPH.edges],
            }
        ),
        GRAPH,
    ),
    "adjacency JSON": (json.dumps(nx.adjacency_data(GRAPH)), GRAPH),
    "Cytoscape JSON": (json.dumps(nx.cytoscape_data(GRAPH)), GRAPH),
    "lists by name": (json.dumps(nx.to_dict_of_lists(GRAPH)), GRAPH),
    "records": (nx.to_pandas_edgelist(GRAPH).to_json(orient="records"), GRAPH),
    "pairs": (json.dumps(list(NUMBERED.edges)), NUMBERED),
    "adjlist": ("\n".join(nx.generate_adjlist(NUMBERED)), NUMBERED),
    "adjlist of names": ("\n".join(nx.generate_adjlist(GRAPH, delimiter=",")), GRAPH),
    "with colons": (delimited_text([f"{node}:", *GRAPH[node]] for node in GRAPH), GRAPH),
    "lists in a cell": (
        delimited_text([["name", "friends"]] + [[node, ";".join(GRAPH[node])] for node in GRAPH], ","),
        GRAPH,
    ),
    "nominations": (nominations_csv(GRAPH, ""), GRAPH),
    "nominations with NA": (nominations_csv(NUMBERED, "NA"), NUMBERED),
    "nominations with 0": (nominations_csv(NUMBERED, 0), NUMBERED),
    "SIF": (delimited_text([node, "pp", *GRAPH[node]] for node in GRAPH), GRAPH),
    "SIF, a link a row": (delimited_text(([a, "marries", b] for a, b in GRAPH.edges), "\t"), GRAPH),
    "two-mode": (MEMBERSHIPS.to_csv(), WOMEN),
    "two-mode with a corner": (MEMBERSHIPS.to_csv(index_label="woman"), WOMEN),
    "two-mode with a title and totals": (
        "Davis\n" + MEMBERSHIPS.assign(Total=MEMBERSHIPS.sum(axis=1)).to_csv() + "Total" + ",9" * 15,
        WOMEN,
    ),
    "nominations as floats": (re.sub(r"\b(\d+)\b", r"\1.0", nominations_csv(NUMBERED, "")), NUMBERED),
    "JSON in a fence": (f"```json\n{json.dumps(nx.node_link_data(GRAPH, edges='links'))}\n```\n", GRAPH),
    "all pairs": (delimited_text([["ego", "alter", "married"], *ALL_PAIRS], ","), GRAPH),
    "all pairs, no header": (delimited_text(ALL_PAIRS), GRAPH),
    "a weight of 0": (
        delimited_text([["from", "to", "weight"], ["Medici", "Strozzi", 0], *([a, b, 2] for a, b in GRAPH.edges)], ","),
        GRAPH,
    ),
    "placeholders": (delimited_text([*NUMBERED.edges, (1, -1), (2, -2), (3, "NA")], ","), NUMBERED),
    "zip": (
        zipped(
            **{
                "a/nodes.csv": delimited_text(
                    [["Id", "Label"], *([index, name] for name, index in NODE_INDEX.items())], ","
                ),
                "a/edges.csv": delimited_text(
                    [["Source", "Target"], *([NODE_INDEX[a], NODE_INDEX[b]] for a, b in GRAPH.edges)], ","
                ),
                "a/README.md": "Hello",
            }
        ),
        GRAPH,
    ),
}


@pytest.mark.parametrize("name", SHAPES)
def test_each_shape_gives_the_graph_that_was_written(name):
    content, graph = SHAPES[name]
    network = read_network(content if isinstance(content, bytes) else content.encode())
    assert link_set(network.to_networkx()) == link_set(graph) and set(network.names) == set(map(str, graph))
    assert next(iter(network.summary().values())).endswith(f"{len(graph)} nodes and {graph.size()} links.")


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("% bip unweighted\n% 3 2 2\n1 1\n2 1\n2 2\n", "A1-B1 A2-B1 A2-B2"),
        (",chess,choir,drama\nann,1,0,1\nbo,1,1,0\ncy,0,0,1\n", "ann-chess ann-drama bo-chess bo-choir cy-drama"),
        ('*Vertices 4 2\n1 "a"\n2 "b"\n3 "x"\n4 "y"\n*Matrix\n1 0\n1 1\n', "a-x b-x b-y"),
        ("*Network one\n*Vertices 3\n*Edges\n1 2\n*Network two\n*Vertices 3\n*Edges\n2 3\n", "1-2"),
        ("*Vertices 3\n*Edges\n1 2\n*Partition p\n*Vertices 3\n1\n1\n2\n", "1-2"),
        (
            'graph [ Creator Gephi node [ id 0 label "Zoë" _pos "1,2" ] node [ id 1 label b x Inf y 1E-4 ] edge [ '
            "source 0 target 1 ] ]\n",
            "Zoë-b",
        ),
        ("patient_id,sex,age,infected_by\n7,f,20s,\n8,m,30s,7\n9,f,40s,7\n", "7-8 7-9"),
        ("from,to\nNA,ZA\nZA,BW\nBW,ZW\nZW,MZ\nMZ,TZ\n", "NA-ZA ZA-BW BW-ZW ZW-MZ MZ-TZ"),
        ("from,to,same_sex\na,b,0\nb,c,1\nc,d,0\nd,e,1\n", "a-b b-c c-d d-e"),
        ("name,friend1,friend2\nAl,Bo & Cy,none\nBo,No one,\nCy,Al and Di,nobody\nDi,,\n", "Al-Bo Al-Cy Cy-Di"),
        ("name,friends\nAl,Bo and Cy\nBo,none\nCy,Al & Di\nDi,Al\n", "Al-Bo Al-Cy Cy-Di Al-Di"),
        ("name,friend,note\nAl,Di,\nBo,Di,\nCy,Ed,\n", "Al-Di Bo-Di Cy-Ed"),
        ("id,actor,film\n1,a,x\n2,b,x\n3,b,y\n", "a-x b-x b-y"),
    ],
)
def test_irregular_tables_give_the_expected_links(text, links):
    assert link_set(read_network(text).to_networkx()) == {frozenset(link.split("-")) for link in links.split()}


def test_a_zip_keeps_the_nodes_that_have_no_link():
    network = read_network(
        zipped(
            **{
                "nodes.csv": "# index, name, _pos\n0,a,x\n1,b,y\n2,c,z\n",
                "edges.csv": "# source, target\n0,1\n",
                "gprops.csv": "x",
            }
        )
    )
    assert (network.names, network.links) == (("a", "b", "c"), 1)


@pytest.mark.parametrize("header", ["% asym unweighted", "# Directed graph (each pair once): x.txt"])
def test_a_header_that_says_directed_gets_a_warning(header):
    (warning,) = read_network(f"{header}\n1 2\n2 3\n").warnings
    assert warning.doubtful and "header says directed" in warning and warning.endswith("set directed=True.")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("// made by hand\ndigraph G {\n a -> b;\n}\n", "DOT.*gv2gml"),
        ("DL\nN=2\nFORMAT = FULLMATRIX\nDATA:\n0 1\n1 0\n", "UCINET.*Gephi"),
        ("dl n=2 format=edgelist1\ndata:\n1 2\n", "UCINET"),
        ("nodedef>name VARCHAR\nAnn\nBo\n", "GDF file has no table of links"),
        ("from,to,weight\nAnn,,1\nBo,,2\n", "'to' is empty"),
        ("Id,Label\np1,Ann\np2,Bo\np3,Cy\n", "table of nodes.*edges"),
        ("id,name,age,club\n1,Ann,20,x\n2,Bo,30,y\n3,Cy,20,x\n", "table of nodes"),
        ("name,sex,club\nAnn,f,x\nBo,m,y\nCy,m,x\n", "table of nodes"),
    ],
)
def test_an_unsupported_file_is_named_in_the_error(text, message):
    with pytest.raises(InputError, match=message):
        read_network(text)


@pytest.mark.parametrize(
    ("text", "links"),
    [
        (
            pd.DataFrame({"id": range(1, 9), "ward": [*"abababab"], "got_it_from": ["", 1, 1, 2, 2, 3, 4, 4]}).to_csv(
                index=False
            ),
            7,
        ),
        ("a b c\nd e\n", 3),
        ("".join(f"p{index},likes,q{index}\n" for index in range(9)), 9),
    ],
)
def test_the_advice_on_an_unclear_table_gives_the_network(text, links):
    with pytest.raises(InputError) as error:
        read_network(text)
    assert read_network(text, **advice_in(error.value.message)).links == links and error.value.head.rows
