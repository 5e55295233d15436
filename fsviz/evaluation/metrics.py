"""How well a method did, over trials whose truth is known."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fsviz.evaluation.estimates import Estimate, mean, share
from fsviz.types import Sensor


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """One trial: a comparison, a window or a whole scan."""

    attacked: Collection[Sensor]  # empty in a clean trial
    detected: bool
    named: Collection[Sensor]
    delay_rows: int | None = None  # attacked rows that the first alarm needed
    delay_seconds: float | None = None


@dataclass(frozen=True, kw_only=True)
class Performance:
    attacks: int  # how many trials had one
    detection_precision: Estimate  # alarms that were attacks
    detection_recall: Estimate  # attacks that raised an alarm
    localization_precision: Estimate  # named sensors that were attacked, clean trials included
    localization_recall: Estimate  # attacked sensors that were named
    false_alarms: Estimate  # clean trials that raised an alarm
    delay_rows: Estimate  # over the attacks that were caught
    delay_seconds: Estimate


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
        delay_rows=mean([each.delay_rows for each in attacks if each.delay_rows is not None]),
        delay_seconds=mean(
            [each.delay_seconds for each in attacks if each.delay_seconds is not None]
        ),
    )
