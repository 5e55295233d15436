import bz2
import gzip
import hashlib
import io
import json
import lzma
import pickle
import tarfile
import uuid
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fsviz.errors import InputError
from fsviz.records import read
from tests.records.files import (
    CLEAN,
    TABLE,
    TIMES,
    A,
    B,
    assert_is_the_table,
    guess,
    noted,
    read_text,
    rows,
    workbook,
    zipped,
)

EPOCHS = [int(time.timestamp()) for time in TIMES]
SERIES = {"a": A.tolist(), "b": B.tolist()}
JSON_SHAPES = {
    **{
        orient: TABLE.set_index("time").to_json(orient=orient, date_format="iso")
        for orient in ("split", "index", "columns", "table")
    },
    "wrapped": {
        "count": 30,
        "data": json.loads(TABLE.to_json(orient="records", date_format="iso")),
    },
    "lists by column": {"height": 52.5, "units": {"a": "m"}, "hourly": {"time": EPOCHS} | SERIES},
    "lists by row": [["time", "a", "b"], *zip(EPOCHS, A, B, strict=True)],
    "pairs by series": [
        {"target": name, "points": list(zip(values, EPOCHS, strict=True))}
        for name, values in SERIES.items()
    ],
    "records by series": {
        name: [
            {"ts": epoch * 1000, "value": str(value)}
            for epoch, value in zip(EPOCHS, values, strict=True)
        ]
        for name, values in SERIES.items()
    },
    "times beside the lists": {"timestamps": EPOCHS, "data": SERIES},
    "times beside named series": {
        "time": EPOCHS,
        "series": [{"name": name, "values": values} for name, values in SERIES.items()],
    },
    "readings under their times": [
        {"metric": name, "points": dict(zip(EPOCHS, values, strict=True))}
        for name, values in SERIES.items()
    ],
    "points by series, with the time of the export": [
        {
            "name": name,
            "updated": "2025-01-01 00:00",
            "data": [{"t": t, "y": y} for t, y in zip(EPOCHS, values, strict=True)],
        }
        for name, values in SERIES.items()
    ],
    "records under ids": {
        "log": {
            f"id{ts}": {"ts": ts, "a": a, "b": b} for ts, a, b in zip(EPOCHS, A, B, strict=True)
        }
    },
    "a list of records per series": [
        [{"name": name, "ts": ts, "state": value} for ts, value in zip(EPOCHS, values, strict=True)]
        for name, values in SERIES.items()
    ],
    "lines, one torn": rows('{{"ts":{epoch},"a":{a},"b":{b}}}').replace("\n", '\n{"ts\n', 1),
    "lines with readings inside": rows(
        '{{"ts":{epoch},"all":[{{"name":"a","value":{a}}},{{"name":"b","value":{b}}}]}}'
    ),
    "lines with short keys inside": rows(
        '{{"ts":{epoch},"values":[{{"id":"a","v":{a},"q":true}},{{"id":"b","v":{b},"q":true}}]}}'
    ),
    "lines below a comment": "// export\n" + rows('{{"ts":{epoch},"a":{a},"b":{b}}}'),
    "lines, the last cut off": rows('{{"ts":{epoch},"a":{a},"b":{b}}}') + '{"ts":17',
}


@pytest.mark.parametrize("shape", JSON_SHAPES)
def test_json(shape):
    document = JSON_SHAPES[shape]
    assert_is_the_table(read_text(document if isinstance(document, str) else json.dumps(document)))


def test_nested_fields_get_dotted_names():
    record = read_text(rows('{{"ts":{epoch},"pump":{{"flow":{a}}},"axes":[{b}]}}'))
    assert_is_the_table(record, ["pump.flow", "axes.1"])


def test_broken_json_is_refused_with_its_place():
    with pytest.raises(InputError, match="line 2, column 8"):
        read_text('{"a":1,"b":2}\n{"a":1,?}\n')


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed(compress):
    content = compress(CLEAN.encode())
    assert_is_the_table(read(content))
    with pytest.raises(InputError, match="damaged or cut off"):
        read(content[:-20])


def test_archive_offers_its_tables():
    content = zipped(
        {"README.txt": "x" * 9000, "__MACOSX/._a.csv": "x", "a.csv": CLEAN, "b.csv": "x,y\n1,2\n"}
    )
    assert_is_the_table(record := read(content))
    assert guess(record, "member").alternatives == ("b.csv", "a.csv")
    assert list(read(content, member="b.csv").frame) == ["x", "y"]


