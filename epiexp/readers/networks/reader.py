"""`read_network`, which reads a network from a file in any supported format and reports what it found."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from epiexp.core.errors import InputError, TablePreview, quoted, quoted_list
from epiexp.core.messages import Message, Option, by_importance
from epiexp.networks.network import Network
from epiexp.readers import files
from epiexp.readers.networks import attributes, graph_formats, sections
from epiexp.readers.networks.links import Links, Weights, find_weight_name
from epiexp.readers.options import DIRECTED, HEADER, NO_COLUMN, SHAPE

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NetworkFile(Network):
    """A network as `read_network` returns it. A scenario takes it as its `network`.

    Attributes:
        nodes, links, mean_degree, directed: Its size, and whether links run one way.
        names: The name of each node.
        attributes: What the file says of each person, as a DataFrame. A scenario's `group_by` names one column.
        reading: Which rows and columns were read, and as what, in words.
        columns, warnings: The columns of a table that were read, and what had to be guessed or left out.

    Example:
        >>> epiexp.read_network(b"ann bo\\nbo cy")
        <Network of 3 nodes and 2 links>
    """

    format: str
    columns: tuple[str, ...]
    """The two columns of a table that named the nodes."""
    head: TablePreview | None
    reading: str
    self_loops: int
    repeated_links: int
    warnings: tuple[Message, ...]
    link_attributes: tuple[str, ...] = ()
    """If the file is no table, the names that `weight_column` can take."""

    def table(self, *, weighted: bool = False) -> "pd.DataFrame":
        """List the links as a table.

        Args:
            weighted: Whether to add the column `weight`, which is 1 if the network has no weights.

        Returns:
            A DataFrame with `source` and `target`, by name.

        Example:
            >>> epiexp.read_network(b"ann bo").table()
              source target
            0    ann     bo
        """
        import pandas as pd

        table = pd.DataFrame(dict(zip(("source", "target"), map(self.name_of, self.ends()), strict=True)))
        return table.assign(weight=self.link_weights()) if weighted else table

    def summary(self) -> dict[str, Any]:
        """Summarize what was read. `links` counts distinct pairs of different nodes, whatever their direction.

        Returns:
            The counts, the format and the warnings, by name.

        Example:
            >>> epiexp.read_network(b"ann bo\\ncy di").summary()["components"]
            2
        """
        return {
            "read": self.reading,
            "nodes": self.nodes,
            "links": self.links,
            "directed": self.directed,
            "mean_degree": self.mean_degree,
            "self_loops": self.self_loops,
            "repeated_links": self.repeated_links,
            "isolated_nodes": int((self.in_degree + self.out_degree == 0).sum()),
            "components": int(connected_components(self.adjacency, directed=False)[0]),
            "format": self.format,
            "columns": list(self.columns),
            "warnings": list(self.warnings),
        }


def read_network(
    source: files.Source,
    *,
    people: "files.Source | pd.DataFrame | None" = None,
    columns: Sequence[str | int] | None = None,
    weight_column: str | int | None = None,
    shape: str | None = None,
    directed: bool | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> NetworkFile:
    """Read a network from a path, bytes or an open file. The format is told from the content.

    Args:
        source: A table of links or neighbours, a matrix, xlsx, JSON, SIF, GraphML, GEXF, GML, GDF, Pajek or
            Matrix Market. It may be compressed, and a zip may hold a table of nodes beside the links.
        people: A table with a row for each person, as a file or a DataFrame: their id, and attributes such as their
            class. People who have no link are kept.
        columns: A table's two columns of nodes, by name or by number from 1. With more, the first is linked to each
            of the others. Like the options below, they are detected if not given. "class+seat" names a
            person by two columns together.
        weight_column: The column or attribute of weights, in which 0 is no link; or "none".
        shape: A table's shape: "links", "neighbours" or "two-mode".
        directed: Whether links run one way.
        sheet: A workbook's sheet, by name or by number from 1.
        header: Whether a table's first row holds names.
        separator: One character, "tab" or "space".
        encoding: Such as "utf-8" or "cp1252".

    Returns:
        A `NetworkFile`, which a scenario takes as its `network`.

    Example:
        >>> epiexp.read_network(b"from,to\\nann,bo\\nbo,cy", directed=True)
        <Network of 3 nodes and 2 links, directed>
    """
    from epiexp.readers import grid, json_files, workbooks
    from epiexp.readers.networks import checks, people_tables, table_shapes  # These need pandas, which loads slowly.

    directed = DIRECTED.check("directed", directed)
    shape = SHAPE.check("shape", shape)
    header = HEADER.check("header", header)
    options = table_shapes.ReadOptions(columns=columns, weight_column=weight_column, shape=shape, header=header)
    warnings: list[Message] = []

    def read_table(cells: "pd.DataFrame") -> Links:
        return table_shapes.read_links(cells, options, warnings)

    weight = None if weight_column is None else str(weight_column)

    def read_sheet(cells: "pd.DataFrame") -> Links:
        if people_sheet in (None, cells.attrs["sheet"]) or people is not None:
            return read_table(cells)
        return people_tables.join_found(read_table(cells), data, people_sheet, None)

    data, nodes, zipped_people, adds_people = files.load(source, warnings, with_people=True)
    node_table = files.decode(nodes, encoding, []) if nodes else ""
    if files.is_workbook(data):
        people_sheet = workbooks.sheet_of_people(data)
        links = workbooks.read_sheet(data, sheet, read_sheet, warnings, people_sheet)
    else:
        files.refuse_sheet(sheet)
        if (parsed := json_files.parse(text := files.decode(data, encoding, warnings))) is not None:
            links = json_files.to_links(parsed, weight) or read_table(json_files.to_grid(parsed))
        elif reader := graph_formats.reader_for(text, weight):
            links = reader(text)
        elif tables := sections.split(text):
            if not tables.links.strip():
                raise InputError(f"this {tables.format} file has no table of links")
            node_table, separator = tables.nodes, separator or tables.separator
            links = replace(read_table(grid.from_text(tables.links, separator, warnings)), format=tables.format)
        else:
            links = read_table(grid.from_text(text, separator, warnings))
    if weight is not None and not links.columns:
        links = _with_wanted_weights(links, weight)
    if links.head and directed is None and not (columns or shape):
        checks.check_not_groups(links, warnings)
    if "\n" in node_table.strip():
        links = people_tables.join_nodes(links, grid.from_text(node_table, separator, []))
    if zipped_people and (people is None or adds_people):
        links = people_tables.join_found(links, zipped_people, None, encoding, adds=adds_people)
    if people is not None:
        links = people_tables.join_given(links, people, encoding)
    return build_network(links, directed, warnings)


def _with_wanted_weights(links: Links, wanted: str) -> Links:
    """Check that a file with no column of weights has the ones that were asked for, or drop its weights."""
    if find_weight_name(links.link_attributes, wanted) or (
        links.weights and wanted == "weight" and not links.link_attributes
    ):
        return links
    if wanted == NO_COLUMN:
        return replace(links, weights=None)
    has = f"one of the links' values ({quoted_list(links.link_attributes, 30)}) or " if links.link_attributes else ""
    raise InputError("for this file, ", Option("weight_column"), f" must be {has}{NO_COLUMN!r}, not {quoted(wanted)}")


def build_network(links: Links, directed: bool | None, warnings: list[Message]) -> NetworkFile:
    """Build the network from a file's links: settle the direction, drop self-loops and repeats, and warn of each."""
    warnings += links.notes
    if links.weights and links.weights.zero_means_no_link and not (tied := links.weights.values != 0).all():
        warnings.append(
            Message(f"Pairs with 0 in {links.weights.origin}, which are not linked: {(~tied).sum():,}.", doubtful=True)
        )
        one_way = links.one_way[tied] if isinstance(links.one_way, np.ndarray) else links.one_way
        kept = links.weights._replace(values=links.weights.values[tied])
        links = replace(links, sources=links.sources[tied], targets=links.targets[tied], one_way=one_way, weights=kept)
    nodes, sources, targets = len(links.names), links.sources, links.targets
    if not nodes:
        raise InputError("the file has no nodes")
    stated_one_way = np.broadcast_to(bool(directed) if links.one_way is None else links.one_way, sources.shape)
    direction_unknown = directed is None and links.one_way is None
    directed = bool(stated_one_way.any()) if directed is None else directed
    not_loop, loops = sources != targets, np.unique(sources[sources == targets])
    # Where only some links are one-way, each other link becomes a pair of one-way links, as a matrix's mutual links do.
    mutual = (
        ~stated_one_way & directed & (stated_one_way.any() or links.format in ("adjacency matrix", "Matrix Market"))
    )
    as_listed = Network.from_links(nodes, sources, targets, directed=directed)
    repeats = int(not_loop.sum()) - (as_listed.adjacency.nnz if directed else as_listed.links)
    if direction_unknown:
        doubtful = links.comment_says_directed and repeats < as_listed.links  # Or each link is listed both ways.
        said = "The header says directed, but" if doubtful else "The file gives no direction, so"
        advice = (f"{said} links run both ways. To follow them one way, set ", Option("directed", True), ".")
        warnings.append(Message(*advice, doubtful=doubtful))
    network, repeat_counts = as_listed, Weights("how often each pair is listed", np.ones(len(sources)))
    weights = links.weights
    if weights is None and repeats and not links.lists_neighbours:
        weights = repeat_counts
    if weights or mutual.any():
        both = np.concatenate([sources, targets[mutual]]), np.concatenate([targets, sources[mutual]])
        values = np.concatenate([weights.values, weights.values[mutual]]) if weights else None
        network = Network.from_links(nodes, *both, directed=directed, names=tuple(links.names), weights=values)
    if weights is repeat_counts and network.relative_weights is None:  # All pairs are listed equally often.
        network, weights = replace(network, weights=None), None

    isolated = int((network.in_degree + network.out_degree == 0).sum())
    for count, label in (
        (repeats, "Repeated links, counted once"),
        (len(loops), "Nodes with a link to themselves, which is dropped"),
        (isolated, "Nodes with no link, which are kept"),
    ):
        if count:
            warnings.append(Message(f"{label}: {count:,}."))
    if weights:
        use = (
            f"They cannot be used: {fault}"
            if (fault := network.weights_fault)
            else Message("The investor model uses them if it is given ", Option("weighted"))
        )
        warnings.append(Message(f"Weights come from {weights.origin}. ", use, "."))
    network = replace(network, attribute_values=attributes.typed(links.attributes, links.names))
    warnings += attributes.describe(network)
    if links.unused:
        warnings.append(Message(f"Other values are not used: {quoted_list(links.unused)}."))
    noun = "link" if network.links == 1 else "links"
    if directed:
        noun = f"one-way {noun}"
    return NetworkFile(
        network.adjacency,
        directed,
        tuple(links.names),
        network.weights,
        network.weights_fault,
        network.attribute_values,
        format=links.format,
        columns=tuple(links.columns),
        head=links.head,
        reading=f"Read {links.description or links.format}: {nodes:,} nodes and {network.links:,} {noun}.",
        self_loops=len(loops),
        repeated_links=repeats,
        warnings=tuple(by_importance(warnings)),
        link_attributes=tuple(links.link_attributes),
    )
