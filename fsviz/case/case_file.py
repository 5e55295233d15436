"""A whole case in one file: readings, choices, verdicts and result. It opens with no rescan."""

import json
import re
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from fsviz.case.choices import Case
from fsviz.case.investigation import Investigation
from fsviz.case.plant import plant_fields, restored_plant
from fsviz.case.settings_file import dump_case, load_case
from fsviz.case.typed import typed
from fsviz.detection.flags import BAD, SUSPECT, FlaggedSpan
from fsviz.detection.results import Dropout, Incident, Loop, ScanResult
from fsviz.detection.split import split
from fsviz.detection.tables import load
from fsviz.errors import InputError
from fsviz.records import READ_OPTIONS, Record
from fsviz.settings import Settings
from fsviz.storage import Archive, Document
from fsviz.types import Sensor

SUFFIX = ".fsviz"
FILE = Archive("fsviz-case", 2, "saved case", most_bytes=4_000_000_000, sealed=True)
_ENDING = re.compile(rb"document\.jsonPK.*[0-9a-f]{64}\Z", re.DOTALL)

Stretch = TypeVar("Stretch", Incident, Dropout, Loop)


@dataclass(frozen=True, eq=False, kw_only=True)
class SavedCase:
    case: Case
    original: Record  # before any attack is planted
    reference: Record | None
    result: ScanResult | None  # of the case's settings, if they have been scanned
    warnings: tuple[str, ...] = ()
    view: dict[str, str] = field(default_factory=dict)  # the dashboard's, as in its address

    @classmethod
    def of(cls, investigation: Investigation) -> "SavedCase":
        return cls(
            case=investigation.case,
            original=investigation.original or investigation.record,
            reference=investigation.reference,
            result=investigation.result,
            warnings=investigation.warnings,
            view=investigation.view,
        )

    def pack(self) -> bytes:
        return FILE.pack(
            {
                "case": json.loads(dump_case(self.case)),
                "data": _record_fields(self.original),
                "reference": self.reference and _record_fields(self.reference),
                "result": self.result and _result_fields(self.result),
                "warnings": self.warnings,
                "view": list(self.view.items()),
            }
        )

    @classmethod
    def unpack(cls, content: bytes, name: str) -> "SavedCase":
        with FILE.unpacked(content, name) as document:
            return cls._from(document, name)

    @classmethod
    def read(cls, path: Path) -> "SavedCase":
        with FILE.read(path) as document:
            return cls._from(document, str(path))

    @classmethod
    def _from(cls, document: Document, name: str) -> "SavedCase":
        try:
            case, original = load_case(json.dumps(document["case"])), _record(document["data"])
            reference = None if document["reference"] is None else _record(document["reference"])
            found, record = document["result"], case.plant_in(original)
            return cls(
                case=case,
                original=original,
                reference=reference,
                result=None if found is None else _result(found, record, reference),
                warnings=typed(tuple[str, ...], document["warnings"], "warnings"),
                view=dict(typed(list[tuple[str, str]], document["view"], "view")),
            )
        except InputError as error:
            raise InputError(f"{name} cannot be opened as a case. {error}") from None


def is_case_file(name: str, ending: bytes = b"") -> bool:
    """By its name or, if that was changed, by its last few hundred bytes."""
    return name.lower().endswith(SUFFIX) or bool(_ENDING.search(ending[-200:]))


def _record_fields(record: Record) -> Document:
    index = record.frame.index
    zone = getattr(index, "tz", None)
    about = asdict(replace(record, frame=pd.DataFrame(), units={}))
    return {
        "sensors": record.frame.columns.tolist(),
        "readings": record.frame.to_numpy(float),
        "index": (index.tz_convert(None) if zone else index).to_numpy(),
        "index_name": index.name,
        "zone": zone and str(zone),
        "units": list(record.units.items()),
        "about": {name: value for name, value in about.items() if name not in ("frame", "units")},
    }


