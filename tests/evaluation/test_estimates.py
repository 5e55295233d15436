import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fsviz.evaluation.estimates import mean, share


@given(st.integers(0, 50), st.integers(1, 50))
def test_a_share_has_wilsons_interval(hits, misses):
    expected = stats.binomtest(hits, hits + misses).proportion_ci(method="wilson")
    assert share(hits, hits + misses)[1:] == pytest.approx(tuple(expected), abs=1e-9)


def test_clustered_counts_get_the_band_of_their_trials():
    assert share(15, 30, trials=10) == share(5, 10)


def test_a_mean_has_students_interval():
    amounts = [10, 12, 17, 11]
    expected = stats.ttest_1samp(amounts, 0).confidence_interval()
    assert mean(amounts) == pytest.approx((12.5, *expected))


def test_nothing_measured_is_unknown_and_not_zero():
    assert math.isnan(share(0, 0).value)
    assert math.isnan(mean([]).value)
    assert math.isnan(mean([3]).high)
