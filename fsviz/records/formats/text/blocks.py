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
    """Text in pieces of whole lines, with the number of lines in each."""

    pieces: list[memoryview]
    counts: list[int]

    @classmethod
    def of(cls, text: memoryview) -> "Lines":
        pieces = _pieces(text)
        # Five times as fast as `bytes.count`.
        ends = (np.frombuffer(piece, np.uint8)[:-1] == ord("\n") for piece in pieces)
        return cls(pieces, [int(np.count_nonzero(each)) + 1 for each in ends])

    @classmethod
    def joined(cls, files: list["Lines"]) -> "Lines":
        pieces, counts = (each.pieces for each in files), (each.counts for each in files)
        return cls([*chain(*pieces)], [*chain(*counts)])

    @property
    def count(self) -> int:
        return sum(self.counts)

    def blocks(self) -> list["Lines"]:
        """Small pieces share a block, as each block takes a while to set up."""
        blocks, room = list[Lines](), 0
        for piece, count in zip(self.pieces, self.counts, strict=True):
            if len(piece) > room:
                blocks.append(Lines([], []))
                room = _BLOCK_BYTES
            blocks[-1].pieces.append(piece)
            blocks[-1].counts.append(count)
            room -= len(piece)
        return blocks

    def text(self) -> memoryview:
        """Only the last piece of a file lacks its line end."""
        if len(self.pieces) == 1:
            return self.pieces[0]
        ended = ((each,) if each[-1] == ord("\n") else (each, b"\n") for each in self.pieces)
        return memoryview(b"".join(chain(*ended)))


def parse(text: Lines, separator: str, numeric: list[bool], mark: str) -> Parsed | None:
    """Floats with this decimal mark, or text. None unless each line gives one row that fits."""
    blocks = text.blocks()
    starts = [0, *accumulate(block.count for block in blocks)]
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        floats = {place: np.empty(starts[-1]) for place, each in enumerate(numeric) if each}
        blank = np.ones(starts[-1], dtype=bool)

        def parse_block(block: Lines, start: int, stop: int) -> pa.Table:
            """Stores the numbers while they are in the cache, and returns the text."""
            table = _read_block(block.text(), separator, numeric, mark)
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


def _pieces(text: memoryview) -> list[memoryview]:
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
