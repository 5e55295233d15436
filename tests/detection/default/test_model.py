"""The weights that ship."""

import json

import numpy as np
import pytest

import fsviz
from fsviz.detection.default.network.model import FILE, Model, shipped_model
from fsviz.detection.runs import shared_rows
from fsviz.training.chance import Chance
from fsviz.training.plants import simulated_plant
from fsviz.training.scenes import scene


def test_the_weights_are_small_and_carry_their_recipe():
    model = shipped_model()
    assert FILE.stat().st_size < 3e6
    assert len(model.recipe["left_out"]) == 10
    assert not {*model.recipe["left_out"]} & {*model.recipe["trained_on"]}
    assert 0 < model.confidence(0) < 0.5 < model.confidence(6) < 1


@pytest.mark.parametrize("flaw", ["other inputs", "a missing layer", "a weight of NaN"])
def test_weights_that_do_not_fit_are_refused(tmp_path, flaw):
    arrays = dict(np.load(FILE))
    about = json.loads(arrays["about"].item())
    if flaw == "other inputs":
        arrays["about"] = json.dumps(about | {"inputs": about["inputs"][::-1]})
    elif flaw == "a missing layer":
        del arrays["out"]
    else:
        arrays["out"][0, 0] = np.nan
    np.savez(tmp_path / "flawed.npz", **arrays)
    with pytest.raises(fsviz.InputError, match="do not fit"):
        Model.load(tmp_path / "flawed.npz")


def test_lies_in_generated_plants_are_found_and_few_incidents_are_false():
    found, right = [], []
    for number in range(60):
        chance = Chance(2026, number, 7)
        one = scene(simulated_plant(chance), chance)
        incidents = fsviz.scan(one.readings, reference_rows=one.seam or None).incidents
        lies = [lie for lie in one.lies if lie.start >= one.seam]
        meets = np.array(
            [
                lie.sensor in incident.sensors
                and shared_rows(lie.start, lie.stop, incident.start_row, incident.stop_row) > 0
                for lie in lies
                for incident in incidents
            ]
        ).reshape(len(lies), len(incidents))
        found += meets.any(axis=1)[[lie.stop - lie.start >= 12 for lie in lies]].tolist()
        right += meets.any(axis=0).tolist()
    assert np.mean(found) > 0.55
    assert np.mean(right) > 0.72
