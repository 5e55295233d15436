"""Alerts through Apprise. Each receiver gets them in order, however long it is down."""

import logging
import os
import re
import threading
import time
from collections import deque
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from fsviz.charts.text import visible
from fsviz.errors import InputError, needing_extra

if TYPE_CHECKING:
    from apprise import Apprise

FIRST_RETRY, LAST_RETRY = 1, 60  # seconds
MOST_WAITING = 10_000  # alerts for one receiver; beyond them the oldest go
# These show text as it is. Any other may be a chat, which would follow links and mentions.
LITERAL = ("json", "xml", "form", "mailto", "syslog", "rsyslog")
_MARKUP = re.compile(r"[<>@*~`\[\]|&]|(?<![^\W_])_|_(?![^\W_])|(?<=:)/|(?<=www)\.")
_FULL_WIDTH = 0xFEE0  # from an ASCII sign to its twin, which looks alike and means nothing


class Alert(NamedTuple):
    title: str
    body: str
    type: str  # Apprise's: failure, warning, success or info


class Receiver:
    def __init__(self, url: str, number: int, unsent: Sequence[Sequence[str]] = ()) -> None:
        self._apprise, self._is_literal = _apprise(url, number), url.startswith(LITERAL)
        self.unsent = deque((Alert(*alert) for alert in unsent), MOST_WAITING)
        self.is_down, self._woken = False, threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._deliver, daemon=True).start()

    def send(self, alert: Alert) -> None:
        self.unsent.append(alert)
        self._woken.set()

    def _deliver(self) -> None:
        pause = FIRST_RETRY
        while self.unsent or self._woken.wait():
            self._woken.clear()
            if not self.unsent:
                continue
            self.is_down = not self._sent(alert := self.unsent[0])
            if self.is_down:
                time.sleep(pause)
                pause = min(2 * pause, LAST_RETRY)
            elif self.unsent[0] is alert:
                self.unsent.popleft()
                pause = FIRST_RETRY

    def _sent(self, alert: Alert) -> bool:
        title, body = (visible(text) if self._is_literal else inert(text) for text in alert[:2])
        return bool(self._apprise.notify(body, title, alert.type, body_format="text"))


def inert(text: str) -> str:
    """Text in which no chat finds markup, a link or a mention."""
    return _MARKUP.sub(lambda sign: chr(ord(sign[0]) + _FULL_WIDTH), visible(text))


def _apprise(url: str, number: int) -> "Apprise":
    """A URL may hold a secret, so messages give only its number."""
    with needing_extra("notify", "--notify"):
        from apprise import Apprise, AppriseAsset
    logging.getLogger("apprise").disabled = True
    try:
        url = re.sub(r"\$\{(\w+)\}", lambda variable: os.environ[variable[1]], url)
    except KeyError as name:
        raise InputError(f"Receiver {number} needs the variable {name}. Set it.") from None
    # Without these, chats are told to fetch a logo from another host.
    apprise = Apprise(asset=AppriseAsset(image_url_mask="", image_url_logo="", app_id="fsviz"))
    if not apprise.add(url):
        raise InputError(
            f"Receiver {number} is no URL that Apprise knows. Give one such as json://host/path, "
            "mailto://user:${PASSWORD}@example.org or syslog://."
        )
    return apprise
