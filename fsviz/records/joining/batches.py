"""Reading alike files as one table.

That is fast, and it is surer: one day's file doesn't tell 3 April from 4 March, but a month's do.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.columns.keys import is_tag_name, is_value_name
from fsviz.records.formats.detect import Opened, Opener, stacked
from fsviz.records.formats.source import File
from fsviz.records.formats.text.blocks import Lines
from fsviz.records.joining.sources import by_source
from fsviz.records.names import is_unnamed, quoted
from fsviz.records.parts import Part, Stamped, stamp, to_part
from fsviz.records.times.written import ORDERS

_TIME_STYLE = re.compile(
    rb"(?<![\d.])(\d{9,})|\d([-/.])\d\d?\2\d+(?:\D{1,2}\d[\d:.]+ ?(Z|[-+]\d\d))?"
)


@dataclass
class _Batch:
    files: list[Opened]
    account: Account
    parts: list[Part] = field(default_factory=list)
    error: str = ""


def read_parts(files: list[File], account: Account) -> tuple[list[Part], dict[int, str]]:
    """The parts in the order of their files, and the reason for each file that gave none."""
    accounts = [account.fresh() for _ in files]
    opened, left_out = _open_all(files, accounts)
    alike = defaultdict[Hashable, list[Opened]](list)
    for file in opened:
        alike[file.form, _time_style(file)].append(file)
    batches = [batch for group in alike.values() for batch in _sifted(_read(group, account))]
    parts = []
    for batch in _with_proven_order(batches):
        left_out |= {each.number: batch.error for each in batch.files if batch.error}
        for part in batch.parts:
            # The first file's account holds what was guessed of the layout that all share.
            told = [(accounts[batch.files[0].number], [*part.files])]
            told += [(accounts[number], [number]) for number in part.files]
            told += [(batch.account, [*part.files]), *part.accounts]
            parts.append(replace(part, accounts=told))
    return sorted(parts, key=lambda part: min(part.files)), left_out


def _open_all(files: list[File], accounts: list[Account]) -> tuple[list[Opened], dict[int, str]]:
    opener, opened, left_out = Opener(), list[Opened](), dict[int, str]()
    rows = cells = 0
    for number, (file, account) in enumerate(zip(files, accounts, strict=True)):
        if file.left_out:
            left_out[number] = file.left_out
            continue
        try:
            opened.append(opener.open(number, file.content, account))
        except limits.TooLargeError as error:
            raise limits.TooLargeError(f"{quoted(file.name)}: {error}") from None
        except InputError as error:
            left_out[number] = str(error)
            continue
        height, width = opened[-1].shape
        rows, cells = rows + height, cells + height * width
        limits.check_total(rows, cells)
    return opened, left_out


def _time_style(file: Opened) -> tuple[object, ...]:
    """Under one header, files may still count in other units, or write their dates otherwise."""
    if isinstance(file.rows, Lines):
        first_row = bytes(file.rows.pieces[0][:200]).partition(b"\n")[0]
    else:
        first_row = " ".join(map(str, file.rows.cells.iloc[0, :5])).encode()
    found = _TIME_STYLE.search(first_row)
    return (len(found[1] or b""), found[2], bool(found[3])) if found else ()


def _read(files: list[Opened], account: Account) -> _Batch:
    batch = _Batch(files, account.fresh())
    try:
        stamped = stamp(stacked(files, batch.account), batch.account)
        batch.parts = [to_part(each, account.fresh()) for each in _by_source(stamped, account)]
    except limits.TooLargeError:
        raise
    except InputError as error:
        batch.error = str(error)
    return batch


def _sifted(batch: _Batch) -> Iterator[_Batch]:
    """Halve a batch until the files that spoil it, or that gave no row, stand alone."""
    giving = {number for part in batch.parts for number in part.files}
    silent = [each for each in batch.files if each.number not in giving]
    if giving:
        yield batch
        if silent:
            yield from _sifted(_read(silent, batch.account))
    elif len(silent) == 1:
        yield batch
    else:
        middle = len(silent) // 2
        halves = [_read(half, batch.account) for half in (silent[:middle], silent[middle:])]
        if all(half.error == batch.error for half in halves):  # an option is at fault
            yield batch
        else:
            yield from (each for half in halves for each in _sifted(half))


def _with_proven_order(batches: list[_Batch]) -> Iterator[_Batch]:
    """The order of day and month that some files prove holds for those that leave it open."""
    guesses = [batch.account.guesses.get("time_format") for batch in batches]
    by_style = defaultdict[Hashable, set[object]](set)
    for batch, guess in zip(batches, guesses, strict=True):
        if guess and not guess.doubtful and guess.value in ORDERS:
            by_style[_time_style(batch.files[0])].add(guess.value)
    for batch, guess in zip(batches, guesses, strict=True):
        proven = by_style[_time_style(batch.files[0])]
        if (
            guess
            and guess.doubtful
            and len(proven) == 1
            and proven < {guess.value, *guess.alternatives}
        ):
            options = replace(batch.account.options, time_format=str(*proven))
            batch = _read(batch.files, replace(batch.account, options=options))
            batch.account.guesses.pop("time_format", None)
        yield batch


def _by_source(stamped: Stamped, account: Account) -> Iterator[Stamped]:
    clock = stamped.clock
    spans = {number: (each.first, each.last) for number, each in clock.extents().items()}
    others = [name for name in stamped.table.cells if name not in clock.columns]
    nameless = any(map(is_value_name, others)) or (len(others) == 1 and is_unnamed(others[0]))
    nameless = nameless and not any(map(is_tag_name, others))
    separate = account.options.shared_names == "separate"
    groups = [list(spans)]
    if clock.dated or nameless or separate:
        groups = by_source(spans, account.files, named_apart=nameless, numbered_apart=separate)
    if len(groups) == 1:
        yield stamped
        return
    rows = clock.rows_by_file()
    for group in groups:
        yield stamped.take(np.concatenate([rows[number] for number in group]))
