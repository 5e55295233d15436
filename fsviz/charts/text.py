"""Untrusted text, made safe to hand to Plotly."""

import re
import textwrap
from collections.abc import Iterable

# Tags and entities, %{templates}, $TeX$, and the #00000n colours that Streamlit substitutes.
_ACTIVE = re.compile(r"[<>&%$#]")

NAME_WIDTH = 26  # characters on a line
_LONGEST_NAME = 100
_LINE_PIXELS = 15


def visible(text: object) -> str:
    """The text with control and direction characters spelled out, as in a Python string."""
    return "".join(
        character if character.isprintable() else ascii(character)[1:-1] for character in str(text)
    )


def literal(text: object, longest: int | None = None) -> str:
    """Text that Plotly shows as written, in a title, a tick, a legend or a hover template.

    Past `longest` characters the middle gives way, since tags tend to differ at their ends.
    """
    shown = _shortened(visible(text), longest) if longest else visible(text)
    return _ACTIVE.sub(lambda match: f"&#{ord(match[0])};", shown)


def wrapped(text: object, width: int = NAME_WIDTH) -> str:
    """Literal text, on as many lines as it needs. Only a very long one loses its middle."""
    shown = _shortened(visible(text), _LONGEST_NAME)
    return "<br>".join(map(literal, textwrap.wrap(shown, width) if len(shown) > width else [shown]))


def with_unit(sensor: object, unit: str, width: int = 32) -> str:
    """A sensor's name for an axis, with its unit unless the name has it already."""
    is_news = unit and unit not in re.split(r"[\s,()\[\]]", str(sensor))
    return wrapped(f"{sensor} ({_shortened(unit, 10)})" if is_news else sensor, width)


def lane_pixels(labels: Iterable[str], least: int) -> int:
    """The height of a lane that has room for any of these labels."""
    return max([least, *(_LINE_PIXELS * (label.count("<br>") + 1) + 6 for label in labels)])


def _shortened(text: str, longest: int) -> str:
    head = (longest - 1) // 2
    return f"{text[:head]}…{text[head + 1 - longest :]}" if len(text) > longest else text
