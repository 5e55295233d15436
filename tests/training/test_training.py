import numpy as np
import pytest
from click.testing import CliRunner

from fsviz.detection.default.judge.network import FILE, FITS, KINDS, Judge
from fsviz.simulation import demo_plant
from fsviz.training.__main__ import main
from fsviz.training.chance import Chance
from fsviz.training.examples import STEP, batch
from fsviz.training.lies import LIES, Target, told
from fsviz.training.plants import simulated_plant
from fsviz.training.scenes import scene

HONEST = demo_plant(attacked=False).frame.iloc[:700, :4]


@pytest.mark.parametrize("name", LIES)
def test_every_lie_changes_its_rows_and_has_a_kind_that_the_judge_knows(name):
    table = HONEST.to_numpy()
    targets = (Target(table, 1, slice(300, 500), table[:200], 0.4, Chance(n)) for n in range(5))
    forged = [readings for target in targets if (readings := told(name, target)) is not None]
    assert forged and LIES[name].kind in KINDS
    assert all(np.isfinite(one).all() and (one != table[300:500, 1]).any() for one in forged)


@pytest.mark.parametrize("seed", range(8))
def test_a_scene_differs_from_its_record_only_where_it_says(seed):
    record = simulated_plant(Chance(seed))
    one = scene(record, Chance(seed))
    for sensor, honest in enumerate(record.T):
        readings = one.readings[:, sensor].copy()
        for lie in one.lies:
            readings[lie.start : lie.stop] *= np.nan if lie.sensor == sensor else 1
        assert np.isin(readings[~np.isnan(readings)], honest).all()


def test_the_shipped_judge_is_small_and_reads_todays_evidence():
    judge, examples = Judge.load(FILE), batch(None, (99,), range(4))
    odds = judge(examples.table * STEP)
    assert FILE.stat().st_size < 3e6 and odds.shape[1] == len(FITS)
    lying = examples.answers[:, 0]
    assert np.median(odds[lying, 0]) > np.quantile(odds[~lying, 0], 0.9)
    assert 0 < judge.confidence(0) < judge.confidence(5) < 1


def test_one_command_trains_the_same_judge_twice(tmp_path, monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    (records := tmp_path / "records").mkdir()
    HONEST.to_csv(records / "pump.csv")
    for name in ("first.npz", "second.npz"):
        sizes = ["--scenes", "2", "--plants", "2", "--rounds", "1"]
        result = CliRunner().invoke(main, [str(records), "-o", str(tmp_path / name), *sizes])
        assert result.exit_code == 0, result.output
    first, second = (Judge.load(tmp_path / name) for name in ("first.npz", "second.npz"))
    assert [network.unseen for network in first.blind_to("pump").networks] == [("pump",)]
    np.testing.assert_array_equal(first.networks[1].layers[0], second.networks[1].layers[0])


def test_a_record_that_is_too_small_is_refused_by_name(tmp_path):
    HONEST[:100].to_csv(tmp_path / "tiny.csv")
    result = CliRunner().invoke(main, [str(tmp_path), "-o", str(tmp_path / "judge.npz")])
    assert result.exit_code == 2 and "tiny.csv is too small" in result.output
