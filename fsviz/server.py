"""Keeps the dashboard private: who may reach it, what it may reach, and where uploads stay."""

import os
import sys
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.formparsers import MultiPartParser
from starlette.middleware import Middleware
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose
from streamlit import net_util
from streamlit.runtime.pages_manager import PagesManager
from streamlit.web.server import server_util
from streamlit.web.server.starlette.starlette_websocket import is_host_allowed

# Whatever a page or a sensor's name asks for, the browser loads nothing from another host.
CONTENT_POLICY = (
    "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; "
    "form-action 'self'; frame-ancestors 'self'"
)
UNKNOWN_HOST = (
    "fsviz does not answer to this host name. Open it as localhost, or start it with "
    "`fsviz --allow-host NAME`.\n"
)


def require_known_host(app: ASGIApp) -> ASGIApp:
    """Hold every request to `server.allowedHosts`; Streamlit holds only its websocket to it.

    Otherwise a web site could point its own name at 127.0.0.1 and read the dashboard.
    """

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or is_host_allowed(Headers(scope=scope).get("host")):
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await PlainTextResponse(UNKNOWN_HOST, status_code=400)(scope, receive, send)

    return guarded


def confine_browser(app: ASGIApp) -> ASGIApp:
    """Send the content policy with every response."""

    async def confined(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["Content-Security-Policy"] = CONTENT_POLICY
            await send(message)

        await app(scope, receive, send_with_policy)

    return confined


MIDDLEWARE = [Middleware(require_known_host), Middleware(confine_browser)]


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    """Runs once, before the first request."""
    adjust_streamlit()
    greet()
    yield


def adjust_streamlit() -> None:
    """Change the habits of Streamlit for which it has no option."""
    # Given a foreign Origin, it asks other hosts for this machine's addresses.
    net_util.get_internal_ip = lambda: None
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    # An upload past this size would move to a temporary file; 0 means never.
    MultiPartParser.spool_max_size = 0
    # Seeing a folder named pages/, a fresh server would answer a deep link without app.py.
    PagesManager.uses_pages_directory = False


def greet() -> None:
    """Print the dashboard's address, and open it for someone who sits at a desktop."""
    host = server_util.get_display_address(st.get_option("server.address") or "localhost")
    url = server_util.get_url(f"[{host}]" if ":" in host else host)
    print(f"fsviz is at {url} (Ctrl+C stops it)", flush=True)
    has_desktop = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    if has_desktop and sys.stdout.isatty():
        webbrowser.open(url)
