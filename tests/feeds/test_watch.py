import json
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from fsviz.cli.program import run
from fsviz.feeds.inbox import Inbox
from fsviz.feeds.messages import Message
from fsviz.feeds.notify import inert
from fsviz.feeds.state import State, claiming

SECRET = "hunter2-secret"


@pytest.fixture
def hook():
    """A webhook that answers with its `status`, and keeps what it accepts."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            alert = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            server.accepted += [alert] * (server.status == 200)
            self.send_response(server.status)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.accepted, server.status = [], 200
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_standard_input_is_read_to_its_end(watch, feed, hook):
    watching = watch("-", "--notify", f"json://127.0.0.1:{hook.server_port}")
    header, *lines = feed.to_csv().splitlines()
    spoilt = [header, *lines[:50], lines[49], "not,a,row", lines[51], lines[50], *lines[52:]]
    watching.process.stdin.write("\n".join(spoilt).encode())
    watching.process.stdin.close()
    counts = watching.until(health="summary")["counts"]
    assert counts == {"rows": len(feed) - 1, "repeated": 1, "malformed": 1, "late": 1}
    opened, closed = (line for line in watching.lines if "event" in line)
    assert (opened["event"], closed["event"], closed["id"]) == ("opened", "closed", opened["id"])
    assert (closed["sensors"], closed["start"]) == (["c"], feed.index[100].isoformat())
    assert closed["sentence"].startswith("c began to read about 1.5 too high")
    assert watching.process.wait() == 0
    titles = [alert["title"] for alert in hook.accepted]
    assert titles == [f"Incident {opened['id']} {event}: c" for event in ("opened", "closed")]


def test_a_kill_loses_no_row_no_incident_and_no_alert(watch, feed, hook, tmp_path, eventually):
    url = f"json://me:${{HOOK}}@127.0.0.1:{hook.server_port}"
    arguments = "log.csv", "--state", "state", "--notify", url, "--silence", 1
    feed[:140].to_csv(log := tmp_path / "log.csv")
    hook.status = 503
    first = watch(*arguments, HOOK=SECRET)
    opened = first.until(event="opened")
    first.until(health="receiver")
    first.kill()

    feed[140:170].to_csv(log, mode="a", header=False)
    log.rename(tmp_path / "log.csv.1")
    feed[170:].to_csv(log)
    hook.status = 200
    second = watch(*arguments, HOOK=SECRET)
    closed = second.until(event="closed")
    assert (closed["id"], closed["start_row"], closed["stop_row"]) == (opened["id"], 100, 200)
    assert second.until(health="silent")["counts"] == {"rows": len(feed)}
    eventually(lambda: "closed: c" in str(hook.accepted) and "silent" in str(hook.accepted[-1]))
    titles = [alert["title"] for alert in hook.accepted if "Incident" in alert["title"]]
    assert titles == [f"Incident {opened['id']} {event}: c" for event in ("opened", "closed")]
    second.process.terminate()
    if sys.platform != "win32":  # where that is a kill
        second.until(health="summary")
    second.process.wait()
    kept = b"".join(path.read_bytes() for path in (tmp_path / "state").iterdir())
    told = first.process.stderr.read() + second.process.stderr.read()
    assert SECRET.encode() not in kept + told + json.dumps(first.lines + second.lines).encode()


def test_what_cannot_be_delivered_again_outlasts_a_kill_in_the_journal(tmp_path):
    journal, messages = (
        tmp_path / "journal",
        [Message({"a": number}, number) for number in range(3)],
    )
    inbox = Inbox(journal)
    for message in messages:
        inbox.put([message])
    journal.write_bytes(journal.read_bytes() + b'[4, [[{"a"')
    assert [one.items for one in Inbox(journal, taken=1).take(0)] == [[messages[1]], [messages[2]]]


def test_a_state_of_version_1_still_opens():
    state = State.load(Path(__file__).with_name("version_1"))
    [incident] = state.monitor.incidents
    assert (incident.sensors, incident.start_row, incident.stop_row) == (["c"], 100, 200)
    assert state.health.counts == {"rows": 320}
    assert [place["offset"] for place in state.position.values()] == [10_451, 9217]


def test_a_chat_finds_no_markup_in_a_name():
    text = inert("<!channel> @everyone [a](https://x.org) *b* _c_ FT_204 www.x.org")
    assert not set(text) & set("<>@[]*")
    assert "FT_204" in text
    assert not any(live in text for live in ("://", "www.", "_c_"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing.csv"], "There is no nothing.csv"),
        (["http://127.0.0.1/feed"], "no address that fsviz knows"),
        ([f"mqtt://me:{SECRET}@127.0.0.1/plant"], "Take the password out"),
        (["mqtt://127.0.0.1"], "needs a topic"),
        (["opc.tcp://me@127.0.0.1"], "encrypted"),
        ([".", "--notify", f"nonsense://{SECRET}"], "Receiver 1 is no URL"),
        ([".", "--notify", "json://127.0.0.1/${UNSET_NAME}"], "UNSET_NAME"),
        ([".", "--state", "taken"], "Another watch uses"),
    ],
)
def test_refusals(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FSVIZ_PASSWORD", SECRET)
    with claiming(tmp_path / "taken"):
        assert run(["watch", *arguments]) == 2
    out, err = capsys.readouterr()
    assert message in err
    assert SECRET not in out + err
