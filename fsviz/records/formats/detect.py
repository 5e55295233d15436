"""Telling the format by the content; the file's name plays no part."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import FILE_STRIDE, Account
from fsviz.records.formats.comtrade_files import is_comtrade, read_comtrade
from fsviz.records.formats.json_tables import looks_like_json, read_json
from fsviz.records.formats.parquet import read_parquet
from fsviz.records.formats.text.blocks import Lines
from fsviz.records.formats.text.delimited import find_layout, lines_under
from fsviz.records.formats.text.encoding import to_utf8
from fsviz.records.formats.text.rows import Layout, read_rows
from fsviz.records.formats.workbook import is_workbook, read_sheet
from fsviz.records.table import Table

_FOREIGN = {
    re.compile(signature): kind
    for signature, kind in {
        rb"\x80[\x02-\x05]": "a Python pickle, which could run code and is never opened",
        rb"%PDF": "a PDF document",
        rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
        rb"\x89HDF|CDF[\x01\x02]": "an HDF5 or NetCDF file",
        rb"SQLite format": "a database",
        rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": "an archive other than zip, gzip, bzip2 or xz",
        rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html)": "a web page or an XML document",
    }.items()
}
_REMEMBERED_LAYOUTS = 50


@dataclass(frozen=True)
class Opened:
    """A file, read as far as it has to be on its own. Those of one `form` are read on as one."""

    number: int
    form: Hashable
    rows: Table | Lines
    shape: tuple[int, int]
    above: bytes = b""


@dataclass
class Opener:
    """Remembers the layouts of text files, as finding one takes far longer than knowing it."""

    layouts: list[Layout] = field(default_factory=list)

    def open(self, number: int, content: bytes, account: Account) -> Opened:
        for signature, kind in _FOREIGN.items():
            if signature.match(content, 0, 100):
                raise InputError(
                    f"This is {kind}. Export the readings as CSV, xlsx, Parquet or JSON."
                )
        if content.startswith(b"PAR1") and b"\0" in content[:1000]:
            return _whole(number, read_parquet(content, account))
        if is_comtrade(content):
            return _whole(number, read_comtrade(content, account))
        sheet = read_sheet(content, account) if is_workbook(content) else None
        text = sheet.text if sheet else to_utf8(content, account)
        days_from_1904 = sheet is not None and sheet.days_from_1904
        if not text or text.isspace():
            raise InputError("The file is empty. Export the readings again.")
        for layout in self.layouts:
            if layout.days_from_1904 == days_from_1904 and layout.heading.heads(text):
                return _lines(number, layout, text, account)
        if not sheet and looks_like_json(text):
            return _whole(number, read_json(text, account))
        layout = find_layout(text, account, from_sheet=bool(sheet))
        layout = replace(layout, days_from_1904=days_from_1904)
        opened = _lines(number, layout, text, account)
        self.layouts = [layout, *self.layouts[:_REMEMBERED_LAYOUTS]]
        return opened


def _lines(number: int, layout: Layout, text: bytes, account: Account) -> Opened:
    above, lines = lines_under(layout, number, text, account)
    return Opened(number, layout, lines, (lines.count, len(layout.header.names)), above)


def _whole(number: int, table: Table) -> Opened:
    if table.cells.empty:
        raise InputError("The file has no rows of readings. Export it again.")
    cells = table.cells.set_axis(table.cells.index + number * FILE_STRIDE)
    form = (*cells.dtypes.astype(str).items(), *table.units.items())
    return Opened(number, form, replace(table, cells=cells), cells.shape)


def stacked(files: list[Opened], account: Account) -> Table:
    """One table of the rows of files that have the same form."""
    if isinstance(layout := files[0].form, Layout):
        texts = {each.number: each.rows for each in files if isinstance(each.rows, Lines)}
        table = read_rows(texts, layout, account)
        if table.cells.empty:
            raise InputError("The file has no rows of readings. Export it again.")
        return replace(table, above={each.number: each.above for each in files})
    first, *others = (each.rows for each in files if isinstance(each.rows, Table))
    frames = [each.cells for each in (first, *others)]
    limits.check_shape(sum(map(len, frames)), first.cells.shape[1])
    return replace(first, cells=pd.concat(frames)) if others else first
