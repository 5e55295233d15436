import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from benchmarks.paper import real, samples, series
from benchmarks.paper.__main__ import main
from benchmarks.paper.tables import tables
from fsviz.evaluation.metrics import summarize


def test_our_figures_stand_beside_the_papers():
    fixed, single, multiple = tables(samples.network_trials("MB-SM", "cycle", 0.2, seed=0, pairs=5))
    assert " / 1.00 | 0.96 / 1.00 |" in fixed
    assert " / 1.00 | 0.93 / 0.96 |" in single
    assert multiple.count("| MB-SM |") == 4


def test_a_series_has_one_trial_for_each_window_and_one_delay():
    outcomes = series.record_trials("grid", count=1, window=500, seed=0)
    performance = summarize(outcomes)
    assert (len(outcomes), performance.attacks) == (191, 31)
    assert performance.localization_recall.value == 1
    assert 0 <= performance.delay_rows.value < 500


def test_the_gas_set_is_used_when_it_is_there(tmp_path):
    rng = np.random.default_rng(0)
    readings = rng.normal(size=(8100, 1)) + 0.3 * rng.normal(size=(8100, 4))
    table = pd.DataFrame(readings, columns=["R1", "R2", "Temp.", "Humidity"])
    table.insert(0, "time", np.arange(8100) / 3600)
    table.insert(0, "id", np.arange(8100) // 8000)
    table.to_csv(tmp_path / "HT_Sensor_dataset.dat", sep=" ", index=False)
    result = CliRunner().invoke(main, ["--quick", "--only", "real", "--data", str(tmp_path)])
    assert real.load("Gas", tmp_path).shape == (8000, 4)
    assert result.stdout.count("| Gas ") == 6
    assert "Skipping Energy" in result.stderr


@pytest.mark.parametrize("content", ["a,b\n1,2\n", "date,rv1,rv2,T1\n0,0,0,0\n"])
def test_a_wrong_file_is_refused_before_any_work(tmp_path, content):
    (tmp_path / "energydata_complete.csv").write_text(content)
    result = CliRunner().invoke(main, ["--data", str(tmp_path)])
    assert result.exit_code == 2
    assert "energydata_complete.csv" in result.stderr


@pytest.mark.parametrize(("name", "shape"), [("Energy", (19_735, 26)), ("COVID-19", (9985, 10))])
def test_the_public_records_have_the_papers_size(shared_data, name, shape):
    rows = real.load(name, shared_data)
    assert rows.shape == shape
    assert np.isfinite(rows).all()
