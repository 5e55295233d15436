import numpy as np
import pytest
from scipy import stats

from fsviz.models.flow import fit_layers, log_density, score


@pytest.mark.parametrize("depth", [1, 2, 5])
def test_the_score_is_the_gradient_of_the_log_density(pair, depth):
    layers = fit_layers(pair[0], depth)
    points = np.concatenate([pair[1][:30], 20 * pair[1][30:40]])  # the last lie in the far tails
    slopes = [
        (log_density(layers, points + step) - log_density(layers, points - step)) / 2e-6
        for step in 1e-6 * np.eye(4)
    ]
    np.testing.assert_allclose(score(layers, points), np.transpose(slopes), rtol=1e-3, atol=1e-2)


@pytest.mark.parametrize("depth", [1, 3])
def test_the_density_integrates_to_one(pair, depth):
    axis, step = np.linspace(-8, 8, 400, retstep=True)
    plane = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    heights = np.exp(log_density(fit_layers(pair[0][:, :2], depth), plane))
    assert heights.sum() * step**2 == pytest.approx(1, abs=0.01)


def test_layers_fit_a_curve_better_than_a_gaussian():
    along, across = np.random.default_rng(0).normal(size=(2, 4000))
    seen, unseen = np.split(np.column_stack([along, along**2 + 0.3 * across]), 2)
    plain = stats.multivariate_normal(seen.mean(axis=0), np.cov(seen.T)).logpdf(unseen).mean()
    shallow, deep = (log_density(fit_layers(seen, depth), unseen).mean() for depth in (1, 8))
    assert plain < shallow < deep


def test_depth_does_not_magnify_a_duplicate(pair):
    twins = pair[0][:, [0, 0, 1]]
    apart = twins[:5] + np.array([0.1, 0, 0])
    shallow, deep = (np.abs(score(fit_layers(twins, depth), apart)).max() for depth in (1, 6))
    assert deep < 10 * shallow
