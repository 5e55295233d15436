from copy import deepcopy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsviz.detection.default.signals.section import Section
from fsviz.live.lookout import BEFORE, Lookout

LEARNT = 3000


@pytest.fixture(scope="module")
def series(steady_plant):
    return steady_plant(4000).to_numpy().T


@pytest.fixture(scope="module")
def lookout(series):
    return Lookout.of(Section.of(np.arange(6), series[:, :0], series[:, :LEARNT]))


def test_honest_rows_of_a_steady_plant_pass(lookout, series):
    assert deepcopy(lookout).oddness(series[:, LEARNT - BEFORE :]).max() < 1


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
    odd = (deepcopy(lookout).oddness(new) > 1).any(axis=0)
    assert 500 <= odd.argmax() + BEFORE < 600


@settings(max_examples=20)
@given(cut=st.integers(LEARNT + 1, 3999))
def test_any_cut_gives_the_same_digits(lookout, series, cut):
    moving = deepcopy(lookout)
    parts = [series[:, LEARNT - BEFORE : cut], series[:, cut - BEFORE :]]
    whole = deepcopy(lookout).oddness(series[:, LEARNT - BEFORE :])
    assert np.array_equal(np.hstack([moving.oddness(part) for part in parts]), whole)
