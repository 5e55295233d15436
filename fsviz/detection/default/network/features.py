"""The network's inputs: named ratios of the moments, which have no unit, at four time scales."""

from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.network.moments import Moments
from fsviz.detection.default.predictions.views import SPANS
from fsviz.detection.default.signals.section import BLOCK
from fsviz.types import Floats

SCALES, FACTOR = 4, 4  # a position has 16, 64, 256 or 1,024 rows
CONTEXT = ("seen", "reference", "baseline", "suspected")
SHARES = ("held", "straight", "at limit", "unique", "recurrence")
RESIDUALS = ("residual", "second residual", "swing residual", "baseline residual")


@dataclass(frozen=True, eq=False)
class Inputs:
    # Each is (channels, positions, inputs): the context, each feature less its usual value, and
    # the same in its usual spreads.
    scales: list[Floats]
    usual: Floats  # (channels, inputs): each feature's usual value, and its spread
    ties: Floats  # (3, channels, channels): weights over witnesses, dependants and the plant

    @classmethod
    def of(cls, moments: Moments, reliance: Floats) -> "Inputs":
        table, scales, usual = np.stack(list(moments.values())), [], []
        for _ in range(SCALES):
            pooled = dict(zip(moments, table, strict=True))
            inputs, centre, spread = _against_usual(pooled, list(features(pooled).values()))
            scales.append(np.moveaxis(inputs, 0, -1))
            usual.append(np.vstack([centre, np.log(spread) / 2 + 1]).T)
            if table.shape[-1] % FACTOR == 0:
                quarters = np.full(FACTOR, 1 / FACTOR, np.float32)
                table = (table.reshape(-1, FACTOR) @ quarters).reshape(*table.shape[:2], -1)
        dependants = reliance.T / reliance.T.sum(axis=1, keepdims=True).clip(1)
        ties = np.array([reliance, dependants, np.full_like(reliance, 1 / len(reliance))], "f4")
        return cls(scales, usual[1], ties)


def padded_blocks(rows: int) -> int:
    """Count the blocks in as many of the longest positions as hold these rows."""
    longest = FACTOR ** (SCALES - 1)
    return -(-rows // (BLOCK * longest)) * longest


def features(moments: Moments) -> Moments:
    """Those whose names begin with ± change sign with the sensor's readings."""
    per_reading = 1 / np.maximum(moments["seen"], 0.02)
    mean: Moments = {name: one * per_reading for name, one in moments.items() if "/" not in name}
    value, expected = mean["value"], mean["expected"]
    swing, due = _variance(mean, "value") + 1e-4, _variance(mean, "expected") + 1e-4
    together = mean["value expected"] - value * expected
    found = {name: mean[name] for name in SHARES} | {
        "± value": np.arcsinh(value),
        "± expected": np.arcsinh(expected),
        "± gap": np.arcsinh(2 * (value - expected)),
        "± jump": np.arcsinh(3 * mean["jump"]),
        "swing": _log(swing),
        "swing ratio": _log(swing / due),
        "correlation": (together / np.sqrt(swing * due)).clip(-1, 1),
        "jump size": _log(mean["jump²"] + 0.02),
        "wild jumps": np.sqrt(mean["jump⁴"]) / 4,
        "persistence": moments["persistence"] / (moments["own²/step"] + 2e-3),
    }
    for name in RESIDUALS:
        found[f"± {name}"] = np.arcsinh(mean[name])
        found[f"{name} size"] = _log(mean[f"{name}²"] + 0.05)
    for name in RESIDUALS[::2]:
        found[f"{name} scatter"] = _log(_variance(mean, name) + 0.01)
    for view in ("step", *map(str, SPANS)):
        found |= {f"{name}/{view}": one for name, one in _of_view(moments, view).items()}
    return found


def _of_view(moments: Moments, view: str) -> Moments:
    per_sample = 1 / np.maximum(moments[f"seen/{view}"], 0.02)
    own, first, second = (
        moments[f"{name}²/{view}"] * per_sample + 2e-3 for name in ("own", "first", "second")
    )
    with_first, with_second = (
        moments[f"own {name}/{view}"] * per_sample for name in ("first", "second")
    )
    miss = np.maximum(own + first - 2 * with_first, 2e-3)
    found = {
        "movement": _log(own),
        "movement ratio": _log(own / first),
        "miss": _log(miss),
        "second miss": _log(np.maximum(own + second - 2 * with_second, 2e-3)),
        "correlation": with_first / np.sqrt(own * first),
        "second correlation": with_second / np.sqrt(own * second),
        "overshoot": (with_first - first + 2e-3) / np.sqrt(miss * first),
    }
    if f"miss/{view}" in moments:
        found["± miss"] = np.arcsinh(3 * moments[f"miss/{view}"])
    return found


def _against_usual(moments: Moments, found: list[Floats]) -> tuple[Floats, Floats, Floats]:
    """What is usual leaves out the suspected rows, and counts the reference's three times."""
    seen = moments["seen"]
    inputs = np.empty((len(CONTEXT) + 2 * len(found), *seen.shape), np.float32)
    context, apart, odd = np.split(inputs, [len(CONTEXT), len(CONTEXT) + len(found)])
    np.stack([moments[name] for name in CONTEXT], out=context)
    np.stack(found, out=apart)
    weights = (seen + 2 * moments["reference"]) * (1.02 - moments["suspected"]) + 1e-6
    weights /= weights.sum(axis=1, keepdims=True)
    centre = np.vecdot(apart, weights)
    apart -= centre[..., None]
    apart *= seen > 0
    spread = np.vecdot(np.abs(apart, out=odd), weights) + 0.01
    # About half the distance in spreads, and never more than 4.
    odd += 8 * spread[..., None]
    np.divide(apart, odd, out=odd)
    odd *= 4
    return inputs, centre, spread


def _variance(mean: Moments, name: str) -> Floats:
    return np.maximum(mean[f"{name}²"] - mean[name] ** 2, 0)


def _log(values: Floats) -> Floats:
    return np.log(values) * np.float32(1 / 3)
