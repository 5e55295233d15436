import json
import os
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import psutil
import pytest
from distributed import LocalCluster, get_client, get_worker

from fsviz.case import Case
from fsviz.cli.program import run
from fsviz.fleet.cluster import connected, outcomes
from fsviz.fleet.jobs import Recipe, jobs_in


@pytest.fixture(scope="module")
def client():
    with connected(None, 2) as client:
        yield client


@pytest.fixture
def plants(steady_plant, tmp_path):
    folder = tmp_path / "plants"
    (folder / "north").mkdir(parents=True)
    for name, size in {"honest.csv": 0, "=faint.csv": 0.6, "north/loud.csv": 3}.items():
        frame = steady_plant(800).rename(columns={"c": "<b>c"})
        frame.iloc[400:480, 2] += size
        frame.to_csv(folder / name)
    (folder / "broken.csv").write_bytes(b"\x89PNG\r\n\x1a\n\0\0")
    return folder


@pytest.fixture(scope="module")
def scheduler():
    """Of a cluster that somebody else runs."""
    where = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **where) as cluster:
        yield cluster.scheduler_address


@pytest.fixture
def fleet(scheduler, plants, capsys):
    def command(*flags):
        arguments = [plants, "-o", plants / "out", "--scheduler", scheduler, *flags]
        return run(["fleet", *map(str, arguments)]), capsys.readouterr().err

    return command


def test_each_record_gets_a_result_and_all_get_one_ranking(fleet, plants):
    status, told = fleet("--fail-on-incident")
    assert (status, "broken.csv: " in told) == (1, True)
    table = pd.read_csv(plants / "out/incidents.csv")
    assert sorted(table["file"]) == ["'=faint.csv", "north/loud.csv"]
    assert table["confidence"].is_monotonic_decreasing
    assert json.loads((plants / "out/honest.csv.json").read_text())["incidents"] == []
    page = (plants / "out/index.html").read_text()
    assert "2 incidents in 2 of 3 records. 1 file could not be scanned." in page
    assert "&lt;b&gt;c" in page
    assert "<b>c" not in page


def test_a_second_run_does_only_what_is_missing(fleet, plants):
    (plants / "broken.csv").unlink()
    fleet()
    table = (plants / "out/incidents.csv").read_bytes()
    assert "3 files, of which 0 to scan" in fleet()[1]
    assert (plants / "out/incidents.csv").read_bytes() == table
    (plants / "out/honest.csv.json").write_text("{")
    (plants / "=faint.csv").write_bytes((plants / "honest.csv").read_bytes())
    assert "of which 2 to scan" in fleet()[1]
    assert "of which 3 to scan" in fleet("--alpha", 0.01)[1]


def test_a_cluster_of_our_own_listens_on_loopback_and_spills_nothing(client):
    processes = [psutil.Process(), *map(psutil.Process, client.run(os.getpid).values())]
    sockets = [one for process in processes for one in process.net_connections()]
    assert {one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    assert client.scheduler.address.startswith("tls://")
    assert set(client.run(lambda dask_worker: type(dask_worker.data)).values()) == {dict}


def test_a_record_that_kills_its_workers_costs_no_other(client, plants):
    async def started(dask_worker):
        await dask_worker.process.running.wait()

    @dataclass(frozen=True, eq=False)
    class Deadly(Recipe):
        def result(self, name, content):
            if name == "broken.csv":
                # Dask gives up on a worker that dies before its nanny has seen it start.
                own = {"workers": [get_worker().address], "nanny": True}
                get_client().run(started, **own)
                os._exit(1)
            return {"file": name}

    jobs = jobs_in(plants, Path("out"))
    done = {job.name: outcome for job, outcome in outcomes(client, Deadly(Case(), None), jobs)}
    assert "died" in done.pop("broken.csv")
    assert [outcome["file"] for outcome in done.values()] == list(done)
    assert len(done) == 3


def test_results_never_land_among_the_records(plants, capsys):
    assert run(["fleet", str(plants), "-o", str(plants)]) == 2
    assert "would mix" in capsys.readouterr().err
