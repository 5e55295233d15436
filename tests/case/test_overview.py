from dataclasses import replace

import pandas as pd
import pytest

from fsviz.case.overview import attack_outcome, blind_spots, confidence, extent, incident_facts
from fsviz.charts.axis import TimeAxis
from fsviz.records import KnownAttack

ROWS = TimeAxis(pd.RangeIndex(5000))


@pytest.mark.parametrize(
    ("sensors", "start_row", "outcome"),
    [
        (("FT-204",), 2700, "rows 2700:2800. Caught as incident 1."),
        ((), 2700, "Caught as incident 1."),
        (("AT-401",), 2700, "Incident 1 overlaps it, but blames other sensors."),
        (("FT-204",), 3500, "Not caught."),
    ],
)
def test_an_attack_is_caught_only_by_an_incident_that_names_it(demo, sensors, start_row, outcome):
    attack = KnownAttack(sensors, start_row, start_row + 100, "offset")
    assert attack_outcome(ROWS, attack, demo.result.incidents).endswith(outcome)


def test_a_sensor_that_was_not_tested_is_not_called_unprotected(demo, investigate):
    assert blind_spots(demo)[0][::2] == ("Unprotected sensors", ["AT-401"])
    (spot,) = blind_spots(investigate(demo.record, sensor="FT-204"))
    assert (spot.title, len(spot.sensors)) == ("Sensors not tested", 11)


def test_sensors_too_many_for_a_sentence_are_all_named(demo):
    incident = replace(demo.result.incidents[0], sensors=list("abcdefgh"))
    assert incident_facts(ROWS, incident).endswith("a, b, c, d, e, f, g, h.")


def test_the_extent_names_the_time_zone():
    times = pd.date_range("2025-03-01", periods=2, freq="h", tz="Europe/Berlin")
    assert extent(pd.DataFrame({"a": [1, 2]}, times)) == (
        "2 rows of 1 sensor, 1 Mar 2025 00:00 to 1 Mar 2025 01:00 (Europe/Berlin)"
    )


@pytest.mark.parametrize(
    ("share", "words"), [(0.874, "87%"), (1.0, "99%"), (0.0, "1%"), (float("nan"), "")]
)
def test_a_confidence_is_never_a_certainty(demo, share, words):
    assert confidence(replace(demo.result.incidents[0], confidence=share)) == words
