"""A topic of an MQTT broker. Nothing is ever published."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from typing import Any

from fsviz.errors import InputError, needing_extra
from fsviz.feeds.inbox import Inbox
from fsviz.feeds.messages import Remark, from_json
from fsviz.feeds.sources.address import PASSWORD_VARIABLE, Address
from fsviz.storage import Document

with needing_extra("mqtt", "An MQTT source"):
    from paho.mqtt.client import Client, MQTTMessage
    from paho.mqtt.enums import CallbackAPIVersion

KEEPALIVE, LAST_RETRY = 20, 10  # seconds
_TOPIC = re.compile(r"((\+|[^/+#]*)/)*(\+|#|[^/+#]*)")


@dataclass(frozen=True)
class Mqtt:
    address: Address
    client_id: str  # under which the broker keeps what comes during an outage
    known: Collection[str] = ()  # the reference's sensors
    is_kept: bool = False  # whether a later run will ask for that

    def __post_init__(self) -> None:
        if not self.address.path or not _TOPIC.fullmatch(self.address.path):
            raise InputError("The address needs a topic, as in mqtt://host/plant/#. Add one.")

    def follow(self, inbox: Inbox, position: Document) -> None:
        client, address = self._client(inbox), self.address
        client.connect_async(address.host, address.port, KEEPALIVE)
        client.loop_start()
        try:
            inbox.stopping.wait()
            if not self.is_kept:
                client.unsubscribe(address.path)
            client.disconnect()
        finally:
            client.loop_stop()

    def sensor(self, topic: str, key: str) -> str:
        """As the reference has it; else by the part of the topic that the wildcards stand for."""
        fixed = re.split("[+#]", self.address.path)[0]
        own = [] if key == "value" else [key]
        names = [
            "/".join(filter(None, [start, *own]))
            for start in (topic.removeprefix(fixed), topic, topic.rpartition("/")[2])
        ]
        return next((name for name in [*names, key] if name in self.known), names[0] or topic)

    def _client(self, inbox: Inbox) -> Client:
        address, session = self.address, _Session(self, inbox)
        client = Client(CallbackAPIVersion.VERSION2, self.client_id, clean_session=False)
        client.reconnect_delay_set(1, LAST_RETRY)
        if address.user:
            client.username_pw_set(address.user, address.password)
        if address.scheme == "mqtts":
            try:
                client.tls_set(str(address.trusted) if address.trusted else None)
            except OSError:
                raise InputError("--trust holds no certificate. Give a PEM file.") from None
        client.on_connect, client.on_subscribe = session.connected, session.subscribed
        client.on_disconnect = client.on_connect_fail = session.lost
        client.on_message = session.received
        return client


@dataclass
class _Session:
    """The client's callbacks. They run on its thread."""

    source: Mqtt
    inbox: Inbox
    was_welcome: bool = False

    def connected(self, client: Client, _: Any, flags: Any, reason: Any, properties: Any) -> None:
        address = self.source.address
        if not reason.is_failure:
            self.was_welcome = True
            client.subscribe(address.path, qos=1)  # a broker that restarted has forgotten it
        elif not self.was_welcome:
            remedy = f"Check the user in the address, and {PASSWORD_VARIABLE}."
            self.inbox.end(InputError(f"{address} refused to connect: {reason}. {remedy}"))

    def subscribed(
        self, client: Client, _: Any, number: int, reasons: Any, properties: Any
    ) -> None:
        address = self.source.address
        if reasons[0].is_failure:
            self.inbox.end(InputError(f"{address} refused the topic. Check the user's rights."))
        else:
            self.inbox.put([Remark("connected", f"Connected to {address}.")])

    def lost(self, *_: Any) -> None:
        address = self.source.address
        doubt = "Its certificate may be the cause. " * (address.scheme == "mqtts")
        if not self.inbox.stopping.is_set():
            self.inbox.put(
                [Remark("disconnected", f"Cannot reach {address}. {doubt}Trying again.")]
            )

    def received(self, client: Client, _: Any, message: MQTTMessage) -> None:
        """The broker is told that it arrived only when this returns."""
        try:
            item = from_json(message.payload, partial(self.source.sensor, message.topic))
            stale = Remark("retained", "A retained message is no fresh reading.")
            self.inbox.put([stale if message.retain else item])
        except Exception as failure:  # it would end this thread, and nothing else
            self.inbox.end(failure)
            raise
