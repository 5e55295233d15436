"""Which incidents to look at first, which belong together, and what a rescan did to them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from fsviz.detection.results import Incident
from fsviz.detection.sentences import doubt

# Incidents that began together, the surest first.
Event: TypeAlias = list[Incident]

# An onset is known no better than to a few rows, or to this share of the incident's length.
_ONSET_ROWS, _ONSET_SHARE = 5, 0.05


def events(incidents: Iterable[Incident]) -> list[Event]:
    """The surest first. Each is measured from its earliest onset, so that none grows as a chain."""
    groups: list[Event] = []
    for incident in sorted(incidents, key=lambda one: one.start_row):
        if groups and _began_together(groups[-1][0], incident):
            groups[-1].append(incident)
        else:
            groups.append([incident])
    return sorted((sorted(each, key=doubt) for each in groups), key=lambda event: doubt(event[0]))


class Changes(NamedTuple):
    gone: list[Incident]
    new: list[Incident]
    altered: list[Incident]  # as they are now

    @classmethod
    def between(cls, before: Sequence[Incident], after: Sequence[Incident]) -> "Changes":
        then, now = ({one.id: one for one in incidents} for incidents in (before, after))
        return cls(
            [one for one in before if one.id not in now],
            [one for one in after if one.id not in then],
            [one for one in after if one.id in then and _differ(then[one.id], one)],
        )


def _began_together(first: Incident, later: Incident) -> bool:
    shorter = min(one.stop_row - one.start_row for one in (first, later))
    slack = max(_ONSET_ROWS, _ONSET_SHARE * shorter)
    return later.start_row - first.start_row <= slack and later.start_row < first.stop_row


def _differ(then: Incident, now: Incident) -> bool:
    """In what a reader would see."""
    facts = [(one.sensors, one.kind, one.start_row, one.stop_row) for one in (then, now)]
    return facts[0] != facts[1] or abs(then.confidence - now.confidence) >= 0.05
