"""Telling the format by the content; the file's name plays no part."""

import re

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.formats.archives import unpack
from fsviz.records.formats.delimited import read_delimited
from fsviz.records.formats.encoding import to_utf8
from fsviz.records.formats.json_tables import looks_like_json, read_json
from fsviz.records.formats.parquet import read_parquet
from fsviz.records.formats.workbook import is_workbook, read_workbook
from fsviz.records.table import Table

_FOREIGN = {
    rb"\x80[\x02-\x05]": "a Python pickle, which could run code and is never opened",
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"\x89HDF|CDF[\x01\x02]": "an HDF5 or NetCDF file",
    rb"SQLite format": "a database",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": "an archive of a kind other than zip, gzip, bzip2 or xz",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html)": "a web page or an XML document",
}


def read_table(content: bytes, account: Account) -> Table:
    table = _read_format(unpack(content, account), account)
    if table.cells.empty:
        raise InputError("The file has no rows of readings. Export it again.")
    return table


def _read_format(content: bytes, account: Account) -> Table:
    for signature, kind in _FOREIGN.items():
        if re.match(signature, content[:100]):
            raise InputError(f"This is {kind}. Export the readings as CSV, xlsx, Parquet or JSON.")
    if is_workbook(content):
        return read_workbook(content, account)
    if content.startswith(b"PAR1") and b"\0" in content[:1000]:
        return read_parquet(content, account)
    text = to_utf8(content, account)
    if not text or text.isspace():
        raise InputError("The file is empty. Export the readings again.")
    return read_json(text, account) if looks_like_json(text) else read_delimited(text, account)
