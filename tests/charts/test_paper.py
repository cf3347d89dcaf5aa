"""A figure of several panels stays readable at each size that it can be exported at."""

import pytest

import epiexp
from epiexp.charts.paper import SIZES, for_paper


@pytest.fixture(scope="module")
def five_panels():
    return epiexp.compare_networks(epiexp.Contagion(population=40, steps=20), runs=1).plot()


def test_the_lowest_panel_of_each_column_has_the_time_axis(five_panels):
    titles = [five_panels.layout[f"xaxis{suffix}"].title.text for suffix in ("", 2, 3, 4, 5)]
    assert titles == ["", "", "Day", "Day", "Day"]


@pytest.mark.parametrize("size", SIZES.values(), ids=SIZES)
def test_the_panels_titles_are_about_as_large_as_the_other_text(five_panels, size):
    titles = for_paper(five_panels, size).layout.annotations
    assert len(titles) == 5 and all(0.8 * size.font < each.font.size <= size.font for each in titles)
