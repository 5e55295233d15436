"""Workspaces from files: readings that begin or continue a case, and saved cases."""

from dataclasses import replace

import numpy as np

from fsviz.case import Case
from fsviz.case.case_file import SavedCase
from fsviz.records import ReadOptions, Record
from fsviz.ui.uploads import ReadFile, Role, Upload
from fsviz.ui.workspace import Workspace


def uploaded_workspace(files: dict[Role, ReadFile], earlier: Workspace | None) -> Workspace:
    """The earlier case if the files continue it. Otherwise a new one, and the earlier one stays."""
    data, reference = files["data"], files.get("reference")
    if earlier and _continues(earlier.original, data.record):
        case, key = _fitted(earlier.case, data.record), earlier.key
    else:
        case, key = Case(), ""
    settings = case.settings
    if reference:
        settings = replace(settings, reference_start=0, reference_rows=None)
    case = replace(
        case,
        settings=settings,
        reading=data.upload.options,
        reference_reading=reference.upload.options if reference else ReadOptions(),
    )
    trusted = reference.record if reference else None
    return Workspace("upload", data.record, case, trusted, files=files, key=key)


def saved_workspace(saved: SavedCase) -> Workspace:
    """A new case each time, so that opening a file twice overwrites nobody's work."""
    case = saved.case
    files: dict[Role, ReadFile] = {"data": ReadFile(Upload((), case.reading), saved.original)}
    if saved.reference:
        files["reference"] = ReadFile(Upload((), case.reference_reading), saved.reference)
    workspace = Workspace(
        "upload",
        saved.original,
        case,
        saved.reference,
        files=files,
        warnings=saved.warnings,
        bookmark=saved.view,
    )
    if saved.result:
        workspace.accept(saved.result)
    return workspace


def _continues(before: Record, now: Record) -> bool:
    """Marks and verdicts point at rows, so they last only while those rows keep their places."""
    if now.sha256 and (before.sha256, before.rows) == (now.sha256, now.rows):
        return True
    # The last row of a grid may have been half full, and so changes when more is appended.
    rows, sensors = max(before.rows - 1, 1), before.frame.columns
    if now.rows < before.rows or not sensors.isin(now.frame.columns).all():
        return False
    then, start = before.frame.iloc[:rows], now.frame.iloc[:rows]
    return bool((then.index == start.index).all()) and all(
        np.array_equal(then[sensor], start[sensor], equal_nan=True) for sensor in sensors
    )


def _fitted(case: Case, record: Record) -> Case:
    sensors, settings = set(record.frame), case.settings
    return replace(
        case,
        planted=tuple(attack for attack in case.planted if sensors.issuperset(attack.sensors)),
        settings=replace(
            settings,
            exclude=tuple(sensor for sensor in settings.exclude if sensor in sensors),
            sensor=settings.sensor if settings.sensor in sensors else None,
        ),
    )
