"""One record under investigation, with all that was chosen and found. Its tabs share it."""

from collections.abc import Callable, Hashable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np

import fsviz
from fsviz.case import Case, Investigation
from fsviz.case.case_file import SavedCase
from fsviz.case.notes import with_ids_of
from fsviz.charts.axis import Span, TimeAxis
from fsviz.detection.results import ScanResult
from fsviz.detection.split import USUAL_REFERENCE_SHARE
from fsviz.evaluation.bench import Bench, row_choices
from fsviz.evaluation.methods import with_method_of
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.simulation import DEMO_REFERENCE_ROWS, Simulation, demo_plant, simulate
from fsviz.types import Mask, Progress
from fsviz.ui.uploads import ReadFile, Role

Source: TypeAlias = Literal["demo", "upload", "simulation"]
Derived = TypeVar("Derived")

MOST_DERIVED = 12
_UNKNOWN = object()


class Scanned(NamedTuple):
    settings: Settings
    result: ScanResult


@dataclass(eq=False)
class Workspace:
    source: Source
    original: Record  # as read or generated
    case: Case
    reference: Record | None = None
    simulation: Simulation | None = None
    warnings: tuple[str, ...] = ()  # about settings that were saved with other data
    files: dict[Role, ReadFile] = field(default_factory=dict)  # of an upload
    key: str = ""  # on the shelf; whoever knows it can open the case
    bookmark: dict[str, str] = field(default_factory=dict)  # the view at which it was last seen
    rival: Settings | None = None  # a second method to show beside the first; its options alone
    record: Record = field(init=False)  # with the planted attacks
    result: ScanResult | None = field(init=False, default=None)  # of the last scan that worked
    scanned_with: Settings | None = field(init=False, default=None)
    before_marks: Scanned | None = field(init=False, default=None)  # if they changed last
    sweeps: dict[Hashable, Any] = field(init=False, default_factory=dict)  # of the bench
    _derived: dict[Hashable, Any] = field(init=False, default_factory=dict)
    _results: dict[Settings, ScanResult] = field(init=False, default_factory=dict)
    _bench: Bench | None = field(init=False, default=None)

    def __post_init__(self) -> None:
        self.record = self.case.plant_in(self.original)

    @property
    def settings(self) -> Settings:
        return self.case.settings

    @property
    def rival_settings(self) -> Settings | None:
        return self.rival and with_method_of(self.settings, self.rival)

    @property
    def axis(self) -> TimeAxis:
        return TimeAxis(self.record.frame.index)

    @property
    def has_reference(self) -> bool:
        """Whether one was given, as a file or as a stretch of the record."""
        return self.reference is not None or bool(self.settings.reference_rows)

    @property
    def reference_span(self) -> Span | None:
        return self.reference_span_with(self.settings)

    def reference_span_with(self, settings: Settings) -> Span | None:
        """The stretch of the record that a scan would trust, if any."""
        rows = settings.reference_rows
        if self.reference is not None or (not rows and settings.uses_default_detector):
            return None
        start = min(settings.reference_start, self.record.rows - 1)
        rows = rows or max(int(USUAL_REFERENCE_SHARE * self.record.rows), 1)
        return start, min(start + rows, self.record.rows)

    @property
    def is_trusted(self) -> Mask:
        """For each row of the record: whether a scan learns from it, and so does not test it."""
        trusted = np.zeros(self.record.rows, bool)
        for start, stop in filter(None, [self.reference_span, *self.settings.normal]):
            trusted[start:stop] = True
        return trusted

    def bench(self) -> Bench:
        """What Tune tries settings on. Its sweeps last while the rows to test stay the same."""
        if self._bench is None or self._bench.choices != row_choices(self.settings):
            self._bench, self.sweeps = Bench(self.record, self.reference, self.settings), {}
        return self._bench

    @property
    def is_scanned(self) -> bool:
        return self.scanned_with == self.settings

    @property
    def investigation(self) -> Investigation:
        assert self.result is not None
        return Investigation(
            case=self._tied_case,
            record=self.record,
            reference=self.reference,
            result=self.result,
            warnings=self.warnings,
        )

    def saved(self) -> SavedCase:
        return SavedCase(
            case=self._tied_case,
            original=self.original,
            reference=self.reference,
            result=self.result if self.is_scanned else None,
            warnings=self.warnings,
            view=self.bookmark,
        )

    @property
    def size(self) -> int:
        """The bytes of its files and readings."""
        files = (file for one in self.files.values() for file in one.upload.files)
        records = filter(None, {self.original, self.record, self.reference})
        return sum(len(file.content) for file in files) + sum(8 * one.frame.size for one in records)

    @property
    def _tied_case(self) -> Case:
        return replace(self.case, data=self._inputs.data, reference=self._inputs.reference)

    @cached_property
    def _inputs(self) -> Case:
        return Case().for_inputs(self.original, self.reference)

    def revise(self, case: Case) -> None:
        """Take a changed case or, if one of its attacks cannot be planted, change nothing."""
        if case.planted != self.case.planted:
            self.record = case.plant_in(self.original)
            self.result = self.scanned_with = self.before_marks = self._bench = None
            self._results.clear()
        self.case = case

    def update_settings(self, **changes: Any) -> None:
        self.revise(replace(self.case, settings=replace(self.settings, **changes)))

    def restore_settings(self) -> None:
        """Go back to the settings of the last scan that worked."""
        self.revise(replace(self.case, settings=self.scanned_with or self.settings))

    def use_method(self, method: Settings) -> None:
        self.revise(replace(self.case, settings=with_method_of(self.settings, method)))

    def compare_with(self, method: Settings | None) -> None:
        self.rival = method and with_method_of(Settings(), method)

    def swap_methods(self) -> None:
        if second := self.rival:
            self.compare_with(self.settings)
            self.use_method(second)

    def result_with(self, settings: Settings) -> ScanResult | None:
        return self._results.get(settings)

    def scan(self, progress: Progress, settings: Settings | None = None) -> None:
        """With the case's settings, or else the rival's. Only the results of those two are kept."""
        settings = settings or self.settings
        result = self.result_with(settings) or fsviz.scan(
            self.record, reference=self.reference, progress=progress, **asdict(settings)
        )
        if settings == self.settings:
            self.accept(result)
        else:
            self._remember(settings, result)

    def accept(self, result: ScanResult) -> None:
        """As that of the case's settings. Incidents that were there before keep their ids."""
        settings, earlier = self.settings, self.scanned_with
        marks: dict[str, Any] = {"normal": settings.normal, "exclude": settings.exclude}
        self.before_marks, known = None, []
        if earlier and self.result and earlier != settings == replace(earlier, **marks):
            self.before_marks, known = Scanned(earlier, self.result), self.result.incidents
        self.result = with_ids_of([*self.case.notes, *known], result)
        self.scanned_with = settings
        self._remember(settings, self.result)
        self._derived.clear()

    def undo_marks(self) -> None:
        """Go back to before their last change, with no scan."""
        if before := self.before_marks:
            self.revise(replace(self.case, settings=before.settings))
            self.scanned_with = None
            self.accept(before.result)

    def _remember(self, settings: Settings, result: ScanResult) -> None:
        in_use = (self.settings, self.rival_settings)
        kept = {each: earlier for each, earlier in self._results.items() if each in in_use}
        self._results = kept | {settings: result}

    def derive(self, compute: Callable[..., Derived], *arguments: Hashable) -> Derived:
        """`compute(result, *arguments)`, remembered for the last few calls until the next scan."""
        key = (compute, arguments)
        if (value := self._derived.pop(key, _UNKNOWN)) is _UNKNOWN:
            value = compute(self.result, *arguments)
        self._derived = dict([*self._derived.items(), (key, value)][-MOST_DERIVED:])
        return value


def usual_reference_rows(record: Record) -> int:
    """As many as the paper's methods trust, or fewer where that leaves out a known attack."""
    usual = max(int(USUAL_REFERENCE_SHARE * record.rows), 1)
    onsets = [attack.start_row for attack in record.truth if attack.start_row > usual // 4]
    return min([usual, *onsets])


def demo_workspace() -> Workspace:
    return Workspace("demo", demo_plant(), Case(settings=generated_settings(None)))


def simulated_workspace(simulation: Simulation) -> Workspace:
    case = Case(settings=generated_settings(simulation))
    return Workspace("simulation", simulate(**asdict(simulation)), case, simulation=simulation)


def generated_settings(simulation: Simulation | None) -> Settings:
    """What a simulation, or else the demo, starts with."""
    return Settings(reference_rows=simulation.reference_rows if simulation else DEMO_REFERENCE_ROWS)