def _record(saved: Document) -> Record:
    if saved["index"].dtype.kind not in "Mif":
        raise ValueError
    index = pd.Index(saved["index"], name=typed(str | None, saved["index_name"], "index_name"))
    if saved["zone"] is not None:
        index = index.tz_localize("UTC").tz_convert(_zone(saved["zone"]))
    sensors = typed(list[Sensor], saved["sensors"], "sensors")
    frame = pd.DataFrame(_floats(saved["readings"]), index, sensors, copy=False)
    if not len(frame) or frame.columns.has_duplicates:
        raise ValueError
    kinds = {each.name: each.type for each in fields(Record)}
    about = {name: typed(kinds[name], value, name) for name, value in saved["about"].items()}
    units = dict(typed(list[tuple[Sensor, str]], saved["units"], "units"))
    record = Record(frame, units=units, **about)
    is_within = all(one.start_row < one.stop_row <= len(frame) for one in record.truth)
    if not is_within or any(guess.option not in READ_OPTIONS for guess in record.guesses):
        raise ValueError
    return record


def _zone(name: str) -> str:
    if name.startswith("dateutil"):  # which pandas would take for the name of any file
        raise ValueError
    return name


def _result_fields(result: ScanResult) -> Document:
    return {
        "scores": result.scores.to_numpy(float),
        "thresholds": result.thresholds.to_numpy(float),
        "windows": result.windows.to_numpy(np.int64),
        "incidents": list(map(asdict, result.incidents)),
        "dropouts": list(map(asdict, result.dropouts)),
        "protection": list(result.protection.itertuples(index=False)),
        "notes": result.notes,
        "settings": asdict(result.settings),
        "plant": plant_fields(result),
        "flagged": np.array(result._flagged, np.int64).reshape(-1, 4),
    }


def _result(saved: Document, record: Record, reference: Record | None) -> ScanResult:
    settings = Settings.from_options(**saved["settings"])
    data, trusted, *_ = load(record, reference, settings)
    rows, names = split(data, trusted, settings), data.columns
    windows = pd.DataFrame(saved["windows"].astype(int), columns=["start_row", "stop_row"])
    windows.index = data.index[windows["stop_row"] - 1]
    protection = typed(list[tuple[float, str, list[Sensor]]], saved["protection"], "protection")
    tables = {"data": data, "reference": rows.reference}
    incidents = [
        replace(_dated(one, data), loop=one.loop and _dated(one.loop, tables[one.loop.source]))
        for one in typed(list[Incident], saved["incidents"], "incidents")
    ]
    dropouts = [_dated(one, data) for one in typed(list[Dropout], saved["dropouts"], "dropouts")]
    named = [*(one.sensors for one in incidents), *(witnesses for *_, witnesses in protection)]
    is_named = all(one.sensors for one in incidents) and set().union(*named) <= set(names)
    if not is_named or windows.empty or len({one.id for one in incidents}) < len(incidents):
        raise ValueError
    return ScanResult(
        scores=pd.DataFrame(_floats(saved["scores"]), windows.index, names),
        thresholds=pd.Series(_floats(saved["thresholds"]), names),
        windows=windows,
        incidents=incidents,
        dropouts=dropouts,
        protection=pd.DataFrame(protection, names, ["explained", "level", "witnesses"]),
        notes=typed(list[str], saved["notes"], "notes"),
        settings=settings,
        data=data,
        reference=rows.reference,
        _plant=restored_plant(saved["plant"], rows),
        _flagged=_flagged(saved.get("flagged", ()), len(names)),  # version 1 has none
    )


def _flagged(saved: Any, columns: int) -> list[FlaggedSpan]:
    spans = [(int(column), int(start), int(stop), int(flag)) for column, start, stop, flag in saved]
    if not all(0 <= column < columns and flag in (SUSPECT, BAD) for column, _, _, flag in spans):
        raise ValueError
    return spans


def _dated(stretch: Stretch, table: pd.DataFrame) -> Stretch:
    """With the table's own labels, which JSON would have turned into text."""
    labels = table.index[stretch.start_row : stretch.stop_row]
    if len(labels) != stretch.stop_row - stretch.start_row:
        raise ValueError
    return replace(stretch, start=labels[0], end=labels[-1])


def _floats(array: Any) -> np.ndarray:
    return array.astype(float, casting="equiv", copy=False)
