"""Reading Parquet, whose columns come with their types."""

from uuid import UUID

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.names import all_quoted
from fsviz.records.table import Table, build_table

_BINARY = (pa.types.is_binary, pa.types.is_large_binary, pa.types.is_fixed_size_binary)
_NUMERIC = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, pa.types.is_boolean)


def read_parquet(content: bytes, account: Account) -> Table:
    try:
        table = _load(content, account)
        return build_table(table.column_names, [_plain(each) for each in table.columns], account)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, OverflowError):
        raise InputError("The Parquet file is damaged or cut off. Export it again.") from None


def _load(content: bytes, account: Account) -> pa.Table:
    """The fields of a record get dotted names."""
    metadata = pq.read_metadata(pa.BufferReader(content))
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    limits.check_shape(sum(group.num_rows for group in groups), metadata.num_columns)
    limits.check_unpacked(sum(group.total_byte_size for group in groups))
    leaves = [metadata.schema.column(place) for place in range(metadata.num_columns)]
    if lists := {leaf.path.split(".")[0]: None for leaf in leaves if leaf.max_repetition_level}:
        account.note(f"Left out, as they hold lists: {all_quoted(lists)}.")
    flat = list({leaf.path: None for leaf in leaves if not leaf.max_repetition_level})
    # Text stays in its dictionary until it is measured: one long word can fill a million rows.
    file = pq.ParquetFile(
        pa.BufferReader(content), read_dictionary=flat, arrow_extensions_enabled=False
    )
    table = file.read(flat, use_threads=False)
    table.validate(full=True)
    while any(map(pa.types.is_struct, table.schema.types)):
        table = table.flatten()
    limits.check_unpacked(sum(_size(chunk) for column in table.columns for chunk in column.chunks))
    return table


def _size(chunk: pa.Array) -> int:
    if not pa.types.is_dictionary(chunk.type):
        return chunk.nbytes
    lengths = pc.binary_length(chunk.dictionary.cast(pa.large_binary()))
    return pc.sum(lengths.take(chunk.indices), min_count=0).as_py()


def _plain(column: pa.ChunkedArray) -> pd.Series:
    """Floats, datetimes or text."""
    kind = column.type
    if isinstance(kind, pa.BaseExtensionType):
        return _plain(pa.chunked_array([each.storage for each in column.chunks], kind.storage_type))
    if pa.types.is_dictionary(kind):
        return _plain(column.cast(kind.value_type))
    if pa.types.is_timestamp(kind):
        return column.cast(pa.timestamp("us", kind.tz), safe=False).to_pandas()
    if pa.types.is_duration(kind):
        return column.to_pandas().dt.total_seconds()
    if pa.types.is_decimal(kind):  # by way of its digits, 20.13 comes out as it does from text
        column = column.cast(pa.string())
    if any(is_kind(kind) for is_kind in _NUMERIC):
        return column.cast(pa.float64(), safe=False).to_pandas()
    if any(is_kind(kind) for is_kind in _BINARY):
        return _spelled(column)
    return column.cast(pa.large_string()).to_pandas()


def _spelled(column: pa.ChunkedArray) -> pd.Series:
    """Bytes as the text that they are. Others, such as a UUID's, may still name a device."""
    try:
        if not pa.types.is_fixed_size_binary(column.type):
            return column.cast(pa.large_string()).to_pandas()
    except pa.ArrowInvalid:
        pass
    return column.to_pandas().map(_hexadecimal, na_action="ignore").astype("str")


def _hexadecimal(cell: bytes) -> str:
    return str(UUID(bytes=cell)) if len(cell) == 16 else cell[:16].hex(":")
