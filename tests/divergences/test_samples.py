import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

from fsviz.divergences.samples import BETWEEN_SAMPLES, anderson_darling, kolmogorov_smirnov

tied = st.sampled_from([-1.0, -0.0, 0.0, 0.1, 1.0])
samples = st.lists(tied | st.floats(-1e4, 1e4, width=32), min_size=2, max_size=30).map(np.array)


def scholz_stephens_deviation(first, second):
    """Their equation 4, which SciPy divides by."""
    size = len(first) + len(second)
    sizes = 1 / len(first) + 1 / len(second)
    h = sum(1 / i for i in range(1, size))
    g = sum(1 / ((size - i) * j) for i in range(1, size - 1) for j in range(i + 1, size))
    cubic = [
        4 * g - 6 + (10 - 6 * g) * sizes,
        12 * g - 22 + 8 * h + (2 * g - 14 * h - 4) * sizes,
        36 * h + 4 + (2 * h - 6) * sizes,
        24,
    ]
    return np.sqrt(np.polyval(cubic, size) / ((size - 1) * (size - 2) * (size - 3)))


@given(samples, samples)
def test_ks_equals_scipys(first, second):
    expected = stats.ks_2samp(first, second, method="asymp").statistic
    assert kolmogorov_smirnov(first, second) == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore:p-value")
@given(samples, samples)
def test_ad_equals_scipys(first, second):
    assume(np.ptp(np.concatenate([first, second])) > 0)
    standardized = stats.anderson_ksamp([first, second], variant="right").statistic
    statistic = 1 + standardized * scholz_stephens_deviation(first, second)
    expected = statistic * (1 / len(first) + 1 / len(second))
    assert anderson_darling(first, second) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("divergence", BETWEEN_SAMPLES.values())
def test_a_batch_equals_its_members(divergence):
    rng = np.random.default_rng(0)
    first, second = rng.normal(size=(20, 4)).round(1).T, rng.normal(size=(30, 4)).round(1).T
    first[0] = second[0] = 1
    one_by_one = [divergence(*pair) for pair in zip(first, second, strict=True)]
    np.testing.assert_allclose(divergence(first, second), one_by_one)
    assert one_by_one[0] == 0
