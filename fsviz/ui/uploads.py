"""A visitor's files. They are held in memory, so that they can be read again another way."""

from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, Literal, TypeAlias

from fsviz.errors import InputError
from fsviz.records import File, ReadOptions, Record, read
from fsviz.records.formats.source import title

Role: TypeAlias = Literal["data", "reference"]


@dataclass(frozen=True, eq=False)
class Upload:
    """The files of one record. A saved case has none: it holds the readings as they were read."""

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
        if options == self.upload.options:
            return self
        if not self.upload.files:
            raise InputError(
                "These settings read the file another way, and a saved case holds only its "
                "readings. Upload the original files first."
            )
        return replace(self.upload, options=options).read()

    def followed_by(self, files: tuple[File, ...]) -> Upload:
        if self.upload.files:
            return Upload(self.upload.files + files, self.upload.options)
        frame = self.record.frame.rename(columns=str)
        return Upload(
            (File(self.record.name, frame.to_parquet(index=bool(self.record.span))), *files)
        )


@dataclass
class Uploads:
    accepted: dict[Role, ReadFile] = field(default_factory=dict)
    refused: dict[Role, tuple[Upload, str]] = field(default_factory=dict)  # with the reason
