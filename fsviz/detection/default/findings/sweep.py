"""Judge a whole record: section by section, and once more from afar."""

from typing import NamedTuple

import numpy as np
from joblib import Parallel, cpu_count, delayed

from fsviz.detection.default.explaining.protection import protection
from fsviz.detection.default.findings.finding import Finding
from fsviz.detection.default.findings.judging import Judging
from fsviz.detection.default.judge.network import current_judge, threshold
from fsviz.detection.default.lookout import BEFORE, Lookout
from fsviz.detection.default.signals.sections import Sections
from fsviz.detection.findings import Protection
from fsviz.types import Floats, Progress, no_progress

MOST_CELLS_AT_ONCE = 2_500_000  # in the sections being judged; each takes about 600 bytes
FEWEST_FOR_A_LOOKOUT = 3  # sections
PASSED = 0.5  # the highest score in a section that the lookout lets pass


class Swept(NamedTuple):
    findings: list[Finding]
    scores: Floats  # for each row
    protection: dict[int, Protection]


def sweep(sections: Sections, proofs: list[Finding], alpha: float, progress: Progress) -> Swept:
    spans, channels, judge = sections.spans, sections.channels, current_judge()
    lookout = _steady_lookout(sections) if len(spans) >= FEWEST_FOR_A_LOOKOUT else None

    def judged(rows: slice) -> Swept:
        if lookout and rows.start:
            series = channels.series(sections.data[rows.start - BEFORE : rows.stop])
            if (oddness := lookout.copy().oddness(series)).max() <= 1:
                return Swept([], PASSED * oddness, {})
        section = sections.section(rows)
        first = rows.start or -section.seam  # the reference is reported on with the first section
        proven = [one.placed(-rows.start) for one in proofs if first <= one.start < rows.stop]
        # The bar is set by the section alone, and so later rows take no finding back.
        judging = Judging(judge, threshold(alpha, (rows.stop - rows.start) * len(channels)))
        report = progress if len(spans) == 1 else no_progress
        findings, scores, evidence = judging(section, proven, report)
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
    if len(spans) > 1:
        overview, rows_each = sections.overview()
        found = Judging(judge, threshold(alpha, sections.cells))(overview).findings
        long = (one.placed(0, rows_each) for one in found if one.start >= 0)
        whole.findings.extend(one for one in long if one.rows > spans[0].stop / 4)
    return whole


def _steady_lookout(sections: Sections) -> Lookout | None:
    lookout = Lookout.of(sections.section(sections.spans[0]))
    return lookout if lookout.is_steady else None
