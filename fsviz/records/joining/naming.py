"""What each column of each part is called in the record. Those called alike are one sensor."""

from collections import defaultdict
from itertools import combinations, pairwise

import numpy as np

from fsviz.records.account import Account
from fsviz.records.columns.candidate import Candidate, with_role
from fsviz.records.columns.keys import is_value_name
from fsviz.records.joining.sources import source_name, stem
from fsviz.records.names import all_quoted, is_unnamed, name_key
from fsviz.records.parts import Part
from fsviz.types import Floats, Ints

_CLOSE = 0.02  # of a sensor's deviation: one export may round more than another
_COMPARED = 2000  # readings
_ALL_PAIRS = 12  # of more parts, only neighbours are compared


def name_columns(parts: list[Part], account: Account) -> tuple[list[dict[str, str]], str]:
    """Each part's new names by its old, and a sentence on any that had to be told apart."""
    sources = [source_name([account.files[number] for number in part.files]) for part in parts]
    names = [_own_names(part, source) for part, source in zip(parts, sources, strict=True)]
    parted: list[str] = []
    for places, columns in _shared_columns(parts, names).items():
        rivals = _rivals(places, columns, account) if parts[0].clock.dated else []
        if not rivals and (len(places) == 1 or account.options.shared_names != "separate"):
            continue
        by_file = any(sources[one] == sources[other] for one, other in rivals)
        for place in places:
            first_file = stem(account.files[min(parts[place].files)])
            source = first_file if by_file else sources[place] or first_file
            for column in (held[place] for held in columns if held[place].role != "label"):
                lone = names[place][column.name] != column.name
                names[place][column.name] = source if lone else f"{source} {column.name}"
                parted += [names[place][column.name]] * (column.role == "sensor")
    _part_by_unit(parts, names, account)
    reason = (
        "Some files have the same names and other readings at the same time, so each has sensors "
        f"of its own: {all_quoted(dict.fromkeys(parted), 4)}."
    )
    return names, reason if parted else ""


def _shared_columns(
    parts: list[Part], names: list[dict[str, str]]
) -> dict[tuple[int, ...], list[dict[int, Candidate]]]:
    """For each set of parts, the names that just those have, each as its column in every one."""
    holders = defaultdict[str, dict[int, Candidate]](dict)
    for place, part in enumerate(parts):
        for name, column in part.candidates.items():
            holders[name_key(names[place][name])][place] = column
    shared = defaultdict(list)
    for held in holders.values():
        shared[tuple(held)].append(held)
    return shared


def _own_names(part: Part, source: str) -> dict[str, str]:
    """A lone column of readings that has no name to speak of takes its file's."""
    names = {name: name for name in part.candidates}
    sensors = list(with_role(part.candidates, "sensor"))
    if source and len(sensors) == 1 and (is_value_name(sensors[0]) or is_unnamed(sensors[0])):
        names[sensors[0]] = source
    return names


def _rivals(
    places: tuple[int, ...], columns: list[dict[int, Candidate]], account: Account
) -> list[tuple[int, int]]:
    """The pairs of parts that cover the same time, and mostly disagree on these columns."""
    if account.options.shared_names == "merge":
        return []
    rivals = []
    for one, other in combinations(places, 2) if len(places) <= _ALL_PAIRS else pairwise(places):
        shares = [_agreement(held[one], held[other]) for held in columns]
        telling = [share for share in shares if share is not None]
        if telling and np.mean(telling) <= 0.5:
            rivals.append((one, other))
    return rivals


def _agreement(one: Candidate, other: Candidate) -> float | None:
    """The share of the shorter's readings that the longer confirms; None if it has no say."""
    if one.role != "sensor" or other.role != "sensor":
        return None
    (times, values), (long_times, long_values) = sorted(
        map(_readings, (one, other)), key=lambda readings: len(readings[0])
    )
    if not len(times):
        return None
    some = slice(None, None, len(times) // _COMPARED + 1)
    times, values = times[some], values[some]
    nearest = np.interp(times, long_times, np.arange(len(long_times))).round().astype(int)
    reach = np.quantile(np.diff(long_times), 0.9) if len(long_times) > 1 else 0
    meeting = np.abs(long_times[nearest] - times) <= reach / 2
    low, high = np.quantile(long_values, [0.16, 0.84])
    agreeing = np.abs(long_values[nearest] - values)[meeting] <= _CLOSE * (high - low) / 2
    if meeting.mean() < 0.5 or (low == high and agreeing.all()):
        return None
    return float(agreeing.mean())


def _readings(column: Candidate) -> tuple[Ints, Floats]:
    rows = np.flatnonzero(np.abs(column.numbers.values) < 1e100)
    rows = rows[np.argsort(column.stamps.asi8[rows], kind="stable")]
    return column.stamps.asi8[rows], column.numbers.values[rows]


def _part_by_unit(parts: list[Part], names: list[dict[str, str]], account: Account) -> None:
    """Degrees Fahrenheit don't go on where degrees Celsius end."""
    units: dict[str, str] = {}
    for part, own in zip(parts, names, strict=True):
        for name, column in with_role(part.candidates, "sensor").items():
            unit = column.unit and units.setdefault(name_key(own[name]), column.unit)
            if _plain(unit) != _plain(column.unit):
                account.note(
                    f"{all_quoted([own[name]])} is in {all_quoted([unit])} in some files and in "
                    f"{all_quoted([column.unit])} in others, and was read as two sensors."
                )
                own[name] += f" [{column.unit}]"


def _plain(unit: str) -> str:
    return name_key(unit).replace("deg", "").replace("°", "")
