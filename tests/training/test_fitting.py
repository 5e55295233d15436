"""The parts of the training that need PyTorch."""

import numpy as np
import pytest
from click.testing import CliRunner

torch = pytest.importorskip("torch", reason="the train extra is not installed")

from fsviz.detection.default.network.model import Model, shipped_model  # noqa: E402
from fsviz.detection.default.network.passes import passes  # noqa: E402
from fsviz.simulation import demo_plant  # noqa: E402
from fsviz.training.__main__ import main  # noqa: E402
from fsviz.training.chance import Chance  # noqa: E402
from fsviz.training.fitting import TorchUNet  # noqa: E402
from fsviz.training.rounds import Rounds  # noqa: E402
from fsviz.training.stages import plain_scene  # noqa: E402

HONEST = demo_plant(attacked=False).frame.iloc[:700, :4]


@pytest.mark.parametrize("seed", range(3))
def test_numpy_and_pytorch_agree(seed):
    network = shipped_model().network
    scored = next(passes(plain_scene(Chance(99, seed)).section, network))
    twin = TorchUNet({name: torch.tensor(one) for name, one in network.weights.items()})
    inputs = scored.inputs
    scales = [torch.tensor(scale) for scale in inputs.scales]
    outputs = twin(scales, torch.tensor(inputs.usual), torch.tensor(inputs.ties)).numpy()
    np.testing.assert_allclose(outputs[:, : scored.logits.shape[1]], scored.outputs, atol=2e-3)


def test_a_broken_training_goes_on_to_the_same_weights(tmp_path):
    (records := tmp_path / "records").mkdir()
    for name in "pump", "fan", "mill":
        HONEST.to_csv(records / f"{name}.csv")

    def trained(name):
        paths = ["--checkpoint", tmp_path / f"{name}.pt", "-o", tmp_path / f"{name}.npz"]
        sizes = ["--scenes", 3, "--rounds", 3, "--leave-out", "fan", "--calibrate-on", "mill"]
        result = CliRunner().invoke(main, [*map(str, [records, *paths, *sizes])])
        assert result.exit_code == 0, result.output
        return Model.load(tmp_path / f"{name}.npz"), result.output

    next(Rounds(3, 3, 0, tmp_path / "broken.pt").run([HONEST.to_numpy()]))
    (whole, _), (resumed, said) = trained("whole"), trained("broken")
    assert said.startswith("Round 2 of 3")
    assert (whole.recipe["trained_on"], whole.recipe["left_out"]) == (["pump"], ["fan"])
    np.testing.assert_equal(resumed.network.weights, whole.network.weights)


@pytest.mark.parametrize(
    ("options", "message"),
    [([], "tiny.csv is too small"), (["--leave-out", "tinny"], "No record is named tinny")],
)
def test_a_record_that_cannot_be_used_is_refused_by_name(tmp_path, options, message):
    HONEST[:100].to_csv(tmp_path / "tiny.csv")
    result = CliRunner().invoke(main, [str(tmp_path), "-o", str(tmp_path / "new.npz"), *options])
    assert result.exit_code == 2 and message in result.output
