"""No look-up can leave the machine here: the functions are mocks, or the server cannot connect."""

import asyncio
import http.client
import io
import os
import socket
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from subprocess import PIPE
from unittest.mock import Mock

import pytest
from starlette.formparsers import MultiPartParser
from starlette.requests import Request
from streamlit import config, net_util
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1.util import patch_config_options
from streamlit.web import bootstrap

from fsviz import server
from fsviz.ui import internals
from fsviz.ui.cases.recents import RECENTS
from fsviz.ui.cases.shelf import SHELF

CHECKOUT = Path(__file__).resolve().parents[1]
CONFIG = tomllib.loads((CHECKOUT / ".streamlit" / "config.toml").read_text("utf-8"))

# Runs a module in a process where every outgoing call is reported, and fails before it starts.
CUT_OFF = """
import runpy, sys

def refuse(event, arguments):
    if event == "socket.connect" and sys._getframe(1).f_code.co_name.endswith("socketpair"):
        return  # how an event loop talks to itself on Windows
    looks_up = event in ("socket.getaddrinfo", "socket.gethostbyname")
    if event in ("socket.connect", "socket.sendto") or (looks_up and arguments[0] != "127.0.0.1"):
        print("OUTGOING", event, arguments, flush=True)
        raise OSError("cut off")

sys.addaudithook(refuse)
sys.argv.pop(0)
runpy.run_module(sys.argv[0], run_name="__main__")
"""
WAYS_TO_START = {
    "fsviz": ["fsviz", "--port=0", "--allow-host=fsviz.example"],
    "streamlit": ["streamlit", "run", str(CHECKOUT / "app.py"), "--server.port=0"],
}
# What a user may have set for other apps. Every test of a running server is under these.
LAX_CONFIG = '[server]\nenableCORS = false\naddress = "0.0.0.0"\nallowedHosts = ["*"]\n'
LAX_VARIABLES = {
    "STREAMLIT_SERVER_ENABLE_CORS": "false",
    "STREAMLIT_SERVER_ENABLE_XSRF_PROTECTION": "false",
}
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


class Dashboard:
    def __init__(self, way, process):
        self.way = way
        greeting = process.stdout.readline()
        assert greeting.startswith("fsviz is at http://127.0.0.1:"), greeting
        self.port = int(greeting.split()[3].rpartition(":")[2])

    def get(self, path, **headers):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request("GET", path, headers=headers)
            return connection.getresponse()

    def websocket(self, **headers):
        return self.get("/_stcore/stream", **UPGRADE, **headers)


@pytest.fixture(scope="module")
def theme_url():
    with socket.create_server(("127.0.0.1", 0)) as ours:
        yield f"http://127.0.0.1:{ours.getsockname()[1]}/theme.toml"


@pytest.fixture(scope="module", params=WAYS_TO_START)
def dashboard(request, tmp_path_factory, theme_url):
    command = [sys.executable, "-c", CUT_OFF, *WAYS_TO_START[request.param]]
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    (elsewhere / ".streamlit").mkdir()
    theme = f'[theme]\nbase = "{theme_url}"\n'
    (elsewhere / ".streamlit" / "config.toml").write_text(LAX_CONFIG + theme)
    lax = os.environ | LAX_VARIABLES
    if request.param == "fsviz":  # `streamlit run` reads this before it runs any code of ours
        lax["STREAMLIT_THEME_BASE"] = theme_url
    with subprocess.Popen(command, cwd=elsewhere, env=lax, stdout=PIPE, text=True) as process:
        try:
            yield Dashboard(request.param, process)
        finally:
            process.kill()
        assert "OUTGOING" not in process.stdout.read()


@pytest.mark.parametrize("name", ["localhost", "127.0.0.1", "[::1]"])
def test_loopback_names_are_served(dashboard, name):
    host = f"{name}:{dashboard.port}"
    assert dashboard.get("/scan", Host=host).status == 200
    assert dashboard.websocket(Host=host, Origin=f"http://{host}").status == 101


@pytest.mark.parametrize("host", ["other.example", "localhost.example", "localhost@x.example", ""])
def test_other_names_are_refused(dashboard, host):
    for path in ("/", "/scan", "/_stcore/health", "/media/report.html"):
        assert dashboard.get(path, Host=host).status == 400
    assert dashboard.websocket(Host=host, Origin=f"http://{host}").status == 403


def test_a_name_is_served_once_allowed(dashboard):
    statuses = (
        dashboard.get("/", Host="fsviz.example").status,
        dashboard.websocket(Host="fsviz.example", Origin="https://fsviz.example").status,
    )
    assert statuses == ((200, 101) if dashboard.way == "fsviz" else (400, 403))


@pytest.mark.parametrize("origin", ["http://other.example", "http://127.0.0.1:1", "null"])
def test_a_foreign_origin_is_refused(dashboard, origin):
    assert dashboard.websocket(Origin=origin).status == 403
    assert dashboard.get("/_stcore/health", Origin=origin).status == 403


