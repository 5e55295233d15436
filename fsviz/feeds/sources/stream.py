"""Standard input, read until it ends."""

import os
from dataclasses import dataclass
from typing import Any

from fsviz.errors import InputError
from fsviz.feeds.inbox import Inbox
from fsviz.feeds.messages import MOST_BYTES, Remark
from fsviz.feeds.sources.lines import Layout
from fsviz.storage import Document


@dataclass(frozen=True)
class Stream:
    descriptor: int  # a buffered file would hold its lock while it waits, and so block the exit
    options: dict[str, Any]

    def follow(self, inbox: Inbox, position: Document) -> None:
        layout, unread = Layout(self.options), b""
        while content := os.read(self.descriptor, MOST_BYTES):
            whole, end, rest = (unread := unread + content).rpartition(b"\n")
            if end and (items := layout.items(whole.split(b"\n"))) is not None:
                inbox.put(items)
                unread = rest
            elif len(rest) > MOST_BYTES:
                inbox.put([Remark("malformed", "A line does not end.")])
                unread = whole + end
        if unread.strip():
            if (items := layout.items(unread.split(b"\n"))) is None and not layout.options:
                raise InputError("Standard input holds no readings. Send CSV with a header line.")
            inbox.put(items or [])
