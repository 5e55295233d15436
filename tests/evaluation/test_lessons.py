"""Each lesson's verdicts have to show what its text says, whichever data are drawn."""

from itertools import pairwise

import numpy as np
import pytest

from fsviz.evaluation.lessons import drift, eavesdropper, estimators, information, pair, sequence
from fsviz.evaluation.lessons.testers import CONDITIONAL, MARGINAL

seeds = pytest.mark.parametrize("seed", range(3))


def outcomes(lesson):
    return [grade.outcome for grade in lesson.grades]


def curve(rates, test):
    return [each[test].value for each in rates.values()]


@seeds
def test_forged_readings_pass_alone_and_fail_together(seed):
    one, many = (sequence.forge_sequence(seen, seed) for seen in (1, 40))
    assert (outcomes(one), outcomes(many)) == (["Missed", "Missed"], ["Missed", "Caught"])
    assert "Let more" in one.finding
    assert "crowd to the high side" in many.finding
    assert many.forged.mean() > many.reference.mean()


@seeds
def test_both_tests_see_an_offset_and_only_the_conditional_a_marginal_attack(seed):
    assert outcomes(pair.attack_pair("offset", seed)) == ["Caught", "Caught"]
    shuffled, honest = (pair.attack_pair(attack, seed) for attack in ("marginal", "none"))
    assert [grade.passed for grade in shuffled.grades] == [False, True]
    forged, true = (each.samples.query[:, pair.TARGET] for each in (shuffled, honest))
    assert np.array_equal(np.sort(forged), np.sort(true))


def test_an_alarm_by_chance_is_rare_and_called_one():
    draws = [pair.attack_pair("marginal", seed) for seed in range(30)]
    unlucky = [draw for draw in draws if outcomes(draw)[0] != "Missed"]
    assert 1 <= len(unlucky) <= 4
    assert all(outcomes(draw)[0] == "Chance alarm" for draw in unlucky)
    assert all("by chance" in draw.finding for draw in unlucky)


def test_less_information_hides_the_attack_until_nothing_can_see_it():
    rates = information.rates_by_information(300)
    caught = curve(rates, CONDITIONAL)
    assert caught[0] == 1
    assert all(harder <= easier + 0.02 for easier, harder in pairwise(caught))
    assert max(caught[-1], *curve(rates, MARGINAL)) < 0.1
    impossible = information.loosen_pair(0, 300, rates[0], seed=0)
    assert "Caught" not in outcomes(impossible)
    assert "No test can tell" in impossible.finding


def test_the_stated_correlation_is_that_of_the_data():
    rates = information.rates_by_information(100)
    lesson = information.loosen_pair(0.5, 1000, rates[0.5], seed=0)
    assert "a correlation of 0.80" in lesson.finding
    assert np.corrcoef(lesson.samples.reference.T)[0, 1] == pytest.approx(0.8, abs=0.03)


@pytest.fixture(scope="module")
def rates_by_reads():
    return eavesdropper.rates_by_reads()


def test_the_conditional_test_goes_blind_once_all_neighbours_are_read(rates_by_reads):
    caught = curve(rates_by_reads, CONDITIONAL)
    assert 1 == caught[0] > caught[2] > caught[3] > 0.3
    assert max(*caught[4:], *curve(rates_by_reads, MARGINAL)) < 0.11


@seeds
@pytest.mark.parametrize("reads", [0, 2, 4])
def test_the_attacker_reads_the_neighbours_first(rates_by_reads, reads, seed):
    attack = eavesdropper.eavesdrop(reads, rates_by_reads[reads], seed)
    assert len(attack.read) == reads
    assert set(attack.read) <= {1, 3, 5, 7}
    assert ("knows all" in attack.finding) == (reads == 4)
    if reads != 2:
        assert attack.grades[1].passed == (reads == 0)


@seeds
@pytest.mark.parametrize(
    ("case", "expected", "reason"),
    [
        ("Easy", ["Close", "Close"], "plenty of rows"),
        ("Sparse region", ["Off", "Close"], "Rows are rare"),
        ("Many sensors", ["Off", "Close"], "no row is really near"),
        ("Wrong shape", ["Close", "Off"], "only draw a straight line"),
    ],
)
def test_each_estimator_fails_where_the_lesson_says(case, expected, reason, seed):
    estimates = estimators.estimate_conditional(estimators.TERRAINS[case], seed)
    assert outcomes(estimates) == expected
    assert reason in estimates.finding


@seeds
def test_without_drift_every_method_catches_the_replay(seed):
    assert all(watch.caught for watch in drift.watch_drift(0, seed).watches.values())


@seeds
def test_drift_defeats_both_bootstraps_and_not_the_default(seed):
    lesson = drift.watch_drift(drift.DRIFTS["Clear"], seed)
    assert outcomes(lesson) == ["Always alarms", "Deaf", "Caught"]
    assert "is lost beneath it" in lesson.finding
