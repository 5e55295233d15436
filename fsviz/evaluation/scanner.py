"""The incidents that `fsviz.scan` would give, without the work that only describes them."""

from dataclasses import asdict, replace

import numpy as np
import pandas as pd

import fsviz
from fsviz.detection.findings import Alarm, ScanFindings
from fsviz.detection.resolution import round_alike
from fsviz.detection.results import Incident
from fsviz.detection.split import Split, split
from fsviz.detection.windowed.samples import Samples, prepare
from fsviz.detection.windowed.scanning import rescan, scan_samples
from fsviz.evaluation.scorecard import BareIncident
from fsviz.records import Record
from fsviz.settings import DEFAULTS, Settings
from fsviz.types import Progress

_AFTER_PREPARING = {
    name: DEFAULTS[name]
    for name in ("window", "step", "budget", "neighbors", "divergence", "bootstrap")
}


class Scanner:
    """Scans one record with one setting after another, and shares what they have in common."""

    def __init__(self, record: Record, reference: pd.DataFrame | None, progress: Progress) -> None:
        self._record, self._reference, self._progress = record, reference, progress
        self._by_default: dict[Settings, list[Incident]] = {}
        self._prepared: dict[Settings, tuple[Samples, int]] = {}

    def rows(self, settings: Settings) -> Split:
        return split(self._record.frame, self._reference, settings)

    def by_default(self, settings: Settings) -> list[Incident]:
        """A budget only shortens the default detector's lists of names."""
        unbounded = replace(settings, budget=None)
        if unbounded not in self._by_default:
            self._by_default[unbounded] = fsviz.scan(
                self._record,
                reference=None if self._reference is None else Record(self._reference),
                progress=self._progress,
                **asdict(unbounded),
            ).incidents
        found = self._by_default[unbounded]
        return [replace(one, sensors=one.sensors[: settings.budget]) for one in found]

    def by_windows(self, settings: Settings) -> tuple[list[BareIncident], ScanFindings]:
        samples, first_row = self.samples(settings)
        found = scan_samples(samples, self._record.frame.columns.tolist(), settings, self._progress)
        return self._named(found.alarms, first_row), found

    def near_attacks(self, honest: ScanFindings) -> list[BareIncident]:
        """`honest` is from `by_windows`, on this record before its attacks were planted."""
        samples, first_row = self.samples(honest.settings)
        spans = np.array([(attack.start_row, attack.stop_row) for attack in self._record.truth])
        return self._named(rescan(honest, samples, spans - first_row, self._progress), first_row)

    def samples(self, settings: Settings) -> tuple[Samples, int]:
        """With the row at which their query starts. Only the last are kept, as they are large."""
        key = replace(settings, model=settings.paper_model, **_AFTER_PREPARING)
        if key not in self._prepared:
            rows = self.rows(key)
            trusted = rows.reference.to_numpy(float)
            trusted, query, _ = round_alike(trusted, rows.query, rows.data.columns)
            self._prepared = {key: (prepare(trusted, query, key, whole=False), rows.first_row)}
        return self._prepared[key]

    def _named(self, alarms: list[Alarm], first_row: int) -> list[BareIncident]:
        names = self._record.frame.columns
        return [
            BareIncident(
                names[list(alarm.columns)].tolist(),
                *(first_row + row for row in (alarm.start, alarm.stop, alarm.raised)),
            )
            for alarm in alarms
        ]
