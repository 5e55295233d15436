from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from fsviz import InputError
from fsviz.evaluation.trials import Plan, attacked_copy, attacks_per_copy
from fsviz.simulation import ATTACKS, demo_plant

FRAME = demo_plant(attacked=False).frame.iloc[:1000]
CLEAN = (np.arange(1000) >= 300) & (np.abs(np.arange(1000) - 600) > 20)


@pytest.mark.parametrize("kind", ATTACKS)
def test_only_the_attacked_readings_differ(kind):
    copy = attacked_copy(FRAME, CLEAN, Plan(rows=150, kinds=(kind,), attacked=2), 0)
    (attack,) = copy.truth
    changed = copy.frame != FRAME
    assert (attack.kind, attack.stop_row - attack.start_row) == (kind, 150)
    assert set(changed.columns[changed.any()]) == set(attack.sensors)
    assert not changed.drop(changed.index[attack.start_row : attack.stop_row]).any(axis=None)


@pytest.mark.parametrize("number", range(4))
def test_short_attacks_share_a_copy_and_stand_apart_in_clean_rows(number):
    plan = Plan(rows=30)
    truth = attacked_copy(FRAME, CLEAN, plan, number).truth
    assert len(truth) == attacks_per_copy(CLEAN, plan) == 4
    assert all(CLEAN[attack.start_row : attack.stop_row].all() for attack in truth)
    assert all(later.start_row - one.stop_row >= 30 for one, later in pairwise(truth))


def test_copies_repeat_and_take_the_kinds_in_turn():
    first, again, second = (attacked_copy(FRAME, CLEAN, Plan(rows=150), n) for n in (0, 0, 1))
    assert first.frame.equals(again.frame)
    assert tuple(each.truth[0].kind for each in (first, second)) == Plan.kinds


def test_constant_and_empty_sensors_are_not_attacked():
    frame = FRAME[["FT-204"]].assign(constant=1.0, empty=np.nan)
    truth = attacked_copy(frame, CLEAN, Plan(rows=30), 0).truth
    assert {attack.sensors for attack in truth} == {("FT-204",)}


def test_targets_are_heeded():
    copy = attacked_copy(FRAME, CLEAN, Plan(rows=150, targets=("PT-201",)), 0)
    assert copy.truth[0].sensors == ("PT-201",)


@pytest.mark.parametrize(
    ("frame", "plan", "message"),
    [
        (FRAME, Plan(rows=500), "no clean stretch of 500 rows"),
        (FRAME, Plan(rows=50, kinds=()), "at least one kind"),
        (pd.DataFrame(np.ones((1000, 3))), Plan(rows=50), "No attack could be planted"),
    ],
)
def test_hopeless_attacks_are_refused(frame, plan, message):
    with pytest.raises(InputError, match=message):
        attacked_copy(frame, CLEAN, plan, 0)
