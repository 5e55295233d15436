"""Windows that crossed a threshold, merged into alarms with suspects, an onset and an end."""

from collections.abc import Iterator

import numpy as np

from fsviz.detection.findings import Alarm
from fsviz.detection.windowed.localization import name_suspects, scores_without
from fsviz.detection.windowed.windows import Windows
from fsviz.models.gaussian import Moments, fit_moments
from fsviz.types import Floats, Ints, Mask

_MOST_EVIDENCE = 5.0  # from one row, as a log likelihood ratio, so that no spike sets an onset


def find_alarms(
    windows: Windows, scores: Floats, thresholds: Floats, near: Mask | None = None
) -> Iterator[Alarm]:
    """In time order. Every window that crosses a threshold overlaps an alarm.

    `near` picks some windows, and spares the work on runs of crossings that hold none of them.
    """
    ratios = scores / thresholds
    crossing = np.flatnonzero((ratios > 1).any(axis=1))
    if len(crossing) == 0:
        return
    apart = (np.diff(windows.starts[crossing]) > windows.length) & (np.diff(crossing) > 1)
    fixed = None if windows.has_moving_baseline else fit_moments(windows.baseline(0))

    def alarms(run: Ints, earliest: int) -> Iterator[Alarm]:
        """The run's own alarm, and those of any windows that lie outside its onset and end."""
        if len(run):
            alarm = _alarm(windows, run, ratios[run], thresholds, fixed, earliest)
            starts = windows.starts[run]
            first_read = starts - windows.length * windows.has_moving_baseline
            yield from alarms(run[starts + windows.length <= alarm.start], earliest)
            yield alarm
            yield from alarms(run[first_read >= alarm.stop], alarm.stop)

    earliest = 0
    for run in np.split(crossing, np.flatnonzero(apart) + 1):
        if near is not None and not near[run].any():
            continue
        for alarm in alarms(run, earliest):
            earliest = alarm.stop
            yield alarm


def _alarm(
    windows: Windows,
    run: Ints,
    ratios: Floats,
    thresholds: Floats,
    fixed: Moments | None,
    earliest: int,
) -> Alarm:
    def retest(position: int, ignored: list[int]) -> Floats:
        baseline, rows = windows.baseline(run[position]), windows.rows(run[position])
        return (
            scores_without(ignored, windows.settings, windows.samples, baseline, rows) / thresholds
        )

    suspects = name_suspects(ratios, windows.settings.budget, retest)
    column, length, starts = suspects.columns[0], windows.length, windows.starts[run]
    peak = run[np.nanargmax(ratios[:, column])]
    before = fit_moments(windows.baseline(peak)) if fixed is None else fixed
    # A faint shift may begin a window before its first alarm; a chance alarm may come one early.
    span = slice(max(earliest, starts[0] - length), starts[-1] + length)
    evidence = _evidence(windows, column, before, peak, span)
    start, stop = _likeliest_span(evidence, starts[0] + 2 * length - span.start, 2 * length)
    last_rows = starts + length - 1
    raised = int(last_rows[np.searchsorted(last_rows, span.start + start)])
    return Alarm(
        columns=suspects.columns,
        start=int(span.start + start),
        stop=max(int(span.start + stop), raised + 1),
        raised=raised,
        severity=float(np.nanmax(ratios)),
        kind="shifted",
        ambiguous=suspects.ambiguous,
    )


def _evidence(windows: Windows, column: int, before: Moments, peak: int, span: slice) -> Floats:
    """How much better each row's reading fits the worst window than it fits the baseline."""
    samples = windows.samples
    if column in samples.moved:
        return np.where(samples.moved[column][span], 1.0, -1 / windows.length)
    rows, position = samples.query[span], int(np.searchsorted(samples.columns, column))

    def log_density(fit: Moments) -> Floats:
        means, spread = fit.conditional(rows, position)
        return -(((rows[:, position] - means) / spread) ** 2) / 2 - np.log(spread)

    during = fit_moments(samples.query[windows.rows(peak)])
    return np.clip(log_density(during) - log_density(before), -_MOST_EVIDENCE, _MOST_EVIDENCE)


def _likeliest_span(evidence: Floats, head: int, tail: int) -> tuple[int, int]:
    """The span of most evidence from one of the first `head` rows to one of the last `tail`."""
    running = np.cumulative_sum(evidence, include_initial=True)
    at_start = np.where(np.arange(len(evidence)) < head, running[:-1], np.inf)
    gains = (running[1:] - np.minimum.accumulate(at_start))[-tail:]
    stop = len(evidence) - len(gains) + int(np.argmax(gains)) + 1
    return int(np.argmin(at_start[:stop])), stop
