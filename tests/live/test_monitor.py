import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fsviz
from fsviz.live import scope
from fsviz.live.monitor import CannotTestWarning

LIE = slice(300, 500)


@pytest.fixture(scope="module")
def clean(steady_plant):
    return steady_plant(1800)[:1000]


@pytest.fixture(scope="module")
def honest(steady_plant):
    return steady_plant(1800)[1000:]


@pytest.fixture(scope="module")
def attacked(honest):
    return lying(honest, LIE)


@pytest.fixture(scope="module")
def events(clean, attacked):
    return fsviz.Monitor(clean).update(attacked)


def lying(frame, rows, sensor="c"):
    frame = frame.copy()
    frame.loc[frame.index[rows], sensor] += 1.5
    return frame


def fed(monitor, frame, batch):
    batches = (frame[start : start + batch] for start in range(0, len(frame), batch))
    return [event for rows in batches for event in monitor.update(rows)]


def test_a_lie_opens_grows_and_closes_under_one_name(events, attacked):
    opened, *grown, closed = events
    assert (opened.event, closed.event) == ("opened", "closed")
    assert {one.event for one in grown} == {"grew"}
    assert {(one.id, one.sensors[0], one.alarm_row) for one in events} == {
        (opened.id, "c", opened.alarm_row)
    }
    assert LIE.start <= opened.alarm_row < LIE.start + 5
    assert (closed.start_row, closed.stop_row, closed.kind) == (LIE.start, LIE.stop, "offset")
    assert (closed.start, closed.end) == tuple(attacked.index[[LIE.start, LIE.stop - 1]])
    assert closed.effect == pytest.approx(1.5, abs=0.1)


def test_it_names_the_incident_as_a_scan_of_the_whole_does(events, clean, attacked):
    assert [one.id for one in fsviz.scan(attacked, reference=clean).incidents] == [events[0].id]


def test_honest_rows_raise_nothing(clean, honest):
    monitor = fsviz.Monitor(clean)
    assert monitor.update(honest) == monitor.flush() == monitor.incidents == []


@pytest.mark.parametrize("batch", [1, 97])
def test_neither_the_batches_nor_later_rows_change_anything(events, clean, attacked, batch):
    so_far = fed(fsviz.Monitor(clean), attacked[:330], batch)
    assert len(so_far) == 2
    assert so_far == events[: len(so_far)]


@pytest.mark.parametrize("cut", [290, 400])
def test_a_loaded_monitor_goes_on_as_the_first_would_have(events, clean, attacked, cut, tmp_path):
    monitor = fsviz.Monitor(clean)
    before = monitor.update(attacked[:cut])
    monitor.save(tmp_path / "monitor")
    loaded = fsviz.Monitor.load(tmp_path / "monitor")
    assert loaded.incidents == monitor.incidents
    assert before + loaded.update(attacked[cut:]) == events
    assert loaded.incidents == events[-1:]


def test_a_monitor_of_version_1_still_opens(attacked):
    monitor = fsviz.Monitor.load(Path(__file__).with_name("version_1.monitor"))
    [known] = monitor.incidents
    assert (known.sensors, known.start_row, known.event) == (["c"], LIE.start, "grew")
    closed = monitor.update(attacked[340:])[-1]
    assert (closed.id, closed.event, closed.stop_row) == (known.id, "closed", LIE.stop)


def test_a_lie_stays_open_after_the_honest_rows_are_forgotten(steady_plant, monkeypatch):
    monkeypatch.setattr(scope, "FEWEST_ROWS", 3000)
    monkeypatch.setattr(scope, "MOST_ROWS", 3000)
    monitor = fsviz.Monitor()
    monitor.update(lying(steady_plant(5200), slice(1600, 4800)))
    [incident] = monitor.incidents
    assert (incident.sensors, incident.stop_row) == (["c"], 4800)
    assert incident.start_row == pytest.approx(1600, abs=8)


def test_the_first_rows_may_be_the_reference(clean, attacked):
    monitor = fsviz.Monitor(reference_rows=len(clean))
    monitor.update(pd.concat([clean, attacked[:330]]))
    assert [one.start_row for one in monitor.incidents] == [len(clean) + LIE.start]


@pytest.mark.parametrize("options", [{"exclude": ["C"]}, {"normal": [(295, 505)]}, {"sensor": "a"}])
def test_the_options_of_a_scan_hold(clean, attacked, options):
    assert fsviz.Monitor(clean, **options).update(attacked[:340]) == []


def test_a_method_of_the_paper(clean, attacked):
    monitor = fsviz.Monitor(clean, model="gaussian", window=60, step=30, alpha=0.01)
    monitor.update(attacked)
    longest = max(monitor.incidents, key=lambda one: one.stop_row - one.start_row)
    assert (longest.sensors[0], longest.event) == ("c", "closed")
    assert (longest.start_row, longest.stop_row) == pytest.approx((LIE.start, LIE.stop), abs=15)


def test_sensors_may_come_in_any_order_fall_silent_and_join(clean, attacked):
    monitor = fsviz.Monitor(clean)
    monitor.update(attacked[:200].iloc[:, ::-1].rename(columns=str.upper))
    monitor.update(attacked[200:340].drop(columns="f").assign(g=np.nan))
    assert monitor.sensors == list("abcdefg")
    assert [one.sensors[0] for one in monitor.incidents] == ["c"]


def test_arrays_are_matched_by_position(clean, attacked):
    [opened, *_] = fsviz.Monitor(clean).update(attacked[:310].to_numpy())
    assert (opened.sensors[0], opened.start) == ("c", LIE.start)


def test_times_keep_their_zone_through_a_save(clean, attacked, tmp_path):
    monitor = fsviz.Monitor(clean.tz_localize("Asia/Kolkata"))
    monitor.update(attacked[:310].tz_localize("Asia/Kolkata"))
    monitor.save(tmp_path / "monitor")
    [incident] = fsviz.Monitor.load(tmp_path / "monitor").incidents
    assert str(incident.start) == f"{attacked.index[LIE.start]}+05:30"


def test_rows_that_cannot_be_tested_are_warned_of_once():
    with pytest.warns(CannotTestWarning, match="no sensor that changes") as caught:
        fsviz.Monitor().update(pd.DataFrame(1.0, range(600), ["a", "b"]))
    assert len(caught) == 1


def test_what_cannot_work_is_refused_at_once(clean):
    with pytest.raises(fsviz.InputError, match="need a reference"):
        fsviz.Monitor(model="gaussian")
    with pytest.raises(fsviz.InputError, match="share no sensor"):
        fsviz.Monitor(clean).update(clean.add_prefix("x"))
    with pytest.raises(fsviz.InputError, match="no sensor 'z'"):
        fsviz.Monitor(clean, sensor="z").update(clean)


def newer(content):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'_version": 1', b'_version": 2'))
    return changed.getvalue()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda content: content[:-50], "cut off"),
        (lambda content: content[:5000] + b"x" + content[5001:], "altered"),
        (lambda content: b"time,a,b\n", "no saved monitor"),
        (newer, "newer fsviz"),
    ],
)
def test_a_spoilt_file_is_refused(clean, tmp_path, spoil, message):
    fsviz.Monitor(clean).save(path := tmp_path / "monitor")
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(fsviz.InputError, match=message):
        fsviz.Monitor.load(path)
