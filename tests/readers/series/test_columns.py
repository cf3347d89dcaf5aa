"""Which column holds the counts, what they count, and when that is a question."""

import numpy as np
import pandas as pd
import pytest

from epiexp import InputError, fit, read_series
from epiexp.series.counts import detect_counts
from tests.helpers.files import doubts_about

NEW = np.array([3, 6, 14, 31, 58, 70, 49, 26, 12, 5])
TOTAL, DAYS = NEW.cumsum(), pd.date_range("2021-03-20", periods=10)
PLACES = {f"place {letter}": NEW + number for number, letter in enumerate("abcdefghijklmn")}


def csv(columns, order=1):
    return pd.DataFrame({"date": DAYS} | columns)[::order].to_csv(index=False)


@pytest.mark.parametrize(
    ("columns", "chosen", "is_asked"),
    [
        ({"Cases, east": NEW, "Cases, west": 2 * NEW, "Cases": 3 * NEW}, "Cases", False),
        ({"Imported cases": NEW // 3, "New cases": NEW}, "New cases", True),
        ({"Confirmed negative": 9 * TOTAL, "Confirmed positive": NEW + 2, "Total cases": TOTAL}, "Total cases", True),
        ({"Presumptive negative": 9 * NEW, "Positive": NEW}, "Positive", False),
        ({"deaths": NEW // 3, "recovered": NEW // 2, "Cumulative": TOTAL}, "Cumulative", True),
        (PLACES | {"Total": sum(PLACES.values())}, "Total", True),
        (PLACES | {"numdeaths": NEW // 3, "numconf": TOTAL}, "numconf", True),
        ({"Mpox cases": NEW, "Cases per million": NEW / 7}, "Mpox cases", True),
        ({"cases_male": NEW, "cases_female": NEW + 1, "cases_all": 2 * NEW + 1}, "cases_all", True),
        ({"Total": 90 + NEW, "Flu A": NEW}, "Total", True),
        ({"total_cases": TOTAL, "new_cases": NEW, "new_cases_smoothed": NEW / 2}, "total_cases", False),
        ({"Cases": NEW, "Cumulative cases": TOTAL}, "Cases", False),
        ({"Active cases": NEW + 2, "Total cases": TOTAL}, "Active cases", True),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_likeliest_column_is_read_and_a_rival_is_a_question(columns, chosen, is_asked):
    series = read_series(csv(columns))
    assert series.column == chosen and series.values.tolist() == list(columns[chosen])
    questions = [list(each.question.answers) for each in doubts_about(series)]
    assert [answers[0] for answers in questions] == [chosen] * is_asked


def test_a_long_list_of_candidates_shows_the_likely_one():
    assert "'numtoday'" in read_series(csv(PLACES | {"numconf": TOTAL, "numtoday": NEW})).warnings[0]
    rows = pd.concat(pd.DataFrame({"date": DAYS, "where": name, "cases": NEW}) for name in [*PLACES, "World"])
    with pytest.raises(InputError, match="select='World'"):
        read_series(rows.to_csv(index=False))


@pytest.mark.parametrize("order", [1, -1])
def test_a_running_sum_settles_both_columns_whatever_their_names(order):
    corrected = TOTAL - 2 * (np.arange(10) > 6)
    for column, counts in (("a", "new"), ("b", "cumulative")):
        guess = detect_counts(read_series(csv({"a": NEW, "b": corrected}, order), column=column))
        assert (guess.counts, guess.is_assumed) == (counts, False)
    assert detect_counts(read_series(csv({"a": NEW, "b": 2 * TOTAL}), column="a")).is_assumed


def test_cases_by_day_are_new_cases_and_bare_numbers_are_not():
    assert [fit(csv({name: NEW})).counts for name in ("cases", "count", "active cases")] == ["new", "new", "interested"]
    assert fit(NEW).counts == fit("\n".join(map(str, NEW))).counts == "interested"


@pytest.mark.parametrize("name", ["Total cases", "Spain"])
def test_a_running_total_may_have_many_small_corrections(name):
    total = np.append(20 * TOTAL, 20 * TOTAL[-1] - np.resize([0, 3, 0], 30))
    days = pd.date_range("2021-03-20", periods=40)
    assert detect_counts(read_series(pd.DataFrame({"date": days, name: total}).to_csv())).counts == "cumulative"


def test_an_incidence_is_summed_if_it_is_whole_and_a_rate_is_never_advised_to_be():
    def by_place(values):
        return pd.concat(pd.DataFrame({"date": DAYS, "geo": geo, "incidence": values}) for geo in "AB").to_csv(
            index=False
        )

    assert read_series(by_place(NEW), add_up=True).values.tolist() == list(2 * NEW)
    with pytest.raises(InputError, match="several series") as error:
        read_series(by_place(NEW / 7))
    assert "add_up" not in str(error.value)


ONSETS = pd.Timestamp("2021-06-17 20:10") + pd.to_timedelta(np.repeat(range(10), NEW), "h")


@pytest.mark.parametrize(
    "spellings",
    [
        {"onset_date": "%Y-%m-%d", "onset_time": "%I:%M %p"},
        {"onset_date": "%d-%b", "onset_time": "%H:%M"},
        {"onset_date": "%m/%d", "onset_time": "%I:%M %p"},
        {"onsetdate": "%m/%d", "onsettime": "%H%M"},
        {"onset_date": "%Y-%m-%d", "onset_hour": "%I %p"},
        {"onset": "%b %d %I:%M %p"},
        {"onset": "%Y-%m-%d %H:%M"},
    ],
    ids=str,
)
def test_an_outbreak_of_hours_is_counted_by_the_hour_of_onset(spellings):
    meals = np.resize(["1:00 PM", "2:30 PM"], len(ONSETS))
    ill = pd.DataFrame({"meal_time": meals} | {name: ONSETS.strftime(each) for name, each in spellings.items()})
    table = pd.concat([pd.DataFrame({"meal_time": ["1:00 PM"]}), ill], ignore_index=True)
    series = read_series(table.to_csv(index_label="id", na_rep="NA"))
    assert series.unit == "hour" and series.values.tolist() == list(NEW)


def test_the_day_of_onset_is_not_joined_to_the_time_of_a_meal():
    table = pd.DataFrame({"meal_time": np.resize(["1:00 PM", "2:30 PM"], len(ONSETS)), "onset_date": ONSETS.date})
    with pytest.raises(InputError, match="fall within 2 days"):
        fit(table.to_csv(index_label="id"))


def test_a_longer_outbreak_is_counted_by_day_also_where_a_time_of_day_is_missing():
    table = pd.DataFrame({"onset_date": DAYS.repeat(NEW), "onset_time": np.resize(["8:00", "NA", "21:30"], NEW.sum())})
    assert read_series(table.to_csv(index_label="id")).values.tolist() == list(NEW)


def test_a_case_that_is_listed_twice_counts_once():
    table = pd.DataFrame({"case_id": [f"c{number}" for number in range(NEW.sum())], "onset": DAYS.repeat(NEW)})
    series = read_series(pd.concat([table, table[::9]]).to_csv(index=False))
    assert series.values.tolist() == list(NEW) and "counted once: 31" in doubts_about(series)[0]
    by_home = table.assign(case_id=np.resize([1, 2, 3], len(table)))
    assert read_series(by_home.to_csv(index=False)).values.tolist() == list(NEW)
    later = read_series(pd.concat([table, table[:2].assign(onset=DAYS[-1])]).to_csv(index=False))
    assert later.values.sum() == NEW.sum() + 2 and "with other values" in doubts_about(later)[0]
