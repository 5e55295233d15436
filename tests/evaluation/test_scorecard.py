import pandas as pd
import pytest

from fsviz.evaluation.scorecard import BareIncident, catch, false_incidents, judge_planted
from fsviz.records import KnownAttack

ATTACK = KnownAttack(("a",), 50, 80, "replay")
MINUTES = pd.date_range("2025-01-01", periods=200, freq="min")


def incidents(*fields):
    return [BareIncident(*each) for each in fields]


def judged(found, honest=(), others=()):
    return judge_planted(ATTACK, found, honest, [ATTACK, *others], MINUTES)


@pytest.mark.parametrize(
    ("sensors", "naming", "unnamed", "delay"),
    [("a", [3], [], 20), ("az", [3], ["z"], 20), ("z", [], ["z"], None), ("", [2, 3], [], 6)],
)
def test_an_attack_is_caught_by_the_incidents_that_name_it(sensors, naming, unnamed, delay):
    found = incidents(("a", 0, 50, 9), ("b", 52, 60, 55), ("ca", 60, 90, 69), ("z", 90, 99, 95))
    attack = KnownAttack(tuple(sensors), 50, 80, "replay")
    outcome = catch(attack, found)
    assert (outcome.naming, outcome.unnamed, outcome.delay_rows) == (naming, unnamed, delay)
    assert outcome.during == [2, 3]
    assert false_incidents(found, [attack]) == 2


def test_only_incidents_that_overlap_the_attack_count():
    outcome = judged(incidents(("b", 10, 50, 20), ("a", 48, 90, 59)))
    assert (outcome.named, outcome.delay_rows, outcome.delay_seconds) == ({"a"}, 10, 600)
    assert not judged(incidents(("a", 80, 90, 85))).detected


def test_an_alarm_that_was_already_ringing_has_no_delay():
    outcome = judged(incidents(("b", 0, 100, 9)))
    assert (outcome.detected, outcome.delay_rows) == (True, None)


def test_an_alarm_that_would_have_come_anyway_earns_nothing():
    honest = incidents(("b", 55, 70, 60))
    assert not judged(honest, honest).detected
    joined = judged(incidents(("ab", 55, 80, 60)), honest)
    assert (joined.detected, joined.delay_rows) == (True, None)


def test_the_liar_of_another_attack_is_no_wrong_name_if_the_incident_reaches_it():
    others = [KnownAttack(("b",), 90, 120, "offset"), KnownAttack(("c",), 150, 160, "offset")]
    assert judged(incidents(("abc", 50, 100, 55)), others=others).named == {"a", "c"}
