"""What the reader of a default scan should know before trusting it."""

from collections.abc import Iterator, Sequence

import numpy as np

from fsviz.detection.default.evidence.habits import quantiles
from fsviz.detection.default.findings.finding import Finding
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.sections import Sections
from fsviz.settings import Settings
from fsviz.types import Mask, Sensor
from fsviz.wording import counted, listed

AMPLE_ROWS = 1000  # in the reference and the data together
MANY = 1 / 3  # of the sensors: so many at once are the plant's doing, and no attacker's
FEWEST_OF_MANY = 3


def on_sensors(channels: Channels, names: Sequence[Sensor], tested: Mask) -> Iterator[str]:
    forms = dict(zip(channels.sensors.tolist(), channels.forms, strict=True))
    groups = {
        "Not tested, for lack of readings": np.flatnonzero(~tested).tolist(),
        "Constant throughout, so there is nothing to test": [
            c
            for c in np.flatnonzero(tested).tolist()
            if c not in forms and c not in channels.copies
        ],
        "Copies of another column, which cannot vouch for it": list(channels.copies),
        "Tested as counters, by their rate": [c for c in forms if forms[c] == "rate"],
        "Tested as angles that wrap round": [c for c in forms if forms[c] == "sine"],
    }
    for reason, columns in groups.items():
        if columns:
            yield f"{reason}: {listed([names[column] for column in columns], 12)}."
    if len(forms) == 1:
        yield "Only one sensor moves, so nothing can vouch for it."


def on_reference(
    findings: list[Finding], names: Sequence[Sensor], rows: int, shares_rows: bool
) -> Iterator[str]:
    if shares_rows:
        yield "The reference and the data share some rows, which cannot disagree."
    lies = sorted((one for one in findings if one.start < 0), key=lambda one: -one.confidence)
    spans = [
        f"{names[one.sensor]} in its rows {rows + one.start:,} to {rows + one.stop - 1:,}"
        for one in lies
    ]
    if spans:
        yield (
            f"The reference itself seems to hold {counted(len(spans), 'lie')}: {listed(spans, 4)}. "
            "Scan it as data to see the evidence."
        )


def on_false_alarms(settings: Settings, reference_rows: int, rows: int) -> Iterator[str]:
    if settings.window and settings.window > rows:
        yield f"The window of {settings.window:,} rows is longer than the data, so it has no effect."
    if not reference_rows:
        yield (
            "No reference was given, so every row was tested against the others. "
            "A lie that lasts the whole record would be learnt as normal."
        )
    yield (
        "The false-alarm rate (alpha) holds for a steady plant. In most real plants it cannot be "
        "promised: a fault or a rare operating state may show as an incident."
    )


def without_change_of_state(
    findings: list[Finding], sections: Sections
) -> tuple[list[Finding], list[str]]:
    """Where the reference shows another operating state, that is said and accuses nobody."""
    reference, data, channels = sections.reference, sections.data, sections.channels
    if not len(reference):
        return findings, []
    before, after = (
        channels.series(one[: 2 * AMPLE_ROWS * 5]) for one in (reference[-10 * AMPLE_ROWS :], data)
    )
    (low, usual, high), (lower, now, higher) = (
        quantiles(one, [0.01, 0.5, 0.99]) for one in (before, after)
    )
    apart = ((now < low) | (now > high)) & ((usual < lower) | (usual > higher))
    throughout = [
        f
        for f in findings
        if f.rows > (len(data) if f.start >= 0 else len(reference)) / 2 and not f.lag
    ]
    woken = [one for one in findings if one.kind == "woke"]
    changed = {*channels.sensors[apart].tolist(), *(one.sensor for one in throughout + woken)}
    moving = len(set(channels.sensors.tolist()))
    if len(changed) < max(MANY * moving, FEWEST_OF_MANY):
        return findings, []
    note = (
        f"The reference and the data come from different operating states: {len(changed)} of "
        f"{moving} sensors that move behave otherwise in the two. That alone is not reported as an "
        "incident. Give a reference from the same state, or none."
    )
    return [one for one in findings if one not in throughout + woken], [note]
