"""Each fast routine of the default detector against a slow, obvious one."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsviz.detection.runs import cover, flat_runs, true_runs
from fsviz.detection.witness.cusum import Allowance, excursions, limit, running_sum
from fsviz.detection.witness.cycle import find_period
from fsviz.detection.witness.levels import Scale
from fsviz.detection.witness.movements import changes
from fsviz.detection.witness.regression import Regression
from fsviz.detection.witness.sets import Separation
from fsviz.simulation.copula import autoregression

SEEDS = st.integers(0, 10**6)


@given(st.lists(st.floats(-5, 5), min_size=1, max_size=40), st.none() | st.integers(1, 50))
def test_a_running_sum_is_the_best_stretch_that_ends_at_each_row(evidence, memory):
    slow = [
        max(sum(evidence[start:stop]) for start in range(max(stop - (memory or stop), 0), stop + 1))
        for stop in range(1, len(evidence) + 1)
    ]
    np.testing.assert_allclose(running_sum(np.array(evidence), memory), slow, atol=1e-9)


def test_a_loud_excursion_casts_no_shadow():
    evidence = np.full(30_000, -0.01)
    evidence[100:1100], evidence[20_000:20_010] = 1, 0.5
    found, sums = excursions(evidence)
    assert [(one.start, one.raised, one.stop) for one in found] == [
        (100, 101, 1100),
        (20_000, 20_002, 20_010),
    ]
    assert not sums[1100:20_000].any()


@pytest.mark.parametrize("memory", [0, 0.95])
def test_clean_evidence_seldom_passes_its_limit(memory):
    noise = autoregression(np.random.default_rng(0).standard_normal((4000, 200)), memory) - 0.5
    allowance = Allowance(chance=0.01, rows=2000, memory=None)
    reached = [running_sum(one[2000:]).max() / limit(one[:2000], allowance, 1) for one in noise.T]
    assert np.mean(np.greater(reached, 1)) <= 0.03
    assert np.median(reached) > 0.25


@given(st.lists(st.booleans(), max_size=30))
def test_runs_cover_their_mask(mask):
    assert cover(true_runs(np.array(mask, bool)), len(mask)).tolist() == mask


def test_missing_readings_make_no_flat_run():
    assert flat_runs(np.array([1, 1, 1, np.nan, np.nan, 2, 3, 3])).tolist() == [[0, 3], [6, 8]]


@given(SEEDS, st.integers(1, 5))
def test_a_change_is_the_difference_of_two_means(seed, span):
    readings = np.random.default_rng(seed).standard_normal(30).astype(np.float32)
    means = [readings[stop - span : stop].mean() for stop in range(span, 31)]
    slow = np.subtract(means[span:], means[:-span])
    np.testing.assert_allclose(changes(readings, span)[0][2 * span - 1 :], slow, atol=1e-5)


@pytest.mark.parametrize("period", [0, 24, 96])
def test_the_cycle_is_found_without_a_clock(period):
    readings = 0.1 * np.random.default_rng(0).standard_normal((5, 4000))
    if period:
        readings += np.arange(4000) % period < period / 3
    assert find_period(readings.astype(np.float32)) == period


@settings(max_examples=20)
@given(SEEDS)
def test_a_predictor_finds_its_witnesses_and_equals_least_squares(seed):
    table = np.random.default_rng(seed).uniform(-1, 1, (600, 6))
    table[:, 0] = 0.1 * table[:, 0] + 2 * table[:, 2] - np.roll(table[:, 4], 1)
    track = Scale.of(table).track(table, range(6))
    regression = Regression(track, (0, 1), memory=1)
    predictor, held_out = regression.fit(0, without=())
    assert list(zip(predictor.sensors, predictor.lags, strict=True))[:2] == [(2, 0), (4, 1)]
    terms = zip(predictor.sensors, predictor.lags, strict=True)
    design = np.column_stack([np.ones(600), *(np.roll(table[:, s], lag) for s, lag in terms)])[1:]
    target = (table[1:, 0] - table[:, 0].mean()) / table[:, 0].std()
    slow = design @ np.linalg.lstsq(design, target)[0]
    np.testing.assert_allclose(predictor.predict(track, slice(1, 600)), slow, atol=0.01)
    np.testing.assert_allclose(held_out[1:], slow, atol=0.03)
    assert 2 not in regression.fit(0, without=[2])[0].witnesses


@settings(max_examples=30)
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
    assert gain(Separation(reference, query, 6).best_set(range(6), 0.01, 2)) == pytest.approx(best)
