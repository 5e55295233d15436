import numpy as np
import pytest
from scipy import stats

from fsviz.divergences.normals import BETWEEN_NORMALS
from fsviz.models import build_model
from fsviz.settings import Settings


def gaussian(divergence="fisher"):
    return build_model(Settings(model="gaussian", divergence=divergence))


def density(sample):
    return stats.multivariate_normal(sample.mean(axis=0), np.cov(sample.T), seed=1)


def points_under_both(pair):
    return np.concatenate([density(sample).rvs(50_000) for sample in pair])


def regression(sample, column, points):
    others = np.delete(np.column_stack([sample, np.ones(len(sample))]), column, axis=1)
    weights = np.linalg.lstsq(others, sample[:, column])[0]
    spread = np.std(sample[:, column] - others @ weights, ddof=1)
    return np.delete(points, column, axis=1) @ weights[:-1] + weights[-1], spread


def test_fisher_agrees_with_finite_differences_of_the_log_density(pair):
    points = points_under_both(pair)

    def log_ratio(rows):
        return density(pair[0]).logpdf(rows) - density(pair[1]).logpdf(rows)

    slopes = [(log_ratio(points + h) - log_ratio(points - h)) / 2e-4 for h in 1e-4 * np.eye(4)]
    expected = np.mean(np.square(slopes), axis=1)
    np.testing.assert_allclose(gaussian().compare(*pair), expected, rtol=0.02)


@pytest.mark.parametrize("divergence", BETWEEN_NORMALS)
def test_quantiles_stand_in_for_sampled_conditioning_points(pair, divergence):
    points, expected = points_under_both(pair), []
    for column in range(4):
        (before, spread), (after, new_spread) = (regression(each, column, points) for each in pair)
        distances = BETWEEN_NORMALS[divergence]((after - before) / spread, new_spread / spread)
        expected.append(distances.mean())
    np.testing.assert_allclose(gaussian(divergence).compare(*pair), expected, rtol=0.04)


@pytest.mark.parametrize("starts", [[0, 10, 20, 30], [7, 27, 47], [0, 3, 6], [0, 10, 15], [5]])
def test_windows_from_shared_blocks_equal_separate_fits(pair, starts):
    rows, model = pair[0], gaussian()
    rows[2, 1] = 1e4
    fits = model.fit_windows(rows, np.array(starts), 40)
    for position, start in enumerate(starts):
        window = rows[start : start + 40]
        np.testing.assert_allclose(fits.mean[position], window.mean(axis=0))
        np.testing.assert_allclose(fits.precision[position], np.linalg.inv(np.cov(window.T)), 1e-3)


def test_the_conditional_is_the_regression(pair):
    sample, grid = pair[0], np.linspace(-5, 5, 11)
    expected = stats.norm.pdf(grid, *regression(sample, 2, sample[:1]))
    np.testing.assert_allclose(gaussian().conditional(sample, 2, sample[0], grid), expected, 1e-3)
