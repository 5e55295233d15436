import numpy as np
import pandas as pd
import pytest

from fsviz import InputError
from fsviz.evaluation.trials import Plan, attack_rows, cut_trial, for_trials, longest_window
from fsviz.settings import Settings
from fsviz.simulation import ATTACKS, demo_plant

CLEAN = demo_plant(attacked=False).frame.iloc[:1000]
LENGTH = attack_rows(len(CLEAN))


@pytest.mark.parametrize("number", range(4))
def test_a_trial_tests_rows_that_its_reference_lacks(number):
    trial = cut_trial(CLEAN, Plan(), number, LENGTH)
    assert (len(trial.reference), trial.clean.rows) == (3 * LENGTH, 2 * LENGTH)
    assert trial.reference.index.intersection(trial.clean.frame.index).empty
    assert trial.clean.frame.equals(CLEAN.loc[trial.clean.frame.index])


@pytest.mark.parametrize("kind", ATTACKS)
def test_only_the_attacked_sensors_second_half_differs(kind):
    trial = cut_trial(CLEAN, Plan(kinds=(kind,), attacked=2), 0, LENGTH)
    (attack,) = trial.attacked.truth
    changed = trial.attacked.frame != trial.clean.frame
    assert (attack.kind, attack.start_row, len(attack.sensors)) == (kind, LENGTH, 2)
    assert set(changed.columns[changed.any()]) == set(attack.sensors)
    assert not changed.iloc[:LENGTH].any(axis=None)


def test_trials_repeat_and_take_the_kinds_in_turn():
    first, again, second = (cut_trial(CLEAN, Plan(), n, LENGTH).attacked for n in (0, 0, 1))
    assert first.frame.equals(again.frame)
    assert [each.truth[0].kind for each in (first, second)] == list(Plan().kinds)


def test_constant_and_empty_sensors_are_not_attacked():
    clean = CLEAN[["FT-204"]].assign(constant=1.0, empty=np.nan)
    for number in range(4):
        assert cut_trial(clean, Plan(), number, LENGTH).attacked.truth[0].sensors == ("FT-204",)


def test_targets_are_heeded():
    trial = cut_trial(CLEAN, Plan(targets=("PT-201",)), 0, LENGTH)
    assert trial.attacked.truth[0].sensors == ("PT-201",)


@pytest.mark.parametrize(
    ("clean", "plan", "message"),
    [
        (CLEAN.iloc[:99], Plan(), "at least 100 rows"),
        (CLEAN[["FT-204"]], Plan(), "two or more sensors"),
        (CLEAN, Plan(kinds=()), "at least one kind"),
        (pd.DataFrame(np.ones((1000, 3))), Plan(), "No attack could be planted"),
    ],
)
def test_hopeless_trials_are_refused(clean, plan, message):
    with pytest.raises(InputError, match=message):
        cut_trial(clean, plan, 0, LENGTH)


def test_settings_that_point_into_the_record_are_dropped():
    own = Settings(reference_rows=500, normal=((1, 2),), exclude=("a",), sensor="b", alpha=0.01)
    assert for_trials(own, 1000) == Settings(alpha=0.01)
    longest = longest_window(1000)
    assert for_trials(Settings(window=longest), 1000).window == longest
    assert for_trials(Settings(window=longest + 1), 1000).window is None
