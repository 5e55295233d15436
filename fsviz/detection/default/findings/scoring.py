"""Score one section, and turn the runs of high scores into findings."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import expit, logit

from fsviz.detection.default.findings.boundaries import alarm_row, sharpened
from fsviz.detection.default.findings.finding import Finding
from fsviz.detection.default.findings.kinds import kind_of
from fsviz.detection.default.findings.reasons import reasons
from fsviz.detection.default.network.model import Model
from fsviz.detection.default.network.moments import block_means, standardized
from fsviz.detection.default.network.passes import passes
from fsviz.detection.default.predictions.views import Views
from fsviz.detection.default.signals.gaps import bridged
from fsviz.detection.default.signals.section import BLOCK, Section
from fsviz.detection.runs import true_runs
from fsviz.types import Floats, Progress, no_progress

EDGE = 0  # the logit down to which a finding reaches from its peak
# Once the network is sure, a larger error or a longer run makes it no surer. So a score also has
# the logs of both, with these weights.
SIZE_WEIGHT, LENGTH_WEIGHT, USUAL_BLOCKS = 0.5, 0.25, 16
SILENT, RUNNER_UP = 0.15, -1  # a share of the witnesses, and a logit
TWINS, THIRD = 0.8, 0.35  # correlations: of two gauges, and below which no other vouches for them


@dataclass(frozen=True, eq=False)
class Scored:
    views: Views  # with the suspects set aside
    first_logits: Floats  # (channels, blocks), as are the next two
    logits: Floats
    scores: Floats
    runs: list[tuple[int, slice]]  # of blocks in which a channel more likely lies than not
    kinds: Floats  # (channels, blocks, kinds), as logits
    twins: dict[int, int]  # each channel of a pair that has no third, and the other

    @classmethod
    def of(cls, section: Section, model: Model, progress: Progress = no_progress) -> "Scored":
        scoring = passes(section, model.network)
        first = next(scoring)
        progress(0.5, "Telling liars from their neighbours")
        last = next(scoring, first)
        # The second pass can clear a suspect. If it does not, the first's evidence stands too.
        own = np.where(last.logits > EDGE, np.maximum(first.logits, last.logits), last.logits)
        logits, twins = own.copy(), _twins(last.views)
        for channel, twin in twins.items():  # one of them lies, so their chances add up
            chances = expit(own[[channel, twin]].astype(float))
            logits[channel] = np.maximum(
                logit(chances.sum(0).clip(max=0.9)), own[[channel, twin]].max(0)
            )
        is_read = last.inputs.scales[0][:, : logits.shape[1], 0] > 0
        for row, read in zip(logits, is_read, strict=True):
            if read.any():  # a gap is no evidence, and so it takes the score of its ends
                row[:] = bridged(row, read)
        section = last.views.section  # with its suspects
        errors = standardized(last.views.levels.residuals, section.seen & ~section.suspected)
        sizes = np.sqrt((1 + block_means(errors**2, logits.shape[1])) / 2)
        scores, runs = logits + SIZE_WEIGHT * np.log(sizes), [*_runs(logits, section.seam // BLOCK)]
        for run in runs:
            least = USUAL_BLOCKS * (run[1].stop == scores.shape[1])  # it may only have begun
            scores[run] += LENGTH_WEIGHT * np.log(max(len(scores[run]), least) / USUAL_BLOCKS)
        return cls(last.views, first.logits, logits, scores, runs, last.outputs[..., 1:], twins)

    def row_scores(self) -> Floats:
        """Give (channels, rows of the data), with straight lines between the blocks' middles."""
        smooth = uniform_filter1d(self.scores.repeat(BLOCK, axis=1), BLOCK, mode="nearest")
        return smooth[:, self.views.section.seam : self.views.section.rows]

    def findings(self, model: Model, threshold: float) -> Iterator[Finding]:
        section = self.views.section
        for channel, blocks in self.runs:
            if (peak := float(self.scores[channel, blocks].max())) <= threshold:
                continue
            rows = blocks.start * BLOCK, blocks.stop * BLOCK
            start, stop = sharpened(self.views, self.logits, channel, *rows)
            if start == stop:
                continue
            yield Finding(
                sensor=int(section.sensors[channel]),
                start=start - section.seam,
                stop=stop - section.seam,
                raised=alarm_row(self.views, channel, start, stop) - section.seam,
                margin=peak - threshold,
                confidence=model.confidence(peak),
                kind=kind_of(self.views, channel, start, stop, self.kinds[channel, blocks].mean(0)),
                evidence=reasons(self.views, channel, start, stop),
                rivals=tuple(section.sensors[self._rivals(channel, blocks)].tolist()),
            )

    def _rivals(self, channel: int, blocks: slice) -> list[int]:
        """Name its twin; or the runner-up, if the gaps of silent witnesses may carry the lie."""
        if channel in self.twins:
            return [self.twins[channel]]
        section = self.views.section
        is_silent = section.seen[:, blocks.start * BLOCK : blocks.stop * BLOCK].mean(axis=1) < 0.5
        others = np.where(
            section.strangers[channel] & ~is_silent,
            self.first_logits[:, blocks].mean(axis=1),
            -np.inf,
        )
        is_open = self.views.reliance[channel] @ is_silent > SILENT and others.max() > RUNNER_UP
        return [int(others.argmax())] if is_open else []


def _runs(logits: Floats, seam: int) -> Iterator[tuple[int, slice]]:
    for channel in np.flatnonzero(logits.max(axis=1) > EDGE).tolist():
        for first, part in zip((0, seam), np.split(logits[channel], [seam]), strict=True):
            for start, stop in (true_runs(part > EDGE) + first).tolist():
                yield channel, slice(start, stop)


def _twins(views: Views) -> dict[int, int]:
    view, witness = views.changes[16], views.reliance.argmax(axis=1)
    usual = view.seen & ~views.section.suspected[:, :: view.stride]
    first, second = (view.correlations(usual, one) for one in (view.predicted, view.second_opinion))
    alone = (first > TWINS) & (second < THIRD)
    paired = alone & alone[witness] & (witness[witness] == np.arange(len(witness)))
    return {channel: int(witness[channel]) for channel in np.flatnonzero(paired).tolist()}
