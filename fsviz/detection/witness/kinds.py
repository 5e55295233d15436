"""What sort of lie it is, and how large."""

from collections.abc import Sequence

import numpy as np

from fsviz.detection.witness.expectation import Expectation
from fsviz.detection.witness.links import Link
from fsviz.types import Floats

FEWEST_ROWS = 8
FARTHEST = 1e6  # deviations; keeps the squares finite
USUAL = 1.2  # an honest mean square error, with some room
MOSTLY = 0.3  # a shape accounts for a lie if it leaves less than this share of the excess error


def kind_of_lie(
    expectation: Expectation, reference: Floats, suspected: str, links: Sequence[Link]
) -> str:
    """The simplest shape that accounts for the errors. `suspected` is what the check implies."""
    observed, expected, spread = _known(expectation)
    if len(observed) < FEWEST_ROWS:
        return suspected
    if not np.ptp(observed):
        return "stuck"
    if _has_turned_rough(observed, reference[~np.isnan(reference)]):
        return "noisy"
    unit = np.median(spread)
    errors = (observed - expected).clip(-FARTHEST * unit, FARTHEST * unit) / unit
    swings = (expected - expected.mean()) / unit
    level = errors - errors.mean()
    _, after_ramp = _fit(level, np.linspace(-1, 1, len(errors)))
    excess_slope, after_gain = _fit(level, swings)
    slope = 1 + excess_slope
    follows = _following(links)
    # In a sensor that hardly anything predicts, the slope says nothing.
    predictable = swings.std() > 0.5

    if follows < -0.5 or (predictable and slope < -0.5 and after_gain < MOSTLY * level.var()):
        return "inverted"
    swamped = predictable and slope > 0.6 and np.diff(errors).var() > 4
    if (follows < 0.4 or suspected == "decoupled") and not swamped:
        return "decoupled"
    if _is_switching(observed):
        return suspected
    leftovers = {
        "offset": level.var(),
        "ramp": after_ramp,
        "gain": after_gain / max(slope, 1) ** 2 if predictable else np.inf,
    }
    leftovers = {kind: max(left, USUAL) for kind, left in leftovers.items()}
    simplest = min(leftovers, key=lambda kind: leftovers[kind] * (0.8 if kind == "offset" else 1))
    if leftovers[simplest] - USUAL <= MOSTLY * (np.square(errors).mean() - USUAL):
        return simplest
    return "noisy" if np.diff(errors).var() > max(level.var(), 1) else suspected


@np.errstate(over="ignore")
def effect_size(expectation: Expectation, kind: str) -> float:
    """Read less expected: typically for an offset, at the end for a ramp; else without sign."""
    observed, expected, _ = _known(expectation)
    errors = observed - expected
    if not len(errors) or (kind in ("decoupled", "shifted") and _is_switching(observed)):
        return np.nan
    if kind == "ramp":
        return float(np.median(errors[-max(len(errors) // 10, 1) :]))
    return float(np.median(errors if kind == "offset" else np.abs(errors)))


def _known(expectation: Expectation) -> Expectation:
    known = np.isfinite(expectation.observed - expectation.expected)
    return Expectation(*(series[known] for series in expectation))


def _has_turned_rough(observed: Floats, trusted: Floats) -> bool:
    """Noise makes a smooth sensor's changes larger, and each one tends to undo the last.

    A gain does only the first, and a replay neither.
    """
    unit = np.ptp(trusted) if len(trusted) else 0
    if not unit:
        return False
    now, before = (np.diff(one).clip(-unit, unit) / unit for one in (observed, trusted))
    if np.square(now).mean() < 2 * np.square(before).mean():
        return False
    undone_now, undone_before = (-(one[1:] @ one[:-1]) / (one @ one) for one in (now, before))
    return bool(undone_now > max(undone_before + 0.15 + 2 / np.sqrt(len(now)), 0.2))


def _is_switching(observed: Floats) -> bool:
    """An on/off tag is in the wrong state or the right one, and never a little too high."""
    return len(observed) >= FEWEST_ROWS and len(np.unique(observed)) == 2


def _fit(errors: Floats, shape: Floats) -> tuple[float, float]:
    """The multiple of `shape` that is nearest to `errors`, and the mean square that it leaves."""
    slope = float(errors @ shape / (shape @ shape + 1e-12))
    return slope, float(np.square(errors - slope * shape).mean())


def _following(links: Sequence[Link]) -> float:
    """1 if the links are as close as ever, 0 if they are gone, -1 if they are reversed."""
    pairs = [(link.reference, link.query) for link in links if not np.isnan(link.query)]
    if not pairs:
        return 1.0
    usual, now = np.array(pairs).T
    return float(usual @ now / (usual @ usual))
