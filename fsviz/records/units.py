"""Recognizing units of measure, in a row of their own or in a column's name."""

import re

PREFIXES = {"n": 1e-9, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "k": 1e3, "M": 1e6, "G": 1e9}

_SYMBOL = (
    r"[nµμumcdhkMG]?(?:m|g|s|l|L|A|V|W|Wh|Ah|VA|[vV][aA][rR]|J|N|Nm|Pa|bar[ag]?|Hz|S|Ω|[oO]hms?|mol|B)"
    r"|[°º] ?[CFK]?|[CFKTth%‰℃℉]|% ?[rR][hH]|d|pH"
    r"|(?i:deg(?:rees?)?[ _]?[cfkt]?|celsius|fahrenheit|kelvin|percent|pct|volts?|amps?|watts?"
    r"|psi[agd]?|atm|torr|(?:in|mm)(?:hg|h2o|wc)|pp[mbt]|psu|[nf]tu|fnu|rpm|[glm]p[mhs]|kph|mgd|cf[ms]"
    r"|sec|min|hr|hours?|day|ft|in|mi|nmi|miles|meters?|knots|kts?|gal|lbs?|lux|lx|db[am]?|bpm|counts?)"
)
_FACTOR = rf"(?:{_SYMBOL})(?:\^?-?[123]|[²³])?"
_UNIT = re.compile(rf"(?:1/)?{_FACTOR}(?:[/·* ]{_FACTOR}){{0,3}}")
_LONGEST_UNIT = 24
_IN_BRACKETS = re.compile(r"[\[(]([^\[\]()]{1,24})[\])]")


def is_unit(text: str) -> bool:
    """Known symbols, and anything that stands wholly in brackets."""
    return len(text) <= _LONGEST_UNIT and bool(
        _UNIT.fullmatch(text) or _IN_BRACKETS.fullmatch(text)
    )


def bare_unit(text: str) -> str:
    text = match[1] if (match := _IN_BRACKETS.fullmatch(text)) else text
    return "" if text in ("-", "--") else text


def unit_in_name(name: str) -> str:
    """The unit of "Flow [m3/h]", "Temp (°C)", "Temp, °C (logger 7)" or "Cond µS/cm"."""
    for inside in _IN_BRACKETS.findall(name):
        if is_unit(inside):
            return inside
    rest, _, last = name.split(" (")[0].rpartition(" ")
    # The A of "Pump A" is no ampere.
    lone_capital = len(last) == 1 and last.isupper() and not rest.endswith(",")
    return last if rest and is_unit(last) and not lone_capital and last != "in" else ""
