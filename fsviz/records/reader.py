"""From a file to a Record: bytes, then a table of cells, then stamps, then sensors."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.assemble import assemble
from fsviz.records.columns.numbers import settle_decimal
from fsviz.records.formats.detect import read_table
from fsviz.records.formats.source import Source, load
from fsviz.records.layouts.other_rows import text_rows
from fsviz.records.layouts.reshape import reshape
from fsviz.records.options import ReadOptions
from fsviz.records.record import Record
from fsviz.records.times.clock import read_clock
from fsviz.records.times.order import drop_overlap, drop_untimed, orient


def read(source: Source, *, name: str = "", **overrides: Any) -> Record:
    """Read sensor readings from a path, from bytes or from an open binary file.

    `name` is what to call an upload. Each field of `ReadOptions` overrides one guess, and
    the record's `notes` and `guesses` say what was guessed.
    """
    account = Account(ReadOptions.from_dict(overrides))
    content, file_name = load(source)
    try:
        with ThreadPoolExecutor(1) as background:  # hashing releases the interpreter
            digest = background.submit(hashlib.sha256, content)
            record = _interpret(content, account)
    except MemoryError:
        raise InputError(
            "The file does not fit in this machine's memory. Export a shorter period."
        ) from None
    if record.nothing_to_test:
        account.note(record.nothing_to_test)
    return replace(
        record,
        notes=account.notes,
        name=name or file_name,
        sha256=digest.result().hexdigest(),
        guesses=tuple(account.guesses.values()),
        sheets=account.sheets,
    )


def _interpret(content: bytes, account: Account) -> Record:
    table = reshape(read_table(content, account), account)
    decimal = settle_decimal(table, account)
    clock = read_clock(table.cells, decimal, account)
    if len(clock.columns) == table.cells.shape[1]:
        raise InputError(
            "Nothing to test: the file has times and no readings. If it has, set separator."
        )
    if clock.columns:
        table, clock = drop_untimed(table, clock, account)
    elif (text := text_rows(table, account)).any():
        table, clock = table.take(~text), clock.take(~text)
    table, clock = orient(table, clock, account)
    table, clock = drop_overlap(table, clock, account)
    return assemble(table, clock, decimal, account)
