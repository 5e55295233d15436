"""What the reader of a default scan should know before trusting it."""

from collections.abc import Sequence

from fsviz.detection.witness.plant import Plant
from fsviz.types import Mask, Sensor
from fsviz.wording import listed

AMPLE_REFERENCE = 1000  # rows
MOST_REFERENCES = 10  # data this many times longer may hold states that the reference never saw


def scan_notes(plant: Plant, names: Sequence[Sensor], tested: Mask) -> list[str]:
    groups = {
        "Not tested, for lack of readings": [names[c] for c in range(len(names)) if not tested[c]],
        "Constant in the reference, so watched only for any movement": [
            names[column] for column in plant.constants if tested[column]
        ],
        "Exact copies of another column, which cannot vouch for it": [
            names[column] for column in plant.copies
        ],
    }
    notes = [f"{reason}: {listed(sensors, 12)}." for reason, sensors in groups.items() if sensors]
    if len(plant.watched) == 1:
        notes.append("Only one sensor moves in the reference, so nothing can vouch for it.")
    rows, memory = plant.allowance.rows, plant.allowance.memory
    if memory and memory > rows:
        notes.append(f"The window of {memory:,} rows is longer than the data, so it has no effect.")
    return notes + _on_false_alarms(plant)


def _on_false_alarms(plant: Plant) -> list[str]:
    trusted, rows = len(plant.reference), plant.allowance.rows
    needed, notes = max(AMPLE_REFERENCE, rows // MOST_REFERENCES), []
    if plant.drift_block:
        notes.append(
            "This plant is unsteady, as most real plants are, so the false-alarm rate (alpha) "
            "cannot be promised: new operating states may show as incidents. Levels are judged "
            "against the recent past, so a small or slowly growing offset may go unseen."
        )
    if trusted < needed:
        notes.append(
            f"The reference of {trusted:,} rows is too short to promise the false-alarm rate "
            f"(alpha) for {rows:,} rows of data. Give {needed:,} rows or more."
        )
    return notes
