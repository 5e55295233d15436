"""Fit one network, on all the lies and on the honest stretches that look most like them."""

import numpy as np
from sklearn.neural_network import MLPClassifier

from fsviz.detection.default.judge.network import KINDS, Network
from fsviz.training.chance import Chance
from fsviz.training.examples import STEP, Examples
from fsviz.types import Floats, Ints

HIDDEN = (128, 64)
RESCORED_AFTER = (0, 3)  # rounds
EASY_SHARE = 0.04  # of the plainly honest examples, in each round
BLANKED = 0.1  # of the evidence, so that no verdict hangs on one piece
CHUNK, BATCH = 20_000, 768


def fitted(
    examples: Examples, usable: Ints, unseen: tuple[str, ...], rounds: int, seed: tuple[int, ...]
) -> Network:
    chance = Chance(*seed)
    sample = examples.table[chance.choice(usable, CHUNK)] * STEP
    centre, spread = sample.mean(axis=0), sample.std(axis=0).clip(0.4)
    model = MLPClassifier(HIDDEN, alpha=0.03, learning_rate_init=0.0015, shuffle=False)
    model.set_params(random_state=int(chance.integers(2**31)))
    lying, suspicion = examples.answers[usable, 0], np.full(len(usable), EASY_SHARE)
    history: list[list[Floats]] = []
    for number in range(rounds):
        share = np.where(lying, 1, (8 * suspicion).clip(EASY_SHARE, 1) if number else 0.15)
        drawn = chance.permutation(np.flatnonzero(chance.random(len(usable)) < share))
        for part in np.array_split(drawn, len(drawn) // CHUNK + 1):
            table = examples.table[usable[part]] * (STEP / spread / (1 - BLANKED))
            table -= centre / spread / (1 - BLANKED)
            table *= chance.integers(256, size=table.shape, dtype=np.uint8) >= int(256 * BLANKED)
            model.set_params(batch_size=min(BATCH, len(part)))
            model.partial_fit(
                table,
                examples.answers[usable[part]],
                classes=np.arange(examples.answers.shape[1]),
                sample_weight=(share[part] ** -0.5).astype(np.float32),
            )
            _revive(model)
            if number >= rounds * 2 // 3:
                history.append(_layers(model, centre, spread))
        if number in RESCORED_AFTER:
            network = Network(_layers(model, centre, spread), unseen)
            parts = np.array_split(usable, len(usable) // CHUNK + 1)
            odds = np.concatenate([network(examples.table[p] * STEP) for p in parts])
            suspicion = np.exp(odds[:, 0].clip(max=0))
    # The mean of the last weights lies deeper in the valley than any of them.
    return Network([np.mean(layer, axis=0) for layer in zip(*history, strict=True)], unseen)


def fitted_namer(examples: Examples, rounds: int, seed: int) -> Network:
    """From the stretches that fit a lie closely."""
    close = examples.answers[:, 1]
    table = examples.table[close] * STEP
    centre, spread = table.mean(axis=0), table.std(axis=0).clip(0.4)
    model = MLPClassifier(HIDDEN[1:], alpha=0.3, batch_size=min(512, len(table)), random_state=seed)
    table = (table - centre) / spread
    for _ in range(rounds):
        model.partial_fit(table, examples.kind[close], classes=np.arange(len(KINDS)))
        _revive(model)
    return Network(_layers(model, centre, spread), ())


def _revive(model: MLPClassifier) -> None:
    """Unused weights would decay to subnormal numbers, on which processors are slow."""
    for weights in model.coefs_:
        weights[np.abs(weights) < 1e-6] = 1e-4


def _layers(model: MLPClassifier, centre: Floats, spread: Floats) -> list[Floats]:
    """With the standardization folded into the first."""
    layers = [np.vstack(pair) for pair in zip(model.coefs_, model.intercepts_, strict=True)]
    layers[0][:-1] /= spread[:, None]
    layers[0][-1] -= centre @ layers[0][:-1]
    return layers
