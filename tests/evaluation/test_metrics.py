from types import SimpleNamespace

import pandas as pd
import pytest

from fsviz.evaluation.metrics import Outcome, judge_attacked, judge_clean, summarize
from fsviz.records import KnownAttack

ATTACK = KnownAttack(("a",), 50, 80, "replay")


def scanned(*incidents):
    fields = ("sensors", "start_row", "stop_row", "alarm_row")
    return SimpleNamespace(
        incidents=[SimpleNamespace(**dict(zip(fields, each, strict=True))) for each in incidents],
        scores=pd.DataFrame({"a": [0.5, 2, 3, None], "b": [0.5, 0.5, 9, 0.5]}),
        thresholds=pd.Series({"a": 1, "b": 1}),
        data=pd.DataFrame(index=pd.date_range("2025-01-01", periods=100, freq="min")),
    )


def test_counts_by_hand():
    found = summarize(
        [
            Outcome(attacked="ab", detected=True, named="ac", delay_rows=10),
            Outcome(attacked="ab", detected=True, named="ab", delay_rows=30),
            Outcome(attacked="ab", detected=False, named=""),
            Outcome(attacked="ab", detected=False, named=""),
            Outcome(attacked="", detected=True, named="a"),
            *[Outcome(attacked="", detected=False, named="")] * 4,
        ]
    )
    assert found.detection_precision.value == pytest.approx(2 / 3)
    assert found.detection_recall.value == 2 / 4
    assert found.localization_precision.value == 3 / 5
    assert found.localization_recall.value == 3 / 8
    assert found.false_alarms.value == 1 / 5
    assert found.delay_rows.value == 20


def test_only_incidents_that_overlap_the_attack_count():
    outcome = judge_attacked(scanned((["b"], 10, 50, 20), (["a"], 48, 90, 59)), ATTACK, scanned())
    assert (outcome.named, outcome.delay_rows, outcome.delay_seconds) == ({"a"}, 10, 600)
    assert not judge_attacked(scanned((["a"], 80, 90, 85)), ATTACK, scanned()).detected


def test_an_alarm_that_was_already_ringing_has_no_delay():
    outcome = judge_attacked(scanned((["b"], 0, 100, 9)), ATTACK, scanned())
    assert (outcome.detected, outcome.delay_rows) == (True, None)


def test_an_alarm_that_would_have_come_anyway_earns_nothing():
    honest = scanned((["b"], 55, 70, 60))
    assert not judge_attacked(honest, ATTACK, honest).detected
    joined = judge_attacked(scanned((["a", "b"], 55, 80, 60)), ATTACK, honest)
    assert (joined.detected, joined.delay_rows) == (True, None)


def test_any_incident_in_a_clean_record_is_a_false_alarm():
    found = summarize([judge_clean(scanned((["b"], 10, 50, 20)))])
    assert (found.false_alarms.value, found.false_windows.value) == (1, 2 / 4)
