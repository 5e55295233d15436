"""Each parsing step on its own, with what must hold of it for any bytes.

A step may raise InputError. The fuzzer and the property tests both drive these.
"""

import numpy as np
import pandas as pd

from fsviz.records import File, ReadOptions
from fsviz.records.account import Account
from fsviz.records.cells import is_list, kind_of
from fsviz.records.columns.flags import verdict
from fsviz.records.columns.numbers import read_numbers
from fsviz.records.columns.units import is_unit, prefix_factors, unit_in_name
from fsviz.records.formats.archives import unpack
from fsviz.records.formats.comtrade_files import read_comtrade
from fsviz.records.formats.json_rows import find_rows
from fsviz.records.formats.json_tables import parse_documents
from fsviz.records.formats.parquet import read_parquet
from fsviz.records.formats.text.delimited import find_layout, lines_under
from fsviz.records.formats.text.encoding import to_utf8
from fsviz.records.formats.text.preamble import declared_codes, listed_channels
from fsviz.records.formats.text.rows import read_rows
from fsviz.records.joining.sources import source_name
from fsviz.records.names import distinct_names
from fsviz.records.times.stamps import to_stamps
from fsviz.records.times.stated import lone_time, stated_start
from fsviz.records.times.written import read_clocks, read_dates


def _account():
    return Account(ReadOptions(), ["file"])


def _lines(content):
    return content.decode(errors="ignore").replace("\0", "").split("\n")


def _column(content):
    return pd.Series([line.strip() or None for line in _lines(content)], dtype="str", name="x")


def text(content):
    recoded = to_utf8(content, _account())
    assert b"\r" not in recoded
    recoded.decode()


def layout(content):
    if (recoded := to_utf8(content, _account())).strip():
        found = find_layout(recoded, _account())
        assert found.heading.heads(recoded)
        above, lines = lines_under(found, 0, recoded, _account())
        assert above.count(b"\n") == found.header.data_line - 1
        return found, lines
    return None


def rows(content):
    if opened := layout(content):
        table = read_rows({0: opened[1]}, opened[0], _account())
        assert table.cells.columns.is_unique
        assert table.cells.index.is_monotonic_increasing


def json(content):
    try:
        documents = parse_documents(content.decode(errors="ignore"), _account())
        found = find_rows(documents[0] if len(documents) == 1 else documents)
    except RecursionError:  # which the reader turns into a refusal
        return
    assert all(isinstance(name, str) for row in found for name in row)


def cells(content):
    lines = _lines(content)
    for line in lines:
        kind_of(line), is_list(line), verdict(line), unit_in_name(line), lone_time(line)
        assert not is_unit(line) or prefix_factors(line)
    assert len(set(distinct_names(lines))) == len(lines)
    declared_codes(lines), listed_channels(lines, 3), source_name(lines)
    stated_start(lines, to_the_second=True)


def numbers(content):
    column = _column(content)
    read = read_numbers(column, "comma" if len(content) % 2 else "point")
    assert np.isnan(read.values[read.strays | column.isna()]).all()
    whole = column.str.fullmatch("[1-9][0-9]{0,8}").to_numpy()
    assert read.values[whole].tolist() == [*map(int, column[whole])]


def times(content):
    reading = (read_dates if len(content) % 4 else read_clocks)(column := _column(content))
    assert to_stamps(reading.seconds, reading.offsets)[column.isna()].isna().all()


def archives(content):
    assert unpack([File("file", content)], None)[0]


def typed(content):
    (read_parquet if content.startswith(b"PAR1") else read_comtrade)(content, _account())


STEPS = {
    step.__name__: step
    for step in (text, layout, rows, json, cells, numbers, times, archives, typed)
}
