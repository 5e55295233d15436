import pytest

from fsviz.detection.results import Incident
from fsviz.live.ledger import REMEMBERED, Ledger


@pytest.fixture
def ledger():
    return Ledger()


def scanned(ledger, now, *spans, may_open=True):
    """The events, when a scan up to row `now` finds each (sensor, start, stop)."""
    fixed = {"kind": "offset", "severity": 2, "effect": 1, "ambiguous": False, "loop": None}
    found = [
        Incident(
            sensors=[sensor],
            **{"start_row": start, "stop_row": stop, "start": start, "end": stop - 1},
            alarm_row=start,
            broken_links=[],
            **fixed,
        )
        for sensor, start, stop in spans
    ]
    changed = ledger.enter(found, [may_open] * len(found), range(max(now - 1000, 0), now))
    return [(one.event, one.start_row, one.stop_row) for one in changed]


def test_what_no_later_scan_bears_out_is_withdrawn(ledger):
    assert scanned(ledger, 110, ("a", 100, 110)) == [("opened", 100, 110)]
    assert scanned(ledger, 130) == []
    assert scanned(ledger, 200) == [("withdrawn", 100, 110)]
    assert not ledger.standing


def test_what_was_borne_out_is_closed_though_it_fades(ledger):
    scanned(ledger, 110, ("a", 100, 110))
    assert scanned(ledger, 130, ("a", 100, 130), may_open=False) == [("grew", 100, 130)]
    assert scanned(ledger, 200) == [("closed", 100, 130)]


def test_a_lie_that_is_over_when_found_opens_and_closes_at_once(ledger):
    assert [event for event, *_ in scanned(ledger, 300, ("a", 100, 150))] == ["opened", "closed"]
    assert scanned(ledger, 400, ("a", 90, 160)) == []


def test_weak_evidence_opens_nothing(ledger):
    assert scanned(ledger, 110, ("a", 100, 110), may_open=False) == []


def test_an_onset_outlasts_the_rows_that_show_it(ledger):
    scanned(ledger, 900, ("a", 100, 900))
    assert scanned(ledger, 1300, ("a", 300, 1300)) == [("grew", 100, 1300)]


def test_a_lie_that_only_paused_keeps_its_name_and_a_second_gets_its_own(ledger):
    scanned(ledger, 200, ("a", 100, 150))
    assert scanned(ledger, 260, ("a", 160, 260)) == [("opened", 100, 260)]
    scanned(ledger, 400, ("a", 100, 260))
    scanned(ledger, 500, ("a", 480, 500), ("b", 480, 500))
    assert len(ledger.standing) == 3


def test_the_work_of_a_scan_does_not_grow_with_the_incidents_so_far(ledger):
    for start in range(0, 100 * (REMEMBERED + 20), 100):
        scanned(ledger, start + 90, ("a", start, start + 10))
    assert (len(ledger.standing), len(ledger.recent)) == (REMEMBERED + 20, REMEMBERED)
