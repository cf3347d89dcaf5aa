"""Tables as CSV files."""

import codecs
import io

import pandas as pd

from epiexp.core.tables import to_csv


def test_csv_with_accents_has_the_mark_that_excel_needs_and_reads_as_before():
    table = pd.DataFrame({"person": ["José"], "risk": [0.5]})
    assert to_csv(table).startswith(codecs.BOM_UTF8) and pd.read_csv(io.BytesIO(to_csv(table))).equals(table)
    assert to_csv(table[["risk"]]) == b"risk\n0.5\n"
