"""Read the file formats that are made for graphs: GraphML, GEXF, GML, Pajek and Matrix Market."""

import io
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise
from xml.parsers import expat

import networkx as nx
import numpy as np

from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.core.messages import Message
from epiexp.networks.network import as_weight
from epiexp.readers.networks.attributes import most_attributes
from epiexp.readers.networks.links import (
    Links,
    check_size,
    find_weight_name,
    from_ids,
    from_matrix,
    from_networkx,
    parse_weights,
)

_GML_START = r"(?<!\S)graph\s*\["
_GML_PAIR = re.compile(r"""(?<![^\s\[\]"])([^\s\[\]"]++)\s*+("[^"]*"|\[|[^\s\[\]"]+)""")
_TIME_ATTRIBUTES = {"start", "end", "startopen", "endopen", "timestamp"}
MAX_GML_BYTES = 16 << 20
"""The size limit for GML, which NetworkX parses at only about 2 MB a second."""


def reader_for(text: str, weight: str | None) -> Callable[[str], Links] | None:
    """Return the reader for the text's graph format, or None if it is in none. `weight` names the weights.

    Formats are told by their content, because files often have no extension or a wrong one.
    """
    start = text[:20_000].lstrip()
    if re.match(r"<(\?xml|!DOCTYPE|!--|graphml|gexf|html)", start, re.IGNORECASE):
        return partial(read_xml, weight=weight)
    if re.match(r"%+ ?MatrixMarket", start, re.IGNORECASE):
        return read_matrix_market
    if re.search(r"^[ \t]*\*vertices\s+\d", start, re.IGNORECASE | re.MULTILINE):
        return read_pajek
    if re.match(r"(?>\s*(//.*|#.*|/\*[\s\S]*?\*/))*+\s*(strict\s+)?(di)?graph\b[^{\[\n,]*\s*\{", start, re.IGNORECASE):
        raise InputError(
            "this is Graphviz's DOT, which is not read: convert it with Graphviz's gv2gml, or open it in Gephi and "
            "export GraphML"
        )
    if re.match(r"dl\b[\s,]*(n[rcm]?\s*[=\s]\s*\d|format|title)", start, re.IGNORECASE):
        raise InputError(
            "this is UCINET's DL, which is not read: open it in Gephi and export GraphML, or export Pajek from UCINET"
        )
    return partial(read_gml, weight=weight) if re.search(_GML_START, start) else None


