"""Score a whole record: section by section, and once more from afar."""

from typing import NamedTuple

import numpy as np
from joblib import Parallel, cpu_count, delayed

from fsviz.detection.default.explaining.protection import protection
from fsviz.detection.default.findings.finding import Finding
from fsviz.detection.default.findings.scoring import Scored
from fsviz.detection.default.network.model import shipped_model, threshold
from fsviz.detection.default.signals.sections import Sections
from fsviz.detection.findings import Protection
from fsviz.types import Floats, Progress, no_progress

MOST_CELLS_AT_ONCE = 2_500_000  # in the sections being scored, which bounds the memory
LOWEST_MARGIN = -20


class Swept(NamedTuple):
    findings: list[Finding]
    margins: Floats  # (sensors, rows): the score in logits, less the threshold
    protection: dict[int, Protection]


def sweep(sections: Sections, alpha: float, progress: Progress) -> Swept:
    spans, channels, model = sections.spans, sections.channels, shipped_model()

    def swept(rows: slice) -> Swept:
        scored = Scored.of(sections.section(rows), model, no_progress if spans[1:] else progress)
        # The threshold is set by the section alone, and so later rows take no finding back.
        bar = threshold(alpha, (rows.stop - rows.start) * len(channels))
        found = scored.findings(model, bar)
        placed = [one.placed(rows.start) for one in found if one.start >= 0 or not rows.start]
        known = {} if rows.start else protection(scored.views, channels)
        return Swept(placed, scored.row_scores() - bar, known)

    whole = Swept([], np.full(sections.data.shape[::-1], LOWEST_MARGIN, np.float32), {})
    at_once = min(len(spans), cpu_count(), max(MOST_CELLS_AT_ONCE // sections.cells, 1))
    parts = Parallel(at_once, prefer="threads", return_as="generator")(map(delayed(swept), spans))
    for rows, part in zip(spans, parts, strict=True):
        progress(0.1 + 0.8 * rows.stop / len(sections.data), "Weighing the evidence")
        whole.findings.extend(part.findings)
        whole.protection.update(part.protection)
        for sensor, own in zip(channels.sensors, part.margins, strict=True):
            np.maximum(whole.margins[sensor, rows], own, out=whole.margins[sensor, rows])
    if len(spans) > 1:
        _add_long_lies(whole, sections, threshold(alpha, sections.cells))
    return whole


def _add_long_lies(whole: Swept, sections: Sections, bar: float) -> None:
    (overview, rows_each), model = sections.overview(), shipped_model()
    scored = Scored.of(overview, model)
    for one in scored.findings(model, bar):
        long = one.placed(0, rows_each)
        if one.start >= 0 and long.rows > sections.spans[0].stop / 4:
            whole.findings.append(long)
            scores = scored.row_scores()[overview.sensors == one.sensor, one.start : one.stop]
            margins = whole.margins[one.sensor, long.start : long.stop]
            np.maximum(margins, scores.max(axis=0).repeat(rows_each) - bar, out=margins)
