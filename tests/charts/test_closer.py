import numpy as np
import pandas as pd
import pytest

from fsviz import InputError
from fsviz.charts.axis import TimeAxis
from fsviz.charts.beside import Sides
from fsviz.charts.overlay import overlay_chart
from fsviz.records import Record

HOURS = TimeAxis(pd.date_range("2025-03-01", periods=240, freq="h", tz="Europe/Berlin"))


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("2025-03-02", (24, 48)),
        (" 2 march  2025 03:00", (27, 28)),
        ("2025-3-2T03:30", (28, 28)),
        (HOURS.label(100), (100, 101)),
        ("row 17", (17, 18)),
    ],
)
def test_a_typed_time_gives_its_rows(text, rows):
    assert HOURS.typed(text) == rows


@pytest.mark.parametrize(
    "text", ["03/04/2025", "2025", "2025-02-30", "2024-01-01", "9999-12-31", "row 240", "now"]
)
def test_a_time_that_is_unclear_or_outside_the_record_is_refused(text):
    with pytest.raises(InputError, match=r"Write as in|outside the record"):
        HOURS.typed(text)


def test_an_overlay_has_a_scale_for_each_unit_and_every_reading_once_zoomed(steady_plant):
    record = Record(steady_plant(50_000), units={"a": "bar", "b": "°C", "c": "bar"})
    whole, zoomed = (overlay_chart(record, "abc", view, False) for view in [(0, 50_000), (7, 2007)])
    assert [line.yaxis for line in whole.data] == ["y", "y2", "y"]
    assert len(whole.data[0].y) < 2500 and whole.data[0].y.max() == record.frame["a"].max()
    sizes = Record(record.frame * [1, 1000, 1, 1, 1, 1])
    assert [line.yaxis for line in overlay_chart(sizes, "abc", (0, 99), False).data] == [
        "y",
        "y2",
        "y",
    ]
    assert np.array_equal(zoomed.data[1].y, record.frame["b"][7:2007])


def test_a_sensor_at_another_level_than_in_the_reference_is_the_least_alike(steady_plant):
    clean, data = steady_plant(3000), steady_plant(3000, seed=8)
    data = data.assign(d=data["d"] + 20, f=np.nan)
    likeness = Sides(clean, data, np.ones(3000, bool)).likeness()
    assert next(iter(likeness.items())) == ("d", 0)
    assert likeness["a"] > 0.8 and np.isnan(likeness["f"])
