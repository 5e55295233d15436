"""Which names a server answers to, and which of them stay on this machine."""

import ipaddress
import re
from collections.abc import Iterable

_HOST = re.compile(r"(?:\[(?P<number>[0-9a-f:.]+)\]|(?P<name>[\w.-]+?)\.?)(?::\d{1,5})?", re.ASCII)


def is_known(header: str, allowed: Iterable[str]) -> bool:
    """Whether a Host header has one of these names. `*.example.com` covers subdomains."""
    if not (parts := _HOST.fullmatch(header.lower())):
        return False
    name = parts["number"] or parts["name"]
    patterns = (each.strip().lower().rstrip(".") for each in allowed)
    return any(
        each in ("*", name) or (each.startswith("*.") and name.endswith(each[1:]))
        for each in patterns
    )


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"
