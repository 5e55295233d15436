from pathlib import Path

import pandas as pd
import pytest

from fsviz import read
from fsviz.simulation import demo_plant, simulate


@pytest.mark.parametrize("name", ["out.csv", "out.csv.gz", "out.parquet"])
def test_the_file_holds_the_simulation_and_its_truth(fsviz, name):
    flags = "--graph cycle --sensors 6 --rows 300 --attacked 2,3 --onset 200 --seed 4"
    ending = fsviz(f"simulate -o {name} {flags}")
    made = simulate(graph="cycle", sensors=6, rows=300, attacked=[2, 3], onset=200, seed=4)
    written = read(name)
    pd.testing.assert_frame_equal(written.frame, made.frame, check_names=False, check_freq=False)
    assert [(attack.start_row, attack.stop_row) for attack in written.truth] == [(200, 300)]
    assert "S2 and S3" in ending.err


def test_the_demo_is_the_dashboard_s_and_the_next_step_finds_its_attack(fsviz):
    next_step = fsviz("simulate --demo -o 'my plant.csv'").err.split("Next: fsviz ")[1]
    assert (read("my plant.csv").frame == demo_plant().frame).all(axis=None)
    assert "1. FT-204" in fsviz(next_step).out


def test_a_seed_gives_the_same_bytes(fsviz):
    first, again, other = (fsviz(f"simulate -o - --rows 50 --seed {n}").out for n in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o out.xlsx", ".parquet"),
        ("-o out.csv --sensors 1", "from 2"),
        ("-o out.csv --attacked 99", "only 25"),
        ("-o out.csv --demo --rows 100", "only --seed"),
    ],
)
def test_a_refusal_writes_nothing(fsviz, flags, cause):
    assert cause in fsviz(f"simulate {flags}").refusal
    assert not list(Path().glob("out.*"))
