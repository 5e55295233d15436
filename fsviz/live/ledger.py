"""Follows incidents from one scan of the last rows to the next, so that each keeps its name."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

import pandas as pd

from fsviz.detection.ids import incident_id
from fsviz.detection.results import Incident, Loop
from fsviz.storage import Document

Event = Literal["opened", "grew", "closed", "withdrawn"]

QUIET_ROWS = (40, 500)  # without it, after which a lie is over: a third of its length, within these
REMEMBERED = 200  # of the last incidents: those that a new one may continue, or share a name with


@dataclass(frozen=True, kw_only=True)
class LiveIncident(Incident):
    event: Event  # the last thing that happened to it

    @property
    def is_open(self) -> bool:
        return self.event in ("opened", "grew")

    @property
    def over_at(self) -> int:
        """The row by which it is closed, if it has not grown."""
        fewest, most = QUIET_ROWS
        return self.stop_row + min(max((self.stop_row - self.start_row) // 3, fewest), most)


@dataclass(eq=False)
class Ledger:
    standing: dict[str, LiveIncident] = field(default_factory=dict)
    unconfirmed: list[str] = field(default_factory=list)  # seen by one scan so far
    withdrawn: list[str] = field(default_factory=list)
    recent: list[str] = field(default_factory=list)  # those open, and the last to be closed

    @property
    def open(self) -> list[LiveIncident]:
        return [one for one in self._recent if one.is_open]

    @property
    def closed(self) -> list[LiveIncident]:
        """Of late."""
        return [one for one in self._recent if not one.is_open]

    def enter(self, found: list[Incident], opens: list[bool], rows: range) -> list[LiveIncident]:
        """What changes by a scan of those `rows`. What it `found` may only confirm, or open too."""
        changed, seen = list[LiveIncident](), set[str]()
        for one, may_open in zip(found, opens, strict=True):
            known = self._continued_by(one)
            if known and known.is_open:
                seen.add(known.id)
                changed += self._grown(known, one, rows)
            elif may_open and not (known and one.stop_row <= known.over_at):
                changed.append(self._opened(one, known, rows))
                seen.add(changed[-1].id)
        for one in self.open:
            if rows.stop >= one.over_at:
                was_an_error = one.id in self.unconfirmed and one.id not in seen
                changed.append(
                    self._note(replace(one, event="withdrawn" if was_an_error else "closed"))
                )
        return changed

    def to_document(self) -> Document:
        standing = [_with_labels(asdict(one), _written) for one in self.standing.values()]
        return vars(self) | {"standing": standing}

    @classmethod
    def from_document(cls, saved: Document, zone: str | None) -> "Ledger":
        def label(written: Any) -> Hashable:
            if not isinstance(written, str):
                return int(written)
            time = pd.Timestamp(written)
            return time.tz_convert(zone) if time.tz else time

        ledger = cls({}, saved["unconfirmed"], saved["withdrawn"], saved["recent"])
        for written in saved["standing"]:
            fields = _with_labels(written, label)
            fields["loop"] = fields["loop"] and Loop(**fields["loop"])
            ledger.standing[fields["id"]] = LiveIncident(**fields)
        return ledger

    @property
    def _recent(self) -> list[LiveIncident]:
        return [self.standing[name] for name in self.recent]

    def _continued_by(self, found: Incident) -> LiveIncident | None:
        """An open one before a closed one; and one that names the same sensor first."""
        alike = [
            known
            for known in self._recent
            if found.start_row < known.over_at
            and known.start_row < found.stop_row
            and (known.sensors[0] in found.sensors or found.sensors[0] in known.sensors)
        ]
        return max(
            alike,
            key=lambda known: (known.is_open, known.sensors[0] == found.sensors[0], known.stop_row),
            default=None,
        )

    def _opened(self, found: Incident, known: LiveIncident | None, rows: range) -> LiveIncident:
        opened = replace(LiveIncident(**vars(found), event="opened"), alarm_row=rows.stop - 1)
        if known:  # it had only paused
            return self._note(_keeping(known, opened, onset=True))
        taken = {*self.recent, *self.withdrawn}
        name = incident_id(found.sensors, found.ambiguous, found.start_row, taken)
        self.unconfirmed.append(name)
        return self._note(replace(opened, id=name))

    def _grown(self, known: LiveIncident, found: Incident, rows: range) -> Iterator[LiveIncident]:
        if known.alarm_row < rows.stop - 1 and known.id in self.unconfirmed:
            self.unconfirmed.remove(known.id)
        # A scan that sees only a later part of the lie knows nothing new about its onset.
        middle = (known.start_row + known.stop_row) // 2
        onset = known.start_row < found.start_row and (
            known.start_row <= rows.start or middle < found.start_row
        )
        if found.stop_row > middle:
            now = _keeping(known, LiveIncident(**vars(found), event="grew"), onset)
            if (now.stop_row, now.sensors) != (known.stop_row, known.sensors):
                yield self._note(now)

    def _note(self, incident: LiveIncident) -> LiveIncident:
        name = incident.id
        self.standing[name] = incident
        self.recent = [*(other for other in self.recent if other != name), name]
        if not incident.is_open and name in self.unconfirmed:
            self.unconfirmed.remove(name)
        if incident.event == "withdrawn":
            del self.standing[name], self.recent[-1]
            self.withdrawn = [*self.withdrawn[-REMEMBERED:], name]
        for forgotten in self.closed[:-REMEMBERED]:
            self.recent.remove(forgotten.id)
        return incident


def _keeping(known: LiveIncident, now: LiveIncident, onset: bool) -> LiveIncident:
    """The newer account, with the name, the first alarm and the strongest verdict of the older."""
    now = replace(now, id=known.id, alarm_row=known.alarm_row)
    if known.severity > now.severity:
        now = replace(now, severity=known.severity, confidence=known.confidence)
    return replace(now, start_row=known.start_row, start=known.start) if onset else now


def _with_labels(fields: Document, convert: Callable[[Any], Any]) -> Document:
    labels = {key: convert(fields[key]) for key in ("start", "end")}
    loop = {"loop": _with_labels(fields["loop"], convert)} if fields.get("loop") else {}
    return fields | labels | loop


def _written(label: Hashable) -> Any:
    return label.isoformat() if isinstance(label, pd.Timestamp) else label
