import pandas as pd
import pytest

from fsviz.charts.axis import TimeAxis


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(50),
        pd.date_range("2024-03-01", periods=50, freq="10min", unit="s"),
        pd.date_range("2024-03-01", periods=50, freq="20ms"),
        pd.date_range("2024-03-30", periods=50, freq="h", tz="Europe/Berlin"),
    ],
)
def test_a_place_leads_back_to_its_row(index):
    axis = TimeAxis(index)
    assert [axis.row_at(place) for place in axis.at(range(50)).tolist()] == list(range(50))


def test_times_are_shown_on_the_plants_own_clock():
    axis = TimeAxis(pd.date_range("2024-07-01 08:00", periods=3, freq="h", tz="Asia/Tokyo"))
    assert axis.span(0, 3) == ["2024-07-01T08:00:00", "2024-07-01T10:00:00"]
    assert axis.label(1) == "1 Jul 2024 09:00"


def test_a_place_outside_the_record_is_at_its_edge():
    axis = TimeAxis(pd.date_range("2024-07-01", periods=3, freq="h", unit="s"))
    assert [axis.row_at("1999-01-01 10:00:00.1234"), axis.row_at("2030-01-01")] == [0, 3]
