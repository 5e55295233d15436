"""Recognizing units of measure, in a row of their own or in a column's name."""

import re

from fsviz.records.names import vocabulary, words_of

_PREFIXES = {
    "Ki": 2.0**10, "Mi": 2.0**20, "Gi": 2.0**30,
    "n": 1e-9, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "k": 1e3, "M": 1e6, "G": 1e9,
    "Ti": 2.0**40, "K": 1e3, "T": 1e12,
}  # fmt: skip
# As in a column of 950 and 1.2 K.
MULTIPLES = {"k": 1e3, "K": 1e3, "M": 1e6, "Mil": 1e6, "G": 1e9, "B": 1e9, "Bil": 1e9, "Tri": 1e12}
_DURATIONS = {
    "ns": 1e-9,
    "µs": 1e-6,
    "ms": 1e-3,
    "s": 1,
    "min": 60,
    "mins": 60,
    "hour": 3600,
    "hours": 3600,
    "day": 86_400,
    "days": 86_400,
}

_SYMBOL = (
    r"[nµμumcdhkMG]?(?:req|ops|m|g|s|l|L|A|V|W|Wh|Ah|VA|[vV][aA][rR]|J|N|Nm|Pa|bar[ag]?|Hz|S|Ω|[oO]hms?|mol|B)"
    r"|[°º] ?[CFK]?|[CFKTth%‰℃℉]|% ?[rR][hH]|d|pH|[KMG]iB"
    r"|(?i:deg(?:rees?)?[ _]?[cfkt]?|celsius|fahrenheit|kelvin|percent|pct|volts?|amps?|watts?"
    r"|psi[agd]?|atm|torr|(?:in|mm)(?:hg|h2o|wc)|pp[mbt]|psu|[nf]tu|fnu|rpm|[glm]p[mhs]|kph|mgd|cf[ms]"
    r"|m?sec|min|hr|hours?|day|ft|in|mi|nmi|miles|meters?|knots|kts?|gal|lbs?|lux|lx|db[am]?|bpm|counts?"
    r"|k(?:req|ops)|mins|days)"
)
_FACTOR = rf"(?:{_SYMBOL})(?:\^?-?[123]|[²³])?"
_UNIT = re.compile(rf"(?:1/)?{_FACTOR}(?:[/·* ]{_FACTOR}){{0,3}}")
_UNIT_WORDS = vocabulary("unit units uom einheit engunits")
_LONGEST_UNIT = 24
_IN_BRACKETS = re.compile(r"[\[(]([^\[\]()]{1,24})[\])]")


def is_unit(text: str) -> bool:
    """Known symbols, and anything that stands wholly in brackets."""
    return len(text) <= _LONGEST_UNIT and bool(
        _UNIT.fullmatch(text) or _IN_BRACKETS.fullmatch(text)
    )


def is_unit_name(name: str) -> bool:
    """Whether a column, by its name, says which unit each row is in."""
    return not _UNIT_WORDS.isdisjoint(words_of(name))


def prefix_factors(unit: str) -> dict[str, float]:
    """What turns kW or mW into W, say: dashboards change the prefix from one row to the next."""
    if unit[-1] in "23²³":
        return {unit: 1.0}
    if unit in _DURATIONS:
        return {
            other: size / _DURATIONS[unit] for other, size in {**_DURATIONS, "us": 1e-6}.items()
        }
    own = next((p for p in _PREFIXES if unit.startswith(p) and is_unit(unit.removeprefix(p))), "")
    base, scale = unit.removeprefix(own), _PREFIXES.get(own, 1.0)
    return {prefix + base: size / scale for prefix, size in {**_PREFIXES, "": 1.0}.items()}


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
