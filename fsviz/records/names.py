"""Column names: tidying them, matching them, and quoting them in messages."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable

from fsviz.errors import InputError
from fsviz.types import Sensor
from fsviz.wording import listed

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060]")
_UNNAMED = re.compile(r"column \d+|Unnamed: \d+|__index_level_\d+__")
_LISTED = 6
_QUOTED_LENGTH = 60


def name_key(name: Sensor) -> str:
    """What two spellings of one name share: spaces and letter case don't count."""
    return "".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def tidy(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", name)).split())


def distinct_names(names: Iterable[str]) -> list[str]:
    """Call a blank name by its position, and number the repeats: T, T (2), column 3."""
    wanted = [tidy(name) or f"column {position}" for position, name in enumerate(names, 1)]
    taken, uses, distinct = set(wanted), Counter[str](), []
    for name in wanted:
        uses[name] += 1
        if uses[name] > 1:
            while f"{name} ({uses[name]})" in taken:
                uses[name] += 1
            name = f"{name} ({uses[name]})"
        distinct.append(name)
    return distinct


def is_unnamed(name: str) -> bool:
    return bool(_UNNAMED.fullmatch(name))


def is_nameless(name: str) -> bool:
    """Unnamed, or called by a number alone."""
    return is_unnamed(name) or bool(re.fullmatch(r"\d+( \(\d+\))?", name))


def words_of(name: str) -> list[str]:
    """The lower-case words of a name: "VarName_2" has var and name."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def vocabulary(words: str) -> frozenset[str]:
    return frozenset(words.split())


def is_called(name: str, telling: frozenset[str], filler: frozenset[str] = frozenset()) -> bool:
    """Whether a name has a telling word, and otherwise only filler."""
    words = set(words_of(name))
    return bool(words & telling) and words <= telling | filler


def find(wanted: str, names: Collection[str], option: str) -> str:
    """The name that the user means in an option."""
    if wanted in names:
        return wanted
    for name in names:
        if name_key(name) == name_key(wanted):
            return name
    raise InputError(
        f"There is no {quoted(wanted)} here. Set {option} from: {all_quoted(names, 20)}."
    )


def quoted(text: object) -> str:
    """Short, and with control characters spelled out."""
    text = str(text)
    return repr(text if len(text) <= _QUOTED_LENGTH else text[:_QUOTED_LENGTH] + "…")


def all_quoted(names: Iterable[object], most: int = _LISTED) -> str:
    return listed([quoted(name) for name in names], most)
