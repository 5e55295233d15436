"""`Monitor`: scans the last rows of a feed again and again, and reports what has changed."""

import warnings
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fsviz.detection.api import scan
from fsviz.detection.default.findings.finding import ODDS_PER_E
from fsviz.detection.results import Incident
from fsviz.detection.tables import Table, as_record, find_sensor
from fsviz.detection.windowed.bootstrap import Draws, remembering
from fsviz.errors import InputError
from fsviz.live.history import History
from fsviz.live.ledger import Ledger, LiveIncident
from fsviz.live.lookout import BEFORE
from fsviz.live.schedule import Schedule
from fsviz.live.scope import FEWEST_HONEST, MOST_ROWS, Rows, Scope
from fsviz.records import name_key
from fsviz.records.names import all_quoted
from fsviz.settings import Settings
from fsviz.storage import Archive, Document
from fsviz.types import Sensor

FILE = Archive("fsviz-monitor", 1, "saved monitor", most_bytes=2_000_000_000)

FLOAT = np.dtype(float)
# As divisors of alpha. Each row is scanned many times, so an incident needs more to open.
TO_OPEN, TO_STAY = 8, 0.1
SCORE_POWER = 1 / ODDS_PER_E / 2  # a score falls by this power of such a divisor
YOUNG = 12  # rows
PAPER_WINDOW, PAPER_WINDOWS = 500, 3  # a paper's method scans so many of its windows' rows


class CannotTestWarning(UserWarning):
    """The last rows could not be scanned. The monitor goes on, and tries again."""


