"""Relations that change for honest reasons, alone and beside a lie."""

import numpy as np
import pandas as pd
import pytest

import fsviz
from fsviz.simulation.copula import autoregression

ROWS, TRUSTED = 6000, 3000


@pytest.fixture
def causes():
    return autoregression(np.random.default_rng(5).standard_normal((ROWS, 4)), 0.5).T


def scan(noise=0.15, **signals):
    """Each sensor reads its signal with noise and a creeping calibration."""
    rng, frame = np.random.default_rng(6), pd.DataFrame(signals)
    frame += noise * rng.standard_normal(frame.shape)
    frame += 0.01 * rng.standard_normal(frame.shape).cumsum(axis=0)
    return fsviz.scan(frame, reference_rows=TRUSTED).incidents


def replayed(signal, start, stop):
    return np.r_[signal[:start], signal[start - 1000 : stop - 1000], signal[stop:]]


def test_a_machine_that_stands_idle_has_not_come_loose(causes):
    load = causes[0] * (np.arange(ROWS) < 4000)
    assert scan(a=load, b=load, c=load, noise=0.3) == []


def test_a_link_that_faded_long_before_a_lie_accuses_nobody(causes):
    load, weather, draught, _ = causes
    inside = load + weather * (np.arange(ROWS) < TRUSTED)
    outside = weather + draught
    [incident] = scan(a=replayed(inside, 5000, 5600), b=inside, c=outside, d=outside)
    # By then, a and b vouch only for each other.
    assert incident.sensors == (["a", "b"] if incident.ambiguous else ["a"])


def test_a_replay_that_shows_in_patches_is_one_incident(causes):
    load = causes[0]
    patchy = replayed(replayed(load, 4000, 4230), 4320, 4550)
    [incident] = scan(a=patchy, b=load, c=load)
    assert incident.sensors == ["a"]
    assert (incident.start_row, incident.stop_row) == pytest.approx((4000, 4550), abs=15)


def test_a_tight_coupling_that_turns_partly_round_is_no_new_season(causes):
    load, other, *_ = causes
    turned = np.where(np.arange(ROWS) < 5000, load, 0.9 * other - 0.4 * load)
    [incident] = scan(a=turned, b=load, c=load)
    assert incident.sensors == ["a"]
    assert incident.stop_row - incident.start_row == pytest.approx(1000, abs=30)


def test_a_reference_within_one_season_does_not_pass_for_steady(causes):
    later = np.arange(ROWS) >= TRUSTED
    load = causes[0] * np.where(later, 1.3, 1)
    noise = 0.3 * np.random.default_rng(6).standard_normal((ROWS, 3))
    readings = load[:, None] + noise + np.outer(later, [0.4, 0, 0])
    result = fsviz.scan(readings, reference_rows=TRUSTED)
    assert result.incidents == []
    assert any("cannot be promised" in note for note in result.notes)
