"""Series in the shapes in which public sources give them out. The numbers are made up."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest

from epiexp import InputError, read_series
from epiexp.cli import main
from epiexp.core.messages import Option
from tests.helpers.downloads import DAYS, NEW, TOTAL, csv, johns_hopkins
from tests.helpers.files import zipped

WEEKS = pd.date_range("2020-10-12", periods=30, freq="7D")


def new_york_times():
    places = [("Kings", "New York", 36047, 0.5), ("New York", "New York", 36061, 0.5), ("Unknown", "Ohio", None, 3)]
    return csv(*(
        {"date": DAYS, "county": county, "state": state, "fips": fips, "cases": share * TOTAL, "deaths": TOTAL // 50}
        for county, state, fips, share in places
    ))  # fmt: skip


def our_world_in_data():
    places = [("ESP", "Europe", "Spain", 1), ("OWID_WRL", "", "World", 9)]
    return csv(*(
        {"iso_code": code, "continent": continent, "location": name, "date": DAYS, "total_cases": share * TOTAL}
        | {"new_cases": share * NEW, "new_cases_per_million": NEW / 47, "tests_units": "", "population": 47e6}
        for code, continent, name, share in places
    ))  # fmt: skip


def ecdc_daily():
    return csv(*(
        pd.DataFrame(
            {"dateRep": DAYS.strftime("%d/%m/%Y"), "day": DAYS.day, "month": DAYS.month, "year": DAYS.year}
            | {"cases": share * NEW, "deaths": NEW // 50, "countriesAndTerritories": name, "geoId": code}
            | {"popData2019": 4e7}
        )[::-1]
        for name, code, share in [("Namibia", "NA", 2), ("Spain", "ES", 1)]
    ))  # fmt: skip


def ecdc_weekly():
    return csv(*(
        {"country": name, "country_code": name[:3], "population": 4e7, "indicator": what, "weekly_count": share * NEW}
        | {"year_week": WEEKS.strftime("%G-%V"), "rate_14_day": NEW / 400, "cumulative_count": share * TOTAL}
        for name in ("Spain", "Italy") for what, share in (("cases", 1), ("deaths", 0.1))
    ))  # fmt: skip


def fluview():
    """2014 has 53 weeks by the CDC's calendar, and 52 by ISO's."""
    weeks = [(2014, week) for week in range(40, 54)] + [(2015, week) for week in range(1, 17)]
    year, week = zip(*weeks, strict=True)
    return "PERCENTAGE OF VISITS FOR INFLUENZA-LIKE-ILLNESS\n" + csv(*(
        {"REGION TYPE": "States", "REGION": name, "YEAR": year, "WEEK": week, "% WEIGHTED ILI": "X"}
        | {"%UNWEIGHTED ILI": NEW / 100, "AGE 0-4": "X", "ILITOTAL": share * NEW, "TOTAL PATIENTS": 9000 + NEW}
        for name, share in (("Ohio", 1), ("Utah", 2))
    ))  # fmt: skip


def line_list(**more):
    onsets = DAYS.repeat(NEW.astype(int))
    cases = {"case_id": range(1, len(onsets) + 1), "sex": "f", "age": np.arange(len(onsets)) % 80, **more}
    return pd.DataFrame(cases | {"date_of_report": onsets + pd.Timedelta("3D"), "date_of_onset": onsets}).sample(
        frac=1, random_state=1
    )


RECORDS = [{"article": "Flu", "timestamp": f"{day:%Y%m%d}00", "views": new} for day, new in zip(DAYS, NEW, strict=True)]


@pytest.mark.parametrize(
    ("content", "options", "first_date", "values"),
    [
        (johns_hopkins(), {"select": "spain"}, DAYS[0], TOTAL),
        (johns_hopkins(), {"select": "Canada"}, DAYS[0], TOTAL),
        (johns_hopkins(), {"select": "Country/Region=Korea, South"}, DAYS[0], 2 * TOTAL),
        (johns_hopkins("X{0.month}.{0.day}.{0:%y}"), {"select": "Ontario"}, DAYS[0], 0.75 * TOTAL),
        (johns_hopkins("{0:%Y-%m-%d}"), {"select": "Spain"}, DAYS[0], TOTAL),
        (new_york_times(), {"select": "state=New York"}, DAYS[0], TOTAL),
        (new_york_times(), {"select": "Ohio"}, DAYS[0], 3 * TOTAL),
        (our_world_in_data(), {"select": "Spain"}, DAYS[0], TOTAL),
        (our_world_in_data(), {"select": "ESP", "column": "new_cases"}, DAYS[0], NEW),
        (csv({"date": DAYS, "World": 9 * NEW, "Spain": NEW}), {"select": "Spain"}, DAYS[0], NEW),
        (ecdc_daily(), {"select": "Spain"}, DAYS[0], NEW),
        (ecdc_weekly(), {"select": "Spain;cases"}, WEEKS[0], NEW),
        (fluview(), {"select": "Ohio", "column": "ILITOTAL"}, "2014-09-28", NEW),
        (fluview(), {"select": "Utah"}, "2014-09-28", NEW / 100),
        (
            csv({"Date": DAYS, "Day": range(30), "fips": 77, "tests": 9 * NEW + 5, "Cases": NEW}),
            {},
            DAYS[0],
            NEW,
        ),
        (csv({"year": DAYS.year, "month": DAYS.month, "day": DAYS.day, "n": NEW}), {}, DAYS[0], NEW),
        (
            csv({"as_of": "2021-06-01", "end": DAYS + pd.Timedelta("1D"), "start": DAYS, "n": NEW}),
            {"time_column": "start"},
            DAYS[0],
            NEW,
        ),
        (csv({"week": WEEKS.strftime("%G-W%V"), "n": NEW}), {}, WEEKS[0], NEW),
        (csv({"epiweek": WEEKS.strftime("%G%V"), "n": NEW}), {}, WEEKS[0], NEW),
        (csv(line_list()), {}, DAYS[0], NEW),
        (
            csv({"id": range(int(NEW.sum())), "onset_date": np.arange(44185, 44215).repeat(NEW.astype(int))}),
            {},
            DAYS[0],
            NEW,
        ),
        (
            csv({"year": WEEKS.isocalendar().year * 1.0, "week": WEEKS.isocalendar().week * 1.0, "n": NEW}).replace(
                "2021", "２０２１"
            ),
            {},
            WEEKS[0],
            NEW,
        ),
        (csv(line_list(temperature=np.arange(NEW.sum()) % 3 + 37)), {}, DAYS[0], NEW),
        (csv(line_list()[["date_of_onset"]]), {}, DAYS[0], NEW),
        (csv(line_list()), {"time_column": "date_of_report"}, DAYS[3], NEW),
        (json.dumps({"items": RECORDS}, indent=1), {}, DAYS[0], NEW),
        ("\n".join(map(json.dumps, RECORDS)), {}, DAYS[0], NEW),
        (json.dumps({"cases": dict(zip(DAYS.astype(str), NEW, strict=True))}) + "\n", {}, DAYS[0], NEW),
        (zipped(**{"README.txt": "Hello", "data.csv": csv({"date": DAYS, "n": NEW})}), {}, DAYS[0], NEW),
        (
            csv({"Date": DAYS, "Price": TOTAL, "Vol.": [f"{new / 100}K" for new in NEW]}),
            {},
            DAYS[0],
            10 * NEW,
        ),
    ],
    ids=lambda value: re.sub(r"\W+", " ", str(value))[:24],
)
def test_a_download_gives_its_series(content, options, first_date, values):
    series = read_series(content, **options)
    assert series.values == pytest.approx(values) and series.dates[0] == pd.Timestamp(first_date)
    assert series.times.tolist() == list(range(30))


def test_summed_rows_get_a_note():
    assert (
        "2 series of 'Canada', which differ in 'Province/State', were summed"
        in read_series(johns_hopkins(), select="Canada").warnings[0]
    )


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("weeks", "times"), [([51, 52, 1, 2], [51, 52, 53, 54]), ([52, 53, 1, 3], [52, 53, 54, 56])])
def test_week_numbers_pass_new_year(weeks, times, order):
    series = read_series(csv(pd.DataFrame({"Week": weeks, "n": [1, 5, 9, 2]})[::order]))
    assert (series.times.tolist(), series.values.tolist(), series.unit) == (times, [1, 5, 9, 2], "week")


@pytest.mark.parametrize(("name", "unit"), [("year_week", "week"), ("month", "month")])
def test_the_name_tells_weeks_from_months(name, unit):
    assert read_series(csv({name: [f"2021-{at:02}" for at in range(1, 13)], "n": NEW[:12]})).unit == unit


def test_a_case_with_no_date_is_skipped_and_a_day_with_no_case_is_zero():
    series = read_series("id,onset\n1,2021-03-01\n2,NA\n3,2021-03-01\n4,2021-03-04\n")
    assert series.values.tolist() == [2, 0, 0, 1] and series.warnings == ("Skipped 1 line with no date, from line 3.",)


def test_less_than_one_in_japanese():
    assert read_series("週,x\n2021-01-03,1 未満\n2021-01-10,3\n").values.tolist() == [0.5, 3]


AMBIGUOUS_TABLES = [
    (johns_hopkins(), {}, "one for each 'Country/Region': 'Spain', 'Canada', 'Korea, South'"),
    (new_york_times(), {}, "one for each 'state'"),
    (new_york_times().replace("Unknown", "Kings"), {"select": "Kings"}, "one for each 'state'"),
    (
        csv(*({"date": DAYS, "age_group": age, "new_cases": NEW} for age in ("0-17", "18-64"))),
        {},
        "each 'age_group'",
    ),
    (new_york_times(), {"select": "New York"}, "in more than one column"),
    (our_world_in_data(), {}, "one for each 'location'"),
    (ecdc_weekly(), {"select": "Spain"}, "one for each 'indicator': 'cases', 'deaths'"),
    (fluview(), {}, "one for each 'REGION'"),
    (
        csv(*({"date": DAYS, "country": "Peru", "age": age, "cases": NEW} for age in ("young", "All"))),
        {"select": "Peru"},
        "each 'age'",
    ),
    (
        csv(*({"date": DAYS, "country": "Peru", "region": at, "rate": NEW} for at in "ab")),
        {"select": "Peru"},
        "each 'region'",
    ),
    (csv(line_list().rename(columns={"date_of_onset": "tested"})), {}, "with the dates 'date_of_report', 'tested'"),
    (csv({"date": DAYS.repeat(2), "weight": np.arange(60) % 7}), {}, "If each row is one case"),
    (
        csv({"date": DAYS} | {f"place {letter}": NEW for letter in "abcdefghijklmno"}),
        {},
        "could be in any of 'place a'",
    ),
]


@pytest.mark.parametrize(("content", "options", "message"), AMBIGUOUS_TABLES, ids=range(len(AMBIGUOUS_TABLES)))
def test_an_unclear_table_lists_the_candidates_and_its_advice_works_as_spelt(
    content, options, message, tmp_path, capsys
):
    with pytest.raises(InputError, match=message) as error:
        read_series(content, **options)
    advice = next(part for part in error.value.message.parts if isinstance(part, Option))
    assert f"{advice.name}={advice.value!r}" in str(error.value) and "--" not in str(error.value)
    assert len(read_series(content, **options | {advice.name: advice.value}).values) == 30 and error.value.head.rows

    (path := tmp_path / "series.csv").write_bytes(content.encode())
    command = ["fit", str(path), *(f"--{name}={value}" for name, value in options.items())]
    with pytest.raises(SystemExit):
        main(command)
    flag = shlex.split(re.search(r"""--[a-z-]+ ("[^"]*"|[\w-]+)""", capsys.readouterr().err)[0])
    assert flag == [f"--{advice.name.replace('_', '-')}", advice.value]


def test_an_unknown_selection_gets_the_nearest():
    with pytest.raises(InputError, match=r"'Spian', which the file does not have. The nearest are 'Spain'"):
        read_series(our_world_in_data(), select="Spian")
