"""Refusals of what is too large, and what reading must never do."""

import gzip
import io
import json
import os
import re
import subprocess
import sys
import zipfile

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fsviz.errors import InputError
from fsviz.records import limits, read
from fsviz.records.formats import archives
from tests.records.files import CLEAN, TABLE, assert_is_the_table, read_text, rows, workbook, zipped

LONG = "time,tag,value\n" + rows("{t},a,{a}\n{t},b,{b}")


def parquet_of_one_long_word():
    words = pa.DictionaryArray.from_arrays([0] * 1000, ["x" * 1000])
    pq.write_table(pa.table({"a": words}), buffer := io.BytesIO())
    return buffer.getvalue()


def test_upload_limit(monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 100)
    for upload in (CLEAN.encode(), io.BytesIO(CLEAN.encode())):
        with pytest.raises(InputError, match="upload is larger"):
            read(upload)


@pytest.mark.parametrize(
    "bomb",
    [
        gzip.compress(b"1,2\n" * 50_000),
        gzip.compress(b"1,2\n" * 5_000) * 10,
        zipped({"a.csv.gz": gzip.compress(b"1,2\n" * 50_000)}),
        zipped({"a.csv": "1,2\n" * 50_000}),
        zipped({"xl/workbook.xml": "", "xl/sharedStrings.xml": " " * 200_000}),
        parquet_of_one_long_word(),
    ],
    ids=["gzip", "joined gzips", "gzip in zip", "zip", "workbook", "parquet"],
)
def test_unpacked_limit(monkeypatch, bomb):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100_000)
    monkeypatch.setattr(archives, "_KEPT_UNCOUNTED", 1000)
    with pytest.raises(InputError, match="GB unpacked"):
        read(bomb)


def test_stream_that_was_measured_first_is_read_whole(monkeypatch):
    monkeypatch.setattr(archives, "_KEPT_UNCOUNTED", 100)
    assert_is_the_table(read(gzip.compress(CLEAN.encode())))
    assert_is_the_table(read(zipped({"a.csv": CLEAN})))


def test_archives_inside_archives_end():
    content = CLEAN.encode()
    for _ in range(6):
        content = gzip.compress(content)
    with pytest.raises(InputError, match="inside several"):
        read(content)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory that is enforced")
@pytest.mark.parametrize(("column", "row"), [("XFD", 1_048_576), ("J", 500_000)])
def test_workbook_with_a_cell_in_a_far_corner(column, row):
    with zipfile.ZipFile(io.BytesIO(workbook(Data=TABLE))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    corner = f'<row r="{row}"><c r="{column}{row}"><v>1</v></c></row></sheetData>'.encode()
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b"</sheetData>", corner)
    with pytest.raises(InputError, match="stray cells"):
        read(zipped(parts))


def test_cell_limit(monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 2000)
    own_keys = json.dumps([{f"tag {row}": 1} for row in range(100)]).encode()
    for content in (CLEAN.encode() * 30, pd.concat([TABLE] * 30).to_parquet(), own_keys):
        with pytest.raises(InputError, match="cells, and the limit is 2,000"):
            read(content)


def test_json_value_limit(monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 400)
    with pytest.raises(InputError, match="more than 100 values"):
        read(b'{"a":1}' * 101)


def test_endless_line():
    with pytest.raises(InputError, match="megabytes long"):
        read(CLEAN.encode() * 100 + b"1," * 2**22)


def test_column_limit():
    with pytest.raises(InputError, match="6,001 columns"):
        read_text(("1," * 6000 + "1\n") * 3)
    tags = "".join(f"2024-01-01,tag {number},1\n" for number in range(6000))
    with pytest.raises(InputError, match="names 6,000 sensors"):
        read_text("time,tag,value\n" + tags)


def test_pivot_limit_has_a_way_out(monkeypatch):
    monkeypatch.setattr(limits, "GRID_CELLS", 50)
    with pytest.raises(InputError, match=r"takes 60 cells.*longer interval"):
        read_text(LONG)
    assert read_text(LONG, interval="1h").rows == 5


@pytest.mark.parametrize(
    "text", [CLEAN + "9999-12-31 23:59:59,1,2\n", LONG + "9999-12-31 23:59:59,a,2\n"]
)
def test_stray_stamp_in_the_year_9999(text):
    line = len(text.splitlines())
    with pytest.raises(InputError, match=f"Line {line} is dated 9999-12-31"):
        read_text(text)


@pytest.mark.parametrize(
    "url", ["https://example.invalid/a.csv", "s3://bucket/a.csv", "file:///a.csv"]
)
def test_urls_are_not_fetched(url):
    with pytest.raises(InputError, match="none is fetched"):
        read(url)


def test_control_characters_are_spelled_out_in_messages():
    record = read_text("time,a,b,\x1b[2Jnote\n" + rows("{t},{a},{b},text"))
    assert not re.search("[\0-\x1f]", "".join(record.notes))


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory that is enforced")
def test_refusals_at_full_size_stay_under_caps_on_memory_and_time(tmp_path):
    sparse = (
        f"{1_700_000_000 + 7 * row + row % 4000 * 10**5},t{row % 4000},1.5\n"
        for row in range(40_000)
    )
    files = {
        "GB unpacked": gzip.compress(b"1,2\n" * 2**20) * 1000,
        "Aligning 4,000 sensors": ("time,tag,value\n" + "".join(sparse)).encode(),
        "dated 9999-12-31": (LONG + "9999-12-31 23:59:59,a,2\n").encode(),
    }
    for cause, content in files.items():
        (tmp_path / cause).write_bytes(content)
    script = (
        "import pathlib, resource, sys, pytest, fsviz\n"
        "resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))\n"
        "resource.setrlimit(resource.RLIMIT_CPU, (60, 60))\n"
        "for path in pathlib.Path(sys.argv[1]).iterdir():\n"
        "    pytest.raises(fsviz.InputError, fsviz.read, path).match(path.name)"
    )
    few_threads = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "2"}
    subprocess.run([sys.executable, "-c", script, tmp_path], env=few_threads, check=True)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a cap on file size")
def test_uploads_are_read_where_no_byte_can_be_written(tmp_path):
    uploads = [workbook(Data=TABLE), zipped({"a.csv": CLEAN}), TABLE.to_parquet()]
    for number, content in enumerate(uploads):
        (tmp_path / str(number)).write_bytes(content)
    script = (
        "import pathlib, resource, sys; from fsviz.records import read;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0));"
        "print([read(each.read_bytes()).rows for each in pathlib.Path(sys.argv[1]).iterdir()])"
    )
    done = subprocess.run(
        [sys.executable, "-B", "-c", script, tmp_path], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "[30, 30, 30]"
