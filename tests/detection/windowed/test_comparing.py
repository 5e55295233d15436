from dataclasses import replace

import numpy as np
import pytest

from fsviz.detection.windowed import compare, feature_scores
from fsviz.errors import InputError
from fsviz.settings import Settings

NAMES = list("abcde")
GAUSSIAN = Settings(model="gaussian")


@pytest.fixture
def attacked(draw, rng):
    """A reference, and a query in which sensor c keeps its values but not their order."""
    reference, query = draw(300), draw(300)
    query[:, 2] = rng.permutation(query[:, 2])
    return reference, query


def test_only_the_marginal_test_misses_a_marginal_attack(attacked, method, few_draws):
    verdict = compare(*attacked, NAMES, replace(method, budget=1))
    assert verdict.suspects == (() if method.model == "marginal" else (2,))
    assert verdict.detected == (verdict.scores > verdict.thresholds).any()
    np.testing.assert_allclose(verdict.scores, feature_scores(*attacked, method))


@pytest.mark.parametrize("sensor", [None, 3])
def test_clean_comparisons_alarm_at_alpha(rng, sensor):
    settings = replace(GAUSSIAN, alpha=0.2, sensor=sensor)
    alarms = [
        compare(*rng.exponential(size=(2, 40, 6)), range(6), replace(settings, seed=seed)).detected
        for seed in range(150)
    ]
    assert np.mean(alarms) == pytest.approx(0.2, abs=0.08)


def test_differences_of_clean_rows_alarm_at_alpha(draw):
    settings = replace(GAUSSIAN, alpha=0.2, differences=1, bootstrap="simple")
    alarms = [
        compare(draw(200), draw(200), NAMES, replace(settings, seed=seed)).detected
        for seed in range(80)
    ]
    assert np.mean(alarms) == pytest.approx(0.2, abs=0.12)


def test_the_preceding_baseline_is_the_end_of_the_reference(draw):
    reference, query = draw(1000), draw(100)
    reference[:500, 0] += 3
    fixed, preceding = (
        compare(reference, query, NAMES, replace(GAUSSIAN, bootstrap="simple", baseline=baseline))
        for baseline in ("fixed", "preceding")
    )
    assert fixed.suspects[0] == 0
    assert not preceding.detected


def test_p_values_are_never_zero_and_resolve_bonferroni(attacked):
    p_values = compare(*attacked, NAMES, GAUSSIAN).p_values
    assert 0 < p_values[2] < 0.05 / 25
    assert ((p_values > 0) & (p_values <= 1)).all()


def test_identical_samples_are_as_clean_as_can_be(draw, method, few_draws):
    rows = draw(60)
    verdict = compare(rows, rows.copy(), NAMES, method)
    assert not verdict.detected
    np.testing.assert_allclose(verdict.scores, 0, atol=1e-12)
    assert (verdict.p_values == 1).all()


def test_without_a_budget_honest_neighbours_are_cleared(draw, rng):
    reference, query = draw(1000), draw(1000)
    query[:, [1, 4]] = rng.permutation(query[:, [1, 4]])
    verdict = compare(reference, query, NAMES, GAUSSIAN)
    assert (verdict.scores > verdict.thresholds).sum() > 2
    assert set(verdict.suspects) == {1, 4}


@pytest.mark.parametrize("budget", [1, 3, 9])
def test_a_budget_names_the_top_sensors(attacked, budget):
    verdict = compare(*attacked, NAMES, replace(GAUSSIAN, budget=budget))
    assert verdict.suspects == tuple(np.argsort(-verdict.scores / verdict.thresholds)[:budget])


def test_twins_that_vouch_only_for_each_other_are_both_named(rng):
    reference, query = rng.normal(size=(2, 300, 5))
    reference[:, 1] = reference[:, 0]
    verdict = compare(reference, query, NAMES, GAUSSIAN)
    assert set(verdict.suspects) == {0, 1}
    assert verdict.ambiguous


def test_one_chosen_sensor_gets_the_whole_alpha(attacked):
    everyone, chosen = (compare(*attacked, NAMES, replace(GAUSSIAN, sensor=s)) for s in (None, "c"))
    assert chosen.suspects == (2,)
    assert np.isfinite(chosen.scores).tolist() == [False, False, True, False, False]
    assert chosen.thresholds[2] < everyone.thresholds[2]


def test_an_unknown_sensor_is_refused(attacked):
    with pytest.raises(InputError, match="no sensor 'z'"):
        compare(*attacked, NAMES, replace(GAUSSIAN, sensor="z"))
