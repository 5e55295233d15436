"""Readings made fit for a model: usable sensors only, preprocessed, standardized, gaps filled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsviz.detection.windowed.gaps import fill_gaps
from fsviz.detection.windowed.oddities import departures, wild_readings, without_infinities
from fsviz.detection.windowed.preprocessing import differences, yeo_johnson
from fsviz.errors import InputError
from fsviz.models import MODELS
from fsviz.models.copula import NormalScores, to_normal_scores
from fsviz.models.scaling import Scaling
from fsviz.settings import Settings
from fsviz.types import Floats, Ints, Mask, Sensor

FEWEST_ROWS = 4
ENOUGH_READINGS = 0.5  # the share of rows in which a sensor must be read to be tested

_SPARSE_REFERENCE = "Left out, with readings in under half of the reference"
_SPARSE_QUERY = "Left out, with too few readings in the tested rows"
_CONSTANT = "Left out as constant"
_WOKEN = "Constant in the reference, so scored by the share of rows in which they move"


@dataclass(frozen=True, eq=False)
class Samples:
    reference: Floats  # (rows, modelled sensors), as are the next three
    query: Floats
    reference_gaps: Mask | None  # the cells that were filled in, if any were
    query_gaps: Mask | None
    columns: Ints  # where the modelled sensors stand among all of them
    set_aside: dict[int, str]  # why each of the others is not modelled
    moved: dict[int, Mask]  # the query rows in which a sensor left its constant
    spiky: list[int]  # the sensors whose wild readings in the reference count as missing

    def widen(self, values: Floats) -> Floats:
        """From one value per modelled sensor to one per sensor, with NaN for the others."""
        if not self.set_aside:
            return values
        wide = np.full((*values.shape[:-1], len(self.columns) + len(self.set_aside)), np.nan)
        wide[..., self.columns] = values
        return wide

    def with_moves(self, scores: Floats, rows: slice) -> Floats:
        """The modelled sensors' scores for some query rows, joined by the former constants'."""
        scores = self.widen(scores)
        for column, moved in self.moved.items():
            scores[column] = moved[rows].mean()
        return scores

    def notes(self, names: Sequence[Sensor]) -> list[str]:
        by_reason: dict[str, list[str]] = {}
        for column, reason in self.set_aside.items():
            by_reason.setdefault(reason, []).append(str(names[column]))
        notes = [f"{reason}: {', '.join(alike)}." for reason, alike in by_reason.items()]
        if self.spiky:
            sensors = ", ".join(str(names[column]) for column in self.spiky)
            notes.append(f"A few wild readings in the reference count as missing: {sensors}.")
        if len(self.columns) == 1:
            notes.append(f"No other sensor can vouch for {names[self.columns[0]]}.")
        masks = [gaps for gaps in (self.reference_gaps, self.query_gaps) if gaps is not None]
        if masks:
            notes.append(
                f"Missing readings ({sum(map(np.count_nonzero, masks)):,}) were filled in as the "
                "reference would have them, which makes an attack among them harder to see."
            )
        return notes


def prepare(reference: Floats, query: Floats, settings: Settings, *, whole: bool) -> Samples:
    """`whole` means that the query is one sample, not a record to slide a window over."""
    for name, rows in (("reference", reference), ("data to test", query)):
        _require_rows(name, rows, FEWEST_ROWS + settings.differences)
    reference, query = without_infinities(reference), without_infinities(query)
    if settings.differences:
        reference, query = (differences(rows, settings.differences) for rows in (reference, query))
    reference, reference_gaps = _without_empty_rows("reference", reference)
    query, query_gaps = (
        _without_empty_rows("data to test", query) if whole else (query, _gaps(query))
    )

    scaling = Scaling.fit(reference)
    if wild := wild_readings(reference, scaling.spread):
        reference = reference.copy()
        for column, spikes in wild.items():
            reference[spikes, column] = np.nan
        scaling, reference_gaps = Scaling.fit(reference), _gaps(reference)
    moved = {
        column: departures(query[:, column], float(scaling.centre[column]))
        for column in np.flatnonzero(scaling.spread == 0).tolist()
    }
    set_aside = {column: _WOKEN if rows.any() else _CONSTANT for column, rows in moved.items()}
    set_aside |= dict.fromkeys(_sparse(query_gaps, whole=whole), _SPARSE_QUERY)
    set_aside |= dict.fromkeys(_sparse(reference_gaps, whole=True), _SPARSE_REFERENCE)
    moved = {column: rows for column, rows in moved.items() if set_aside[column] == _WOKEN}
    columns = np.arange(reference.shape[1])
    if set_aside:
        columns = np.delete(columns, list(set_aside))
        if len(columns) == 0:
            raise InputError(
                "No sensor moves in the reference and has enough readings to test. "
                "Choose other rows or sensors."
            )
        scaling = Scaling(scaling.centre[columns], scaling.spread[columns])
        reference, query = reference[:, columns], query[:, columns]
        reference_gaps, query_gaps = _gaps(reference), _gaps(query)

    reference, query = _transform(scaling.apply(reference), scaling.apply(query), settings)
    if reference_gaps is not None or query_gaps is not None:
        fill_gaps(reference, query, MODELS[settings.paper_model].reads_ranks, settings.seed)
    return Samples(reference, query, reference_gaps, query_gaps, columns, set_aside, moved, [*wild])


def _transform(reference: Floats, query: Floats, settings: Settings) -> tuple[Floats, Floats]:
    if MODELS[settings.paper_model].wants_normal_scores:  # ranks undo any power transform
        maps = [NormalScores.fit(readings) for readings in reference.T]
        return to_normal_scores(reference, maps), to_normal_scores(query, maps)
    return yeo_johnson(reference, query) if settings.yeo_johnson else (reference, query)


def _require_rows(name: str, rows: Floats, fewest: int) -> None:
    if len(rows) < fewest:
        raise InputError(
            f"The {name} has {len(rows)} rows with readings. Give it at least {fewest}."
        )


def _gaps(rows: Floats) -> Mask | None:
    return np.isnan(rows) if np.isnan(rows.min()) else None


def _without_empty_rows(name: str, rows: Floats) -> tuple[Floats, Mask | None]:
    gaps = _gaps(rows)
    if gaps is None:
        return rows, None
    rows = rows[~gaps.all(axis=1)]
    _require_rows(name, rows, FEWEST_ROWS)
    return rows, _gaps(rows)


def _sparse(gaps: Mask | None, *, whole: bool) -> list[int]:
    if gaps is None:
        return []
    sparse = gaps.mean(axis=0) > 1 - ENOUGH_READINGS if whole else gaps.all(axis=0)
    return np.flatnonzero(sparse).tolist()
