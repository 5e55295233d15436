import numpy as np
import pytest

from fsviz.detection.windowed.bootstrap import Draws
from fsviz.detection.windowed.calibration import Calibration


@pytest.mark.parametrize("reach", [1, 20])
def test_each_draw_is_judged_by_those_it_shares_no_rows_with(rng, reach):
    scores, positions = rng.chisquare(4, (50, 3)), np.sort(rng.integers(0, 100, 50))
    standardized = Calibration.fit(Draws(scores, positions, reach)).standardized
    for draw, position in enumerate(positions):
        others = np.cbrt(scores[abs(positions - position) >= reach])
        expected = (np.cbrt(scores[draw]) - others.mean(axis=0)) / others.std(axis=0)
        np.testing.assert_allclose(standardized[draw], expected)


def test_199_draws_hold_alpha_over_25_unlike_sensors(rng):
    def scores(count):
        return rng.chisquare(np.arange(2, 27), (count, 25)) * np.geomspace(1e-3, 1e3, 25)

    rates, p_values = [], []
    for _ in range(200):
        calibration = Calibration.fit(Draws(scores(199), np.arange(199), 1))
        fresh = scores(100)
        rates.append((fresh > calibration.thresholds(0.05, np.full(25, True))).any(axis=1).mean())
        p_values.append(calibration.p_values(fresh[0]))
    assert np.mean(rates) == pytest.approx(0.05, abs=0.006)
    for level in (0.01, 0.05, 0.5):
        assert np.mean(np.array(p_values) <= level) == pytest.approx(level, rel=0.25)
