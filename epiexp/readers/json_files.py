"""Read JSON as a network in one of its usual layouts, or as a table."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from epiexp.core.errors import InputError
from epiexp.readers import grid
from epiexp.readers.networks.attributes import from_records
from epiexp.readers.networks.links import Links, check_size, from_ids, node_indices, with_attributes

Json = dict[str, "Json"] | list["Json"] | str | float | None
Record = dict[str, Json]
_AGE_BAND = re.compile(r"\s*\[\d+, ?\d+\)")
MAX_BYTES = 64 << 20
"""The size limit for JSON, which takes about ten times its size in memory once parsed."""


def parse(text: str) -> Json:
    """Parse JSON, or return None if the text is not JSON. One record a line (JSON Lines) gives a list."""
    # Pasted JSON may have comments or a code fence around it.
    text = re.sub(r"\A(\s*+(```|//|#).*)++", "", text, count=1).rstrip().removesuffix("```")
    if not re.match(r"""\s*(\{\s*["}]|\[\s*[\[{"\d\]-])""", text) or _AGE_BAND.match(text):
        return None
    if len(text) > MAX_BYTES:
        raise InputError(f"JSON is read up to {MAX_BYTES >> 20} MB: save this as CSV")
    try:
        by_line = re.match(r"\s*\{.*\}[ \t]*\n\s*\{", text)
        return [json.loads(line) for line in text.split("\n") if line.strip()] if by_line else json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the JSON is damaged: {error}") from error


def to_grid(data: Json) -> pd.DataFrame:
    """Return the longest table in parsed JSON: a list of records, rows or numbers, or columns by name."""
    rows, has_names = max(_find_tables(data, depth=4), key=lambda table: len(table[0]), default=([], False))
    if not rows:
        raise InputError("this JSON holds no table: a list of records is read, and so is a network's nodes and links")
    cells = grid.from_rows(rows)
    cells.attrs["header"] = has_names
    return cells


def _find_tables(data: Json, depth: int) -> Iterator[tuple[list[list[Json]], bool]]:
    """Yield the rows of each table down to `depth` levels of nesting, and whether its first row is a header."""
    if records := _as_records(data):
        flat = [dict(_flatten(record, "", 3)) for record in records]
        names = list(dict.fromkeys(name for record in flat for name in record))[: grid.MAX_COLUMNS + 1]
        grid.check_size(len(names), len(flat))
        yield [[*names], *([record.get(name) for name in names] for record in flat)], True
    elif isinstance(data, list):
        yield [row if isinstance(row, list) else [row] for row in data], False
    elif isinstance(data, dict):
        columns = {name: each for name, each in data.items() if isinstance(each, list) and not _is_nested_list(each)}
        if len({len(each) for each in columns.values()}) == 1:
            yield [[*columns], *map(list, zip(*columns.values(), strict=True))], True
        if not _is_nested_list(list(data.values())):
            yield [[name, value] for name, value in data.items()], False
    if depth and isinstance(data, dict | list):
        children = data.values() if isinstance(data, dict) else data[:3]
        for child in children:
            if isinstance(child, dict) or _is_nested_list(child):
                yield from _find_tables(child, depth - 1)


def _is_nested_list(data: Json) -> bool:
    """Whether this is a list that holds lists or objects."""
    return isinstance(data, list) and any(isinstance(each, dict | list) for each in data)


def _as_records(data: Json) -> list[Record]:
    """Return the items of a list that holds only objects, or else an empty list."""
    found = [each for each in data if isinstance(each, dict)] if isinstance(data, list) else []
    return found if isinstance(data, list) and len(found) == len(data) else []


def _flatten(record: Record, prefix: str, depth: int) -> Iterator[tuple[str, Json]]:
    """Yield a record's scalar fields, with dotted names for nested ones."""
    for name, value in record.items():
        if isinstance(value, dict) and depth:
            yield from _flatten(value, f"{prefix}{name}.", depth - 1)
        elif not isinstance(value, dict | list):
            yield prefix + name, value


def to_links(data: Json, weight: str | None) -> Links | None:
    """Read parsed JSON as a network, or return None if it is not one.

    It may list nodes and links, as d3, NetworkX, vis.js and Cytoscape write them, or each node with its neighbours.
    """
    if not isinstance(data, dict):
        return None
    directed, inner = data.get("directed"), data.get("elements", data.get("graph"))
    data = inner if isinstance(inner, dict) and "nodes" in inner else data
    nodes, links = data.get("nodes"), data.get("links", data.get("edges"))
    if isinstance(nodes, list) and isinstance(adjacency := data.get("adjacency"), list):
        pairs = zip(map(_as_record, nodes), adjacency, strict=False)
        links = [
            {**link, "source": node.get("id"), "target": link.get("id")}
            for node, neighbours in pairs
            for link in _as_records(neighbours)
        ]
    elif (
        nodes is None
        and links is None
        and data
        and all(isinstance(each, list) and not _is_nested_list(each) for each in data.values())
    ):
        if {name.lower() for name in data} & {"source", "from"}:
            return None  # The keys are the columns of a table, and not nodes.
        links = [
            {"source": node, "target": other}
            for node, neighbours in data.items()
            if isinstance(neighbours, list)
            for other in neighbours
        ]
        nodes = [*dict.fromkeys(map(str, [*data, *(link["target"] for link in _as_records(links))]))]
    if not isinstance(nodes, list) or not isinstance(links, list):
        return None
    check_size(len(nodes), len(links))
    return _from_node_link(
        [*map(_as_record, nodes)], [*map(_as_record, links)], directed if isinstance(directed, bool) else None, weight
    )


def _as_record(item: Json) -> Record:
    """Return a node's or a link's fields, whether it is an object, a list or a bare id."""
    if isinstance(item, dict):
        return inner if isinstance(inner := item.get("data"), dict) else item
    return dict(zip(("source", "target", "weight"), item, strict=False)) if isinstance(item, list) else {"id": item}


def _from_node_link(nodes: list[Record], links: list[Record], directed: bool | None, weight: str | None) -> Links:
    ids = [str(node.get("id", node.get("key", node.get("name", position)))) for position, node in enumerate(nodes)]
    labels = {each: str(node.get("label") or node.get("name") or "") for each, node in zip(ids, nodes, strict=True)}
    ends = [
        str(link.get(name, link.get(other))) for link in links for name, other in (("source", "from"), ("target", "to"))
    ]
    if not set(ends) <= set(labels) and all(map(str.isdigit, ends)):  # Older d3 files refer to nodes by position.
        ends = [ids[position] for position in node_indices(map(str, range(len(ids))), ends)]
    ignored = ("source", "target", "from", "to", "id", "key")
    found = with_attributes(from_ids("node-link JSON", labels, ends, directed), links, ignored, weight)
    by_id = {
        each: node | inner if isinstance(inner := node.get("attributes"), dict) else node
        for each, node in zip(ids, nodes, strict=True)
    }
    return replace(found, attributes=from_records([*by_id.values()], ("id", "key", "label")))
