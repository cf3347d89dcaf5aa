"""Numbers have as many digits as a reader can use."""

import pytest

from epiexp.core.units import percent, roughly


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0, "0%"),
        (0.00004, "0.004%"),
        (0.43, "43%"),
        (0.993, "99.3%"),
        (0.9994, "99.9%"),
        (0.999994, ">99.9%"),
        (1, "100%"),
    ],
)
def test_a_share_passes_for_none_or_all_only_if_it_is(share, text):
    assert percent(share) == text


@pytest.mark.parametrize(("count", "text"), [(0, "0"), (598, "600"), (18_040, "18,000"), (3_199_600, "3.2 million")])
def test_an_estimated_count_has_two_digits(count, text):
    assert roughly(count) == text
