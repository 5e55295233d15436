"""The address of a broker or a server, and who may log in there."""

from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit

from fsviz.errors import InputError

PASSWORD_VARIABLE = "FSVIZ_PASSWORD"
PORTS = {"mqtt": 1883, "mqtts": 8883, "opc.tcp": 4840}


@dataclass(frozen=True)
class Address:
    scheme: str
    host: str
    port: int
    path: str
    user: str | None
    password: str | None = field(default=None, repr=False)
    trusted: Path | None = None  # the certificate of the server, or of who signed it

    @classmethod
    def of(cls, url: str) -> "Address":
        """No refusal quotes the URL, which may hold a password after all."""
        try:
            parts = urlsplit(url, allow_fragments=False)
            host, port = parts.hostname, parts.port or PORTS[parts.scheme]
        except (ValueError, KeyError):
            host = None
        if not host:
            raise InputError(
                "The source is no address that fsviz knows. Give mqtt://host:port/topic, "
                "mqtts://host:port/topic or opc.tcp://host:port."
            )
        if parts.password is not None:
            raise InputError(
                "Other users of this machine can see a command line. Take the password out of the "
                f"address, and set {PASSWORD_VARIABLE} or --password-file."
            )
        user = parts.username and unquote(parts.username)
        return cls(parts.scheme, host, port, unquote(parts.path.removeprefix("/")), user)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{self.scheme}://{host}:{self.port}/{self.path}"
