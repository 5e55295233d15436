"""From files to a Record: bytes, then a table of cells, then stamps, then sensors."""

import hashlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.assemble import assemble
from fsviz.records.formats.archives import unpack
from fsviz.records.formats.comtrade_files import with_pairs_joined
from fsviz.records.formats.detect import Opener, stacked
from fsviz.records.formats.source import File, Source, load
from fsviz.records.joining.merge import join
from fsviz.records.names import quoted
from fsviz.records.options import ReadOptions
from fsviz.records.parts import Part, stamp, to_part
from fsviz.records.record import Record


def read(source: Source | Sequence[Source], *, name: str = "", **overrides: Any) -> Record:
    """Read sensor readings from a path, bytes or an open binary file, or from a list of those.

    The files of a list, a folder or an archive become one record. `name` is what to call it. Each
    field of `ReadOptions` overrides one guess; `notes` and `guesses` say what was guessed.
    """
    options = ReadOptions.from_dict(overrides)
    try:
        given, title = load(source)
        with ThreadPoolExecutor(1) as background:  # hashing releases the interpreter
            digest = background.submit(_sha256, given)
            record = _interpret(given, options)
    except MemoryError:
        raise InputError(
            "The file does not fit in this machine's memory. Export a shorter period."
        ) from None
    return replace(record, name=name or title, sha256=digest.result())


def _sha256(files: list[File]) -> str:
    """Of one file; of several, that of their own digests in sorted order."""
    digests = [hashlib.sha256(file.content) for file in files if not file.left_out]
    if len(digests) == 1:
        return digests[0].hexdigest()
    return hashlib.sha256(b"".join(sorted(each.digest() for each in digests))).hexdigest()


def _interpret(given: list[File], options: ReadOptions) -> Record:
    files, choices = unpack(given, options.member)
    files = with_pairs_joined(files)
    account = Account(options, [file.name for file in files])
    if len(files) > 1:
        part, origins = join(files, account)
    else:
        part = _read_alone(files[0], choices, account)
        origins = [part.origin(0, files[0].name, part.candidates)]
    record = assemble(part, account)
    if record.nothing_to_test:
        account.note(record.nothing_to_test)
    sensors = set(record.frame)
    return replace(
        record,
        notes=account.notes,
        guesses=tuple(account.guesses.values()),
        sheets=account.sheets,
        files=tuple(
            replace(each, sensors=tuple(filter(sensors.__contains__, each.sensors)))
            for each in origins
        ),
    )


def _read_alone(file: File, choices: list[str], account: Account) -> Part:
    if file.left_out:
        raise InputError(f"{quoted(file.name)} cannot be read. {file.left_out}")
    if choices:
        reason = f"Read {quoted(file.name)}, which is the only file."
        account.settle("member", file.name, reason, [""] * (len(choices) > 1) + choices[:20])
    table = stacked([Opener().open(0, file.content, account)], account)
    return to_part(stamp(table, account), account)