class _XmlGraphHandler:
    """Collects the nodes and links of GraphML or GEXF from a streaming XML parser.

    NetworkX's readers build the whole tree, too slowly for a million links.
    """

    def __init__(self, wanted: str | None) -> None:
        self.wanted, self.format = wanted, ""
        self.labels: dict[str, str] = {}
        self.ends: list[str] = []
        self.one_way: list[bool] = []
        self.attributes: dict[str, str] = {}
        """The names of the links' attributes, by their ids."""
        self.weight: str | None = None
        self.weights: dict[int, str] = {}
        """Each link's weight as text, by the link's number. The key -1 holds the file's default weight."""
        self.slices: defaultdict[int, list[float]] = defaultdict(list)
        """The weights that a link of a dynamic GEXF has at different times."""
        self.node_attributes: dict[str, str] = {}
        """The names of the nodes' attributes, by their ids."""
        self.node_values: defaultdict[str, dict[str | None, str]] = defaultdict(dict)
        """By an attribute's id, each node's value. The key None holds the default."""
        self._declared_for_nodes = self._in_value = ""
        self._directed = self._in_label = self._in_weight = self._in_edge_attributes = False
        self._declared_attribute = ""
        self._label_keys: set[str] = set()
        self._node: str | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, get = tag.rpartition(":")[2], attributes.get
        if not self.format:
            if tag not in ("graphml", "gexf"):
                raise InputError(f"this XML is neither GraphML nor GEXF: it starts with {quoted(tag)}")
            self.format = "GraphML" if tag == "graphml" else "GEXF"
        elif tag == "edge":
            self._node = None
            self.ends += attributes["source"], attributes["target"]
            kind = get("type") or get("directed")
            self.one_way.append(kind.lower() in ("directed", "true", "1") if kind else self._directed)
            if "weight" in attributes and self._takes_own_weight():  # GEXF's own weight is 1 by default.
                self.weights[len(self.one_way) - 1] = attributes["weight"]
                self.weights.setdefault(-1, "1")
        elif tag == "node":
            self._node = attributes["id"]
            self.labels[self._node] = get("label", "")
        elif tag == "graph":
            self._directed = (get("edgedefault") or get("defaultedgetype", "")).lower() == "directed"
        elif tag == "attributes":
            self._in_edge_attributes = get("class") == "edge"
        elif (tag == "key" and get("for") == "edge") or (tag == "attribute" and self._in_edge_attributes):
            self.attributes[get("id", "")] = self._declared_attribute = (
                get("attr.name") or get("title") or get("id", "")
            )
            self.weight = find_weight_name(self.attributes.values(), self.wanted)
        elif tag == "key" and get("attr.name", "").lower() in ("label", "name"):
            self._label_keys.add(attributes["id"])
        elif tag == "hyperedge":
            raise InputError("the file has hyperedges, which join more than two nodes and cannot be used")
        elif tag == "attvalue" and self._is_weight(get("for") or get("id")):
            if attributes.keys() & _TIME_ATTRIBUTES:
                self.slices[len(self.one_way) - 1].append(as_weight(get("value")))
            else:
                self.weights.setdefault(len(self.one_way) - 1, get("value", ""))
        is_default = tag == "default" and self._declared_attribute == self.weight and not self.labels
        self._in_weight = is_default or (tag == "data" and self._is_weight(get("key")))
        self._declared_attribute = self._declared_attribute if tag == "desc" or get("id") in self.attributes else ""
        named = tag == "NodeLabel" or (tag == "data" and get("key") in self._label_keys)
        self._in_label = named and self._node is not None and not self.labels[self._node].strip()
        self._in_value = "" if tag == "edge" else self._note_node_attribute(tag, attributes)

    def _note_node_attribute(self, tag: str, attributes: dict[str, str]) -> str:
        """Keep what an element says of the nodes' attributes. Return the id of the one whose value is its text."""
        get = attributes.get
        if tag in ("key", "attribute"):
            for_nodes = get("for", "all") in ("node", "all") if tag == "key" else not self._in_edge_attributes
            name = get("attr.name") or get("title") or ("" if "yfiles.type" in attributes else get("id", ""))
            self._declared_for_nodes = get("id", "") if for_nodes and name.lower() not in ("", "label") else ""
            if self._declared_for_nodes:
                self.node_attributes[self._declared_for_nodes] = name
        elif tag == "default" and self._node is None:
            return self._declared_for_nodes
        elif self._node is not None and tag == "attvalue":  # Of values that change over time, the first is kept.
            self.node_values[get("for") or get("id", "")].setdefault(self._node, get("value", ""))
        elif self._node is not None and tag == "data":
            return get("key", "")
        return ""

    def text(self, content: str) -> None:
        if self._in_value:
            values = self.node_values[self._in_value]
            values[self._node] = values.get(self._node, "") + content
        if self._in_label and self._node is not None:
            self.labels[self._node] += content
        elif self._in_weight:
            link = len(self.one_way) - 1
            self.weights[link] = self.weights.get(link, "") + content

    def _takes_own_weight(self) -> bool:
        """Note that GEXF's built-in weight is there, and make it the weight unless another is wanted."""
        name = self.attributes.setdefault("weight", "weight")
        if is_taken := self.wanted is None or bool(find_weight_name([name], self.wanted)):
            self.weight = name
        return is_taken

    def _is_weight(self, key: str | None) -> bool:
        if key == "weight" and self.format == "GEXF" and self._node is None:  # GEXF need not declare it.
            return self._takes_own_weight()
        return self._node is None and self.attributes.get(key or "", "") == self.weight


