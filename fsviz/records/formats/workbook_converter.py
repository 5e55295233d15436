"""A script: turns a sheet into tab-separated text. It imports nothing of fsviz, to start quickly.

In: a line of JSON with the sheet and the caps, then the workbook.
Out: a line of JSON with the sheets' names, the one converted and its date system, then the text.
"""

import contextlib
import csv
import io
import json
import re
import sys
import zipfile
from datetime import date, datetime, time, timedelta
from itertools import islice

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

_TOO_LARGE = 3  # exit status
_DAY_ZERO = {False: datetime(1899, 12, 31), True: datetime(1904, 1, 1)}
_LONGEST_CLOCK = timedelta(days=41)  # 999 hours
_DATE_SYSTEMS = {
    "xl/workbook.xml": rb"date1904=[\"'](1|true)",
    "content.xml": rb"null-date [^>]*1904-01-01",
}


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    _cap_memory(request["memory"])
    content = sys.stdin.buffer.read()
    workbook, from_1904 = CalamineWorkbook.from_filelike(io.BytesIO(content)), _from_1904(content)
    sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    names = [each.name for each in sheets]
    on_show = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    wanted = [request["sheet"]] if request["sheet"] in names else on_show or names
    sheet = max(map(workbook.get_sheet_by_name, wanted), key=_readings)
    if sheet.height * sheet.width > request["cells"]:
        raise MemoryError
    with open(sys.stdout.fileno(), "w", encoding="utf-8", newline="", closefd=False) as output:
        output.write(json.dumps([names, sheet.name, from_1904]) + "\n")
        _write(sheet, output, request["memory"], _DAY_ZERO[from_1904])


def _from_1904(content: bytes) -> bool:
    """The parser heeds this for cells that are formatted as dates, and doesn't tell it."""
    if not content.startswith(b"PK"):
        return bool(re.search(rb"\x40\0\x02\0..\x8d\0\x02\0..\x22\0\x02\0\x01\0", content, re.S))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for part, mark in _DATE_SYSTEMS.items():
            if part in archive.namelist():
                with archive.open(part) as xml:
                    return bool(re.search(mark, xml.read(2**20)))
    return False


def _readings(sheet: CalamineSheet) -> float:
    """About how many cells begin with a digit: a long sheet of notes has few."""
    rows = list(islice(sheet.iter_rows(), 200)) if sheet.height else []
    numeric = sum(_text(cell).lstrip("-")[:1].isdigit() for row in rows for cell in row)
    return (numeric + 1) * sheet.height / max(len(rows), 1)


def _cap_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a core dump would put the file on disk
        with contextlib.suppress(ValueError, OSError):  # a lower cap is already in force
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _write(sheet: CalamineSheet, output: io.TextIOBase, room: int, zero: datetime) -> None:
    writer = csv.writer(output, delimiter="\t", lineterminator="\n")
    for row in sheet.iter_rows() if sheet.height else ():
        cells = [_text(_past_midnight(cell, zero)) for cell in row]
        # A lone column is usually a CSV file pasted in, whose quotes must stay as they are.
        room -= output.write("".join(cells) + "\n") if sheet.width == 1 else writer.writerow(cells)
        if room < 0:
            raise MemoryError


def _past_midnight(cell: object, zero: datetime) -> object:
    """A time of day past 24:00 comes as a date just after the calendar's start."""
    if not isinstance(cell, date) or cell.year > zero.year + 1:
        return cell
    since = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - zero
    return since if timedelta(0) <= since < _LONGEST_CLOCK else cell


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.234 is no 1234
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return " ".join(str(cell).splitlines())


if __name__ == "__main__":
    try:
        main()
    except MemoryError:
        sys.exit(_TOO_LARGE)
    except CalamineError as error:
        if "limit exceeded" in str(error):
            sys.exit(_TOO_LARGE)
        raise
