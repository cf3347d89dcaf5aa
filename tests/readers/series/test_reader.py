"""Reading time series: dates, numbers, irregular files and errors."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epiexp import InputError, read_series
from tests.helpers.files import CSV_VARIANTS, corrupted, to_xlsx

DAYS = pd.to_datetime(["2021-01-11", "2021-01-12", "2021-01-13", "2021-01-15"])
PRICES_CSV = "Date,Intérêt,Other\n2021-01-11,1.5,7\n2021-01-12,20.25,8\n2021-01-13,1300,9\n2021-01-15,4,1\n"


def assert_matches_prices(series):
    assert series.values.tolist() == [1.5, 20.25, 1300, 4] and (series.dates == DAYS).all()
    assert (series.times.tolist(), series.unit, series.rows_read) == ([0, 1, 2, 4], "day", 4)


@pytest.mark.parametrize("way", CSV_VARIANTS)
def test_every_csv_variant_reads_the_same(way):
    assert_matches_prices(read_series(CSV_VARIANTS[way](PRICES_CSV), "intérêt"))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "spelling",
    [
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%y",
        "%Y/%m/%d",
        "%Y%m%d",
        "%d %b %Y",
        "%d-%b-%y",
        "%a, %B %d, %Y",
        "%Y-%m-%dT00:00Z",
    ],
)
def test_dates_in_any_spelling_and_order(spelling, order):
    table = pd.DataFrame({"Date": DAYS.strftime(spelling), "n": [1.5, 20.25, 1300, 4]})
    assert_matches_prices(read_series(table[::order].to_csv(index=False)))


def test_workbooks_r_and_dates_as_numbers():
    table = pd.read_csv(io.StringIO(PRICES_CSV), parse_dates=["Date"])
    assert_matches_prices(read_series(to_xlsx(table)))
    assert_matches_prices(read_series(table.set_axis(range(1, 5)).to_csv(quoting=2)))
    assert_matches_prices(read_series(table.assign(Date=[44207, 44208, 44209, 44211]).to_csv(index=False)))
    assert_matches_prices(read_series(table.assign(Date=[day.timestamp() for day in DAYS]).to_csv(index=False)))


def test_google_trends_in_another_language():
    text = (
        "Catégorie\xa0: Toutes\n\nSemaine,chat: (Monde),chien: "
        "(Monde)\n2021-01-03,<\xa01,5\n2021-01-10,100,6\n2021-01-17,7,<1\n"
    )
    series = read_series(text)
    assert (series.unit, series.values.tolist(), series.columns) == (
        "week",
        [0.5, 100, 7],
        ("chat: (Monde)", "chien: (Monde)"),
    )
    assert "set column=" in series.warnings[0] and read_series(text, "chien").values.tolist() == [5, 6, 0.5]


@pytest.mark.parametrize(
    ("text", "unit", "times", "values"),
    [
        ("3\n8\n26\n", "step", [0, 1, 2], [3, 8, 26]),
        ("1\t3\n2\t8\n4\t26\n", "step", [1, 2, 4], [3, 8, 26]),
        ("week,n\n1,3\n2,NA\n3,5\n", "week", [1, 3], [3, 5]),
        ("Month,n\n2020-01,1\n2020-02,2\n2020-03,3\n", "month", [0, 31 / 30.4375, 60 / 30.4375], [1, 2, 3]),
        (
            't,n\n"2020-01-01 10:00:00",1\n"2020-01-01 11:00:00",2\n"2020-01-01 12:30:00",3\n',
            "hour",
            [0, 1, 2.5],
            [1, 2, 3],
        ),
        ("Date,Time,n\n2020-01-01,23:00,1\n2020-01-02,00:00,2\n", "hour", [0, 1], [1, 2]),
        ('day,n\n1,"1,200"\n2,950\n3,"$1,000,000"\n', "day", [1, 2, 3], [1200, 950, 1e6]),
        ("day;n\n1;1.200\n2;1.000,5\n3;1 234\n", "day", [1, 2, 3], [1200, 1000.5, 1234]),
        ("Date,Close,Volume\n2020-01-01,4.140,10\n2020-01-02,3.980,20\n", "day", [0, 1], [10, 20]),
    ],
)
def test_irregular_files_give_the_expected_series(text, unit, times, values):
    series = read_series(text)
    assert (series.unit, series.values.tolist()) == (unit, values) and series.times == pytest.approx(times)


@pytest.mark.parametrize(
    ("text", "cause", "option", "last"),
    [
        ("d,n\n01/02/2021,1\n02/02/2021,2\n", "date_order=.day-first", {"date_order": "day-first"}, 2),
        ("t;n\n1;1.200\n2;3.400\n", "decimal=.comma", {"decimal": "comma"}, 3400),
        ("t\tn\n1\t950\n2\t3.400\n", "decimal=.point", {"decimal": "point"}, 3.4),
        ("7,5\n2,25\n3,1\n", "separator=.tab", {"separator": "tab"}, 3.1),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(text, cause, option, last):
    with pytest.raises(InputError, match=cause):
        read_series(text)
    assert read_series(text, **option).values[-1] == last


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PRICES_CSV.replace("20.25", "about 20"), "line 3 has 'about 20'"),
        (PRICES_CSV.replace("01-13", "13-45"), "line 4 has '2021-13-45'"),
        (PRICES_CSV.replace("01-13", "01-12"), "repeats a time"),
        ("a,b\nx,y\n", "no column holds numbers"),
        ("1\n" * 300_000, "limit"),
    ],
    ids=range(5),
)
def test_a_bad_file_raises_an_error_that_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_series(text)


def test_an_unknown_column_lists_the_known():
    with pytest.raises(InputError, match="'Intérêt', 'Other'"):
        read_series(PRICES_CSV, "price")


FUZZ_SAMPLES = [
    PRICES_CSV.encode(),
    b"Day;n\n13/01/21 10:00;1,5\n14/01/21 10:00;<1\n",
    b"t n\n1 2\n2 5\n3 1\n",
    b"d,n\n1 Jan 2020,1\n2 Jan 2020,2\n",
    b"a,1/1/21,1/2/21,1/3/21,1/13/21\nx,1,2,3,4\n",
    b"r,year,week,n\na,2020,53,1\na,2021,1,2K\n",
    b"id,onset\n1,2021-W01\n2,2021-W01\n3,2021-W03\n",
    b'[{"t": 2021010100, "n": 1}, {"t": 2021010200, "n": 3}]',
]


@settings(max_examples=120)
@given(st.binary(max_size=60) | corrupted(FUZZ_SAMPLES))
def test_any_bytes_give_a_series_or_the_clear_error(data):
    try:
        series = read_series(data)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert np.isfinite(series.values).all() and (np.diff(series.times) > 0).all()
