from dataclasses import asdict

import pytest

from fsviz.charts.pair import pair_chart
from fsviz.simulation import ATTACKS, Simulation, network, simulate
from fsviz.simulation.preview import closest_pair


def preview(**options):
    simulation = Simulation(**options)
    return closest_pair(simulate(**asdict(simulation)), simulation, network(simulation))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "Only a conditional test"),
        ({"attack": "replay"}, "Only a conditional test"),
        ({"attack": "offset"}, "a test of it alone can see"),
        ({"attack": "none", "autocorrelation": 0.95}, "could be chance"),
        ({"mutual_information": 0}, "could be chance"),
    ],
)
def test_the_finding_follows_the_data(options, words):
    assert words in preview(**options).finding


def test_the_neighbour_is_tied_to_the_attacked_sensor_and_honest():
    assert preview(graph="cycle", sensors=9, attacked=(4, 5)).sensors == ("S3", "S4")


@pytest.mark.parametrize("attack", ATTACKS)
def test_the_smallest_simulation_can_be_drawn(attack):
    pair = preview(sensors=2, rows=20, onset=16, attacked=(1, 2), attack=attack, seed=3)
    assert "nan" not in pair.finding
    assert pair_chart(pair).data
