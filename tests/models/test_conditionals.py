import numpy as np
import pytest

from fsviz.errors import InputError
from fsviz.models import MODELS
from fsviz.models.conditionals import conditional_density, nearest_rows
from fsviz.settings import Settings

GRID = np.linspace(440, 560, 400)


@pytest.fixture
def sample():
    """Column 1 is 500 + 10 times column 2, give or take 3. Column 0 is constant."""
    rng = np.random.default_rng(0)
    driver, noise = rng.normal(size=(2, 2000))
    sample = np.column_stack([np.ones(2000), 500 + 10 * driver + 3 * noise, driver])
    sample[rng.random(sample.shape) < 0.01] = np.nan
    return sample


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("driver", [-1.0, 1.0, np.nan])
def test_the_density_follows_the_point_in_the_sensors_units(sample, model, driver):
    density = conditional_density(sample, 1, np.array([1, 0, driver]), GRID, Settings(model=model))
    mean = np.trapezoid(GRID * density, GRID)
    spread = np.sqrt(np.trapezoid((GRID - mean) ** 2 * density, GRID))
    unconditional = model == "marginal" or np.isnan(driver)
    assert np.trapezoid(density, GRID) == pytest.approx(1, abs=1e-3)
    assert mean == pytest.approx(500 if unconditional else 500 + 10 * driver, abs=2)
    assert spread == pytest.approx(10.4 if unconditional else 3, rel=0.25)


@pytest.mark.parametrize("model", MODELS)
def test_a_stuck_sensor_is_drawn_as_a_spike(sample, model):
    sample[:, 1] = 470
    density = conditional_density(sample, 1, np.array([1, 0, 0.5]), GRID, Settings(model=model))
    assert np.trapezoid(density * (abs(GRID - 470) < 2), GRID) == pytest.approx(1, abs=0.05)


def test_neighbours_are_rows_of_the_original_sample(sample):
    rows = nearest_rows(sample, 1, np.array([1, 0, 0.0]), 50)
    assert len(rows) == 50
    assert not np.isnan(sample[rows, 1:]).any()
    assert np.abs(sample[rows, 2]).max() < 0.06


def test_a_sensor_with_no_readings_is_refused(sample):
    sample[:, 1] = np.nan
    with pytest.raises(InputError, match="readings"):
        nearest_rows(sample, 1, np.zeros(3), 5)
