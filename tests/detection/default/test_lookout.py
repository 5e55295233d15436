import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fsviz
from fsviz.detection.default.findings import sweep
from fsviz.detection.default.lookout import BEFORE, Lookout
from fsviz.detection.default.signals import sections
from fsviz.detection.default.signals.section import Section

LEARNT = 3000


@pytest.fixture(scope="module")
def series(steady_plant):
    return steady_plant(4000).to_numpy().T


@pytest.fixture(scope="module")
def lookout(series):
    return learnt(series)


def learnt(series):
    return Lookout.of(Section.of(np.arange(6), series[:, :0], series[:, :LEARNT]))


def test_honest_rows_of_a_steady_plant_pass(lookout, series):
    assert lookout.is_steady
    assert lookout.copy().oddness(series[:, LEARNT - BEFORE :]).max() < 1


@pytest.mark.parametrize(
    "forge",
    [
        lambda honest: honest + 0.3,
        lambda honest: honest[::-1],
        lambda honest: honest + 2.0 * (np.arange(len(honest)) == 50),
        lambda honest: honest[0],
        lambda honest: np.nan,
    ],
)
def test_a_lie_is_odd_and_the_rows_before_it_are_not(lookout, series, forge):
    new = series[:, LEARNT - BEFORE :].copy()
    new[2, 500:700] = forge(new[2, 500:700])
    odd = (lookout.copy().oddness(new) > 1).any(axis=0)
    assert 500 <= odd.argmax() + BEFORE < 600


def test_a_plant_with_a_lie_or_a_calm_spell_is_not_steady(series):
    lying, calm = series.copy(), series.copy()
    lying[2, 1000:1100] += 3
    calm[:, 1000:1600] = 50 + (calm[:, 1000:1600] - 50) / 5
    assert not learnt(lying).is_steady
    assert not learnt(calm).is_steady


@settings(max_examples=20)
@given(cut=st.integers(LEARNT + 1, 3999))
def test_any_cut_gives_the_same_digits(lookout, series, cut):
    moving = lookout.copy()
    parts = [series[:, LEARNT - BEFORE : cut], series[:, cut - BEFORE :]]
    whole = lookout.copy().oddness(series[:, LEARNT - BEFORE :])
    assert np.array_equal(np.hstack([moving.oddness(part) for part in parts]), whole)


def test_a_long_steady_record_is_judged_only_where_it_is_odd(steady_plant, monkeypatch):
    monkeypatch.setattr(sections, "MOST_CELLS", 6 * LEARNT)
    judged, judge = [], sweep.Judging.__call__
    monkeypatch.setattr(sweep.Judging, "__call__", lambda *given: judged.append(1) or judge(*given))
    record = steady_plant(17_000)
    record.iloc[10_000:10_100, 2] += 1
    [incident] = fsviz.scan(record).incidents
    assert (incident.sensors, incident.start_row) == (["c"], 10_000)
    assert len(judged) <= 4  # of six sections, and the whole from afar
