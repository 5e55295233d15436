import asyncio
import math
import socket
import threading
from datetime import UTC

import pytest
from asyncua import Server, ua
from asyncua.crypto.cert_gen import setup_self_signed_certificate
from cryptography.x509.oid import ExtendedKeyUsageOID

from fsviz.feeds.inbox import Inbox
from fsviz.feeds.messages import Message
from fsviz.feeds.rows import RowBuilder
from fsviz.feeds.sources.address import Address
from fsviz.feeds.sources.opcua import OpcUa


class Plant:
    """asyncua's server, with the first row of a frame under Objects/Line."""

    def __init__(self, port, frame, folder):
        self.url, self._frame, self._folder = f"opc.tcp://127.0.0.1:{port}", frame, folder
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        for name in ("server", "client", "stranger"):
            uses = [ExtendedKeyUsageOID.CLIENT_AUTH, ExtendedKeyUsageOID.SERVER_AUTH]
            files = folder / f"{name}.pem", folder / f"{name}.der"
            self.do(setup_self_signed_certificate(*files, f"urn:{name}", "localhost", uses, {}))
        self.server = Server()
        self.do(self._build())

    def do(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _build(self):
        await self.server.init()
        self.server.set_endpoint(self.url)
        await self.server.load_certificate(self._folder / "server.der")
        await self.server.load_private_key(self._folder / "server.pem")
        line = await self.server.nodes.objects.add_object(2, "Line")
        await line.add_variable(2, "label", "no number")
        self._nodes = {name: await line.add_variable(2, name, 0.0) for name in self._frame}
        await self._nodes["a"].add_property(2, "Highest", 100.0)
        await self.write(self._frame[:1])
        await self.server.start()

    async def write(self, frame):
        for at, row in frame.iterrows():
            for name, value in row.items():
                status = ua.StatusCode(ua.StatusCodes.BadSensorFailure * math.isnan(value))
                stamp = at.to_pydatetime().replace(tzinfo=UTC)
                sample = ua.DataValue(ua.Variant(float(value)), status, SourceTimestamp=stamp)
                await self._nodes[name].write_value(sample)


@pytest.fixture(scope="module")
def plant(feed, tmp_path_factory):
    with socket.create_server(("127.0.0.1", 0)) as placeholder:
        port = placeholder.getsockname()[1]
    plant = Plant(port, feed, tmp_path_factory.mktemp("certificates"))
    yield plant
    plant.do(plant.server.stop())


@pytest.fixture
def follow(plant, feed):
    """Starts a source, and gives a function that takes its items up to the first that fits."""
    plant.do(plant.write(feed[:1]))
    inbox, items = Inbox(), []

    def until(fits):
        for _ in range(400):
            items.extend(item for one in inbox.take(0.2) for item in one.items)
            if any(map(fits, items)):
                return [items.pop(0) for _ in range(len(items))]
        raise AssertionError(items)

    def start(source):
        threading.Thread(target=source.follow, args=(inbox, {}), daemon=True).start()
        return until

    yield start
    inbox.stop()


def says(kind):
    return lambda item: getattr(item, "kind", None) == kind


def test_every_change_arrives_and_a_bad_value_is_missing(plant, feed, follow):
    until = follow(OpcUa(Address.of(plant.url)))
    items = until(lambda item: isinstance(item, Message))
    sent = feed[:40].copy()
    sent.iloc[10:13, 1], sent.iloc[20:30, 3] = math.nan, 50.0
    plant.do(plant.write(sent[1:]))
    items += until(lambda item: getattr(item, "time", 0) == sent.index[-1].value // 1000)
    rows, faults = RowBuilder().add(item for item in items if isinstance(item, Message))
    assert not faults
    assert rows.tz_localize(None)[sorted(rows)].equals(sent[:-1].rename_axis(None))


def test_it_comes_back_with_the_server(plant, feed, follow):
    until = follow(OpcUa(Address.of(plant.url)))
    until(says("connected"))
    plant.do(plant.server.stop())
    until(says("disconnected"))
    plant.do(plant.server.start())
    until(says("connected"))


@pytest.mark.parametrize(
    ("trusted", "outcome"), [("server", "connected"), ("stranger", "disconnected")]
)
def test_it_talks_only_to_the_server_whose_certificate_it_has(plant, follow, trusted, outcome):
    folder, address = plant._folder, vars(Address.of(plant.url))
    address = Address(**address | {"trusted": folder / f"{trusted}.der"})
    until = follow(OpcUa(address, (), folder / "client.der", folder / "client.pem"))
    assert until(lambda item: True)[0].kind == outcome


def test_the_command_finds_a_lie(plant, feed, watch):
    plant.do(plant.write(feed[:1]))
    watching = watch(plant.url)
    watching.until(health="connected")
    plant.do(plant.write(feed[1:135]))
    assert watching.until(event="opened")["sensors"] == ["c"]
