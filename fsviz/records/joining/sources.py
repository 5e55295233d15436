"""Telling files of one source, which follow each other, from those that run side by side."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import TypeAlias

Span: TypeAlias = tuple[int, int]

_EXTENSIONS = re.compile(
    r"(?i)\.cfg with .*|(\.[a-z][a-z0-9]{1,6})(\.(gz|bz2|xz))?(?=( \(\d+\))?$)|\.zip(?=/)"
)
_MONTH = (
    "jan(uary?)?|feb(ruary?)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    "|o[ck]t(ober)?|nov(ember)?|de[cz](ember)?"
)
_YEAR = "(19|20)[0-9]{2}"
_TIME_OF_DAY = "([T _-]+[0-2][0-9]([-_.:h]?[0-5][0-9]){1,2}Z?)?"
_PERIOD = re.compile(
    rf"(?<![0-9])({_YEAR}([-_./]?[01][0-9][-_./]?[0-3][0-9]{_TIME_OF_DAY}|[-_./][01][0-9])"
    rf"|[0-3]?[0-9][-_.][0-3]?[0-9][-_.]{_YEAR}{_TIME_OF_DAY})(?![0-9])"
    rf"|(?<![a-z])({_MONTH}|(part|week|day|q(?=[1-4]\b))[-_ ]?[0-9]+|copy$)"
    rf"([-_ ]?{_YEAR})?(?![a-z0-9])| ?\([0-9]+\)",
    re.IGNORECASE,
)
_JOINTS = "-_ ./"


def stem(name: str) -> str:
    return _EXTENSIONS.sub("", name).replace("/", " ")


def source_name(names: Sequence[str]) -> str:
    """What files have in common but for their period: "flow" of flow_jan.csv and flow_feb.csv."""
    undated = {_undated(name) for name in names}
    if len(undated) == 1:
        return undated.pop()
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*undated, strict=False))
    return re.sub(r"[0-9]+$", "", "".join(letters[0] for letters in alike)).strip(_JOINTS)


def by_source(
    spans: dict[int, Span], names: Sequence[str], *, named_apart: bool, numbered_apart: bool
) -> list[list[int]]:
    """The files' numbers, in groups within which no two cover the same time.

    Names are heeded no more than that takes, or than the two flags ask for.
    """
    ladder: list[Callable[[str], str]] = [lambda name: "", _unnumbered, _undated]
    for source_of in ladder[2 if numbered_apart else named_apart :]:
        groups = defaultdict(list)
        for number in spans:
            groups[source_of(names[number]).casefold()].append(number)
        lanes = [lane for group in groups.values() for lane in _lanes(group, spans)]
        if len(lanes) == len(groups):
            break
    return sorted(lanes, key=min)


def _undated(name: str) -> str:
    rest = _PERIOD.sub("\0", _EXTENSIONS.sub("", name)).replace("/", "\0")
    return " ".join(filter(None, (piece.strip(_JOINTS) for piece in rest.split("\0"))))


def _unnumbered(name: str) -> str:
    return re.sub(r"[0-9]+$", "", _undated(name))


def _lanes(numbers: list[int], spans: dict[int, Span]) -> list[list[int]]:
    lanes: list[list[int]] = []
    for number in sorted(numbers, key=spans.__getitem__):
        free = (lane for lane in lanes if not _concurrent(spans[lane[-1]], spans[number]))
        if lane := next(free, None):
            lane.append(number)
        else:
            lanes.append([number])
    return [sorted(lane) for lane in lanes]


def _concurrent(one: Span, other: Span) -> bool:
    overlap = min(one[1], other[1]) - max(one[0], other[0])
    return 2 * overlap >= min(one[1] - one[0], other[1] - other[0])
