import numpy as np
import pytest

from fsviz.detection.default.network.unet import KINDS
from fsviz.simulation import demo_plant
from fsviz.training.chance import Chance
from fsviz.training.lies import LIES, Target, told
from fsviz.training.plants import simulated_plant
from fsviz.training.records import files, load
from fsviz.training.scenes import cut_short, lasting_scene, scene

HONEST = demo_plant(attacked=False).frame.iloc[:700, :4]


@pytest.mark.parametrize("name", LIES)
def test_every_lie_changes_its_rows_and_has_a_kind_that_the_network_knows(name):
    table = HONEST.to_numpy()
    targets = (Target(table, 1, slice(300, 500), table[:200], 0.4, Chance(n), 2) for n in range(5))
    forged = [readings for target in targets if (readings := told(name, target)) is not None]
    assert forged and LIES[name].kind in KINDS
    assert all(np.isfinite(one).all() and (one != table[300:500, 1]).any() for one in forged)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("make", [scene, lasting_scene])
def test_a_scene_differs_from_its_record_only_where_it_says(make, seed):
    record = simulated_plant(Chance(seed))
    one = cut_short(make(record, Chance(seed)), Chance(seed))
    for sensor, honest in enumerate(record.T):
        readings = one.readings[:, sensor].copy()
        for lie in one.lies:
            readings[lie.start : lie.stop] *= np.nan if lie.sensor == sensor else 1
        assert np.isin(readings[~np.isnan(readings)], honest).all()


def test_a_fault_in_a_record_is_not_taught_as_honest(tmp_path):
    record = HONEST.copy()
    record.iloc[300:400, 1] = 7777
    record.to_csv(tmp_path / "pump.csv")
    assert np.array_equal(np.isnan(load(tmp_path / "pump.csv")), record == 7777)


def test_a_file_that_is_named_is_taken_whatever_its_ending(tmp_path):
    for name in "pump.csv", "fan.tsv":
        (tmp_path / name).touch()
    assert list(files([tmp_path])) == ["pump"]
    assert list(files([tmp_path / "fan.tsv"])) == ["fan"]
