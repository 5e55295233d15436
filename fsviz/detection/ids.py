"""Names for incidents that outlast a rescan."""

import hashlib
from collections.abc import Container, Sequence
from itertools import count

from fsviz.types import Sensor

# Onsets within one such stretch are the same onset, estimated anew. A prime, so that the round
# numbers at which lies are planted do not fall on its ends.
ONSET_ROWS = 251


def incident_id(
    sensors: Sequence[Sensor], ambiguous: bool, start_row: int, taken: Container[str]
) -> str:
    """From who and roughly when. Neither a rival nor the order of accomplices has a say."""
    who = str(sensors[0]) if ambiguous else min(map(str, sensors))
    keys = (f"{start_row // ONSET_ROWS} {number} {who}" for number in count())
    names = (hashlib.sha256(key.encode(errors="replace")).hexdigest()[:8] for key in keys)
    return next(name for name in names if name not in taken)
