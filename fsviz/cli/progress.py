"""Progress on standard error: a moving bar on a terminal, an occasional line in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fsviz.charts.text import visible
from fsviz.cli import terminal
from fsviz.types import Progress

BAR = 20
SECONDS_BETWEEN_FRAMES = 0.1
SECONDS_BETWEEN_LOG_LINES = 5


def roughly(seconds: float) -> str:
    if seconds < 90:
        return f"about {max(1, round(seconds))} s"
    if seconds < 90 * 60:
        return f"about {seconds / 60:.0f} min"
    return f"about {seconds / 3600:.1f} h"


@contextmanager
def showing_progress(clock: Callable[[], float] = time.monotonic) -> Iterator[Progress]:
    on_terminal = sys.stderr.isatty()
    pause = SECONDS_BETWEEN_FRAMES if on_terminal else SECONDS_BETWEEN_LOG_LINES
    started = shown = clock()

    def redraw(line: str) -> None:
        size = terminal.width()
        print(f"\r{visible(line)[:size]:{size}}\r", end="", file=sys.stderr, flush=True)

    def progress(done: float, activity: str) -> None:
        nonlocal shown
        now = clock()
        if now - shown < pause:
            return
        shown = now
        line = f"{done:4.0%}  {activity}"
        if now - started > 1 and 0.02 < done < 1:  # any sooner, the pace says little
            line += f", {roughly((now - started) * (1 - done) / done)} left"
        if on_terminal:
            redraw(f"[{'#' * round(done * BAR):-<{BAR}}] {line}")
        else:
            terminal.remark(line)

    try:
        yield progress
    finally:
        if on_terminal:
            redraw("")
