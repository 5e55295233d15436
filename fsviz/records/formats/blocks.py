"""Parsing even rows quickly: in blocks, on all cores, straight into the final columns."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import accumulate, chain

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from fsviz.errors import InputError
from fsviz.types import Mask

_BLOCK_BYTES = 2**21  # also the longest line that is sure to be read
_LINE_END = re.compile(b"\n")


@dataclass(frozen=True)
class Parsed:
    columns: list[pd.Series]
    blank: Mask  # rows with no character in any numeric column, not even "NaN"


@dataclass(frozen=True)
class Lines:
    """Text in blocks of whole lines, with the number of lines in each."""

    blocks: list[memoryview]
    counts: list[int]

    @classmethod
    def of(cls, text: memoryview) -> "Lines":
        blocks = _blocks(text)
        # Five times as fast as `bytes.count`.
        ends = (np.frombuffer(block, np.uint8)[:-1] == ord("\n") for block in blocks)
        return cls(blocks, [int(np.count_nonzero(each)) + 1 for each in ends])

    @classmethod
    def joined(cls, files: list["Lines"]) -> "Lines":
        """Small files are packed into shared blocks, as each block takes a while to set up."""
        packs: list[list[Lines]] = []
        room = 0
        for file in files:
            size = sum(map(len, file.blocks))
            if size > room:
                packs, room = [*packs, []], _BLOCK_BYTES
            packs[-1].append(file)
            room -= size
        whole = [pack[0] if len(pack) == 1 else cls._packed(pack) for pack in packs]
        blocks, counts = (each.blocks for each in whole), (each.counts for each in whole)
        return cls([*chain(*blocks)], [*chain(*counts)])

    @classmethod
    def _packed(cls, files: list["Lines"]) -> "Lines":
        block = b"\n".join(file.blocks[0] for file in files)
        return cls([memoryview(block)], [sum(file.count for file in files)])

    @property
    def count(self) -> int:
        return sum(self.counts)


def parse(text: Lines, separator: str, numeric: list[bool], mark: str) -> Parsed | None:
    """Floats with this decimal mark, or text. None unless each line gives one row that fits."""
    blocks, starts = text.blocks, [0, *accumulate(text.counts)]
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        floats = {place: np.empty(starts[-1]) for place, each in enumerate(numeric) if each}
        blank = np.ones(starts[-1], dtype=bool)

        def parse_block(block: memoryview, start: int, stop: int) -> pa.Table:
            """Stores the numbers while they are in the cache, and returns the text."""
            table = _read_block(block, separator, numeric, mark)
            if len(table) != stop - start:
                raise pa.ArrowInvalid("A quoted field spans lines.")
            for place, values in floats.items():
                column = table.column(place)
                values[start:stop] = column.to_numpy()
                blank[start:stop] &= column.is_null().to_numpy() if column.null_count else False
            return table.select([place for place, each in enumerate(numeric) if not each])

        try:
            texts = iter(
                pa.concat_tables(pool.map(parse_block, blocks, starts, starts[1:])).columns
            )
        except pa.ArrowInvalid:
            return None
    columns = [
        pd.Series(floats[place], copy=False) if each else next(texts).to_pandas()
        for place, each in enumerate(numeric)
    ]
    return Parsed(columns, blank)


def _blocks(text: memoryview) -> list[memoryview]:
    blocks, start = [], 0
    while start < len(text):
        line_end = _LINE_END.search(text, start + _BLOCK_BYTES)
        blocks.append(text[start : line_end.end() if line_end else len(text)])
        start += len(blocks[-1])
        if len(blocks[-1]) > 2 * _BLOCK_BYTES:
            raise InputError("A line is megabytes long. Export a table, one row a line.")
    return blocks


def _read_block(block: memoryview, separator: str, numeric: list[bool], mark: str) -> pa.Table:
    types = {
        str(place): pa.float64() if each else pa.large_string()
        for place, each in enumerate(numeric)
    }
    return pyarrow.csv.read_csv(
        pa.BufferReader(pa.py_buffer(block)),
        pyarrow.csv.ReadOptions(column_names=types, block_size=2 * _BLOCK_BYTES, use_threads=False),
        pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(
            column_types=types,
            decimal_point=mark,
            null_values=[""],
            strings_can_be_null=True,
            check_utf8=False,
        ),
    )
