"""A made-up outbreak, and the file in which Johns Hopkins University would give it out."""

import numpy as np
import pandas as pd

DAYS = pd.date_range("2020-12-20", periods=30)
NEW = np.round(500 / np.cosh((np.arange(30) - 15) / 4) ** 2) + 1
TOTAL = NEW.cumsum()


def csv(*tables, **options):
    return pd.concat(map(pd.DataFrame, tables)).to_csv(**{"index": False} | options)


def johns_hopkins(spelling="{0.month}/{0.day}/{0:%y}"):
    places = [("", "Spain", 1), ("Quebec", "Canada", 0.25), ("Ontario", "Canada", 0.75), ("", "Korea, South", 2)]
    return csv([
        {"Province/State": part, "Country/Region": whole, "Lat": 40.4, "Long": -3.7 * share}
        | {spelling.format(day): total for day, total in zip(DAYS, share * TOTAL, strict=True)}
        for part, whole, share in places
    ])  # fmt: skip
