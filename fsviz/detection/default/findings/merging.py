"""Join the pieces of one lie, and then the sensors that lied together."""

from dataclasses import replace

import numpy as np

from fsviz.detection.default.findings.finding import ODDS_PER_E, Finding
from fsviz.detection.findings import Alarm

PAUSE = 0.5  # of the shorter piece: the longest gap within one lie
BRIEF, RECURRING = 4, 100  # rows: forged readings this brief are one lie if they recur this soon
TOGETHER = 0.5  # of the longer finding: the rows that two share if they are one incident


def joined(findings: list[Finding]) -> list[Finding]:
    pieces: list[list[Finding]] = []
    for finding in sorted(findings, key=lambda one: (one.sensor, one.start)):
        if pieces and any(_continues(piece, finding) for piece in pieces[-1][-8:]):
            pieces[-1].append(finding)
        else:
            pieces.append([finding])
    return [_whole(group) for group in pieces]


def alarms(findings: list[Finding]) -> list[Alarm]:
    """In time order."""
    groups: list[list[Finding]] = []
    for finding in sorted(findings, key=lambda one: -one.margin):
        for group in groups:
            if _belongs(finding, group):
                group.append(finding)
                break
        else:
            groups.append([finding])
    return sorted(map(_alarm, groups), key=lambda alarm: (alarm.start, alarm.columns))


def _continues(earlier: Finding, later: Finding) -> bool:
    gap, lengths = later.start - earlier.stop, sorted([earlier.rows, later.rows])
    if earlier.sensor != later.sensor or (earlier.start < 0) != (later.start < 0):
        return False
    if lengths[1] <= BRIEF:
        return gap <= RECURRING
    return gap <= PAUSE * lengths[0]


def _belongs(one: Finding, group: list[Finding]) -> bool:
    """By its rows; or, if its sensor is there already, as a piece such as the jump at one end."""
    first, is_named = group[0], any(other.sensor == one.sensor for other in group)
    is_piece = first.start - 2 * BRIEF <= one.start and one.stop <= first.stop + 2 * BRIEF
    return one.shared(first) >= TOGETHER * max(one.rows, first.rows) or (is_named and is_piece)


def _whole(pieces: list[Finding]) -> Finding:
    """Loops and failed checks speak for the whole if they are much of it; else the longest does."""
    pieces.sort(key=lambda piece: (piece.start, -len(piece.evidence)))
    main = max(pieces, key=lambda piece: piece.rows)
    loops, checked = [one for one in pieces if one.lag], [one for one in pieces if one.is_checked]
    if sum(one.rows for one in loops) > main.rows / 2:
        main = loops[0]
    elif sum(one.rows for one in checked) > main.rows / 2:
        main = max(checked, key=lambda piece: piece.rows)
    return replace(
        main,
        start=main.start if main.lag else pieces[0].start,
        stop=max(piece.stop for piece in pieces),
        raised=min(piece.raised for piece in pieces),
        margin=max(piece.margin for piece in pieces),
        confidence=max(piece.confidence for piece in pieces),
    )


def _alarm(group: list[Finding]) -> Alarm:
    first = group[0]
    columns = tuple(dict.fromkeys([*(one.sensor for one in group), *first.rivals]))
    return Alarm(
        columns=columns,
        start=min(one.start for one in group),
        stop=max(one.stop for one in group),
        raised=min(one.raised for one in group),
        severity=float(np.exp(first.margin / ODDS_PER_E)),
        kind=first.kind,
        ambiguous=set(columns) == {first.sensor, *first.rivals} and len(columns) > 1,
        lag=first.lag,
        confidence=max(one.confidence for one in group),
        evidence=first.evidence,
    )