def test_compressed_tar():
    member, buffer = tarfile.TarInfo("logs/a.csv"), io.BytesIO()
    member.size = len(CLEAN)
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(CLEAN.encode()))
    assert_is_the_table(record := read(buffer.getvalue()))
    assert guess(record, "member").value == "logs/a.csv"


def test_long_sheet_of_notes_is_passed_over():
    notes = pd.DataFrame({"who": ["operator"] * 99, "what": ["note"] * 99})
    assert_is_the_table(read(workbook(Notes=notes, Data=TABLE)))


def test_number_cells_stay_numbers_beside_text_with_decimal_commas():
    table = pd.DataFrame({"a": [1.234, 2.345], "b": ["1,5", "2,25"]})
    assert read(workbook(Data=table)).frame.to_numpy().tolist() == [[1.234, 1.5], [2.345, 2.25]]


def test_workbook_offers_its_sheets():
    content = workbook(Cover=pd.DataFrame({"x": [1], "y": [2]}), Empty=pd.DataFrame(), Data=TABLE)
    assert_is_the_table(record := read(content))
    assert record.sheets == ("Cover", "Empty", "Data")
    assert list(read(content, sheet="cover").frame) == ["x", "y"]
    with pytest.raises(InputError, match="'Empty' is empty"):
        read(content, sheet="Empty")
    with pytest.raises(InputError, match="Set sheet from: 'Cover', 'Empty' and 'Data'"):
        read(content, sheet="Plant")


def test_workbook_with_date_and_time_cells():
    table = pd.DataFrame({"Date": TIMES.date, "Time": TIMES.time, "a": A, "b": B})
    assert_is_the_table(read(workbook(Data=table)))


def test_csv_pasted_into_one_column():
    header, *lines = CLEAN.splitlines()
    assert_is_the_table(read(workbook(Data=pd.DataFrame({header: lines}))))


def test_parquet_keeps_its_zone_and_leaves_out_lists():
    table = TABLE.assign(spectrum=[[1, 2]] * len(TABLE)).set_index("time").tz_localize("Asia/Tokyo")
    assert_is_the_table(record := read(table.to_parquet()))
    assert str(record.frame.index.tz) == "Asia/Tokyo"
    assert noted(record, "'spectrum'")


def test_parquet_with_decimals_records_and_a_uuid_for_a_key():
    readings = pa.array([Decimal(str(each)) for each in (*A, *B)], pa.decimal128(6, 2))
    devices = pa.array([bytes([n] * 16) for n in (1, 255) for _ in A], pa.uuid())
    payload = pa.StructArray.from_arrays([readings], ["value"])
    table = pa.table({"time": [*TIMES, *TIMES], "device": devices, "payload": payload})
    pq.write_table(table, content := io.BytesIO())
    record = read(content.getvalue())
    assert_is_the_table(record, [str(uuid.UUID(bytes=bytes([n] * 16))) for n in (1, 255)])
    assert record.frame.iloc[:, 0].tolist() == [*A]


def test_missing_code_among_32_bit_numbers():
    content = TABLE.astype({"a": "float32"}).to_parquet()
    assert read(content, missing=[A[3]]).frame["a"].isna().tolist() == [*(A[3] == A)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"time,a,b\n", "no rows"),
        (b"[]", "no rows"),
        (pickle.dumps(TABLE), "pickle"),
        (gzip.compress(pickle.dumps(TABLE)), "pickle"),
        (b"<!DOCTYPE html><p>Log in</p>", "web page"),
        (bytes(range(256)) * 4, "neither text nor"),
        (TABLE.to_parquet()[:-9], "Parquet file is damaged"),
        (zipped({"xl/workbook.xml": "<"}), "workbook is damaged"),
        (zipped({}), "archive is empty"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_refusal_names_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_paths_and_uploads_give_one_record(tmp_path):
    path = tmp_path / "plant.xlsx"  # the name has no say in the format
    path.write_text(CLEAN)
    upload = io.BytesIO(path.read_bytes())
    upload.read()
    for record in (read(path), read(str(path)), read(upload, name="plant.xlsx")):
        assert_is_the_table(record)
        assert record.name == "plant.xlsx"
        assert record.sha256 == hashlib.sha256(path.read_bytes()).hexdigest()


def test_sources_that_are_no_file(tmp_path):
    for source, cause in [
        (tmp_path / "gone.csv", "Cannot open"),
        (tmp_path, "no file to read"),
        ([], "no file to read"),
        (TABLE, "not a file"),
        (io.StringIO(CLEAN), "binary mode"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(source)
