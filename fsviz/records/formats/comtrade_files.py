"""Reading COMTRADE, the fault records of protection relays: one file, or a .cfg with its .dat."""

import re
import struct
from dataclasses import replace

import comtrade
import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.formats.source import File
from fsviz.records.formats.text.encoding import to_utf8
from fsviz.records.table import Table, build_table
from fsviz.records.times.stamps import to_stamps

_SECTION = rb"(?im)^(?:\xef\xbb\xbf)?--- file type: %s[^\n]*\n"
_CFG, _DAT, _ANY = (re.compile(_SECTION % name) for name in (b"CFG", b"DAT", b""))
_CHANNELS = re.compile(rb"(?i)[^\n]{0,300}\n *\d+ *, *(\d{1,9})A *, *(\d{1,9})D")
_DAMAGE = (
    comtrade.ComtradeError,
    ValueError,
    LookupError,
    TypeError,
    ArithmeticError,
    struct.error,
)


def is_comtrade(content: bytes) -> bool:
    return bool(_CFG.match(content))


def with_pairs_joined(files: list[File]) -> list[File]:
    """Each .cfg with the .dat of the same name, as the one file that the standard also allows."""
    by_name = {file.name.lower(): file for file in files if not file.left_out}
    pairs = {
        name: samples
        for name, file in by_name.items()
        if name.endswith(".cfg") and _CHANNELS.match(file.content)
        if (samples := by_name.get(name.removesuffix("cfg") + "dat"))
    }

    def joined(file: File) -> File:
        if not (samples := pairs.get(file.name.lower())):
            return file
        parts = (
            b"--- file type: CFG ---",
            file.content,
            b"--- file type: DAT ---",
            samples.content,
        )
        return replace(file, name=f"{file.name} with {samples.name}", content=b"\n".join(parts))

    taken = {samples.name for samples in pairs.values()}
    return [joined(file) for file in files if file.name not in taken]


def read_comtrade(content: bytes, account: Account) -> Table:
    try:
        record = _load(content, account)
        start = record.start_timestamp
        year = start.year + (start.year < 100) * (2000 if start.year < 69 else 1900)
        seconds = pd.Timestamp(start.replace(year=year)).timestamp() + record.time
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("The COMTRADE file is damaged or cut off. Export it again.") from None
    # The rows that a file promises and lacks are left at time 0.
    rows = int(np.flatnonzero(record.time).max(initial=0)) + 1
    if rows < len(seconds):
        account.note(f"The file is cut off after {rows:,} of its {len(seconds):,} samples.")
    names = ["time", *record.analog_channel_ids, *record.status_channel_ids]
    readings = (pd.Series(each[:rows], dtype=float) for each in (*record.analog, *record.status))
    units = ["", *(channel.uu for channel in record.cfg.analog_channels)]
    return build_table(
        names, [pd.Series(to_stamps(seconds[:rows])), *readings], account, units=units
    )


def _load(content: bytes, account: Account) -> comtrade.Comtrade:
    """The library reserves room for all that the file declares, so that is checked first."""
    settings, samples = _ANY.split(content, 2)[1], _DAT.split(content, 1)[1]
    if not (channels := _CHANNELS.match(settings)):
        raise ValueError
    width = int(channels[1]) + int(channels[2])
    limits.check_shape(0, width)
    text = to_utf8(settings, account).decode(errors="replace")
    declared = comtrade.Cfg(ignore_warnings=True)
    declared.read(text)
    limits.check_shape(declared.sample_rates[-1][1], width + 1)
    record = comtrade.Comtrade(
        use_numpy_arrays=True, use_double_precision=True, ignore_warnings=True
    )
    with np.errstate(all="ignore"):
        record.read(text, samples.strip(b"\r\n\x1a") if declared.ft.upper() == "ASCII" else samples)
    return record
