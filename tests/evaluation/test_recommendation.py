from fsviz.evaluation.metrics import Outcome, summarize
from fsviz.evaluation.recommendation import Tolerance, recommend
from fsviz.evaluation.sweeps import Point


def point(value, *, caught=20, false=0, false_windows=0, delay=100, trials=20):
    hit = Outcome(
        attacked="a", detected=True, named="a", delay_rows=delay, delay_seconds=60 * delay
    )
    miss = Outcome(attacked="a", detected=False, named="")
    clean = [
        Outcome(attacked="", detected=n < false, named="", windows=100, false_windows=false_windows)
        for n in range(trials)
    ]
    return Point(value, summarize([hit] * caught + [miss] * (trials - caught) + clean), 0.1, "")


def advice(*points, of="stretches"):
    return recommend(points, "K = {}".format, Tolerance(0.05, of))


def test_accuracy_comes_before_delay():
    found = advice(point(1, caught=10, delay=5), point(2, caught=19, false=1))
    assert (found.headline, found.caution) == ("Use K = 2.", "")
    assert found.reason == (
        "It names the sensors best. It caught 19 of 20 attacks, after 100 rows (100 minutes) on "
        "average, named 95% of the attacked sensors, and alarmed in 5% of the clean stretches."
    )


def test_the_quickest_of_the_accurate_wins():
    found = advice(point(1, delay=50), point(2, delay=100))
    assert found.choice.value == 1
    assert "quickest" in found.reason


def test_neither_one_trial_nor_a_few_rows_decide():
    found = advice(point(1, caught=8, trials=8, delay=3), point(2, caught=7, trials=8, delay=6))
    assert found.choice.value == 2
    assert "No other did clearly better" in found.reason


def test_clear_false_alarms_rule_out_the_most_accurate():
    found = advice(point(1, caught=12), point(2, false=10))
    assert found.choice.value == 1
    assert "within 5% false alarms" in found.reason


def test_a_tolerance_for_windows_ignores_the_stretches():
    points = point(1, caught=12, false_windows=40), point(2, false=20, false_windows=5)
    assert advice(*points, of="windows").choice.value == 2
    assert advice(*points).choice.value == 1


def test_a_poor_best_is_named_with_a_caution():
    noisy = advice(point(1, false=15, caught=5), point(2, false=15))
    assert noisy.choice.value == 2
    assert "within 5%" in noisy.caution
    assert "unnamed" in advice(point(1, caught=5)).caution


def test_nothing_is_recommended_without_evidence():
    assert advice(point(1, caught=0)).choice is None
    assert advice(Point(1, summarize([]), 0, "Too short.")).choice is None
