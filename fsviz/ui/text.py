"""Untrusted text, made safe to hand to Streamlit."""

import re
import string
from collections.abc import Iterable

from fsviz.charts.text import visible

_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")

# Links, :emoji: and arrows are recognized after backslashes are resolved, so escaping is not
# enough. An empty directive draws nothing, but splits the text so that they no longer match.
_SPLIT = ":red[]"
_INSIDE_A_SHORTHAND = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[-=>])", re.I)


def escape(text: object) -> str:
    """Markdown that shows the text as written, in a label, an alert, a caption or a heading."""
    # Indented text would be a block of code, in which the backslashes show.
    pieces = _INSIDE_A_SHORTHAND.split(re.sub("^ ", "\N{NO-BREAK SPACE}", visible(text)))
    return _SPLIT.join(_PUNCTUATION.sub(r"\\\g<0>", piece) for piece in pieces)


def bulleted(items: Iterable[object]) -> str:
    return "\n".join(f"- {escape(item)}" for item in items)
