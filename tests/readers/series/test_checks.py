"""Signs that a series was misread, ordinary tables in which they must not get in the way, and sums."""

import json

import numpy as np
import pandas as pd
import pytest

from epiexp import InputError, read_series
from epiexp.cli import main
from tests.helpers.files import advice_in, doubts_about, to_xlsx

NEW = np.array([3, 6, 14, 31, 58, 70, 49, 26, 12, 5])
DAYS = pd.date_range("2021-12-25", periods=10)
STEPS = np.arange(1, 11)


def csv(*tables):
    return pd.concat(map(pd.DataFrame, tables)).to_csv(index=False)


def places(names=("Ash", "Elm", "Oak"), label="town", **times):
    """Stack a series for each place: once, twice and four times NEW."""
    return pd.concat(
        pd.DataFrame((times or {"date": DAYS}) | {label: name, "cases": 2**at * NEW}) for at, name in enumerate(names)
    )


@pytest.mark.parametrize(
    "table",
    [
        places(),
        places((7, 8, 9), "district"),
        places((1, 2, 3), "site", round=STEPS),
        places((1, 2, 3), "site", week=STEPS),
        places((1, 2, 3), "site", round=STEPS).sort_values("round", kind="stable"),
        places(visit=[f"V{step}" for step in STEPS]),
    ],
    ids=["named", "numbered", "unknown times", "weeks", "by time", "times in words"],
)
def test_times_that_start_over_ask_for_one_series_or_the_sum(table):
    with pytest.raises(InputError, match="several series") as error:
        read_series(csv(table))
    one, total = (read_series(csv(table), **advice_in(error.value.message, which)) for which in (0, 1))
    assert one.values.tolist() == list(NEW) and total.values.tolist() == list(7 * NEW) and not doubts_about(total)
    assert one.head.roles == ["Time", "Series", "Count"]


WIDE = places().astype({"date": str}).pivot(index="town", columns="date", values="cases")


@pytest.mark.parametrize(
    ("text", "options", "factor"),
    [
        (WIDE.to_csv(), {"add_up": True}, 7),
        (WIDE.T.to_csv(), {"add_up": True}, 7),
        (WIDE.to_csv(), {"select": "Ash;Oak"}, 5),
        (csv(places(("Ash", "Elm", "Total"))), {"select": "town=Ash;elm"}, 3),
        (csv(places().assign(sex="f"), places().assign(sex="m")), {"select": "Elm;f;Oak"}, 6),
    ],
    ids=["dates across", "a column each", "two rows", "without the total", "within a selection"],
)
def test_places_are_summed(text, options, factor):
    assert read_series(text, **options).values.tolist() == list(factor * NEW)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (places(("Ash", "Elm", "All towns")), "'All towns' seems to be their total"),
        (places(("cases", "deaths"), "what"), "different things"),
        (places().rename(columns={"cases": "cases_per_1000"}), "they are rates"),
        ({"date": DAYS, "cases": NEW, "deaths": NEW // 9}, "different things"),
    ],
)
def test_what_has_no_sum_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        read_series(csv(table), add_up=True)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("spelling", ["%d-%b", "%b %d", "%a %d %B", "%m/%d", "%d.%m."])
def test_dates_without_a_year_are_counted_past_new_year(spelling, order):
    series = read_series(csv(pd.DataFrame({"Date": DAYS.strftime(spelling), "n": NEW}).drop(4)[::order]))
    assert series.values.tolist() == list(np.delete(NEW, 4)) and series.times.tolist() == [0, 1, 2, 3, 5, 6, 7, 8, 9]
    assert (series.unit, series.dates) == ("day", None) and "no year" in series.warnings[0]


@pytest.mark.parametrize(
    ("first", "every", "spelling", "unit"),
    [
        ("2023-02-24", "D", "%d %b", "day"),
        ("2024-02-24", "D", "%d %b", "day"),
        ("2024-02-05", "7D", "%d %b", "week"),
        ("2019-07-01", "MS", "%b-%y", "month"),
    ],
)
def test_short_dates_are_evenly_spaced_in_any_year(first, every, spelling, unit):
    series = read_series(csv({"when": pd.date_range(first, periods=10, freq=every).strftime(spelling), "n": NEW}))
    assert series.unit == unit and series.times == pytest.approx(STEPS - 1, abs=0.1)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("first", "day"), [("2021-11-29", 6), ("2015-11-30", 6), ("2019-12-02", 0), ("2021-12-27", 6)])
def test_a_week_with_the_year_of_one_of_its_days_is_put_in_its_place(first, day, order):
    mondays = pd.date_range(first, periods=10, freq="7D")
    table = pd.DataFrame({"year": (mondays + pd.Timedelta(days=day)).year, "week": mondays.strftime("%V"), "n": NEW})
    series = read_series(csv(table[::order]))
    assert (series.dates == mondays).all() and series.values.tolist() == list(NEW)
    assert "a year from its neighbours" in doubts_about(series)[0]


def test_a_week_in_two_parts_is_joined():
    weeks = ["2021-W49", "2021-W50", "2021-W51", "2021-W52", "2022-W52", "2022-W01", "2022-W02"]
    assert read_series(csv({"week": weeks, "n": [1, 2, 4, 5, 2, 6, 3]})).values.tolist() == [1, 2, 4, 7, 6, 3]


