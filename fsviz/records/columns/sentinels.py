"""Numbers that loggers write in place of a reading, such as -9999."""

import re

import numpy as np

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.names import all_quoted, quoted
from fsviz.types import Floats
from fsviz.wording import counted

# Hardly ever a reading: rows of one digit, the ends of integer types, the largest floats, and 0 K.
_PLAIN_CODE = re.compile(
    r"-9{3,}(\.9+|\.25)?|9{4,}(\.9+)?|-?(999\.9+|[67]999|8888+)|-(999\d|7777+|888(\.8+)?)"
    r"|-?(327\.?6\.?[78]|655\.?3\.?[45]|214748364[78])|4294967295|-10{6,}|-273\.15"
    r"|-?[\d.]+e\+([2-9]\d|\d{3})"
)
# Could as well be a reading, so it has to recur.
_POSSIBLE_CODE = re.compile(r"-?99(\.9+)?|999|-(100|127|200|1000|10000)")
_LARGEST_SINGLE = 3.4028236e38
_RECURRENCES = 2
_MOST_CODES = 4  # at either end of a column


def blank_missing(
    readings: dict[str, Floats], declared: dict[str, tuple[float, ...]], account: Account
) -> dict[str, Floats]:
    """The readings, with NaN for infinities and for missing-value codes, found or `declared`."""
    extremes = {name: _extremes(values) for name, values in readings.items()}
    if infinite := [name for name, ends in extremes.items() if np.isinf(ends).any()]:
        account.note(f"Infinite readings count as missing, in {all_quoted(infinite)}.")
        readings = readings | {
            name: _without(readings[name], [np.inf, -np.inf]) for name in infinite
        }
        extremes |= {name: _extremes(readings[name]) for name in infinite}
    found = _find_codes(readings, extremes)
    guessed = [code for name in found for code in found[name] if code not in declared.get(name, ())]
    for name, codes in declared.items():
        if present := [code for code in codes if (readings[name] == code).any()]:
            found[name] = sorted({*found.get(name, ()), *present})
    guess = tuple(dict.fromkeys(_spelled(code) for codes in found.values() for code in codes))
    cells = sum(int(np.isin(readings[name], codes).sum()) for name, codes in found.items())
    why = "lies far from the other readings" if guessed else "is the file's code for no reading"
    reason = (
        f"{' and '.join(guess)} {why} and counts as missing: "
        f"{counted(cells, 'reading')} of {all_quoted(found)}."
        if found
        else "No number stands for a missing reading."
    )
    doubtful = len(found) == 1 and not all(
        _PLAIN_CODE.fullmatch(_spelled(each)) for each in guessed
    )
    account.settle("missing", guess, reason, [()], doubtful=doubtful, routine=not found)
    if account.options.missing is not None:
        found = {name: [*map(_code, account.options.missing)] for name in readings}
    return readings | {name: _without(readings[name], codes) for name, codes in found.items()}


def _find_codes(
    readings: dict[str, Floats], extremes: dict[str, tuple[float, float]]
) -> dict[str, list[float]]:
    """A code that stands apart in one column is believed in the others on less evidence."""
    suspects = {
        name: values for name, values in readings.items() if any(map(is_code_like, extremes[name]))
    }
    proven = {code for values in suspects.values() for code in _codes_in(values, set())}
    found = {name: _codes_in(values, proven) for name, values in suspects.items()}
    return {name: codes for name, codes in found.items() if codes}


def _codes_in(values: Floats, proven: set[float]) -> list[float]:
    levels, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    places = range(len(levels))
    ends = {*places[:_MOST_CODES], *places[-_MOST_CODES:]}
    suspects = [end for end in sorted(ends) if is_code_like(levels[end])]
    rest = np.delete(levels, suspects)
    return [
        float(levels[end])
        for end in suspects
        if _stands_apart(float(levels[end]), counts[end], rest, levels[end] in proven)
    ]


def _stands_apart(code: float, count: int, rest: Floats, proven: bool) -> bool:
    plain = bool(_PLAIN_CODE.fullmatch(_spelled(code)))
    if not len(rest):
        return proven or (plain and code < 0)
    low, high = float(rest[0]), float(rest[-1])
    gap, spread = max(low - code, code - high), high - low
    if (proven and (plain or code < 0)) or (plain and code < 0 and count >= _RECURRENCES):
        return gap > spread / 20
    if not plain and (count < _RECURRENCES or len(rest) < 3):
        return False
    far = gap > spread and gap > abs(code) / 10
    return far or (plain and code < 0 <= low)


def is_code_like(value: float) -> bool:
    return any(pattern.fullmatch(_spelled(value)) for pattern in (_PLAIN_CODE, _POSSIBLE_CODE))


def _spelled(value: float) -> str:
    """Single-precision files hold -999.9 as -999.900024."""
    value = float(value)
    return repr(value).removesuffix(".0") if value.is_integer() else f"{value:.7g}"


def _code(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(
            f"{quoted(text)} is no number. Set missing to codes such as -9999; "
            "words count as missing anyway."
        ) from None


def _extremes(values: Floats) -> tuple[float, float]:
    return np.fmin.reduce(values, initial=np.nan), np.fmax.reduce(values, initial=np.nan)


def _without(values: Floats, codes: list[float]) -> Floats:
    """A file of 32-bit numbers holds 17.3 as 17.299999."""
    single = [float(np.float32(code)) for code in codes if abs(code) < _LARGEST_SINGLE]
    return np.where(np.isin(values, codes + single), np.nan, values)
