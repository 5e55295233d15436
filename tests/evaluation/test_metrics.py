import pytest

from fsviz.evaluation.metrics import Outcome, summarize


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
