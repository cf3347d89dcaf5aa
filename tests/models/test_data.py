"""A series over the runs in `plot`: where its rows stand, and what the axis says."""

import numpy as np
import pandas as pd
import pytest

from epiexp import Contagion, InputError, Investors, School, read_series, simulate

COUNTS = np.array([7, 14, 35, 70, 42, 21, 7])


@pytest.fixture(scope="module")
def town():
    return simulate(Contagion(rule="S -> I by I: beta; I -> D (10%), R: gamma", steps=60), 2)


def dated(name, every="D", values=COUNTS):
    days = pd.date_range("2020-12-28", periods=len(values), freq=every)
    return read_series(pd.DataFrame({"date": days, name: values}).to_csv(index=False))


def data_in(figure):
    data = next(figure.select_traces({"legendgroup": "Data"}))
    return list(data.x), pytest.approx(list(data.y))


def test_new_cases_are_head_counts_and_states_are_shares(town):
    figure = town.plot(data=dated("cases"))
    assert data_in(figure) == ([*range(7)], list(COUNTS)) and figure.layout.yaxis.title.text == "People per day"
    assert figure.layout.yaxis.range[1] > 70
    assert data_in(town.plot(data=dated("active")))[1] == list(COUNTS / 400)
    assert data_in(town.plot(data=dated("cases"), outcome="D", data_population=700, data_baseline=7))[1] == list(
        (COUNTS - 7) / 700
    )


def test_a_weeks_cases_are_a_daily_rate_in_its_middle_and_the_reverse(town):
    assert data_in(town.plot(data=dated("cases", "7D"))) == ([*range(3, 49, 7)], list(COUNTS / 7))
    totals = dated("total cases", "7D", COUNTS.cumsum())
    assert data_in(town.plot(data=totals, outcome="new-cases")) == ([*range(4, 42, 7)], list(COUNTS[1:] / 7))
    weekly = simulate(Investors(steps=10), 1).plot(data=dated("cases"), data_start="2020-12-18")
    assert data_in(weekly) == ([1, 2], [COUNTS[:4].sum(), COUNTS[4:].sum()])


def test_hours_are_added_up_to_days_and_pandas_keeps_its_dates(town):
    hours = pd.Series(np.resize([0, 2], 5000), pd.date_range("2021-01-01", periods=5000, freq="h"), name="new cases")
    assert data_in(town.plot(data=hours, data_population=400)) == ([*range(61)], [24] * 61)


def test_a_files_doubts_are_warnings(town):
    with pytest.warns(UserWarning, match="there is also 'b'"):
        town.plot(data="day,a,b\n1,5,7\n2,9,3\n3,4,8\n")


def test_the_axis_has_the_dates_beside_the_days_of_the_sentence(town):
    axis = town.plot(data=dated("cases"), data_start="2020-12-20").layout.xaxis
    assert dict(zip(axis.tickvals, axis.ticktext, strict=True)) == {
        0: "20 Dec 2020<br>day 0", 20: "9 Jan 2021<br>day 20", 40: "29 Jan<br>day 40"
    }  # fmt: skip
    assert town.plot(data=[1, 5, 2]).layout.xaxis.title.text == "Day"


def test_counts_above_the_population_are_scaled_and_labelled_so(town):
    figure = town.plot(data=dated("in bed", values=1000 * COUNTS), log_axis=True)
    assert data_in(figure)[1] == list(COUNTS / 200) and "Data, of 200,000" in [each.name for each in figure.data]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"data_as": "Z"}, "one of ill, new-cases"),
        ({"outcome": "r-over-time"}, "one of ill, new-cases"),
        ({"outcome": "R", "data_as": "ill"}, "outcome='ill'"),
        ({"data_start": "2022-01-01"}, "no later than 2021-01-03"),
        ({"data_start": "1999-01-01"}, "no row of the data"),
        ({"data_start": 3}, "a date"),
        ({"data_population": 0}, "data_population must be"),
    ],
)
def test_bad_options_name_their_cause(town, options, cause):
    with pytest.raises(InputError, match=cause):
        town.plot(data=dated("cases"), **options)


def test_other_models_say_that_they_take_no_data():
    with pytest.raises(InputError, match="the investors and the contagion"):
        simulate(School(classes_per_grade=1, steps=5), 1).plot(data=[1, 5, 2])
