import numpy as np
import pandas as pd
import pytest

from fsviz.detection.results import Incident, ScanResult
from fsviz.settings import Settings


@pytest.fixture
def scan_result():
    """Builds a result around given scores: one window per `step` rows, every threshold 2."""

    def build(scores, *, step=10, blamed=(), levels="strong"):
        scores = pd.DataFrame(scores)
        index = pd.date_range("2024-01-01", periods=len(scores) * step, freq="min")
        starts = np.arange(len(scores)) * step
        data = pd.DataFrame(0.0, index=index, columns=scores.columns)
        incidents = [
            Incident(
                sensors=[sensor],
                start_row=start,
                stop_row=stop,
                alarm_row=start,
                start=index[start],
                end=index[stop - 1],
                kind="offset",
                severity=2.0,
                effect=1.0,
                ambiguous=False,
                broken_links=[],
                loop=None,
            )
            for sensor, start, stop in blamed
        ]
        return ScanResult(
            scores=scores.set_axis(index[starts + step - 1]),
            thresholds=pd.Series(2.0, index=scores.columns),
            windows=pd.DataFrame({"start_row": starts, "stop_row": starts + step}),
            incidents=incidents,
            dropouts=[],
            protection=pd.DataFrame({"level": levels}, index=scores.columns),
            notes=[],
            settings=Settings(),
            data=data,
            reference=data,
            _plant=None,
        )

    return build
