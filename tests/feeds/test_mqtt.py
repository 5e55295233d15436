import getpass
import json
import os
import shutil
import socket
import subprocess

import pytest
from paho.mqtt import publish

PASSWORD = "hunter2-secret"
LOG_IN = {"username": "me", "password": PASSWORD}


class Broker:
    def __init__(self, program, folder, port, eventually):
        users = folder / "users"
        subprocess.run(["mosquitto_passwd", "-b", "-c", users, "me", PASSWORD], check=True)
        settings = f"listener {port} 127.0.0.1\npassword_file {users}\nuser {getpass.getuser()}\n"
        (folder / "mosquitto.conf").write_text(settings + "log_dest none\n")
        self._command = [program, "-c", folder / "mosquitto.conf"]
        self.port, self._eventually = port, eventually

    def start(self):
        self._process = subprocess.Popen(self._command)
        self._eventually(self._is_listening)

    def stop(self):
        self._process.kill()
        self._process.wait()

    def publish(self, *messages, retain=False):
        messages = [(topic, payload, 1, retain) for topic, payload in messages]
        publish.multiple(messages, "127.0.0.1", self.port, auth=LOG_IN)

    def _is_listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


@pytest.fixture
def broker(tmp_path, port, eventually):
    program = shutil.which("mosquitto", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Mosquitto is not installed")
    broker = Broker(program, tmp_path, port, eventually)
    broker.start()
    yield broker
    broker.stop()


def objects(frame):
    return [("plant/all", json.dumps({"time": str(at), **row})) for at, row in frame.iterrows()]


def test_it_outlasts_a_restart_of_the_broker_and_one_of_its_own(watch, broker, feed, tmp_path):
    arguments = f"mqtt://me@127.0.0.1:{broker.port}/plant/#", "--state", "state"
    broker.publish(*objects(feed[-1:]), retain=True)
    first = watch(*arguments, FSVIZ_PASSWORD=PASSWORD)
    first.until(health="retained")
    broker.publish(*objects(feed[:50]), ("plant/all", "{oops"))
    first.until(health="malformed")
    broker.stop()
    first.until(health="disconnected")
    broker.start()
    first.until(health="connected")
    broker.publish(*objects(feed[50:140]))
    opened = first.until(event="opened")
    first.kill()

    broker.publish(*objects(feed[140:]))  # while nobody listens
    closed = watch(*arguments, FSVIZ_PASSWORD=PASSWORD).until(event="closed")
    assert (closed["id"], closed["sensors"]) == (opened["id"], ["c"])
    assert (closed["start_row"], closed["stop_row"]) == (100, 200)
    assert not any(PASSWORD.encode() in path.read_bytes() for path in tmp_path.glob("state/*"))


def test_each_sensor_may_send_a_number_on_a_topic_of_its_own(watch, broker, feed, tmp_path):
    (tmp_path / "password").write_text(f"{PASSWORD}\n")
    watching = watch(f"mqtt://me@127.0.0.1:{broker.port}/plant/+", "--password-file", "password")
    watching.until(health="connected")
    broker.publish(*((f"plant/{name}", value) for (_, name), value in feed[:135].stack().items()))
    opened = watching.until(event="opened")
    assert (opened["sensors"], opened["start_row"]) == (["c"], 100)


def test_a_wrong_password_is_refused(watch, broker):
    process = watch(f"mqtt://me@127.0.0.1:{broker.port}/plant", FSVIZ_PASSWORD="wrong").process
    assert process.wait() == 2
    assert b"refused to connect: Not authorized" in process.stderr.read()
