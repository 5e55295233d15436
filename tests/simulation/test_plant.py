import numpy as np
import pytest

from fsviz.simulation import DEMO_REFERENCE_ROWS, demo_plant


@pytest.mark.parametrize("seed", range(3))
def test_the_replay_looks_normal_alone_and_breaks_the_flow_balance(seed):
    record = demo_plant(seed)
    (attack,) = record.truth
    assert DEMO_REFERENCE_ROWS < attack.start_row < attack.stop_row < len(record.frame)
    before, during = np.split(np.arange(attack.stop_row), [attack.start_row])
    flow = record.frame["FT-204"]
    assert set(flow.iloc[during]) <= set(flow.iloc[before])
    imbalance = record.frame["FT-203"] - flow - record.frame["FT-205"]
    assert imbalance.iloc[during].std() > 3 * imbalance.iloc[before].std()


def test_without_the_attack_only_the_attacked_rows_differ():
    attacked, clean = demo_plant(), demo_plant(attacked=False)
    (attack,) = attacked.truth
    rows, columns = np.nonzero(attacked.frame != clean.frame)
    assert clean.truth == ()
    assert set(clean.frame.columns[columns]) == {"FT-204"}
    assert attack.start_row <= rows.min() < rows.max() < attack.stop_row


def test_the_others_predict_every_sensor_but_the_ph():
    record = demo_plant(attacked=False)
    explained = 1 - 1 / np.diag(np.linalg.inv(record.frame.corr()))
    assert list(record.frame.columns[explained < 0.9]) == ["AT-401"]
    assert explained.min() < 0.1
    assert list(record.units) == list(record.frame.columns)
