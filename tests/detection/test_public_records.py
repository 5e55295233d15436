import pandas as pd
import pytest

import fsviz


def test_every_batadal_attack_is_found_with_an_involved_sensor(shared_data):
    folder = shared_data / "batadal"
    data, clean = (folder / f"BATADAL_dataset0{number}.csv" for number in (4, 3))
    incidents = fsviz.scan(data, reference=clean).incidents
    attacks = pd.read_csv(folder / "attacks.csv", parse_dates=["start"])
    for attack in attacks.itertuples():
        middle = attack.start + pd.Timedelta(hours=attack.hours / 2)
        leading = {name for i in incidents if i.start <= middle <= i.end for name in i.sensors[:3]}
        assert leading & set(attack.involved.split())
    assert len(incidents) <= len(attacks) + 2


@pytest.mark.parametrize("fault", ["04", "11", "14"])
def test_tennessee_eastman_faults_point_at_the_reactors_cooling(shared_data, fault):
    folder = shared_data / "tennessee_eastman"
    [incident] = fsviz.scan(folder / f"d{fault}_te.dat", reference=folder / "d00_te.dat").incidents
    assert {"column 9", "column 51"} <= set(incident.sensors[:3])
    assert 160 <= incident.alarm_row < 175
