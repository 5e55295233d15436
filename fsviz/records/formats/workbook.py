"""Reading a sheet of a workbook.

Two cells in far corners of a tiny file make the parser reserve the whole rectangle between them,
and abort when it can't. So it runs in a process of its own, under caps on memory and time.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.formats.archives import ZIP_SIGNATURES
from fsviz.records.names import find, quoted

_LEGACY_SIGNATURE = b"\xd0\xcf\x11\xe0"
_CONVERTER = Path(__file__).with_name("workbook_converter.py")
_SECONDS = 120
_SPARE_CELLS, _CELLS_PER_BYTE = 2_000_000, 20  # a sheet that spans more is nearly all blank


class Sheet(NamedTuple):
    name: str
    days_from_1904: bool
    text: bytes  # tab-separated


def is_workbook(unpacked: bytes) -> bool:
    return unpacked.startswith((*ZIP_SIGNATURES, _LEGACY_SIGNATURE))


def read_sheet(content: bytes, account: Account) -> Sheet:
    names, sheet = _convert(content, account.options.sheet)
    account.sheets = tuple(names)
    reason = f"Read sheet {quoted(sheet.name)}, which has the most numbers of those on show."
    chosen = account.settle("sheet", sheet.name, reason, names, routine=len(names) == 1)
    if (name := find(chosen, names, "sheet")) != sheet.name:
        _, sheet = _convert(content, name)
    if not sheet.text.strip():
        raise InputError(f"Sheet {quoted(name)} is empty. Set sheet to one that has readings.")
    return sheet


def _convert(content: bytes, sheet: str | None) -> tuple[list[str], Sheet]:
    """The names of all sheets, and the one converted."""
    cells = min(limits.GRID_CELLS, _SPARE_CELLS + _CELLS_PER_BYTE * len(content))
    request = {"sheet": sheet, "memory": limits.UNPACKED_BYTES, "cells": cells}
    try:
        answer = subprocess.run(
            [sys.executable, "-P", _CONVERTER],
            input=json.dumps(request).encode() + b"\n" + content,
            capture_output=True,
            timeout=_SECONDS,
            check=True,
        ).stdout
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as failure:
        if getattr(failure, "returncode", None) == 1:  # an ordinary exception
            raise InputError(
                "The workbook is damaged or protected by a password. Save it again, or as CSV."
            ) from None
        raise InputError(
            f"The workbook unfolds past its limit of {cells:,} cells, "
            f"{limits.UNPACKED_BYTES / 2**30:g} GB or {_SECONDS} seconds. "
            "Delete stray cells far from the table, or save the sheet as CSV."
        ) from None
    heading, _, text = answer.partition(b"\n")
    names, name, days_from_1904 = json.loads(heading)
    return names, Sheet(name, days_from_1904, text)
