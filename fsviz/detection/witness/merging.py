"""Join the stretches blamed on single sensors into alarms."""

from dataclasses import replace

from fsviz.detection.findings import Alarm
from fsviz.detection.witness.plant import STEPS
from fsviz.detection.witness.suspicion import Suspicion

SHORT_PAUSE = 8  # rows


def merge(blamed: list[Suspicion]) -> list[Alarm]:
    """`blamed` is in the order of blaming, and an alarm's sensors keep that order."""
    groups: list[list[Suspicion]] = []
    for blame in _join_pauses(blamed):
        for group in groups:
            if _hull(group).covers(blame) and _belongs(blame, group):
                group.append(blame)
                break
        else:
            groups.append([blame])
    return sorted(map(_alarm, groups), key=lambda alarm: (alarm.start, alarm.stop))


def _join_pauses(blamed: list[Suspicion]) -> list[Suspicion]:
    """A lie is not seen in the rows where it happens to be near the truth."""
    joined: list[list[tuple[int, Suspicion]]] = []
    for rank, blame in sorted(enumerate(blamed), key=lambda pair: (pair[1].sensor, pair[1].start)):
        if joined and joined[-1][0][1].sensor == blame.sensor:
            last = _hull([earlier for _, earlier in joined[-1]])
            longest = max(blame.rows, *(earlier.rows for _, earlier in joined[-1]))
            edge = STEPS in (blame.view, joined[-1][-1][1].view)  # where a lie begins or ends
            patchy = edge or "decoupled" in (blame.kind, last.kind)
            if blame.start - last.stop <= max(SHORT_PAUSE, longest if patchy else longest // 4):
                joined[-1].append((rank, blame))
                continue
        joined.append([(rank, blame)])
    ranked = sorted(sorted(pieces, key=lambda pair: pair[0]) for pieces in joined)
    return [_joined([blame for _, blame in pieces]) for pieces in ranked]


def _joined(pieces: list[Suspicion]) -> Suspicion:
    """A replay of a recording that pauses is not a frozen sensor."""
    hull = _hull(pieces)
    frozen = sum(piece.rows for piece in pieces if piece.kind == "stuck")
    others = [piece.kind for piece in pieces if piece.kind != "stuck"]
    if hull.kind == "stuck" and others and 2 * frozen < hull.rows:
        return replace(hull, kind=others[0])
    return hull


def _belongs(blame: Suspicion, group: list[Suspicion]) -> bool:
    """The same time is enough for stretches of like length; a short one must be linked too."""
    linked = any(blame.sensor in one.witnesses or one.sensor in blame.witnesses for one in group)
    return blame.covers(_hull(group)) or linked


def _hull(blames: list[Suspicion]) -> Suspicion:
    """The first of them, stretched over all."""
    return replace(
        blames[0],
        start=min(blame.start for blame in blames),
        raised=min(blame.raised for blame in blames),
        stop=max(blame.stop for blame in blames),
        peak=max(blame.peak for blame in blames),
    )


def _alarm(group: list[Suspicion]) -> Alarm:
    hull = _hull(group)
    named = dict.fromkeys(blame.sensor for blame in group)
    ambiguous = len(named) == 1 and bool(hull.rivals)
    columns = (hull.sensor, *hull.rivals) if ambiguous else tuple(named)
    stop = max(hull.stop, hull.raised + 1)
    return Alarm(columns, hull.start, stop, hull.raised, hull.peak, hull.kind, ambiguous, hull.lag)