@pytest.mark.parametrize(
    "others",
    [
        {"New_deaths": NEW // 9, "hospitalized": NEW // 4, "New_cases": NEW},
        {"confirmed_deaths": NEW // 9, "confirmed": NEW},
        {"newDeathsByDeathDate": NEW // 9, "newCasesBySpecimenDate": NEW},
        {"fallecidos": NEW // 9, "casos": NEW},
        {"TOTAL SPECIMENS": 400 + NEW, "PERCENT POSITIVE": 100 * NEW / (400 + NEW), "TOTAL B": NEW},
    ],
    ids=lambda others: next(iter(others)),
)
def test_cases_win_over_the_columns_before_them(others):
    assert read_series(csv({"date": DAYS} | others)).values.tolist() == list(NEW)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"date": DAYS, "vuosi": DAYS.year, "tapaukset": NEW}, "hold the year"),
        ({"date": DAYS, "kk": DAYS.month, "tapaukset": NEW}, "hold the month"),
        ({"date": DAYS.repeat(NEW), "count": 1}, "is 1 on every line"),
        ({"date": DAYS.repeat(NEW), "cases": "NA"}, "'cases' is empty"),
    ],
)
def test_a_column_that_holds_no_counts_is_refused_and_the_advice_works(table, cause):
    with pytest.raises(InputError, match=cause) as error:
        read_series(csv(table))
    assert read_series(csv(table), **advice_in(error.value.message)).values.tolist() == list(NEW)


@pytest.mark.parametrize("table", [{"date": DAYS, "gme": ""}, places().assign(cases=""), {"date": DAYS, "place": "x"}])
def test_a_series_without_its_counts_is_no_line_list(table):
    with pytest.raises(InputError, match=r"counts.* If each row is one case"):
        read_series(csv(table))


@pytest.mark.parametrize(
    ("table", "options", "doubt"),
    [
        ({"date": DAYS, "cases": 0}, {}, "is 0 throughout"),
        ({"date": DAYS.astype(str).str.replace("2022-01-01", "2012-01-01"), "n": NEW}, {}, "2012-01-01, lies far"),
        ({"date": DAYS.astype(str).str.replace("2022", "2021"), "n": NEW}, {}, "a jump of a year at line 9"),
        ({"Tag": STEPS, "Proben": 200, "Nachweise": NEW, "Anteil": NEW / 2}, {"column": "Proben"}, "throughout"),
        ({"Tag": STEPS, "Proben": 90 + NEW, "A": NEW, "%": 100 * NEW / (90 + NEW)}, {}, "there is also 'A', '%'"),
        (places(round=STEPS).drop(columns="town"), {}, "'round' starts over"),
        (places().drop(columns="date"), {}, "blocks by 'town'"),
        ({"when": [f"{step}. März" for step in STEPS], "n": NEW}, {}, "If 'when' holds the times"),
        ({"date": DAYS, "cases": "", "deaths": NEW}, {}, "'cases' is empty, so 'deaths'"),
        (places().iloc[1:], {"add_up": True}, "of 2 to 3 of them"),
        (places().iloc[[*range(30), 3]], {"add_up": True}, "of an earlier line"),
        (places().assign(cases=[*NEW, *NEW, *2 * NEW]), {"add_up": True}, "'Oak' is as large as all the others"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubtful_reading_gets_a_warning(table, options, doubt):
    assert doubt in " ".join(doubts_about(read_series(csv(table), **options)))


@pytest.mark.parametrize(
    ("table", "values"),
    [
        ({"date": DAYS, "cases": 2020 + STEPS // 3}, 2020 + STEPS // 3),
        ({"date": pd.date_range("2021-03-01", periods=10), "n": STEPS}, STEPS),
        ({"season": 2000 + STEPS // 4, "part": STEPS % 4, "cases": NEW}, NEW),
        (
            {"season": np.repeat([1, 2], 52), "week": [*range(1, 53)] * 2, "cases": np.resize(NEW, 104)},
            np.resize(NEW, 104),
        ),
        ({"date": [*DAYS[:5], *DAYS[5:] + pd.DateOffset(years=1)], "cases": NEW}, NEW),
        ({"date": DAYS.repeat(NEW), "notes": ""}, NEW),
        ({"id": range(NEW.sum()), "sex": "f", "onset": (44_200 + STEPS).repeat(NEW), "deaths": ""}, NEW),
    ],
    ids=["near 2020", "like the days", "quarters", "two seasons", "a year's pause", "line list", "serial onsets"],
)
def test_an_ordinary_series_is_read_with_no_doubt(table, values):
    series = read_series(csv(table))
    assert series.values.tolist() == list(values) and not doubts_about(series)


def test_an_error_in_a_workbook_names_the_other_sheets_and_the_command_takes_the_options(tmp_path, capsys):
    (path := tmp_path / "cases.xlsx").write_bytes(to_xlsx(places(), Daily=pd.DataFrame({"date": DAYS, "n": NEW})))
    with pytest.raises(InputError, match="This is the sheet 'Sheet1'") as error:
        read_series(path)
    assert read_series(path, **advice_in(error.value.message, -1)).values.tolist() == list(NEW)
    main(["fit", str(path), "--sheet", "1", "--add-up", "--json"])
    assert "from 30 lines" in json.loads(capsys.readouterr().out)["read"]