class Monitor:
    """Tests rows as they arrive. The `reference` may be None; `options` are those of `scan`."""

    def __init__(self, reference: Table | None = None, **options: Any) -> None:
        self.settings = settings = Settings.from_options(**options)
        self._ledger, self._trouble = Ledger(), ""
        self._draws: dict[object, Draws] = {}
        kept = max(MOST_ROWS * 2 // 3, PAPER_WINDOWS * (settings.window or 0))
        self._scope = Scope(History(max(kept, settings.reference_rows or 0)))
        if reference is not None:
            frame = as_record(reference)[0].frame
            kept = MOST_ROWS if settings.uses_default_detector else len(frame)
            self._scope.reference = History.of(frame.iloc[-kept:], max(len(frame) - kept, 0))
            self._scope.history.sensors = [*self._scope.reference.sensors]
            self._schedule = Schedule([])
            self._plan()
        elif settings.reference_rows:
            self._schedule = Schedule([settings.reference_start + settings.reference_rows])
        elif settings.uses_default_detector:
            self._schedule = Schedule([FEWEST_HONEST])
        else:
            raise InputError(
                "The paper's methods need a reference. Give one, or set reference_rows to trust "
                "the feed's first rows."
            )

    @property
    def incidents(self) -> list[LiveIncident]:
        """All that stand, open or closed, in the order of their onsets."""
        return sorted(self._ledger.standing.values(), key=lambda one: one.start_row)

    @property
    def sensors(self) -> list[Sensor]:
        """Those of the reference, and all that the rows have brought."""
        return [*self._scope.history.sensors]

    def update(self, rows: Table) -> list[LiveIncident]:
        """Take the next rows. What changed comes in order, each with its `event`."""
        if isinstance(rows, pd.DataFrame | np.ndarray) and not len(rows):
            return []
        history, schedule, changed = self._scope.history, self._schedule, []
        frame = _numbers(rows)
        if not history.stop:
            self._check_names(frame.columns)
        readings, times = history.aligned(frame)
        readings = np.where(np.isinf(readings), np.nan, readings)
        for start, stop in self.settings.normal:
            readings[max(start - history.stop, 0) : max(stop - history.stop, 0)] = np.nan
        while len(readings):
            now = history.stop
            count = min(schedule.due[0] - now, history.kept)
            schedule.watch(history.readings(now - BEFORE), readings[:count], now)
            count = min(schedule.due[0] - now, count)
            history.add(readings[:count], times[:count])
            readings, times = readings[count:], times[count:]
            if history.stop == schedule.due[0]:
                changed += self._look()
        return changed

    def flush(self) -> list[LiveIncident]:
        """Scan now, as when a feed has ended. Else its last rows wait for the next scan."""
        waiting = self._scope.history.stop > max(self._schedule.last, self._scope.floor)
        return self._look() if waiting and not self._awaits_reference else []

    def save(self, path: str | PathLike[str]) -> None:
        FILE.write(Path(path), self._saved())

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Monitor":
        with FILE.read(Path(path)) as saved:
            return cls._restored(saved)

    def _saved(self) -> Document:
        return {
            "settings": asdict(self.settings),
            "trouble": self._trouble,
            "scope": self._scope.to_document(),
            "ledger": self._ledger.to_document(),
            "schedule": self._schedule.to_document(),
        }

    @classmethod
    def _restored(cls, saved: Document) -> "Monitor":
        monitor = cls()
        monitor.settings, monitor._trouble = Settings(**saved["settings"]), saved["trouble"]
        monitor._scope = Scope.from_document(saved["scope"])
        monitor._ledger = Ledger.from_document(saved["ledger"], monitor._scope.history.zone)
        monitor._schedule = Schedule.from_document(saved["schedule"])
        return monitor

    @property
    def _window(self) -> int:
        return self.settings.window or PAPER_WINDOW

    @property
    def _awaits_reference(self) -> bool:
        return bool(self.settings.reference_rows) and not self._scope.reference

    def _check_names(self, names: pd.Index) -> None:
        known, settings = self._scope.history.sensors, self.settings
        by_position = isinstance(names, pd.RangeIndex) and len(names) == len(known)
        if known and not by_position and not {*map(name_key, known)} & {*map(name_key, names)}:
            raise InputError(
                f"The rows ({all_quoted(names)}) and the reference ({all_quoted(known)}) share no "
                "sensor. Give the same sensors the same names in both."
            )
        if settings.sensor is not None:
            find_sensor(settings.sensor, pd.Index([*known, *names]).unique(), "sensor")

    def _look(self) -> list[LiveIncident]:
        scope, ledger, schedule, settings = self._scope, self._ledger, self._schedule, self.settings
        now = scope.history.stop
        if self._awaits_reference:
            scope.trust(settings.reference_start, now)
            self._plan()
            return []
        if not settings.uses_default_detector:
            changed, step = self._scan(scope.last(PAPER_WINDOWS * self._window), schedule.last)
            schedule.wait(now, step or self._window)
            return changed
        # A lie often shows better once it is over, so it has until the scan after next.
        changed, _ = self._scan(scope.last().without(ledger.closed), schedule.last - schedule.apart)
        scope.follow(ledger.open)
        self._plan()
        return changed

    def _plan(self) -> None:
        """When to scan next."""
        scope, ledger, schedule, settings = self._scope, self._ledger, self._schedule, self.settings
        if not settings.uses_default_detector:
            schedule.wait(scope.history.stop, self._window)
            return
        honest = scope.last().without([*ledger.closed, *ledger.open])
        excluded = {*map(name_key, settings.exclude)}
        tested = np.array([name_key(sensor) not in excluded for sensor in honest.data])
        schedule.scanned(honest, tested, ledger.open)

    def _scan(self, rows: Rows, fresh: int) -> tuple[list[LiveIncident], int | None]:
        """And the step that the scan chose. Only what reaches past row `fresh` is news."""
        settings = self.settings
        is_default = settings.uses_default_detector
        to_open, to_stay = (TO_OPEN, max(TO_STAY, 1.01 * settings.alpha)) if is_default else (1, 1)
        present = {*map(name_key, rows.data.columns)}
        options: dict[str, Any] = asdict(settings) | {
            "alpha": settings.alpha / to_stay,
            "exclude": [sensor for sensor in settings.exclude if name_key(sensor) in present],
            **dict.fromkeys(["normal", "reference_rows", "reference_start"]),
        }
        try:
            with remembering(self._draws):
                result = scan(rows.data, reference=rows.reference, **options)
        except InputError as error:
            if not self._trouble:
                warnings.warn(f"The last rows went untested. {error}", CannotTestWarning, 4)
            self._trouble = str(error)
            return [], None
        self._trouble, bar = "", (to_open / to_stay) ** SCORE_POWER
        found = [rows.placed(one) for one in result.incidents]
        opens = [
            one.severity > bar and _is_news(one, found, fresh, rows.span.stop) for one in found
        ]
        found = [
            replace(one, severity=max(one.severity * to_stay**SCORE_POWER, 1)) for one in found
        ]
        return self._ledger.enter(found, opens, rows.span), result.settings.step


def _is_news(one: Incident, found: list[Incident], fresh: int, now: int) -> bool:
    """A few rows hardly tell a liar from its echo, so of the youngest only the strongest counts."""
    young = [other for other in found if other.start_row >= now - YOUNG]
    is_echo = one.start_row >= now - YOUNG and any(other.severity > one.severity for other in young)
    return one.stop_row + (one.stop_row - one.start_row) // 2 > fresh and not is_echo


def _numbers(rows: Table) -> pd.DataFrame:
    """A table of floats skips the reader's checks, which would cost more than its rows do."""
    if isinstance(rows, pd.DataFrame) and rows.columns.is_unique and rows.values.dtype == FLOAT:
        return rows
    return as_record(rows)[0].frame
