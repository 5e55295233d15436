"""Training goes in rounds: while the network learns from some scenes, the next are being made."""

from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from threadpoolctl import threadpool_limits

from fsviz.detection.default.network.passes import input_names
from fsviz.detection.default.network.unet import UNet
from fsviz.training.examples import Example, examples
from fsviz.training.fitting import Trainer
from fsviz.training.stages import stage_at
from fsviz.types import Floats

REPEATS = 2  # of each round's examples, since making one costs more than learning from it


class Rounds:
    def __init__(self, count: int, scenes: int, seed: int, checkpoint: Path) -> None:
        """Go on from the `checkpoint`, if there is one, to the same end as without a break."""
        self._count, self._scenes, self._seed, self._checkpoint = count, scenes, seed, checkpoint
        self._trainer = Trainer(input_names(), seed)
        self.done = self._trainer.load(checkpoint) if checkpoint.exists() else 0

    @property
    def network(self) -> UNet:
        return self._trainer.network

    def run(self, records: list[Floats]) -> Iterator[float]:
        """Give the loss of each round on examples that it had not yet seen."""
        with ProcessPoolExecutor(1, get_context("spawn"), threadpool_limits, (1,)) as maker:

            def order(number: int, network: UNet) -> Future[list[Example]]:
                stage, key = stage_at(number / self._count), (self._seed, number)
                return maker.submit(examples, records, network, stage, key, self._scenes)

            if self.done < self._count:
                coming = order(self.done, self._trainer.earlier_network)
            while self.done < self._count:
                made = coming.result()
                if self.done + 1 < self._count:
                    coming = order(self.done + 1, self.network)
                loss = self._trainer.learn(made, REPEATS, self.done / self._count)
                self.done += 1
                self._trainer.save(self._checkpoint, self.done)
                yield loss
