"""A script: turns a sheet into tab-separated text. It imports nothing of fsviz, to start quickly.

In: a line of JSON with the sheet and the caps, then the workbook.
Out: a line of JSON with the sheets' names and the one converted, then the text.
"""

import contextlib
import csv
import io
import json
import sys
from datetime import timedelta
from itertools import islice

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

_TOO_LARGE = 3  # exit status


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    _cap_memory(request["memory"])
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    names = [each.name for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    wanted = [request["sheet"]] if request["sheet"] in names else names
    sheet = max(map(workbook.get_sheet_by_name, wanted), key=_readings)
    if sheet.height * sheet.width > request["cells"]:
        raise MemoryError
    with open(sys.stdout.fileno(), "w", encoding="utf-8", newline="", closefd=False) as output:
        output.write(json.dumps([names, sheet.name]) + "\n")
        _write(sheet, output, request["memory"])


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


def _write(sheet: CalamineSheet, output: io.TextIOBase, room: int) -> None:
    writer = csv.writer(output, delimiter="\t", lineterminator="\n")
    for row in sheet.iter_rows() if sheet.height else ():
        cells = [_text(cell) for cell in row]
        # A lone column is usually a CSV file pasted in, whose quotes must stay as they are.
        room -= output.write("".join(cells) + "\n") if sheet.width == 1 else writer.writerow(cells)
        if room < 0:
            raise MemoryError


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.234 is no 1234
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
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
