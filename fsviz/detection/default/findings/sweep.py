"""Judge a whole record: section by section, and once more from afar."""

from typing import NamedTuple

import numpy as np
from joblib import Parallel, cpu_count, delayed

from fsviz.detection.default.explaining.protection import protection
from fsviz.detection.default.findings.finding import Finding
from fsviz.detection.default.findings.judging import Judging
from fsviz.detection.default.judge.network import current_judge, threshold
from fsviz.detection.default.signals.sections import Sections
from fsviz.detection.findings import Protection
from fsviz.settings import Settings
from fsviz.types import Floats, Progress, no_progress

MOST_CELLS_AT_ONCE = 2_500_000  # in the sections being judged; each takes about 600 bytes


class Swept(NamedTuple):
    findings: list[Finding]
    scores: Floats  # for each row
    protection: dict[int, Protection]


def sweep(
    sections: Sections, proofs: list[Finding], settings: Settings, progress: Progress
) -> Swept:
    spans, channels, judge = sections.spans, sections.channels, current_judge()

    def judging(rows: int) -> Judging:
        """The bar rises with the rows so far, and so later rows take no finding back."""
        return Judging(judge, threshold(settings.alpha, rows * len(channels)), settings.window)

    def judged(rows: slice) -> Swept:
        section = sections.section(rows)
        first = rows.start or -section.seam  # the reference is reported on with the first section
        proven = [one.placed(-rows.start) for one in proofs if first <= one.start < rows.stop]
        report = progress if len(spans) == 1 else no_progress
        findings, scores, evidence = judging(rows.stop)(section, proven, report)
        placed = [one.placed(rows.start) for one in findings if one.start >= 0 or not rows.start]
        return Swept(placed, scores, {} if rows.start else protection(evidence, channels))

    whole = Swept([], np.zeros(sections.data.shape[::-1], np.float32), {})
    at_once = min(len(spans), cpu_count(), max(MOST_CELLS_AT_ONCE // sections.cells, 1))
    parts = Parallel(at_once, prefer="threads", return_as="generator")(map(delayed(judged), spans))
    for rows, part in zip(spans, parts, strict=True):
        progress(0.9 * rows.stop / len(sections.data), "Weighing the evidence")
        whole.findings.extend(part.findings)
        whole.protection.update(part.protection)
        for sensor, own in zip(channels.sensors, part.scores, strict=True):
            np.maximum(whole.scores[sensor, rows], own, out=whole.scores[sensor, rows])
    if len(spans) > 1 and not settings.window:
        overview, rows_each = sections.overview()
        found = judging(overview.rows)(overview).findings
        long = (one.placed(0, rows_each) for one in found if one.start >= 0)
        whole.findings.extend(one for one in long if one.rows > spans[0].stop / 4)
    return whole