def test_uploads_stay_guarded_against_forged_requests(dashboard):
    assert "xsrf" in dashboard.get("/_stcore/health").getheader("Set-Cookie")


def test_the_browser_is_told_to_load_from_no_other_host(dashboard):
    assert dashboard.get("/").getheader("Content-Security-Policy").startswith("default-src 'self'")


@pytest.mark.skipif(sys.platform == "win32", reason="terminate() gives no time to end there")
def test_a_stopped_dashboard_ends_quietly():
    command = [sys.executable, "-c", CUT_OFF, *WAYS_TO_START["fsviz"]]
    with subprocess.Popen(command, stdout=PIPE, stderr=PIPE, text=True) as process:
        try:
            assert Dashboard("fsviz", process).get("/").status == 200
        finally:
            process.terminate()
        assert "".join(process.communicate()).strip() == ""
    assert process.returncode == 0


def test_a_taken_port_is_bad_input():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [sys.executable, "-m", "fsviz", f"--port={taken.getsockname()[1]}"]
        ending = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert ending.returncode == 2
    assert "Choose another --port" in ending.stderr


@pytest.fixture
def look_up(monkeypatch):
    """Stands in for both of Streamlit's address look-ups; afterwards, undoes all adjustments."""
    mock = Mock(return_value=None)
    monkeypatch.setattr(net_util, "get_internal_ip", mock)
    monkeypatch.setattr(net_util, "get_external_ip", mock)
    monkeypatch.setattr(MultiPartParser, "spool_max_size", MultiPartParser.spool_max_size)
    monkeypatch.setattr(PagesManager, "uses_pages_directory", None)
    return mock


@pytest.fixture
def start(look_up, monkeypatch):
    """Installs the safeguards in this process, under some options of Streamlit's."""
    monkeypatch.setattr(server, "SAFEGUARDS", ())
    monkeypatch.setattr(RECENTS, "is_offered", False)
    monkeypatch.setattr(SHELF, "limits", SHELF.limits)

    def under(address="127.0.0.1", hosts=("localhost",)):
        options = {"server.address": address, "server.allowedHosts": hosts}
        monkeypatch.setattr("streamlit.get_option", options.get)
        server.safeguards(str(CHECKOUT / "app.py"))

    return under


def test_a_safeguard_that_cannot_be_installed_stops_the_start(start, monkeypatch):
    monkeypatch.delattr(MultiPartParser, "spool_max_size")
    with pytest.raises(SystemExit, match=r"will not start.*spool_max_size"):
        start()


@pytest.mark.parametrize(
    ("variable", "options"),
    [
        ("STREAMLIT_SERVER_ADDRESS", {"address": "0.0.0.0"}),
        ("STREAMLIT_SERVER_ALLOWED_HOSTS", {"hosts": ["*"]}),
        ("FSVIZ_CASE_HOURS", {}),
    ],
)
def test_a_variable_that_would_undo_a_safeguard_stops_it_too(start, monkeypatch, variable, options):
    monkeypatch.setenv(variable, "*")
    with pytest.raises(SystemExit, match=variable):
        start(**options)


@pytest.mark.parametrize(
    ("options", "is_offered"),
    [({}, True), ({"address": "0.0.0.0"}, False), ({"hosts": ["fsviz.example"]}, False)],
)
def test_a_shared_server_offers_no_recent_cases(start, options, is_offered):
    start(**options)
    assert RECENTS.is_offered == is_offered


def test_starting_on_every_interface_starts_no_look_up(look_up):
    options = {"server.address": "0.0.0.0", "server.headless": True}
    for hidden, calls in [(CONFIG["logger"]["hideWelcomeMessage"], 0), (False, 2)]:
        with patch_config_options(options | {"logger.hideWelcomeMessage": hidden}):
            bootstrap._print_url(is_running_hello=False)
        assert look_up.call_count == calls


def test_a_safeguard_outlasts_a_change_to_any_config_file(look_up, monkeypatch):
    monkeypatch.setattr(config, "_config_options", None)
    monkeypatch.setattr(config, "_on_config_parsed", type(config._on_config_parsed)())
    internals.adjust({"client.showErrorDetails": "none"})
    bootstrap.load_config_options({"client_showErrorDetails": "full"})  # as its watcher does
    assert config.get_option("client.showErrorDetails") == "none"


def test_a_large_upload_stays_in_memory(look_up):
    head = b'--cut\r\nContent-Disposition: form-data; name="f"; filename="plant.csv"\r\n\r\n'
    scope = {"type": "http", "headers": [(b"content-type", b"multipart/form-data; boundary=cut")]}

    async def receive():
        return {"type": "http.request", "body": head + b"1,2\n" * 1_000_000 + b"\r\n--cut--\r\n"}

    async def storage():
        async with Request(scope, receive).form() as form:
            return form["f"].file._file

    internals.adjust({})
    with ThreadPoolExecutor(1) as thread:  # the browser tests keep an event loop on this one
        assert isinstance(thread.submit(asyncio.run, storage()).result(), io.BytesIO)
