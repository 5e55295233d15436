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
WINDOW = {"width": 1280, "height": 900}
QUIET_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    "--process-per-site",  # so that a visitor's tabs compile the scripts once
    "--font-render-hinting=none",  # or the shell's text is wider than a desktop's
    # A tab is too short-lived for the best compiler or a small heap to pay. And each stack trace
    # that Playwright takes would parse Plotly again, unless source positions are kept.
    "--js-flags=--no-turbofan --min-semi-space-size=64 --initial-old-space-size=512"
    " --no-flush-bytecode --no-enable-lazy-source-positions",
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
    """The shell is the quickest, since it builds no window around each tab."""
    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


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


class Visitor:
    """One tab with cookies of its own, and all that it should not have done."""

    def __init__(self, browser, **options):
        self.outside_calls, self.tracebacks = [], set()
        self.context = browser.new_context(reduced_motion="reduce", **options)
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.on("request", lambda request: self._note_call(request.url))
        self.context.expose_function("reportCall", self._note_call)
        self.context.expose_function("reportTraceback", lambda text: self.tracebacks.add(text))
        self.context.add_init_script(WATCHER)
        self.tab = self.context.new_page()

    def _note_call(self, url):
        if urlsplit(url).hostname not in {None, *LOOPBACK}:
            self.outside_calls.append(url)

    def forget(self):
        """Leave the dashboard, and keep nothing of it but its compiled scripts."""
        for other in self.context.pages[1:]:
            other.close()
        if self.tab.url.startswith("http"):
            self.tab.evaluate("() => { localStorage.clear(); sessionStorage.clear(); }")
        self.tab.goto("about:blank")
        self.context.clear_cookies()


@pytest.fixture(scope="session")
def idle_visitors():
    """A used tab loads the dashboard in half the time of a new one."""
    return []


@pytest.fixture
def new_page(browser, idle_visitors):
    """Gives the tab of a new visitor; keywords are those of `Browser.new_context`."""
    visitors = {}

    def open_tab(viewport=WINDOW, **options):
        is_plain = not options
        visitor = idle_visitors.pop() if is_plain and idle_visitors else Visitor(browser, **options)
        visitors[visitor] = is_plain
        visitor.tab.set_viewport_size(viewport)
        return visitor.tab

    yield open_tab
    for visitor, is_plain in reversed(visitors.items()):
        is_sound = not (visitor.outside_calls or visitor.tracebacks or visitor.tab.is_closed())
        if is_plain and is_sound and not visitor.tab.url.startswith("file"):
            visitor.forget()
            idle_visitors.append(visitor)
        else:
            visitor.context.close()
    assert not [url for one in visitors for url in one.outside_calls], "a call to another host"
    assert not [text for one in visitors for text in one.tracebacks], "a page showed a traceback"


@pytest.fixture
def page(new_page):
    return new_page()
