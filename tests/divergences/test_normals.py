import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats

from fsviz.divergences import normals

GRID = np.linspace(-40, 40, 16_001)
gaps, ratios = st.floats(-4, 4), st.floats(0.3, 3)


@given(gaps, ratios)
@example(0.0, 1.0)
@example(1.0, 1.0)
@example(0.0, 2.0)
@example(1.0, 1 + 1e-15)
def test_ks_is_the_widest_gap_on_a_grid(gap, ratio):
    widest = np.abs(stats.norm.cdf(GRID) - stats.norm.cdf(GRID, gap, ratio)).max()
    assert normals.kolmogorov_smirnov(gap, ratio) == pytest.approx(widest, abs=2e-5)


@given(gaps, ratios)
def test_kl_is_the_integral(gap, ratio):
    first, second = stats.norm.logpdf(GRID), stats.norm.logpdf(GRID, gap, ratio)
    both_ways = np.trapezoid((np.exp(first) - np.exp(second)) * (first - second), GRID)
    assert normals.kullback_leibler(gap, ratio) == pytest.approx(both_ways / 2, abs=1e-8)


@pytest.mark.filterwarnings("ignore:p-value")
@pytest.mark.parametrize(("gap", "ratio"), [(0, 1), (0.3, 1), (0, 1.5), (-1, 0.7), (3, 2)])
def test_ad_is_the_limit_of_scipys_statistic(gap, ratio):
    size = 5000
    quantiles = stats.norm.ppf((np.arange(size) + 0.5) / size)
    standardized = stats.anderson_ksamp([quantiles, gap + ratio * quantiles], variant="right")
    # For two large samples the statistic has mean 1 and variance 2 (π² - 9) / 3.
    statistic = 1 + standardized.statistic * np.sqrt(2 * (np.pi**2 - 9) / 3)
    expected = pytest.approx(statistic / (size / 2), rel=0.01, abs=1e-5)
    assert normals.anderson_darling(gap, ratio) == expected


@pytest.mark.parametrize("divergence", normals.BETWEEN_NORMALS.values())
@given(st.floats(-1e8, 1e8), st.floats(1e-8, 1e8))
def test_extremes_are_finite_and_symmetric(divergence, gap, ratio):
    there, back = divergence(gap, ratio), divergence(-gap / ratio, 1 / ratio)
    assert 0 <= there < np.inf
    assert there == pytest.approx(back, rel=1e-6, abs=1e-6)
