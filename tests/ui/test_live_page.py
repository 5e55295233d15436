import os
import time

import pytest

import fsviz
from fsviz.feeds import LIVE_VARIABLE
from fsviz.feeds.health import Health
from fsviz.feeds.rows import RowBuilder
from fsviz.feeds.state import STATE_NAME, State
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.ui.live.playback import Playback


def test_an_attack_starts_and_stops_at_the_row_that_is_playing(steady_plant):
    honest = Record(steady_plant(1500))
    playback = Playback(honest, None, Settings(reference_rows=1000))
    start = playback.played
    playback.start_attack("offset", "c")
    playback.advance(30)
    [incident] = playback.picture().open
    assert (incident.sensors, incident.stop_row) == (["c"], start + 30)
    assert abs(incident.start_row - start) < 5
    playback.stop_attack()
    assert not playback.attack
    assert playback.record.frame[start + 30 :].equals(honest.frame[start + 30 :])


def test_the_wait_for_the_first_test_is_counted_down(steady_plant):
    playback = Playback(Record(steady_plant(1500)), None, Settings())
    playback.advance(playback.picture().rows_wanted - 1)
    assert playback.picture().rows_wanted == 1
    playback.advance(1)
    assert playback.picture().rows_wanted == 0


@pytest.mark.parametrize(
    ("age", "health", "said"),
    [
        (0, Health(counts={"rows": 40, "late": 2}), "with 2 late messages"),
        (0, Health(is_connected=False), "cannot be reached"),
        (600, Health(), "has not been running for 10 minutes"),
    ],
)
def test_the_page_says_how_a_watched_feed_is_doing(
    view, words, uploaded, steady_plant, tmp_path, monkeypatch, age, health, said
):
    monitor = fsviz.Monitor(steady_plant(540)[:500])
    monitor.update(steady_plant(540)[500:])
    State("log", monitor, RowBuilder(), health).save(tmp_path)
    os.utime(tmp_path / STATE_NAME, (time.time() - age,) * 2)
    monkeypatch.setenv(LIVE_VARIABLE, str(tmp_path))
    text = words(view("live", uploaded()))
    assert said in text
    assert ("No sensor is found lying" in text) == (health.is_connected and not age)
