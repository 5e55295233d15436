"""A real server and a real Chromium. Every page is watched for tracebacks and outside calls."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

CHECKOUT = Path(__file__).resolve().parents[2]
LOOPBACK = {"127.0.0.1", "localhost", "::1"}
PATIENCE_MS = 90_000
QUIET_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]

expect.set_options(timeout=PATIENCE_MS)


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def serving(log, port=0, start=("-m", "streamlit")):
    """Start the dashboard as the README does, on a free port, and yield its address."""
    with socket.create_server(("127.0.0.1", port)) as placeholder:
        port = placeholder.getsockname()[1]
    command = [sys.executable, *start, "run", "app.py", f"--server.port={port}"]
    command += ["--server.address=127.0.0.1", "--server.headless=true"]
    command += ["--server.fileWatcherType=none"]
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=CHECKOUT, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not is_listening(port):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


def find_chromium():
    found = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    return next(filter(None, found), None)


@pytest.fixture(scope="session")
def browser():
    executable = find_chromium()
    if executable is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Chromium is not on PATH; install it to run the browser tests")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=QUIET_CHROMIUM)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """The address of a dashboard that the tests share."""
    with serving(tmp_path_factory.mktemp("server") / "log") as address:
        yield address


@pytest.fixture
def fresh_server(browser, tmp_path):
    """The address of a dashboard that has answered no request yet."""
    with serving(tmp_path / "server.log") as address:
        yield address


# Reports a traceback when it appears, since the test may have moved on by its end. A call that
# the server's content policy stops never becomes a request, so it is reported here too.
WATCHER = """
document.addEventListener("securitypolicyviolation", (event) => reportCall(event.blockedURI));
new MutationObserver(() => {
    const traceback = document.querySelector('[data-testid="stException"]');
    if (traceback) reportTraceback(traceback.textContent);
}).observe(document, {childList: true, subtree: true});
"""


@pytest.fixture
def new_page(browser):
    """Opens a tab for a new visitor; keywords are those of `Browser.new_context`."""
    contexts, outside_calls, tracebacks = [], [], set()

    def note_call(url):
        if urlsplit(url).hostname not in {None, *LOOPBACK}:
            outside_calls.append(url)

    def open_tab(**options):
        context = browser.new_context(**{"viewport": {"width": 1280, "height": 900}, **options})
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("request", lambda request: note_call(request.url))
        context.expose_function("reportCall", note_call)
        context.expose_function("reportTraceback", lambda text: tracebacks.add(text))
        context.add_init_script(WATCHER)
        return context.new_page()

    yield open_tab
    for context in contexts:
        context.close()
    assert not outside_calls, "the browser tried to call another host"
    assert not tracebacks, "a page showed a traceback"


@pytest.fixture
def page(new_page):
    return new_page()
