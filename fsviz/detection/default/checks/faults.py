"""Check every reading of a record, and hear the other sensors on those that fail."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fsviz.detection.default.checks.copies import FEWEST_CHANGES, copied_spans
from fsviz.detection.default.checks.spells import PAUSE, Spell, spells
from fsviz.detection.default.checks.witnesses import MOST_HEARD, Witnesses
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.runs import clustered
from fsviz.types import Floats, Ints, Mask

FEWEST_IN_SHUTDOWN = 3  # sensors
PRECEDENTS = 0.5  # of the other rows in which one of them rests, those in which all do
CLEARER = 2  # times the other's rise in error, for one of two equal channels to be the copy


def find_faults(channels: Channels, series: Floats, seam: int) -> list[Spell]:
    """The `series` are those of the `channels`, with the reference before row `seam`."""
    found = [
        spell
        for channel, form in enumerate(channels.forms)
        if form != "sine"
        for spell in spells(channel, series[channel], form, seam)
    ]
    copied = list(copied_spans(series))
    if not found and not copied:
        return []
    doubted = marked(found, series.shape)
    for *pair, start, stop in copied:
        doubted[pair, start:stop] = True
    suspect = marked([one for one in found if one.standing != "doubtful"], series.shape)
    at_rest = marked([one for one in found if one.is_toward_rest], series.shape)
    witnesses, sensors = Witnesses(series, doubted), channels.sensors

    def stands(spell: Spell) -> bool:
        if spell.standing == "bad":
            return True
        rows = spell.rows[:: len(spell.rows) // MOST_HEARD + 1]
        if spell.is_toward_rest and _is_shutdown(rows, at_rest, series):
            return False
        itself = sensors == sensors[spell.channel]
        accomplices = itself | (suspect[:, rows].mean(axis=1) > 0.5)
        testimony = witnesses.on(spell.channel, rows, accomplices)
        if spell.standing == "doubtful":
            return testimony.contradicts
        # A device fails as one, so its sensors vouch for each other only if no others can.
        if spell.kind == "spike" or (spell.kind == "impossible" and not testimony.is_reliable):
            testimony = witnesses.on(spell.channel, rows, itself)
        return not testimony.bears_out

    copies = (one for span in copied for one in _copies(witnesses, len(series), *span))
    return [*filter(stands, found), *copies]


def marked(found: list[Spell], shape: tuple[int, ...]) -> Mask:
    mask = np.zeros(shape, bool)
    for spell in found:
        mask[spell.channel, spell.rows] = True
    return mask


def _is_shutdown(rows: Ints, at_rest: Mask, series: Floats) -> bool:
    """Several sensors come to rest while others go on: most of the plant, or as they did before."""
    resting = at_rest[:, rows].mean(axis=1) > 0.5
    if not FEWEST_IN_SHUTDOWN <= resting.sum() < len(resting):
        return False
    group, middle = series[resting], rows[len(rows) // 2]
    rests = clustered(np.flatnonzero(at_rest[resting].any(axis=0)), PAUSE)
    first, last = next(one[[0, -1]] for one in rests if one[-1] >= middle)
    as_now = np.delete(group == group[:, [middle]], slice(first, last + 1), axis=1)
    together, apiece = as_now.all(axis=0).sum(), np.median(as_now.sum(axis=1))
    return resting.mean() > 0.5 or together > PRECEDENTS * apiece


def _copies(
    witnesses: Witnesses, channels: int, first: int, second: int, start: int, stop: int
) -> Iterator[Spell]:
    """Blame the one that the others no longer predict; or both, if they cannot tell."""
    rows, pair = np.arange(start, stop), np.isin(np.arange(channels), [first, second])
    heard = {channel: witnesses.on(channel, rows, pair) for channel in (first, second)}
    rise = {channel: one.miss / one.usual_miss for channel, one in heard.items()}
    words = f"For {stop - start:,} rows it equals another sensor digit for digit, as never before."
    spell = Spell(first, rows, "copied", words, "bad", (rows - start + 1) / FEWEST_CHANGES)
    for channel, other in (first, second), (second, first):
        if rise[channel] > CLEARER * rise[other]:
            yield replace(spell, channel=channel)
        elif rise[other] <= CLEARER * rise[channel]:
            yield replace(spell, channel=channel, standing="doubtful", rivals=(other,))
