"""What a user can settle about a file, in one table for the page, the flags and saved settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple, TypeAlias

from fsviz.errors import InputError

OptionValue: TypeAlias = str | int | tuple[str, ...]


class ReadOption(NamedTuple):
    """How to ask for one option. With `choices` it takes nothing else."""

    label: str
    help: str
    kind: Literal["text", "integer", "texts", "column", "columns"]
    choices: tuple[str, ...] = ()


SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}


def _option(label: str, help: str, kind: Any, *choices: str) -> Any:
    return field(default=None, metadata={"option": ReadOption(label, help, kind, choices)})


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Overrides of the guesses. None leaves one to the reader, and empty means "none"."""

    member: str | None = _option(
        "Files", "Read this file alone, of an archive, a folder or a list.", "text"
    )
    shared_names: str | None = _option(
        "Names in several files",
        "Whether columns of the same name in several files are one sensor, or one per file.",
        "text",
        "merge",
        "separate",
    )
    sheet: str | None = _option("Sheet", "Which sheet of a workbook to read.", "text")
    encoding: str | None = _option(
        "Text encoding", "How the text is stored, such as utf-8, utf-16 or cp1252.", "text"
    )
    separator: str | None = _option(
        "Separator", "Between fields: comma, semicolon, tab, pipe, space or one character.", "text"
    )
    decimal: str | None = _option(
        "Decimal mark", "Whether one and a half is 1.5 or 1,5.", "text", "point", "comma"
    )
    header_line: int | None = _option(
        "Header line", "The line with the column names, counted from 1; 0 for none.", "integer"
    )
    data_line: int | None = _option(
        "First data line", "The first line of readings, counted from 1.", "integer"
    )
    time_columns: tuple[str, ...] | None = _option(
        "Time columns", "The column with the time, or those it is spread over.", "columns"
    )
    time_format: str | None = _option(
        "Time format",
        "day-first, month-first, year-first, epoch-s, epoch-ms, epoch-us, epoch-ns, epoch-1601, "
        "epoch-1904, ticks, spreadsheet, spreadsheet-1904, datenum, or a pattern such as "
        "%d.%m.%Y %H:%M.",
        "text",
    )
    start_date: str | None = _option(
        "Start date",
        "When the record begins, for times that lack a date or a year, such as 2024-03-05.",
        "text",
    )
    timezone: str | None = _option(
        "Time zone",
        "The plant's zone, such as Europe/Berlin; undoes daylight-saving jumps.",
        "text",
    )
    row_order: str | None = _option(
        "Row order",
        "Sort the rows by time, keep the file's order, or reverse it.",
        "text",
        "time",
        "file",
        "reversed",
    )
    tag_columns: tuple[str, ...] | None = _option(
        "Tag columns", "What names the sensor or the machine that a row is about.", "columns"
    )
    value_column: str | None = _option(
        "Value column", "Beside tag columns, the one column of readings; none for all.", "column"
    )
    interval: str | None = _option(
        "Grid interval",
        "Put the readings on a time grid of this step, such as 10s or 5min.",
        "text",
    )
    missing: tuple[str, ...] | None = _option(
        "Missing-value codes", "Numbers that stand for no reading, such as -9999.", "texts"
    )
    bad_flags: tuple[str, ...] | None = _option(
        "Bad flags", "The flags in a quality column that make a reading missing.", "texts"
    )
    sensors: tuple[str, ...] | None = _option(
        "Sensors", "Use exactly these columns or tags as sensors.", "columns"
    )
    label_column: str | None = _option(
        "Label column", "Marks known attacks, which are shown as ground truth.", "column"
    )

    def __post_init__(self) -> None:
        for name, option in READ_OPTIONS.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, _checked(name, option, value))

    @classmethod
    def from_dict(cls, overrides: Mapping[str, Any]) -> "ReadOptions":
        for name in overrides:
            if name not in READ_OPTIONS:
                raise InputError(
                    f"{name!r} is not a reading option. Use one of: {', '.join(READ_OPTIONS)}."
                )
        return cls(**overrides)

    def to_dict(self) -> dict[str, OptionValue]:
        """The options that are set, fit for JSON and for `read(source, **options)`."""
        return {name: value for name, value in vars(self).items() if value is not None}


READ_OPTIONS: dict[str, ReadOption] = {
    each.name: each.metadata["option"] for each in fields(ReadOptions)
}


def _checked(name: str, option: ReadOption, value: Any) -> OptionValue:
    if option.kind == "integer":
        if isinstance(value, bool) or not isinstance(value, int) or value < 0:
            raise InputError(f"{name} cannot be {value!r}. Give a whole number, 0 or more.")
        return value
    if option.kind in ("texts", "columns"):
        several = isinstance(value, list | tuple)
        return tuple(str(item) for item in (value if several else [value]) if item != "")
    if option.choices and value not in option.choices:
        raise InputError(f"{name} cannot be {value!r}. Use one of: {', '.join(option.choices)}.")
    return str(value)
