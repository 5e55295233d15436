import numpy as np
import pytest
from scipy import stats

from fsviz.detection.windowed.preprocessing import differences, yeo_johnson


@pytest.mark.parametrize("order", [1, 2])
def test_a_difference_stands_in_the_last_row_that_it_needs(draw, order):
    rows = draw(20)
    rows[9, 1] = np.nan
    np.testing.assert_array_equal(differences(rows, order)[order:], np.diff(rows, order, axis=0))


def test_yeo_johnson_equals_scipys_and_learns_only_from_the_reference(rng):
    reference = stats.zscore(rng.gamma(2, size=(500, 2)))
    expected = np.column_stack([stats.zscore(stats.yeojohnson(each)[0]) for each in reference.T])
    transformed, query = yeo_johnson(reference.copy(), reference[:9].copy())
    np.testing.assert_allclose(transformed, expected, atol=1e-3)
    np.testing.assert_allclose(query, transformed[:9])
