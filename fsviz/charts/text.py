"""Untrusted text, made safe to hand to Plotly."""

import re

# Tags and entities, %{templates}, $TeX$, and the #00000n colours that Streamlit substitutes.
_ACTIVE = re.compile(r"[<>&%$#]")


def visible(text: object) -> str:
    """The text with control and direction characters spelled out, as in a Python string."""
    return "".join(
        character if character.isprintable() else ascii(character)[1:-1] for character in str(text)
    )


def literal(text: object, longest: int | None = None) -> str:
    """Text that Plotly shows as written, in a title, a tick, a legend or a hover template.

    Past `longest` characters the middle gives way, since tags tend to differ at their ends.
    """
    shown = visible(text)
    if longest is not None and len(shown) > longest:
        head = (longest - 1) // 2
        shown = f"{shown[:head]}…{shown[head + 1 - longest :]}"
    return _ACTIVE.sub(lambda match: f"&#{ord(match[0])};", shown)


def with_unit(sensor: object, unit: str) -> str:
    """A sensor's name for an axis, with its unit unless the name has it already."""
    is_news = unit and unit not in re.split(r"[\s,()\[\]]", str(sensor))
    return literal(sensor, 28) + (f" ({literal(unit, 10)})" if is_news else "")