def read_xml(text: str, weight: str | None) -> Links:
    """Read GraphML or GEXF."""

    def reject_entities(*_: object) -> None:
        raise InputError("the XML declares entities, which are refused because they can expand without limit")

    check_size(text.count("<node "), text.count("<edge "))
    graph, parser = _XmlGraphHandler(weight), expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler, parser.EntityDeclHandler = (
        graph.start,
        graph.text,
        reject_entities,
    )
    parser.buffer_text = True
    try:
        parser.Parse(text.lstrip(), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise InputError(f"the XML is damaged: {error}") from error
    except KeyError as error:
        raise InputError(f"line {parser.CurrentLineNumber} of the XML lacks the attribute {error}") from error
    labels = {node: label.strip() for node, label in graph.labels.items()}
    weights = graph.weights | {link: sum(slices) for link, slices in graph.slices.items()}
    changing = sum(len(slices) > 1 for slices in graph.slices.values())
    note = Message(f"Links whose weight changes over time, and is summed over its periods: {changing:,}.")
    link_weights = (weights.get(link, weights.get(-1)) for link in range(len(graph.one_way)))
    titles = graph.node_attributes
    declared = [(titles[key], values) for key, values in graph.node_values.items() if key in titles]
    kept = declared[: most_attributes(len(labels))]
    return replace(
        from_ids(graph.format, labels, graph.ends, np.array(graph.one_way, bool)),
        unused=[name for name in dict.fromkeys(graph.attributes.values()) if name != graph.weight],
        link_attributes=list(dict.fromkeys(graph.attributes.values())),
        weights=parse_weights(graph.weight, link_weights),
        notes=[note] if changing else [],
        attributes={name: [values.get(node, values.get(None)) for node in labels] for name, values in kept},
    )


def read_gml(text: str, weight: str | None) -> Links:
    if len(text) > MAX_GML_BYTES:
        raise InputError(f"GML is read up to {MAX_GML_BYTES >> 20} MB: save this network as an edge list or GraphML")
    # NetworkX refuses a repeated link unless the graph is marked as having them.
    body = re.split(_GML_START, re.sub(r"\bmultigraph\s+\d", "", text), maxsplit=1)[-1]
    text = "graph [ multigraph 1 " + _GML_PAIR.sub(
        _normalize_gml_pair, re.sub(r"^[ \t]*#.*", "", body, flags=re.MULTILINE)
    )
    try:
        graph = nx.parse_gml(text, label=None)
    except Exception as error:  # Malformed GML raises many errors besides NetworkXError.
        raise InputError(f"the GML is damaged: {str(error)[:200]!r}") from error
    labels = {node: str(data.get("label", data.get("name", ""))) for node, data in graph.nodes(data=True)}
    return from_networkx("GML", graph, labels, weight)


def _normalize_gml_pair(pair: re.Match[str]) -> str:
    """Rewrite a GML key and value in the strict form that NetworkX parses.

    Gephi and others write keys with underscores, words without quotes and any letters, which NetworkX refuses.
    """
    name, value = re.sub(r"^_|[^A-Za-z0-9_]", "x", pair[1]), pair[2]
    if re.fullmatch(r"[+-]?(\d+|(\d+\.\d*|\.\d+)([eE][+-]?\d+)?)|\[", value):
        return f"{name} {value}"
    text = value.strip('"').replace("\n", " ").encode("ascii", "xmlcharrefreplace").decode()
    return f'{name} "{text}"'


def read_pajek(text: str) -> Links:
    """Read the first network in a Pajek file.

    NetworkX's reader silently drops lists of neighbours, and any second section of links.
    """
    _, *parts = re.split(r"^[ \t]*\*(\w+)(.*)", re.sub(r"^%.*", "", text, flags=re.MULTILINE), flags=re.MULTILINE)
    labels: dict[str, str] = {}
    ends: list[str] = []
    one_way: list[bool] = []
    values: list[str] = []
    relations: defaultdict[str, set[frozenset[str]]] = defaultdict(set)
    first_mode_size = 0  # A two-mode matrix has this many nodes as its rows, and the rest as its columns.
    sections = list(zip(map(str.lower, parts[::3]), parts[1::3], parts[2::3], strict=True))
    networks = [arguments.strip() for section, arguments, _ in sections if section == "network"]
    notes = []
    if len(networks) > 1:
        note = f"Of the project's {len(networks)} networks, only the first was read: {quoted_list(networks)}."
        notes.append(Message(note, doubtful=True))
    for section, arguments, body in sections:
        if labels and section in ("network", "vertices"):  # Another network or a partition begins here.
            break
        if section == "vertices" and (count := re.match(r"\s*(\d{1,12})(?:\s+(\d{1,12}))?", arguments)):
            first_mode_size = int(count[2] or 0)
            check_size(int(count[1]), text.count("\n") - int(count[1]) - 10)
            named = re.findall(r'^[ \t]*(\d+)[ \t]+(?:"([^"\n]*)"|(\S+))', body, re.MULTILINE)
            labels = {str(node + 1): "" for node in range(int(count[1]))} | {node: a or b for node, a, b in named}
        elif section in ("edges", "arcs", "edgeslist", "arcslist", "matrix"):
            undirected = section.startswith("edges") or (section == "matrix" and first_mode_size > 0)
            titled = re.match(r'\s*:(\d+)\s*(?:"(.*)")?', arguments)
            for row, fields in enumerate(filter(None, map(str.split, body.split("\n"))), 1):
                relation = (
                    fields.pop(0)[:-1]
                    if fields[0].endswith(":") and fields[1:]
                    else titled and (titled[2] or titled[1])
                )
                if section == "matrix":
                    values += (entry for entry in fields if entry.strip("0.-"))
                    fields = [
                        str(row),
                        *(str(node) for node, entry in enumerate(fields, first_mode_size + 1) if entry.strip("0.-")),
                    ]
                elif section.endswith("list"):
                    values += ["1"] * (len(fields) - 1)
                else:  # Words such as "c Blue" may follow the ends, with or without a weight before them.
                    values.append(fields[2] if len(fields) > 2 and not fields[2].isalpha() else "1")
                    fields = [*fields, ""][:2]
                ends += (end for target in fields[1:] for end in (fields[0], target))
                one_way += [not undirected] * (len(fields) - 1)
                if relation:
                    relations[relation].update(frozenset((fields[0], target)) for target in fields[1:])
    check_size(len(labels), len(one_way))
    if len(relations) > 1:
        each = ", ".join(f"{quoted(name)} ({len(pairs):,})" for name, pairs in islice(relations.items(), 8))
        note = f"The file's {len(relations):,} relations were merged into one network. Their links: {each}."
        notes.append(Message(f"{note} To use one alone, take the others out.", doubtful=True))
    weights = parse_weights("weight", values) if set(values) - {"1", "1.0"} else None
    partitions = {  # Each has a value for every node, below a line *Vertices of its own.
        name.strip(' \t"') or section: body.split()
        for (section, name, _), (_, _, body) in pairwise(sections)
        if section in ("partition", "vector") and len(body.split()) == len(labels)
    }
    links = from_ids("Pajek", labels, ends, np.array(one_way, bool))
    return replace(links, weights=weights, notes=notes, attributes=partitions)


def read_matrix_market(text: str) -> Links:
    from scipy import io as scipy_io
    from scipy import sparse

    # Files in the wild vary the banner's percent signs and case.
    banner, _, rest = text.lstrip().partition("\n")
    lines = re.sub(r"^[ \t]*(%.*)?\n", "", rest.rstrip() + "\n", flags=re.MULTILINE)
    kind = banner.lower().partition("matrixmarket")[2]
    data = f"%%MatrixMarket {kind}\n{lines}".encode(errors="replace")
    try:
        rows, columns, entries, *_ = scipy_io.mminfo(io.BytesIO(data))
        check_size(max(rows, columns), entries)
        if rows != columns or not rows:
            raise InputError(f"the matrix is {rows:,} by {columns:,}, but a network's is square and not empty")
        matrix = sparse.coo_array(scipy_io.mmread(io.BytesIO(data), spmatrix=False))
    except InputError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InputError(f"the Matrix Market file is damaged: {str(error)[:200]!r}") from error
    return from_matrix("Matrix Market", [str(node + 1) for node in range(rows)], matrix)
