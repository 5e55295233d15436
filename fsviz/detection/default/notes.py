"""What the reader of a default scan should know before trusting it."""

from collections.abc import Iterator, Sequence

import numpy as np

from fsviz.detection.default.findings.finding import Finding
from fsviz.detection.default.signals.channels import Channels
from fsviz.settings import Settings
from fsviz.types import Mask, Sensor
from fsviz.wording import counted, listed

AMPLE_ROWS = 1000  # in the reference and the data together
LIKELY = 0.25  # the confidence from which a lie in the reference is worth a note
DIRTY_REFERENCE = "The reference itself seems to hold"
OTHER_STATE = "The reference and the data come from different operating states"


def on_sensors(
    channels: Channels, totals: list[int], names: Sequence[Sensor], tested: Mask
) -> Iterator[str]:
    forms = dict(zip(channels.sensors.tolist(), channels.forms, strict=True))
    constant = sorted({*np.flatnonzero(tested).tolist()} - {*forms, *channels.copies})
    groups = {
        "Not tested, for lack of readings": np.flatnonzero(~tested).tolist(),
        "Constant throughout, so there is nothing to test": constant,
        "Copies of another column, which cannot vouch for it": list(channels.copies),
        "Sums of other columns, which cannot vouch for them": totals,
        "Tested as counters, by their rate": [c for c in forms if forms[c] == "rate"],
        "Tested as angles that wrap round": [c for c in forms if forms[c] == "sine"],
    }
    for reason, columns in groups.items():
        if columns:
            yield f"{reason}: {listed([names[column] for column in columns], 12)}."
    if len(forms) == 1:
        yield "Only one sensor moves, so nothing can vouch for it."


def on_reference(
    findings: list[Finding], names: Sequence[Sensor], rows: int, shares_rows: bool, changed: int
) -> Iterator[str]:
    if shares_rows:
        yield "The reference and the data share some rows, which are trusted and not tested."
    if changed:
        yield (
            f"{OTHER_STATE}: {changed} of {len(names)} sensors behave otherwise in the two. "
            "That alone is no incident. Give a reference from the same state, or none."
        )
    lies = [
        f"{names[one.sensor]} in its rows {rows + one.start:,} to {rows + one.stop - 1:,}"
        for one in sorted(findings, key=lambda one: -one.confidence)
        # One that fills the reference is the mirror image of a lie that fills the data.
        if one.start < 0 and one.rows < rows / 2 and one.confidence > LIKELY
    ]
    if lies:
        found = f"{counted(len(lies), 'lie')}: {listed(lies, 4)}"
        yield f"{DIRTY_REFERENCE} {found}. Scan it as data to see the evidence."


def on_false_alarms(settings: Settings, reference_rows: int) -> Iterator[str]:
    if settings.window:
        yield "The default detector tries stretches of every length, so the window has no effect."
    if not reference_rows:
        yield (
            "No reference was given, so every row was tested against the others. "
            "A lie that lasts the whole record would be learnt as normal."
        )
    yield (
        "The false-alarm rate (alpha) holds for a steady plant. In most real plants it cannot be "
        "promised: a fault or a rare operating state may show as an incident."
    )
