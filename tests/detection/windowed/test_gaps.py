import numpy as np
import pytest

from fsviz.detection.windowed.gaps import fill_gaps


@pytest.mark.parametrize("by_rank", [False, True])
@pytest.mark.parametrize("sensors", [4, 20], ids=["some whole rows", "hardly any"])
def test_filled_rows_keep_the_covariance_and_the_readings(draw, rng, by_rank, sensors):
    whole = draw(6000, sensors)
    gaps = rng.random(whole.shape) < 0.25
    rows = np.where(gaps, np.nan, whole)
    fill_gaps(rows[:3000], rows[3000:], by_rank, seed=0)
    np.testing.assert_array_equal(rows[~gaps], whole[~gaps])
    np.testing.assert_allclose(np.cov(rows.T), np.cov(whole.T), atol=0.08)


def test_an_exact_relation_survives_filling(draw):
    rows = draw(400, 3)
    rows[:, 2] = rows[:, 0] - rows[:, 1]
    rows[::3, 0] = rows[::5, 2] = np.nan
    fill_gaps(rows[:200], rows[200:], by_rank=False, seed=0)
    np.testing.assert_allclose(rows[:, 2], rows[:, 0] - rows[:, 1], atol=1e-3)


def test_a_switch_is_filled_with_on_or_off(draw):
    rows = draw(400, 3)
    rows[:, 0] = rows[:, 0] > 0
    rows[::3, 0] = np.nan
    fill_gaps(rows[:200], rows[200:], by_rank=True, seed=0)
    assert set(rows[:, 0]) == {0, 1}
