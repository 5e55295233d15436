"""Reading Parquet, whose columns come with their types."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.names import listed
from fsviz.records.table import Table, build_table


def read_parquet(content: bytes, account: Account) -> Table:
    try:
        table = _load(content, account)
        return build_table(table.column_names, [_plain(each) for each in table.columns], account)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError):
        raise InputError("The Parquet file is damaged or cut off. Export it again.") from None


def _load(content: bytes, account: Account) -> pa.Table:
    metadata = pq.read_metadata(pa.BufferReader(content))
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    limits.check_shape(sum(group.num_rows for group in groups), metadata.num_columns)
    limits.check_unpacked(sum(group.total_byte_size for group in groups))
    schema = metadata.schema.to_arrow_schema()
    if nested := [field.name for field in schema if pa.types.is_nested(field.type)]:
        account.note(f"Left out, as they hold lists or records: {listed(nested)}.")
    flat = [name for name in dict.fromkeys(schema.names) if name not in nested]
    # Text stays in its dictionary until it is measured: one long word can fill a million rows.
    file = pq.ParquetFile(pa.BufferReader(content), read_dictionary=flat)
    table = file.read(flat, use_threads=False)
    table.validate(full=True)
    limits.check_unpacked(sum(_size(chunk) for column in table.columns for chunk in column.chunks))
    return table


def _size(chunk: pa.Array) -> int:
    if not pa.types.is_dictionary(chunk.type):
        return chunk.nbytes
    lengths = pc.binary_length(chunk.dictionary.cast(pa.large_string()))
    return pc.sum(lengths.take(chunk.indices), min_count=0).as_py()


def _plain(column: pa.ChunkedArray) -> pd.Series:
    """Floats, datetimes or text."""
    kind = column.type
    if pa.types.is_timestamp(kind):
        return column.cast(pa.timestamp("us", kind.tz), safe=False).to_pandas()
    if pa.types.is_duration(kind):
        return column.to_pandas().dt.total_seconds()
    numeric = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, pa.types.is_boolean)
    if any(is_kind(kind) for is_kind in numeric):
        return column.cast(pa.float64(), safe=False).to_pandas()
    return column.cast(pa.large_string()).to_pandas()
