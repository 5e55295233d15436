"""Where readings come from. A source connects only to what its address names, and only reads."""

from typing import Protocol

from fsviz.feeds.inbox import Inbox
from fsviz.storage import Document


class Source(Protocol):
    def follow(self, inbox: Inbox, position: Document) -> None:
        """Deliver what comes after `position`, until that ends or the inbox is stopping."""
