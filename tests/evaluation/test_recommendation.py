from fsviz.evaluation.bench import Untouched
from fsviz.evaluation.metrics import Outcome, summarize
from fsviz.evaluation.recommendation import beats, recommend
from fsviz.evaluation.sweeps import Point


def point(value, *, caught=20, false=0, flagged=0, delay=100, attacks=20):
    hit = Outcome(
        attacked="a", detected=True, named="a", delay_rows=delay, delay_seconds=60 * delay
    )
    miss = Outcome(attacked="a", detected=False, named="")
    found = summarize([hit] * caught + [miss] * (attacks - caught))
    return Point(value, found, Untouched(false, false, flagged))


def advice(*points, usual=None):
    return recommend(points, usual, 0.05)


def test_accuracy_comes_before_delay():
    found = advice(point(1, caught=10, delay=5), point(2, caught=19, false=1, flagged=0.02))
    assert (found.choice.value, found.caution) == (2, "")
    assert found.reason == (
        "It has the best balance of right names and false alarms. It caught 19 of 20 attacks, "
        "after 100 rows (100 minutes) on average, and named 95% of the attacked sensors. Its scan "
        "of this record has 1 false incident, with 2% of the clean rows under alarm."
    )


def test_the_quickest_of_the_accurate_wins():
    found = advice(point(1, delay=50), point(2, delay=100))
    assert found.choice.value == 1
    assert "quickest" in found.reason


def test_speed_is_not_worth_a_false_incident():
    assert advice(point(1, delay=5, false=2, flagged=0.01), point(2)).choice.value == 2


def test_neither_one_attack_nor_a_few_rows_decide():
    points = point(1, caught=8, attacks=8, delay=3), point(2, caught=7, attacks=8, delay=6)
    assert advice(*points).choice.value == 2
    assert advice(*points, usual=1).choice.value == 1
    assert "No other did clearly better" in advice(*points).reason


def test_false_alarms_rule_out_the_most_accurate():
    found = advice(point(1, caught=10), point(2, false=3, flagged=0.1))
    assert found.choice.value == 1
    assert "within 5% false alarms" in found.reason


def test_deafness_is_no_way_to_keep_within_the_tolerance():
    found = advice(point(1, caught=2), point(2, false=1, flagged=0.1))
    assert found.choice.value == 2
    assert "within 5%" in found.caution


def test_a_poor_best_is_named_with_a_caution():
    noisy = advice(point(1, flagged=0.7), point(2, caught=16, flagged=0.2))
    assert noisy.choice.value == 2
    assert "within 5%" in noisy.caution
    assert "unnamed" in advice(point(1, caught=5)).caution


def test_nothing_is_recommended_without_evidence():
    assert advice(point(1, caught=0)).choice is None
    assert advice(point(1, caught=2, flagged=0.9)).choice is None
    assert advice(Point(1, summarize([]), refusal="Too short.")).choice is None


def test_the_default_detector_stays_unless_it_is_clearly_beaten():
    default = point(None, caught=3, attacks=4)
    assert not beats(point(1), default, 0.05)
    assert not beats(point(1, false=4, flagged=0.2), point(None, caught=2, attacks=4), 0.05)
    assert not beats(point(1, caught=10), point(None, false=1, flagged=0.1), 0.05)
    assert beats(point(1), point(None, caught=1, attacks=4), 0.05)
