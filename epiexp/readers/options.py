"""The options of the file readers, from which their arguments, flags and dashboard controls all come."""

from epiexp.core.parameters import Choice, Parameter, Switch, Text

MAX_ROWS = 200_000
"""The most rows that a series may have, once it is selected."""
_DETECTED_HELP = "By default it is detected."
ROWS = "rows"
"""The value of a series' `column` option that counts the rows of a line list."""
NO_COLUMN = "none"
"""The value of a network's `weight_column` option that reads no column as weights."""
NOT_LINKS = "looks like counts over time"
"""The words by which a message says that a network's file may be a series."""

HEADER = Switch(None, label="Header", help=f"Whether the table's first row holds names. {_DETECTED_HELP}")
DIRECTED = Switch(None, label="Directed", help="Whether links run one way. By default, as the file says, or else not.")
SHAPE = Choice(
    None, {"links": "One link a row", "neighbours": "Lists of neighbours", "two-mode": "Two kinds of node"},
    label="Shape of the table", tooltip=True,
    help=f"In a two-mode table, such as people by clubs, links join the two kinds. "
    f"{_DETECTED_HELP}",
)  # fmt: skip
DECIMAL = Choice(
    None, {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}, label="Decimal mark", help=_DETECTED_HELP
)
DATE_ORDER = Choice(
    None,
    {"day-first": "Day first: 31/01", "month-first": "Month first: 01/31"},
    label="Order in dates",
    help=_DETECTED_HELP,
)

SHEET = Text(None, label="Sheet", help="A workbook's sheet, by name or number. By default, the longest.")
SELECT = Text(
    None, label="Select", help="One of a file's many series or matrices, as VALUE or COLUMN=VALUE. Semicolons join "
    "several of these.",
)  # fmt: skip
TRANSPOSED = Switch(
    False,
    label="Transposed",
    tooltip=True,
    help="Whether a contact matrix's file has a column, and not a row, for those who report.",
)
ADD_UP = Switch(
    False, label="Add up all series", tooltip=True, help="Sum all places, or all that are selected, into one total."
)

_FILE_OPTIONS: dict[str, Parameter[object]] = {
    "sheet": SHEET,
    "header": HEADER,
    "separator": Text(None, label="Separator", help=f"One character, tab or space. {_DETECTED_HELP}"),
    "encoding": Text(None, label="Encoding", help=f"Such as utf-8 or cp1252. {_DETECTED_HELP}"),
}
NETWORK: dict[str, Parameter[object]] = {
    "columns": Text(
        None, label="Columns", help="A table's columns of nodes, by name or number: from,to or 2,3. With more than "
        "two, the first is linked to each of the others. class+seat names a person by two columns.",
    ),
    "weight_column": Text(
        None, label="Weight column", help=f"The column or attribute of weights, in which 0 is no link; or {NO_COLUMN}. "
        f"{_DETECTED_HELP}",
    ),
    "people": Text(
        None, label="Table of people", help="A second file, with a row for each person of the network file: their id, "
        "and attributes such as their class. People with no link are kept.",
    ),
    "shape": SHAPE,
    "directed": DIRECTED,
    **_FILE_OPTIONS,
}  # fmt: skip
SERIES: dict[str, Parameter[object]] = {
    "column": Text(None, label="Column", help=f"The counts, by name or number; or {ROWS}, to count a line list."),
    "time_column": Text(None, label="Time column", help=f"The dates or times, by name or number. {_DETECTED_HELP}"),
    "select": SELECT,
    "add_up": ADD_UP,
    "decimal": DECIMAL,
    "date_order": DATE_ORDER,
    **_FILE_OPTIONS,
}
MATRIX: dict[str, Parameter[object]] = {"select": SELECT, "transposed": TRANSPOSED}
