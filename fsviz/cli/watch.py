"""`fsviz watch`: from an address and flags to a source, a state and receivers."""

import json
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click

from fsviz.cli import reading, terminal
from fsviz.cli.files import write_whole
from fsviz.cli.flags import FILE, STANDARD_STREAM, Flag, SectionedCommand
from fsviz.cli.scan_flags import SECTIONS, detection_flags
from fsviz.errors import InputError
from fsviz.feeds.health import LEAST_SILENCE, Health
from fsviz.feeds.notify import Receiver
from fsviz.feeds.rows import RowBuilder
from fsviz.feeds.sources import Source
from fsviz.feeds.sources.address import PASSWORD_VARIABLE, Address
from fsviz.feeds.sources.files import Files
from fsviz.feeds.sources.stream import Stream
from fsviz.feeds.state import STATE_NAME, State, claiming
from fsviz.feeds.watch import Watch
from fsviz.live.monitor import Monitor
from fsviz.records import ReadOptions, Record
from fsviz.records.layouts.grid import interval_microseconds
from fsviz.settings import Settings

Given = dict[str, Any]

CONNECTION = {
    "password_file": f"Holds the password of the address's user. Else {PASSWORD_VARIABLE} does.",
    "trust": "The certificate of an OPC UA server, or of whoever signed a broker's.",
    "certificate": "Our own certificate, for OPC UA.",
    "key": "Its private key.",
}


def _connection_flags() -> list[click.Option]:
    files = (
        Flag("connection", key, type=FILE, metavar="FILE", help=help)
        for key, help in CONNECTION.items()
    )
    node = "Watch the numbers under this OPC UA node, such as ns=2;s=Line1. May be repeated."
    return [
        *files,
        Flag("connection", "node", type=lambda id: [id], multiple=True, metavar="ID", help=node),
    ]


@click.command(
    cls=SectionedCommand,
    sections={"connection": "Brokers and servers"} | SECTIONS,
    params=[*_connection_flags(), *detection_flags()],
)
@click.argument("source")
@click.option(
    "--reference", type=FILE, multiple=True, metavar="FILE", help="Readings believed to be clean."
)
@click.option(
    "--state", "folder", type=FILE, metavar="DIR", help="Keep all here that a restart needs."
)
@click.option(
    "--notify",
    multiple=True,
    metavar="URL",
    help="Send alerts to this Apprise URL, in which ${NAME} is taken from the environment. "
    "May be repeated.",
)
@click.option(
    "--silence",
    type=click.FloatRange(0, min_open=True),
    metavar="SECONDS",
    help=f"Alert after so long with no reading. Default: ten usual gaps, or {LEAST_SILENCE}.",
)
def watch(
    source: str,
    reference: Sequence[Path],
    folder: Path | None,
    notify: Sequence[str],
    silence: float | None,
    connection: Given,
    settings: Given,
    paper_settings: Given,
    overrides: Given,
    reference_overrides: Given,
) -> None:
    """Follow SOURCE, and print a line of JSON whenever an incident opens or ends.

    SOURCE is a file, a folder, - for standard input, mqtt://host:port/topic or
    opc.tcp://host:port. Nothing is connected to but SOURCE and the receivers.
    """
    address = Address.of(source) if "://" in source else None
    shown = str(address or (source if source == "-" else Path(source).resolve()))
    chosen, options = Settings(**settings | paper_settings), ReadOptions.from_dict(overrides)
    if not address and source != "-" and not Path(source).exists():
        raise InputError(f"There is no {source}. Give a file, a folder, - or an address.")
    with claiming(folder) if folder else nullcontext(), suppress(KeyboardInterrupt):
        if folder and (folder / STATE_NAME).exists():
            state = _resumed(folder, shown, chosen)
        else:
            trusted = replace(options, **reference_overrides)
            clean = (
                reading.read_doubtingly(reference, trusted, reading.OF_REFERENCE)
                if reference
                else None
            )
            state = _started(shown, clean, chosen)
        state.health.silence = silence
        state.builder.interval = (
            interval_microseconds(options.interval) if options.interval else None
        )
        unsent = iter(state.unsent)
        receivers = [Receiver(url, n, next(unsent, ())) for n, url in enumerate(notify, 1)]
        if address:
            feed = _remote(address, connection, state, is_kept=bool(folder))
        else:
            feed = _local(source, replace(options, interval=None))
        Watch(state, feed, receivers, _print, folder).run()


def _started(source: str, reference: Record | None, settings: Settings) -> State:
    units = reference.units if reference else {}
    return State(source, Monitor(reference, **asdict(settings)), RowBuilder(), Health(), units)


def _resumed(folder: Path, source: str, settings: Settings) -> State:
    state = State.load(folder)
    if (state.source, state.monitor.settings) != (source, settings):
        raise InputError(
            f"{folder} is the state of a watch on {state.source}, and this one has another source "
            "or other options. Give the same ones, or another --state."
        )
    rows = state.health.counts.get("rows", 0)
    terminal.remark(f"Going on after row {rows:,}, with the reference kept in {folder}.")
    return state


def _local(source: str, options: ReadOptions) -> Source:
    if source == "-":
        return Stream(sys.stdin.fileno(), options.to_dict())
    return Files(Path(source).absolute(), options.to_dict())


def _remote(address: Address, connection: Given, state: State, is_kept: bool) -> Source:
    """Each library is imported only for its own kind of source."""
    password = _password(connection.get("password_file")) if address.user else None
    address = replace(address, password=password, trusted=connection.get("trust"))
    if address.scheme == "opc.tcp":
        from fsviz.feeds.sources.opcua import OpcUa

        files = connection.get("certificate"), connection.get("key")
        return OpcUa(address, connection.get("node", ()), *files)
    from fsviz.feeds.sources.mqtt import Mqtt

    return Mqtt(address, state.name, {*map(str, state.monitor.sensors)}, is_kept)


def _password(file: Path | None) -> str | None:
    try:
        return file.read_text("utf-8").rstrip("\r\n") if file else os.environ.get(PASSWORD_VARIABLE)
    except (OSError, UnicodeError):
        raise InputError(f"Cannot read {file} as text. Check --password-file.") from None


def _print(line: dict[str, Any]) -> None:
    write_whole(STANDARD_STREAM, json.dumps(line, allow_nan=False).encode() + b"\n")
