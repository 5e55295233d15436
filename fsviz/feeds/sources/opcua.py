"""The numbers that an OPC UA server offers. It is browsed and subscribed to, and never written."""

import asyncio
import logging
import math
import time
from collections import Counter, deque
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from fsviz.detection.tables import MOST_SENSORS
from fsviz.errors import InputError, needing_extra
from fsviz.feeds.inbox import Inbox
from fsviz.feeds.messages import Message, Remark
from fsviz.feeds.sources.address import PASSWORD_VARIABLE, Address
from fsviz.storage import Document

with needing_extra("opcua", "An OPC UA source"):
    from asyncua import Client, Node, ua
    from asyncua.crypto.security_policies import SecurityPolicyBasic256Sha256

TICK, RETRY, BROWSE_EVERY = 0.5, 2, 30  # seconds
PUBLISH_EVERY, QUEUED = 200, 1000  # milliseconds; and the changes of a value kept in between
MOST_BROWSED = 10_000  # nodes
_REFUSALS = (
    *(ua.uaerrors.BadUserAccessDenied, ua.uaerrors.BadIdentityTokenRejected),
    *(ua.uaerrors.BadIdentityTokenInvalid, ua.uaerrors.BadNodeIdUnknown),
    ua.UaStringParsingError,
)


@dataclass(eq=False)
class OpcUa:
    address: Address
    roots: tuple[str, ...] = ()  # node ids to look under; else all objects
    certificate: Path | None = None  # our own, as is the key
    key: Path | None = None
    _names: dict[ua.NodeId, str] = field(default_factory=dict)
    _changes: list[Message] = field(default_factory=list)
    _newest: int = 0  # of their times, a tick ago

    def __post_init__(self) -> None:
        security = [self.certificate, self.key, self.address.trusted]
        if not all(security) and (any(security) or self.address.password):
            raise InputError(
                "A password or a certificate needs a connection that is encrypted, to a server "
                "that is known. Give --certificate, --key and --trust."
            )

    def follow(self, inbox: Inbox, position: Document) -> None:
        logging.getLogger("asyncua").setLevel(logging.CRITICAL + 1)
        asyncio.run(self._follow(inbox))

    def datachange_notification(self, node: Node, value: Any, data: Any) -> None:
        """Called by the subscription. A value that is not good is a missing one."""
        sample = data.monitored_item.Value
        stamp = sample.SourceTimestamp or sample.ServerTimestamp or datetime.now(UTC)
        is_good = isinstance(value, int | float) and (
            not sample.StatusCode or sample.StatusCode.is_good()
        )
        readings = {self._names[node.nodeid]: float(value) if is_good else math.nan}
        time = round(stamp.replace(tzinfo=UTC).timestamp() * 1e6)
        self._changes.append(Message(readings, time, "UTC", "change"))

    async def _follow(self, inbox: Inbox) -> None:
        while not inbox.stopping.is_set():
            try:
                async with await self._client() as client:
                    await self._listen(client, inbox)
            except _REFUSALS as error:
                remedy = f"Check --node, the user in the address, and {PASSWORD_VARIABLE}."
                raise InputError(f"{self.address} refused: {error}. {remedy}") from None
            except (OSError, ua.UaError) as error:
                reason = f" ({error})" if isinstance(error, ua.UaError) else ""
                inbox.put(
                    [Remark("disconnected", f"Cannot reach {self.address}{reason}; trying again.")]
                )
                await asyncio.sleep(RETRY)

    async def _client(self) -> Client:
        address = self.address
        client = Client(str(address))
        if address.user:
            client.set_user(address.user)
            client.set_password(address.password or "")
        if self.certificate and self.key:
            try:
                await client.set_security(
                    SecurityPolicyBasic256Sha256,
                    self.certificate,
                    self.key,
                    None,
                    str(address.trusted),
                )
            except (OSError, ValueError):
                raise InputError(
                    "--certificate, --key or --trust cannot be read. Give .pem or .der files."
                ) from None
        return client

    async def _listen(self, client: Client, inbox: Inbox) -> None:
        subscription = await client.create_subscription(PUBLISH_EVERY, self)
        subscribed, browsed = set[ua.NodeId](), -math.inf
        while not inbox.stopping.is_set():
            if time.monotonic() > browsed + BROWSE_EVERY:
                if new := [node for node in await self._browse(client) if node not in subscribed]:
                    nodes = map(client.get_node, new)
                    await subscription.subscribe_data_change(
                        [*nodes], queuesize=QUEUED, sampling_interval=ua.Double(0)
                    )
                if browsed < 0:
                    inbox.put([Remark("connected", f"Connected to {self.address}.")])
                subscribed, browsed = {*subscribed, *new}, time.monotonic()
            await asyncio.sleep(TICK)
            self._deliver(inbox)
            await client.check_connection()

    def _deliver(self, inbox: Inbox) -> None:
        """The changes come value by value. They wait a tick, for the others of their time."""
        changes = sorted(self._changes, key=lambda change: change.time or 0)
        ripe = sum((change.time or 0) <= self._newest for change in changes)
        self._changes, self._newest = changes[ripe:], (changes[-1].time or 0) if changes else 0
        if ripe:
            inbox.put([*changes[:ripe]])

    async def _browse(self, client: Client) -> list[ua.NodeId]:
        """Each number goes under its own name or, if two share that, under its path."""
        found = await _numbers(
            [client.get_node(root) for root in self.roots] or [client.nodes.objects]
        )
        if len(found) > MOST_SENSORS or not found:
            raise InputError(
                f"{self.address} offers {len(found):,} numbers, and 2 to {MOST_SENSORS} can be "
                "watched. Name one part of the plant with --node."
            )
        uses = Counter(path[-1] for path in found.values())
        for node, path in found.items():
            self._names.setdefault(node, path[-1] if uses[path[-1]] == 1 else "/".join(path[1:]))
        return list(found)


async def _numbers(roots: list[Node]) -> dict[ua.NodeId, tuple[str, ...]]:
    """The variables that hold one. Not the server's own, nor properties such as ranges."""
    waiting = deque((root, tuple[str, ...]()) for root in roots)
    seen, found = set[ua.NodeId](), {}
    while waiting and len(seen) < MOST_BROWSED:
        node, path = waiting.popleft()
        if node.nodeid not in seen:
            seen.add(node.nodeid)
            path = (*path, (await node.read_browse_name()).Name)
            sample = await node.read_attribute(ua.AttributeIds.Value, raise_on_bad_status=False)
            if sample.Value and isinstance(sample.Value.Value, int | float):
                found[node.nodeid] = path
            waiting += [
                (Node(node.session, child.NodeId), path)
                for child in await node.get_children_descriptions()
                if child.NodeId.NamespaceIndex
                and child.ReferenceTypeId.Identifier != ua.ObjectIds.HasProperty
            ]
    return found
