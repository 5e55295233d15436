"""The fast routines, each against a slow and obvious twin."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsviz.detection.default.network.moments import _familiarity, block_means
from fsviz.detection.default.predictions.regression import Regression
from fsviz.detection.default.predictions.views import SPANS, _means_ahead
from fsviz.detection.default.samples.sets import Separation
from fsviz.detection.default.signals.cycle import daily_cycle, find_period
from fsviz.detection.default.signals.gaps import filled
from fsviz.detection.default.signals.scaling import Scale
from fsviz.detection.default.signals.section import BLOCK

SEEDS = st.integers(0, 10**6)


@given(SEEDS, st.sampled_from([1, 2, 4, 16]))
def test_block_means_equal_a_loop(seed, stride):
    rng, each = np.random.default_rng(seed), BLOCK // stride
    samples = rng.standard_normal((2, rng.integers(1, 8 * each)))
    slow = [samples[:, block * each : (block + 1) * each].sum(1) / each for block in range(8)]
    np.testing.assert_allclose(block_means(samples, 8, stride).T, slow, atol=1e-6)


@given(st.lists(st.integers(0, 9), min_size=1, max_size=40))
def test_recurrence_is_the_reach_from_the_first_like_reading_to_the_last(readings):
    series = np.array(readings, float)
    slow = np.array([np.ptp(np.flatnonzero(series == value)) for value in series])
    [unique], [recurrence] = _familiarity(series[None])
    assert np.array_equal(unique, slow == 0)
    np.testing.assert_allclose(recurrence**2 * len(series), slow, atol=1e-4)


@given(SEEDS, st.sampled_from(list(SPANS.items())))
def test_means_ahead_equal_a_loop(seed, sizes):
    (span, stride), rng = sizes, np.random.default_rng(seed)
    values = rng.standard_normal((2, rng.integers(70, 200)))
    slow = [values[:, row : row + span].sum(1) / span for row in range(0, values.shape[1], stride)]
    np.testing.assert_allclose(_means_ahead(values, span, stride).T, slow, atol=1e-6)


@settings(max_examples=20)
@given(SEEDS)
def test_a_regression_finds_its_witnesses_and_equals_least_squares(seed):
    values = np.random.default_rng(seed).uniform(-1, 1, (6, 900)).astype(np.float32)
    values[0] = 0.1 * values[0] + 2 * values[2] - np.roll(values[4], 1) + 3
    layers = [values, np.roll(values, 1, axis=1)]
    regression = Regression.of(layers, ridge=0, memory=1)
    chosen = regression.choose(np.tile(~np.eye(6, dtype=bool), 2))
    assert chosen[0, :2].tolist() == [2, 6 + 4]
    design = np.column_stack([np.ones(900), *np.vstack(layers)[chosen[0, chosen[0] >= 0]]])
    slow = design @ np.linalg.lstsq(design, values[0])[0]
    fast = regression.predict(regression.weights(chosen), layers)[0]
    np.testing.assert_allclose(fast, slow, atol=0.01)


def test_a_loud_lie_does_not_bend_the_fit():
    rng = np.random.default_rng(0)
    values = (rng.standard_normal(2000) + 0.05 * rng.standard_normal((3, 2000))).astype(np.float32)
    values[1, :40] = 8
    regression = Regression.of([values], ridge=0, memory=1)
    weights = regression.weights(regression.choose(~np.eye(3, dtype=bool)))
    assert (values - regression.predict(weights, [values]))[1, 40:].std() < 0.07


@given(st.lists(st.floats(-1e6, 1e6), min_size=5, max_size=50))
def test_scaling_can_be_undone(readings):
    series = np.round([readings], 2)
    scale = Scale.of(series)
    restored = scale.original(scale.standard(series), 0)
    np.testing.assert_allclose(restored, series, rtol=1e-4, atol=1e-5 * np.abs(series).max() + 1e-9)


def test_a_gap_is_filled_from_the_witnesses(plant):
    truth = (plant - 50).to_numpy(np.float32).T
    seen = np.ones(truth.shape, bool)
    seen[0, 1000:1400] = False
    found = filled(np.where(seen, truth, np.nan), seen, ~np.eye(6, dtype=bool))
    assert np.array_equal(found[seen], truth[seen])
    assert (found - truth)[~seen].std() < truth[0].std() / 4


@pytest.mark.parametrize("period", [0, 24, 144])
def test_the_cycle_is_found_without_a_clock(period):
    readings = 0.1 * np.random.default_rng(0).standard_normal((5, 4000))
    if period:
        readings += np.arange(4000) % period < period / 3
    assert find_period(readings.astype(np.float32)) == period


def test_the_cycle_follows_a_clock_that_jumps_between_reference_and_data():
    wave = np.sin(2 * np.pi * np.r_[:1000, 1017:2000] / 48).astype(np.float32)
    noise = np.random.default_rng(0).normal(0, 0.1, (3, len(wave))).astype(np.float32)
    np.testing.assert_allclose(daily_cycle(wave + noise, 1000)[0], wave, atol=0.1)


@settings(max_examples=20)
@given(SEEDS)
def test_the_best_set_is_the_best_of_all_sets(seed):
    rng = np.random.default_rng(seed)
    before, after = rng.standard_normal((2, 500, 6)) @ rng.standard_normal((6, 6))
    after[:, :2] = rng.permutation(after[:, :2])
    reference, query = np.corrcoef(before.T), np.corrcoef(after.T)

    def information(matrix, members):
        rest = [sensor for sensor in range(6) if sensor not in members]
        parts = [np.ix_(part, part) for part in (members, rest, range(6))]
        inside, outside, whole = (
            np.linalg.slogdet((matrix + 1e-4 * np.eye(6))[p])[1] for p in parts
        )
        return (inside + outside - whole) / 2

    def gain(members):
        pooled = information((reference + query) / 2, members)
        return information(reference, members) - 2 * pooled - 0.01 * len(members)

    best = max(gain(members) for size in (1, 2) for members in combinations(range(6), size))
    assert gain(Separation(reference, query).best_set(range(6), 0.01, 2)) == pytest.approx(best)
