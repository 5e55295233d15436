"""Column names: tidying them, matching them, and telling twins apart."""

import unicodedata

from fsviz.types import Sensor


def name_key(name: Sensor) -> str:
    """What two spellings of one name share: spaces and letter case don't count."""
    return "".join(unicodedata.normalize("NFKC", str(name)).casefold().split())
