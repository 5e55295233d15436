"""Keeps the dashboard private: who may reach it, what it may reach, and how long cases stay."""

import asyncio
import gc
import os
import sys
import tomllib
import traceback
import webbrowser
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from fsviz.errors import InputError
from fsviz.hosts import is_known, is_loopback
from fsviz.ui import internals
from fsviz.ui.cases.recents import RECENTS
from fsviz.ui.cases.shelf import SHELF, Limits

# Whatever a page or a sensor's name asks for, the browser loads nothing from another host.
CONTENT_POLICY = (
    "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; "
    "form-action 'self'; frame-ancestors 'self'"
)
HEADERS = {"Content-Security-Policy": CONTENT_POLICY, "Referrer-Policy": "same-origin"}
UNKNOWN_HOST = (
    "fsviz does not answer to this host name. Open it as localhost, or start it with "
    "`fsviz --allow-host NAME`.\n"
)
FOREIGN_ORIGIN = "fsviz answers only its own pages.\n"

# These keep the values in .streamlit/config.toml, whatever a variable or a flag says.
SAFEGUARDS = (
    *("server.enableCORS", "server.corsAllowedOrigins", "server.enableXsrfProtection"),
    *("server.enableStaticServing", "server.enableAgentApi", "server.disconnectedSessionTTL"),
    *("global.developmentMode", "browser.gatherUsageStats", "logger.hideWelcomeMessage"),
    *("client.showErrorDetails", "client.showErrorLinks", "client.disableDataExport"),
)
# A flag may widen these, but not a variable that was set for some other app.
_REACH = {
    "server.address": "STREAMLIT_SERVER_ADDRESS",
    "server.allowedHosts": "STREAMLIT_SERVER_ALLOWED_HOSTS",
}
_SWEEP_SECONDS = 10


def safeguards(script: str) -> dict[str, Any]:
    """Install them, and give the rest as keywords for `st.App`. If one fails, the process ends."""
    shipped = tomllib.loads((Path(script).parent / ".streamlit" / "config.toml").read_text("utf-8"))

    def as_shipped(option: str) -> Any:
        section, _, name = option.partition(".")
        return shipped[section][name]

    try:
        for option, variable in _REACH.items():
            if os.environ.get(variable) and not _is_among(
                st.get_option(option), as_shipped(option)
            ):
                raise InputError(f"{variable} would open it to others. Unset it, or run `fsviz`.")
        SHELF.limits = Limits.from_environment()
        internals.adjust({option: as_shipped(option) for option in SAFEGUARDS})
    except InputError as error:
        sys.exit(f"fsviz will not start. {error}")
    except Exception as error:
        sys.exit(
            f"fsviz will not start: with Streamlit {st.__version__}, a safeguard cannot be "
            f"installed ({error}). Install fsviz again, which brings a Streamlit that fits."
        )
    reach = [st.get_option("server.address") or "", *st.get_option("server.allowedHosts")]
    RECENTS.is_offered = all(map(is_loopback, reach))
    return {"lifespan": _lifespan, "middleware": [Middleware(guard), Middleware(confine)]}


def guard(app: ASGIApp) -> ASGIApp:
    """Hold every request to `server.allowedHosts`, and to coming from the dashboard's own pages.

    Otherwise a web site could open the websocket, or point its own name at 127.0.0.1. A foreign
    origin would also make Streamlit ask other hosts for this machine's addresses.
    """

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        refusal = None if scope["type"] == "lifespan" else _refusal(Headers(scope=scope))
        if refusal and scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await (refusal or app)(scope, receive, send)

    return guarded


def confine(app: ASGIApp) -> ASGIApp:
    """Send the policies with every response."""

    async def confined(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(HEADERS)
            await send(message)

        await app(scope, receive, send_with_policy)

    return confined


def _refusal(headers: Headers) -> PlainTextResponse | None:
    host = headers.get("host", "")
    if not is_known(host, st.get_option("server.allowedHosts")):
        return PlainTextResponse(UNKNOWN_HOST, status_code=400)
    if headers.get("origin") not in (None, f"http://{host}", f"https://{host}"):
        return PlainTextResponse(FOREIGN_ORIGIN, status_code=403)
    return None


def _is_among(value: str | Sequence[str], shipped: str | Sequence[str]) -> bool:
    return value == shipped if isinstance(value, str) else set(value) <= set(shipped)


@asynccontextmanager
async def _lifespan(app: st.App) -> AsyncIterator[None]:
    internals.check_runtime()
    RECENTS.clear_drafts()
    # Streamlit collects garbage after each view. Walking the libraries would double a view's cost.
    gc.freeze()
    sweeper = asyncio.create_task(_sweep())
    _greet()
    yield
    sweeper.cancel()


async def _sweep() -> None:
    """Free what has outstayed its time, even if nobody ever comes by again."""
    while True:
        await asyncio.sleep(_SWEEP_SECONDS)
        try:
            if SHELF.sweep() | internals.end_expired_sessions():
                gc.collect()
        except Exception:  # or the task would end without a word, and nothing be freed again
            traceback.print_exc()


def _greet() -> None:
    """Print the dashboard's address, and open it for someone who sits at a desktop."""
    address = st.get_option("server.address")
    host = "localhost" if address in (None, "0.0.0.0", "::") else address
    host = f"[{host}]" if ":" in host else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    path = st.get_option("server.baseUrlPath").strip("/")
    url = f"{scheme}://{host}:{st.get_option('server.port')}/{path}".rstrip("/")
    print(f"fsviz is at {url} (Ctrl+C stops it)", flush=True)
    has_desktop = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    if has_desktop and sys.stdout.isatty():
        webbrowser.open(url)
