"""Lies planted in real records that took no part in training or calibration."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import fsviz
from benchmarks.detector.baseline import Flagged, regression_alarms
from fsviz.detection.default.network.model import shipped_model
from fsviz.detection.default.signals.cycle import find_period
from fsviz.detection.default.signals.scaling import Scale
from fsviz.detection.results import Incident
from fsviz.detection.runs import shared_rows
from fsviz.training.chance import Chance
from fsviz.training.lies import LIES, Target, told
from fsviz.training.records import files, table_in
from fsviz.training.scenes import played
from fsviz.types import Floats

Found = Sequence[Incident | Flagged]
SHORT_REFERENCE = 600  # rows
LOUD = 2  # deviations of the sensor: the least size of a brief lie
TRIES = 20


class Trial(NamedTuple):
    reference: str  # clean, short, dirty or none
    lies: int = len(LIES)  # in each record, of one kind after the other
    brief: bool = False  # 12 to 48 rows, and loud; else 5% to 25% of the data


TRIALS = {
    "clean": Trial("clean", 2 * len(LIES)),
    **{name: Trial(name) for name in ("none", "short", "dirty")},
    "brief": Trial("clean", brief=True),
}


def unseen_records(paths: Sequence[Path]) -> list[Floats]:
    recipe = shipped_model().recipe
    seen = {*recipe["trained_on"], *recipe["calibrated_on"]}
    return [table_in(file) for name, file in files(paths).items() if name not in seen]


def planted(paths: Sequence[Path], trial: Trial, share: float) -> Iterator[str]:
    lies = math.ceil(share * trial.lies)
    rows = Parallel(n_jobs=-1)(
        delayed(_outcomes)(record, trial, number, lies)
        for number, record in enumerate(unseen_records(paths))
    )
    table = pd.DataFrame([row for part in rows for row in part])
    for method, own in table.groupby("method", sort=False):
        figures = own[["named", "flagged", "incidents", "innocent"]].astype(float).mean()
        yield f"{method}, {own['named'].count()} lies: {_line(figures, 3)}"
    yield from _details(table[table["method"] == "fsviz"].dropna(subset="lie"))


def pinpoints(found: Found, sensor: object, rows: range) -> bool:
    """An incident names it first, covers a quarter of the lie, and is at most thrice as long."""
    return any(
        one.sensors[0] == sensor
        and shared(one, rows) >= len(rows) / 4
        and one.stop_row - one.start_row <= 3 * len(rows)
        for one in found
    )


def named_in(found: Found, rows: range) -> set[object]:
    return set().union(*(one.sensors for one in found if shared(one, rows)))


def shared(incident: Incident | Flagged, rows: range) -> int:
    return shared_rows(incident.start_row, incident.stop_row, rows.start, rows.stop)


def _details(table: pd.DataFrame) -> Iterator[str]:
    named = table["named"].astype(float)
    yield f"  by lie: {_line(named.groupby(table['lie']).mean())}"
    replays = table["lie"].map(lambda lie: LIES[lie].kind == "decoupled")
    by_level = named[replays].groupby(table["level"]).mean()
    yield f"  replays and the like, by protection: {_line(by_level)}"
    yield f"  of those named, the kind is right in {table['right kind'][named > 0].mean():.2f}"
    seen = pd.DataFrame(
        [pair for pairs in table["confidences"] for pair in pairs], columns=["said", "real"]
    )
    for span, own in seen.groupby(pd.cut(seen["said"], [0, 0.3, 0.6, 0.9, 1]), observed=True):
        yield f"  confidence {span}, {len(own)} incidents: {_line(own.mean())}"


def _line(figures: pd.Series, digits: int = 2) -> str:
    return ", ".join(f"{name} {value:.{digits}f}" for name, value in figures.items())


def _outcomes(record: Floats, trial: Trial, number: int, lies: int) -> list[dict[str, Any]]:
    """The first 45% is the reference, the attacker records the next 15%, and the rest is data."""
    taped, live = int(0.45 * len(record)), int(0.6 * len(record))
    data = pd.DataFrame(record[live:])
    references = {"none": None, "short": pd.DataFrame(record[live - SHORT_REFERENCE : live])}
    reference = references.get(trial.reference, pd.DataFrame(record[:taped]))

    def scans(data: pd.DataFrame, reference: pd.DataFrame | None) -> tuple[dict[str, Found], Any]:
        result = fsviz.scan(data, reference=reference)
        baseline = regression_alarms(data, reference)
        return {"fsviz": result.incidents, "regression": baseline}, result.protection["level"]

    (anyway, levels), rows = scans(data, reference), []
    for method, found in anyway.items():
        flagged = np.zeros(data.shape, bool)
        for one in found:
            flagged[one.start_row : one.stop_row, np.array(one.sensors)] = True
        rows.append({"method": method, "flagged": flagged.mean(), "incidents": len(found)})
    kinds = list(LIES)
    for count in range(lies):
        kind = kinds[(number * lies + count) % len(kinds)]
        if not (lie := lie_in(record, kind, trial.brief, Chance(1000, number, count))):
            continue
        sensor, span, forged = lie
        attacked, trusted = data.copy(), reference
        attacked.iloc[span, sensor] = forged
        if trial.reference == "dirty":  # a tenth of it is a replay, on the same sensor
            trusted = pd.DataFrame(record[:taped].copy())
            spoiled = np.arange(taped // 10)
            trusted.iloc[taped // 2 + spoiled, sensor] = record[taped + spoiled[::-1], sensor]
        for method, found in scans(attacked, trusted)[0].items():
            on_lie = [one for one in found if sensor in one.sensors and shared(one, span)]
            incidents = [one for one in found if isinstance(one, Incident)]
            rows.append(
                {
                    "method": method,
                    "lie": kind,
                    "level": levels[sensor],
                    "named": pinpoints(found, sensor, span)
                    and not pinpoints(anyway[method], sensor, span),
                    "innocent": len(
                        named_in(found, span) - named_in(anyway[method], span) - {sensor}
                    ),
                    "right kind": any(
                        one.kind in (LIES[kind].kind, "replayed")
                        for one in incidents
                        if one in on_lie
                    ),
                    "confidences": [(one.confidence, one in on_lie) for one in incidents],
                }
            )
    return rows


def lie_in(
    record: Floats, kind: str, brief: bool, chance: Chance
) -> tuple[int, range, Floats] | None:
    """On any sensor that moves, also one that nothing vouches for."""
    taped, live = int(0.45 * len(record)), int(0.6 * len(record))
    data, movers = record[live:], np.flatnonzero(pd.DataFrame(record[live:]).nunique() > 10)
    day = max(find_period(np.nan_to_num(Scale.of(data.T).standard(data.T))), 1)
    for _ in range(TRIES):
        sensor = int(chance.choice(movers))
        rows = chance.span(len(data), *((12, 48) if brief else (len(data) / 20, len(data) / 4)))
        tape = record[
            played(chance, np.arange(live, len(record))[rows], np.arange(taped, live), day)
        ]
        target = Target(data, sensor, rows, tape, np.inf, chance, partner=sensor - 1)
        if (forged := told(kind, target)) is not None and not np.isnan(forged).all():
            size = np.sqrt(np.nanmean(np.square(forged - target.honest))) / target.series.std()
            if size > LOUD or not brief:
                return sensor, range(rows.start, rows.stop), forged
    return None
