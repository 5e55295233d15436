import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from fsviz.charts.thinning import thin

readings = arrays(float, st.integers(1, 300), elements=st.floats(-9, 9) | st.just(np.nan))


@given(readings, st.integers(1, 20))
def test_every_bucket_keeps_its_extremes(values, buckets):
    kept = thin(values, buckets)
    assert len(kept) <= 2 * buckets + 2
    drawn = np.full(len(values), np.nan)
    drawn[kept] = values[kept]
    starts = np.arange(0, len(values), -(-len(values) // buckets))
    for extreme in (np.fmin, np.fmax):
        np.testing.assert_equal(extreme.reduceat(drawn, starts), extreme.reduceat(values, starts))


def test_a_long_gap_breaks_the_line_and_a_stray_one_does_not():
    values = np.sin(np.arange(100_000.0))
    values[5] = values[50_000:51_000] = np.nan
    kept = thin(values)
    gaps = kept[np.isnan(values[kept])]
    assert len(gaps) > 0
    assert gaps.min() >= 50_000


def test_a_short_series_is_drawn_whole():
    assert thin(np.zeros(500)).tolist() == list(range(500))
