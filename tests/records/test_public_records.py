import pandas as pd
import pytest

from fsviz.records import read
from tests.records.files import guess, roles

EXPECTED = {
    "air_quality/AirQualityUCI.csv": (9357, 13, "2004-03-10 18:00", "1h"),
    "air_quality/AirQualityUCI.xlsx": (9357, 13, "2004-03-10 18:00", "1h"),
    "batadal/BATADAL_dataset03.csv": (8761, 43, "2014-01-06 00:00", "1h"),
    "batadal/BATADAL_dataset04.csv": (4177, 43, "2016-07-04 00:00", "1h"),
    "covid/cdc_cases_and_deaths.csv": (280, 60, "2020-01-22", "24h"),
    "energy/energydata_complete.csv": (19735, 28, "2016-01-11 17:00", "10min"),
    "exports/campbell_toa5_met.dat": (7115, 13, "2024-04-06 13:30", "15min"),
    "exports/grafana_joinbyfield_inverter.csv": (31641, 7, "2025-06-03 18:56:10", "100ms"),
    "exports/grafana_series_as_rows.csv": (1501, 4, "2020-05-04 15:29:37+02:00", "200ms"),
    "exports/hobo_temp_rh.csv": (958, 2, "2016-06-21 12:50:13", "1h"),
    "exports/influxdb_annotated.csv": (89, 3, "2025-05-08 12:17Z", "1min"),
    "exports/wincc_long_47tags.csv": (439, 47, "2025-11-10 00:00:57", "5min"),
    "exports/ysi_exo_utf16.csv": (1775, 12, "2019-08-28 10:30", "30min"),
    "gas_turbine/gt_2011.csv": (7411, 11, None, None),
    "tennessee_eastman/d00_te.dat": (960, 52, None, None),
    "traffic/los_speed.csv": (2016, 207, None, None),
    "transformer/ETTh1.csv": (17420, 7, "2016-07-01", "1h"),
}


@pytest.mark.parametrize("path", EXPECTED)
def test_loads_with_no_options(shared_data, path):
    rows, sensors, start, interval = EXPECTED[path]
    record = read(shared_data / path)
    assert record.frame.shape == (rows, sensors)
    assert (record.frame.dtypes == "float64").all()
    assert record.frame.index.is_monotonic_increasing
    assert (record.span and record.span[0]) == (start and pd.Timestamp(start))
    assert record.interval == (interval and pd.Timedelta(interval))
    assert {each.option for each in record.guesses if each.doubtful} <= {"value_column"}


def test_missing_code_of_the_gas_sensors_is_blanked_everywhere(shared_data):
    path = shared_data / "air_quality/AirQualityUCI.csv"
    raw = pd.read_csv(path, sep=";", decimal=",").iloc[:9357, 2:15]
    frame = read(path).frame.reset_index(drop=True)
    pd.testing.assert_frame_equal(frame, raw.mask(raw == -200))


def test_water_network_files_share_their_names_and_keep_the_label_apart(shared_data):
    clean, attacked = (read(shared_data / f"batadal/BATADAL_dataset0{n}.csv") for n in (3, 4))
    assert list(clean.frame) == list(attacked.frame)
    assert roles(attacked)["ATT_FLAG"] == "label"
    assert clean.truth == ()
    assert sum(attack.stop_row - attack.start_row for attack in attacked.truth) == 219


def test_user_picks_among_the_value_columns(shared_data):
    path = shared_data / "covid/cdc_cases_and_deaths.csv"
    assert "new_death" in guess(read(path), "value_column").alternatives
    totals = pd.read_csv(path, thousands=",").groupby("state", sort=False)["new_death"].sum()
    assert read(path, value_column="new_death").frame.sum().to_dict() == totals.to_dict()
