"""From many files to one part, with an account of what came from where."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import FILE_STRIDE, Account
from fsviz.records.columns.candidate import Candidate, Candidates, with_role
from fsviz.records.formats.source import File
from fsviz.records.joining.batches import read_parts
from fsviz.records.joining.clocks import line_up, on_one_clock
from fsviz.records.joining.naming import name_columns
from fsviz.records.joining.overlaps import Overlaps, chained
from fsviz.records.names import all_quoted, name_key, quoted
from fsviz.records.options import READ_OPTIONS
from fsviz.records.parts import Part
from fsviz.records.record import Column, Origin
from fsviz.wording import counted

_TABLE_NAME = re.compile(r"(?i)\.(csv|tsv|dat|log|xls.?|ods|parquet|(nd)?jsonl?|gz|zip)\b")
_TOLD_FILES = 20


def join(files: list[File], account: Account) -> tuple[Part, list[Origin]]:
    parts, left_out = read_parts(files, account)
    for part in [each for each in parts if not _is_wanted(each, account)]:
        left_out |= dict.fromkeys(part.files, "No column of it is a sensor.")
        parts.remove(part)
    if not any(with_role(part.candidates, "sensor") or account.options.sensors for part in parts):
        raise _refusal(files, left_out)
    parts, unplaced = on_one_clock(parts, account)
    if sum(len(part.files) for part in parts) > 1:
        names, parted = name_columns(parts, account)
    else:
        names, parted = [{name: name for name in parts[0].candidates}], ""
    left_out |= unplaced
    if not parts[0].clock.dated:
        lined_up, unplaced = line_up(parts, names, account)
        names = [own for own, part in zip(names, lined_up, strict=True) if part]
        parts, left_out = [part for part in lined_up if part], left_out | unplaced
    names = _spelled_alike(names)
    _tell_files(files, left_out, account)
    account.absorb([each for part in parts for each in part.accounts])
    whole = _merged(parts, names, parted, account)
    origins = _origins(files, parts, names, left_out)
    _note_strangers(origins, account)
    return whole, origins


def _is_wanted(part: Part, account: Account) -> bool:
    options, columns = account.options, part.candidates
    chosen = {name_key(name) for name in (*(options.sensors or ()), options.label_column or "")}
    return any(
        each.role in ("sensor", "label") or name_key(name) in chosen
        for name, each in columns.items()
    )


def _refusal(files: list[File], left_out: dict[int, str]) -> InputError:
    opened = [number for number in sorted(left_out) if not files[number].left_out] or [*left_out]
    reasons = {left_out[number]: files[number].name for number in reversed(opened)}
    told = [f"{quoted(name)}: {reason}" for reason, name in reversed(reasons.items())]
    return InputError(" ".join([f"None of the {len(files):,} files gives a sensor.", *told[:3]]))


def _spelled_alike(names: list[dict[str, str]]) -> list[dict[str, str]]:
    """As the first file spells them. Within one file, T and t stay two sensors."""
    spellings: dict[str, str] = {}
    spelled = []
    for own in names:
        taken = set(own.values())
        first = {new: spellings.setdefault(name_key(new), new) for new in own.values()}
        spelled.append(
            {old: new if first[new] in taken else first[new] for old, new in own.items()}
        )
    limits.check_shape(0, len(spellings))
    return spelled


def _tell_files(files: list[File], left_out: dict[int, str], account: Account) -> None:
    """A file that looks like a table and was left out is something to check."""
    missed = [
        number
        for number in sorted(left_out)
        if _TABLE_NAME.search(files[number].name) and "hidden" not in files[number].left_out
    ]
    reason = f"Read {len(files):,} files as one record."
    if left_out:
        reason = f"Read {len(files) - len(left_out):,} of {len(files):,} files"
        reason += (
            f", and not {all_quoted([files[each].name for each in missed], 3)}." if missed else "."
        )
        reason += f" {left_out[missed[0]]}" if len({left_out[each] for each in missed}) == 1 else ""
    choices = [
        *(files[each].name for each in missed),
        *(file.name for file in files if not file.left_out),
    ]
    account.settle("member", "", reason, choices[:_TOLD_FILES], doubtful=bool(missed))
    by_reason = defaultdict(list)
    for number in sorted(left_out):
        by_reason[left_out[number]].append(files[number].name)
    for why, names in by_reason.items():
        account.note(f"Left out {all_quoted(names, _TOLD_FILES)}: {why}")


def _merged(parts: list[Part], names: list[dict[str, str]], parted: str, account: Account) -> Part:
    pieces = defaultdict[str, list[Candidate]](list)
    for part, own in zip(parts, names, strict=True):
        for name, column in part.candidates.items():
            pieces[own[name]].append(replace(column, name=own[name]))
    alike = defaultdict[tuple[int, ...], list[str]](list)  # columns that share their rows
    for name, own_pieces in pieces.items():
        alike[tuple(id(piece.stamps) for piece in own_pieces)].append(name)
    overlaps, merged = Overlaps(account, parts[0].clock.dated), Candidates()
    for group in alike.values():
        stamps = _stamps(pieces[group[0]])
        merged |= overlaps.merged({name: chained(pieces[name], stamps) for name in group})
    if overlaps.repeated:
        account.note(
            f"The files overlap: {counted(overlaps.repeated, 'reading')} came before in another "
            "file, and count once."
        )
    doubt = " ".join(filter(None, [parted, overlaps.disagreement()]))
    account.settle(
        "shared_names",
        "separate" if parted else "merge",
        doubt or "Columns of the same name are one sensor.",
        READ_OPTIONS["shared_names"].choices,
        doubtful=bool(doubt),
        routine=True,
    )
    if account.options.shared_names and overlaps.disputed:
        account.note(overlaps.disagreement())
    described = {
        each.name: each for part in parts for each in part.listing if isinstance(each, Column)
    }
    return replace(
        parts[0],
        candidates={name: merged[name] for name in pieces},
        beside=_labels(parts, shared_rows=len(alike) == 1),
        listing=[*described.values(), *pieces],
        wide=all(part.wide for part in parts),
    )


def _labels(parts: list[Part], *, shared_rows: bool) -> Candidates:
    """Where files stand side by side, a row is attacked if any of them says so."""
    labels = defaultdict(list)
    for part in parts:
        own = {} if shared_rows else with_role(part.candidates, "label")
        for name, column in (own | part.beside).items():
            labels[name].append(column)
    return {name: chained(pieces, _stamps(pieces)) for name, pieces in labels.items()}


def _stamps(pieces: list[Candidate]) -> pd.DatetimeIndex:
    first, *others = (piece.stamps for piece in pieces)
    return first.append(others) if others else first


def _origins(
    files: list[File], parts: list[Part], names: list[dict[str, str]], left_out: dict[int, str]
) -> list[Origin]:
    origins = {number: Origin(files[number].name, left_out=why) for number, why in left_out.items()}
    for part, own in zip(parts, names, strict=True):
        held: dict[int, list[str]] = {number: [] for number in part.files}
        for name, column in part.candidates.items():
            whole = part.wide or len(held) == 1
            for number in held if whole else np.unique(column.cells.index // FILE_STRIDE).tolist():
                held[number].append(own[name])
        origins |= {
            number: part.origin(number, files[number].name, held[number]) for number in held
        }
    return [origins[number] for number in sorted(origins)]


def _note_strangers(origins: list[Origin], account: Account) -> None:
    """Sensors are tested against each other, which takes a time that they share."""
    timed = [(each.span, each) for each in origins if each.span and each.sensors]
    holders = Counter(sensor for _, each in timed for sensor in each.sensors)
    strangers = [
        origin.name
        for (start, end), origin in timed
        if all(holders[sensor] == 1 for sensor in origin.sensors)
        and not any(
            other[0] <= end and start <= other[1] for other, each in timed if each is not origin
        )
    ]
    if strangers and len(timed) > 1:
        account.note(f"No other file shares a sensor or a time with {all_quoted(strangers)}.")
