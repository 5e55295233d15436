"""How well a method did, over trials whose truth is known."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import pandas as pd

from fsviz.detection.results import ScanResult
from fsviz.evaluation.estimates import Estimate, mean, share
from fsviz.records.record import KnownAttack
from fsviz.types import Sensor


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """One trial: a comparison, a window or a whole scan."""

    attacked: Collection[Sensor]  # empty in a clean trial
    detected: bool
    named: Collection[Sensor]
    delay_rows: int | None = None  # attacked rows that the first alarm needed
    delay_seconds: float | None = None
    windows: int = 0  # of a clean scan
    false_windows: int = 0  # those in which a score crossed its threshold


@dataclass(frozen=True, kw_only=True)
class Performance:
    attacks: int  # how many trials had one
    detection_precision: Estimate  # alarms that were attacks
    detection_recall: Estimate  # attacks that raised an alarm
    localization_precision: Estimate  # named sensors that were attacked, clean trials included
    localization_recall: Estimate  # attacked sensors that were named
    false_alarms: Estimate  # clean trials that raised an alarm
    false_windows: Estimate  # windows of the clean scans that crossed a threshold
    delay_rows: Estimate  # over the attacks that were caught
    delay_seconds: Estimate


def judge_clean(result: ScanResult) -> Outcome:
    """In a clean record, every incident is false."""
    crossed = (result.scores > result.thresholds).any(axis=1)
    return Outcome(
        attacked=(),
        detected=bool(result.incidents),
        named={sensor for incident in result.incidents for sensor in incident.sensors},
        windows=len(crossed),
        false_windows=int(crossed.sum()),
    )


def judge_attacked(result: ScanResult, attack: KnownAttack, honest: ScanResult) -> Outcome:
    """`honest` is the scan of the same rows without the attack.

    An incident earns credit if it overlaps the attack, unless it would have come anyway.
    """
    anyway = {incident.alarm_row for incident in honest.incidents}
    incidents = [
        incident
        for incident in result.incidents
        if incident.start_row < attack.stop_row
        and incident.stop_row > attack.start_row
        and (incident.alarm_row not in anyway or set(incident.sensors) & set(attack.sensors))
    ]
    # An alarm that was ringing already says nothing about how fast the method is.
    alarms = {incident.alarm_row for incident in incidents} - anyway
    raised = [row for row in alarms if row >= attack.start_row]
    index = result.data.index
    rows = seconds = None
    if raised:
        rows = min(raised) - attack.start_row + 1
        if isinstance(index, pd.DatetimeIndex):
            seconds = (index[min(raised)] - index[max(attack.start_row - 1, 0)]).total_seconds()
    return Outcome(
        attacked=attack.sensors,
        detected=bool(incidents),
        named={sensor for incident in incidents for sensor in incident.sensors},
        delay_rows=rows,
        delay_seconds=seconds,
    )


def summarize(outcomes: Sequence[Outcome]) -> Performance:
    """Localization is micro-averaged, as in the paper: sensors are counted over all trials."""
    attacks = [each for each in outcomes if len(each.attacked)]
    caught = sum(each.detected for each in attacks)
    alarms = sum(each.detected for each in outcomes)
    right = sum(len(set(each.named) & set(each.attacked)) for each in attacks)
    named = sum(len(each.named) for each in outcomes)
    attacked = sum(len(each.attacked) for each in attacks)
    return Performance(
        attacks=len(attacks),
        detection_precision=share(caught, alarms),
        detection_recall=share(caught, len(attacks)),
        localization_precision=share(right, named, trials=alarms),
        localization_recall=share(right, attacked, trials=len(attacks)),
        false_alarms=share(alarms - caught, len(outcomes) - len(attacks)),
        false_windows=share(
            sum(each.false_windows for each in outcomes),
            sum(each.windows for each in outcomes),
            trials=len(outcomes) - len(attacks),
        ),
        delay_rows=mean([each.delay_rows for each in attacks if each.delay_rows is not None]),
        delay_seconds=mean(
            [each.delay_seconds for each in attacks if each.delay_seconds is not None]
        ),
    )
