import pandas as pd
import pytest

import fsviz


def test_every_batadal_attack_raises_an_incident_and_six_name_an_involved_sensor(shared_data):
    folder = shared_data / "batadal"
    data, clean = (folder / f"BATADAL_dataset0{number}.csv" for number in (4, 3))
    incidents = fsviz.scan(data, reference=clean).incidents
    attacks = pd.read_csv(folder / "attacks.csv", parse_dates=["start"])
    spans = [(one.start, one.start + pd.Timedelta(hours=one.hours)) for one in attacks.itertuples()]
    during = [[i for i in incidents if i.start <= end and start <= i.end] for start, end in spans]
    leading = [{name for one in found for name in one.sensors[:3]} for found in during]
    involved = attacks["involved"].str.split()
    assert all(during)
    assert sum(bool(names & set(tags)) for names, tags in zip(leading, involved, strict=True)) >= 6
    assert sum(map(len, during)) == len(incidents)


@pytest.mark.parametrize("fault", ["04", "14"])
def test_tennessee_eastman_faults_point_at_the_reactors_cooling(shared_data, fault):
    folder = shared_data / "tennessee_eastman"
    incident, *_ = fsviz.scan(
        folder / f"d{fault}_te.dat", reference=folder / "d00_te.dat"
    ).incidents
    assert incident.sensors[0] in ("column 9", "column 21", "column 51")
    assert 160 <= incident.alarm_row < 175


@pytest.mark.parametrize(
    ("record", "sensors", "start", "stop"),
    [
        ("labelled/coastal_weather", ["wspd", "maxwspd"], 11_500, 19_700),
        ("labelled/estuary_sondes", ["db_temp", "db_spcond", "db_depth"], 3600, 3800),
        ("labelled/logan_raw", ["BlackSmithFork_ph"], 6650, 6900),
        ("solar_thermal_condat", ["T_in_SF (TT140.6)", "T_outdoor_1 (TT140.4)"], 440, 451),
        ("flotation_plant", ["% Iron Feed"], 1100, 1800),
    ],
)
def test_a_fault_that_anyone_can_see_is_one_incident(shared_data, record, sensors, start, stop):
    result = fsviz.scan(pd.read_parquet(shared_data / "corpus" / f"{record}.parquet"))
    during = [one for one in result.incidents if one.start_row <= start and stop <= one.stop_row]
    assert any({*sensors} <= {*one.sensors} for one in during)
    assert result.flags[sensors][start:stop].isin([3, 4, 9]).all(axis=None)
