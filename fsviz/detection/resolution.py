"""Round two records alike, so that no relation is trusted more finely than either was written."""

import numpy as np
import pandas as pd

from fsviz.types import Floats
from fsviz.wording import listed

SAMPLE = 5000  # rows
OFF_GRID = 0.5


def round_alike(
    reference: Floats, data: Floats, names: pd.Index
) -> tuple[Floats, Floats, list[str]]:
    """Both records, each column at the coarser of its two resolutions; and a note on it."""
    if not len(reference):
        return reference, data, []
    samples = [side[:: max(len(side) // SAMPLE, 1)] for side in (reference, data)]
    steps = np.array([[_step(column) for column in sample.T] for sample in samples])
    telling = ~np.isnan(steps).any(axis=0)
    if telling.any():
        # A column with a value or two shows no step, but its file may be the coarser throughout.
        usual = np.quantile(steps[:, telling], 0.5, axis=1, method="lower")
        coarser = int(usual.argmax())
        if usual[coarser] > 1.5 * usual[1 - coarser]:
            steps[coarser, np.isnan(steps[coarser])] = usual[coarser]
    steps = np.nan_to_num(steps)
    rounded, changed = [reference, data], set()
    for side, other in ((0, 1), (1, 0)):
        for column in np.flatnonzero(steps[other] > 1.5 * steps[side]).tolist():
            readings = rounded[side][:, column]
            snapped = _snap(readings, samples[other][:, column], steps[other, column])
            # A record that mostly lies on the grid already is not written more finely.
            moved = np.abs(snapped - readings) > steps[other, column] / 50
            # Readings at rest, such as a full tank's, lie on any grid.
            is_new = (np.nan_to_num(readings) != 0) & (readings != np.roll(readings, 1))
            if moved[is_new].sum() > OFF_GRID * is_new.sum():
                if rounded[side] is (reference, data)[side]:
                    rounded[side] = rounded[side].copy()
                rounded[side][:, column] = snapped
                changed.add(column)
    note = (
        "Rounded differently in the reference and the data, so compared at the coarser step: "
        f"{listed(names[sorted(changed)].tolist())}."
    )
    return rounded[0], rounded[1], [note] if changed else []


@np.errstate(over="ignore", invalid="ignore")
def _step(column: Floats) -> float:
    """The spacing of the grid that most readings lie on: 0 if none, NaN if too few to tell."""
    values, counts = np.unique(column[~np.isnan(column)], return_counts=True)
    if len(values) < 3:
        return np.nan
    recurring = values[counts > 1]
    step = np.diff(recurring if len(recurring) >= 20 else values).min()
    places = (values - values[counts.argmax()]) / step
    on_grid = (np.abs(places - places.round()) < 0.02) & (np.abs(places) < 1e7)
    return (
        float(step) if np.average(on_grid, weights=counts) > 0.8 and on_grid.mean() > 0.5 else 0.0
    )


@np.errstate(over="ignore")
def _snap(readings: Floats, gridded: Floats, step: float) -> Floats:
    """`readings` on the grid of `gridded`, to the last bit where that holds the same value."""
    values, counts = np.unique(gridded[~np.isnan(gridded)], return_counts=True)
    if not len(values):
        return readings
    origin = values[counts.argmax()]
    snapped = origin + np.round((readings - origin) / step) * step
    nearest = values[np.searchsorted(values, snapped - step / 50).clip(max=len(values) - 1)]
    return np.where(np.abs(nearest - snapped) < step / 50, nearest, snapped)
