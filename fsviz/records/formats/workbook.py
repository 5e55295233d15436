"""Reading a sheet of a workbook.

Two cells in far corners of a tiny file make the parser reserve the whole rectangle between them,
and abort when it can't. So it runs in a process of its own, under caps on memory and time.
"""

import json
import subprocess
import sys
from pathlib import Path

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.formats.archives import ZIP_SIGNATURES
from fsviz.records.names import find, quoted

_LEGACY_SIGNATURE = b"\xd0\xcf\x11\xe0"
_CONVERTER = Path(__file__).with_name("workbook_converter.py")
_SECONDS = 120
_SPARE_CELLS, _CELLS_PER_BYTE = 2_000_000, 20  # a sheet that spans more is nearly all blank


def is_workbook(unpacked: bytes) -> bool:
    return unpacked.startswith((*ZIP_SIGNATURES, _LEGACY_SIGNATURE))


def sheet_as_text(content: bytes, account: Account) -> bytes:
    sheets, converted, text = _convert(content, account.options.sheet)
    account.sheets = tuple(sheets)
    reason = f"Read sheet {quoted(converted)}, which has the most numbers of {len(sheets)}."
    chosen = account.settle("sheet", converted, reason, sheets, routine=len(sheets) == 1)
    if (sheet := find(chosen, sheets, "sheet")) != converted:
        _, _, text = _convert(content, sheet)
    if not text.strip():
        raise InputError(f"Sheet {quoted(sheet)} is empty. Set sheet to one that has readings.")
    return text


def _convert(content: bytes, sheet: str | None) -> tuple[list[str], str, bytes]:
    """The names of all sheets, the one converted, and its cells as tab-separated text."""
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
    sheets, converted = json.loads(heading)
    return sheets, converted, text
