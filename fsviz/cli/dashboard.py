"""`fsviz`: start the dashboard, from a checkout or from an installed package."""

import os
import socket
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import entry_points
from pathlib import Path

import click

from fsviz.cli import terminal
from fsviz.errors import InputError
from fsviz.feeds import LIVE_VARIABLE
from fsviz.hosts import is_loopback

_PACKAGE = Path(__file__).resolve().parents[1]
# The folder with app.py, pages/ and .streamlit/. The build puts it inside the package.
HOME = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent
# Streamlit's variables that would act before the safeguards are in place.
_EARLY = ("SERVER_ADDRESS", "SERVER_ALLOWED_HOSTS", "LOGGER_HIDE_WELCOME_MESSAGE", "THEME_BASE")


def serve(
    port: int | None, address: str | None, hosts: Sequence[str], live: Path | None = None
) -> None:
    shipped = tomllib.loads((HOME / ".streamlit" / "config.toml").read_text("utf-8"))["server"]
    address = address or shipped["address"]
    _check_can_listen(address, port)
    if live:
        if not live.is_dir():
            raise InputError(f"There is no folder {live}. Give the --state of an `fsviz watch`.")
        os.environ[LIVE_VARIABLE] = str(live.resolve())
    if not is_loopback(address):
        terminal.warning(
            f"fsviz has no log-in: anyone who can reach {address} can use it. "
            "For a team, keep it on 127.0.0.1, behind a proxy that does the log-in."
        )
        hosts = hosts or ["*"]
    for option in _EARLY:
        os.environ.pop(f"STREAMLIT_{option}", None)
    streamlit = entry_points(group="console_scripts")["streamlit"].load()
    flags = [f"--server.address={address}"]
    flags += [f"--server.allowedHosts={h}" for h in [*shipped["allowedHosts"], address, *hosts]]
    flags += [] if port is None else [f"--server.port={port}"]
    with suppress(click.Abort):  # Ctrl+C, which is how a server is meant to end
        streamlit(["run", str(HOME / "app.py"), *flags], "streamlit", standalone_mode=False)


def _check_can_listen(address: str, port: int | None) -> None:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        socket.create_server((address, port or 0), family=family).close()
    except OSError as error:
        place = address if port is None else f"{address}, port {port}"
        cause = str(error.strerror).partition(" (")[0]
        raise InputError(
            f"Cannot listen on {place}: {cause}. Choose another --port or --address."
        ) from None
