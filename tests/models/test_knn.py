import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import stats

from fsviz.models import build_model
from fsviz.models.base import spread_rows
from fsviz.models.knn import POINTS_PER_SAMPLE, neighbor_rows
from fsviz.settings import Settings


def nearest_by_sorting(sample, point, column, count):
    distances = np.delete((sample - point) ** 2, column, axis=1).sum(axis=1)
    return np.argsort(distances, kind="stable")[:count]


@given(
    arrays(int, array_shapes(min_dims=2, max_dims=2, max_side=12), elements=st.integers(-9, 9)),
    st.integers(1, 15),
)
def test_one_pass_finds_each_sensors_neighbours(quarters, count):
    sample = quarters / 4
    found = neighbor_rows(sample, sample[:3], count)
    for point, column in np.ndindex(found.shape[:2]):
        assert set(found[point, column]) == set(
            nearest_by_sorting(sample, sample[point], column, count)
        )


def test_the_score_is_scipys_ks_averaged_over_points(pair):
    pair = [np.round(sample * 256) / 256 for sample in pair]
    points = np.concatenate([spread_rows(sample, POINTS_PER_SAMPLE) for sample in pair])

    def distance(point, column):
        nearby = (rows[nearest_by_sorting(rows, point, column, 25), column] for rows in pair)
        return stats.ks_2samp(*nearby).statistic

    expected = [np.mean([distance(point, column) for point in points]) for column in range(4)]
    assert build_model(Settings(model="knn", neighbors=25)).compare(*pair) == pytest.approx(
        expected
    )


def test_conditioning_points_keep_step_with_no_cycle():
    hours = spread_rows(np.arange(24 * 30), 30) % 24
    assert len(set(hours)) > 18
