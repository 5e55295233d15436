"""A visitor's files. They are held in memory, so that they can be read again another way."""

from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, Literal, TypeAlias

from fsviz.case import Case
from fsviz.records import File, ReadOptions, Record, read
from fsviz.records.formats.source import title
from fsviz.ui.workspace import Workspace

Role: TypeAlias = Literal["data", "reference"]


@dataclass(frozen=True, eq=False)
class Upload:
    """The files of one record."""

    files: tuple[File, ...]
    options: ReadOptions = field(default_factory=ReadOptions)
    serial: int = field(init=False, default_factory=count().__next__)  # for the keys of widgets

    @property
    def name(self) -> str:
        return title(self.files)

    def with_options(self, **changes: Any) -> "Upload":
        return replace(self, options=replace(self.options, **changes))

    def read(self) -> "ReadFile":
        return ReadFile(self, read(self.files, name=self.name, **self.options.to_dict()))


@dataclass(frozen=True, eq=False)
class ReadFile:
    upload: Upload
    record: Record

    def reread(self, options: ReadOptions) -> "ReadFile":
        unchanged = options == self.upload.options
        return self if unchanged else replace(self.upload, options=options).read()


@dataclass
class Uploads:
    accepted: dict[Role, ReadFile] = field(default_factory=dict)
    refused: dict[Role, tuple[Upload, str]] = field(default_factory=dict)  # with the reason


def uploaded_workspace(files: dict[Role, ReadFile], earlier: Workspace | None) -> Workspace:
    """A workspace for the files, with whatever of the earlier case still applies to them."""
    data, reference = files["data"], files.get("reference")
    case = _carried_over(earlier, data.record) if earlier else Case()
    settings = case.settings
    if reference:
        settings = replace(settings, reference_start=0, reference_rows=None)
    case = replace(
        case,
        settings=settings,
        reading=data.upload.options,
        reference_reading=reference.upload.options if reference else ReadOptions(),
    )
    return Workspace("upload", data.record, case, reference.record if reference else None)


def _carried_over(earlier: Workspace, record: Record) -> Case:
    """Marks and notes point at rows, so they last only while the file and its rows do."""
    before, case = earlier.original, earlier.case
    if (before.sha256, before.rows) != (record.sha256, record.rows):
        return Case()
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
