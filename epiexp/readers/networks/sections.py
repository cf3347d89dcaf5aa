"""Split a text that holds both a table of nodes and a table of links: GDF, VNA, TGF, or two tables in a row."""

import re
from typing import NamedTuple

_FLAGS = re.IGNORECASE | re.MULTILINE
_GDF_TYPE = re.compile(r" +(varchar|boolean|double|float|(tiny|big)?int(eger)?|long)\b[^,]*", re.IGNORECASE)
_SINGLE_QUOTED = re.compile(r""""[^"\n]*"|(?<![^,\n]) ?'((?:[^'\n]|'(?![,\n]))*+)'(?![^,\n])""")
_LINK_HEADER = re.compile(r'\n"?(?:source|from)"?[ ,;\t]+"?(?:target|to)\b', re.IGNORECASE)
_NODE_HEADER = re.compile(r'\n"?(?:id|name|node)"?[ ,;\t]+"?(?:label|name)\b', re.IGNORECASE)


class Sections(NamedTuple):
    """The two tables in a text, each with a header. The links keep their line numbers."""

    format: str
    links: str
    nodes: str
    separator: str | None = None


def split(text: str) -> Sections | None:
    """Return the two tables of a text, or None if it has only one."""
    start = text[:20_000]
    if re.search(r"^[ \t]*(node|edge)def>", start, _FLAGS):
        return _split_gdf(text)
    if re.search(r"^\*(node|tie) (data|properties)", start, _FLAGS):
        return Sections("VNA", _vna_section(text, "tie data"), _vna_section(text, "node data"))
    return _split_tgf(text) or _split_at_headers(text)


def _only(text: str, start: int, end: int | None = None) -> str:
    """Return `text[start:end]`, with an empty line for each line above it so that line numbers are kept."""
    return "\n" * text.count("\n", 0, start) + text[start:end]


def _split_gdf(text: str) -> Sections:
    def double_quoted(found: re.Match[str]) -> str:
        return found[0] if found[1] is None else '"' + found[1].replace('"', '""') + '"'

    text = _SINGLE_QUOTED.sub(double_quoted, text)
    links = found.start() if (found := re.search(r"^[ \t]*edgedef>", text, _FLAGS)) else len(text)
    link_table, node_table = (
        re.sub(r"^[ \t]*(?:node|edge)def>(.*)", lambda header: _GDF_TYPE.sub("", header[1]), table, flags=_FLAGS)
        for table in (_only(text, links), text[:links])
    )
    return Sections("GDF", link_table, node_table, ",")


def _vna_section(text: str, title: str) -> str:
    found = re.search(rf"^\*{title}.*((?:\n(?!\*).*)*+)", text, _FLAGS)
    return _only(text, *found.span(1)) if found else ""


def _split_tgf(text: str) -> Sections | None:
    """Split at a line that has only a #, if the lines above it name the nodes of those below."""
    if text.count("\n#\n") != 1:
        return None
    above, _, below = text.partition("\n#\n")
    nodes = [line.split(maxsplit=1) for line in above.split("\n") if line.strip()]
    links = [line.split(maxsplit=2) for line in below.split("\n")]
    ids = {node[0] for node in nodes}
    lists_links = all(len(node) > 1 and node[1].split()[0] in ids for node in nodes)
    if lists_links or len(ids) < len(nodes) or not all(ids.issuperset(link[:2]) for link in links):
        return None
    return Sections(
        "TGF",
        "\n" * (above.count("\n") + 1) + _with_tabs([["from", "to", "label"], *links]),
        _with_tabs([["id", "label"], *nodes]),
        "tab",
    )


def _with_tabs(rows: list[list[str]]) -> str:
    return "\n".join("\t".join(cell.replace("\t", " ") for cell in row) for row in rows)


def _split_at_headers(text: str) -> Sections | None:
    """Split where a header such as Source,Target follows a table under Id,Label, or the other way round."""
    text = "\n" + text
    first = len(text) - len(text.lstrip("\n")) - 1
    if (links := _LINK_HEADER.match(text, first)) and (nodes := _NODE_HEADER.search(text, links.end())):
        # Without a blank line above it, "id,name" may be a link between two nodes of those names.
        is_set_apart = re.search(r"\n[ ,;\t]*\Z", text[: nodes.start()][-200:])
        if is_set_apart:
            return Sections("edge list", text[1 : nodes.start()], text[nodes.start() :])
    if re.match(r'\n"?(id|name|node)\b', text[first:], re.IGNORECASE) and (links := _LINK_HEADER.search(text)):
        above, first_end = (
            text[: links.start()],
            re.match(r'.*\n+"?([^",;\t\n ]+)', text[links.end() : links.end() + 2000]),
        )
        # If the first link's source is not listed above, that text may be a title.
        if first_end and re.search(rf'\n"?{re.escape(first_end[1])}', above):
            return Sections("edge list", _only(text, links.start())[1:], above)
    return None
