"""What a quality flag says, in words or in the codes that several makers share."""

from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from fsviz.records.names import vocabulary, words_of
from fsviz.records.table import sample
from fsviz.types import Floats, Mask

# "trouble" is bad where it speaks of a reading, but may as well speak of a machine.
Verdict: TypeAlias = Literal["good", "uncertain", "bad", "trouble", ""]

_VERDICTS: dict[str, Verdict] = {
    **dict.fromkeys(vocabulary("good ok okay valid pass passed gut gültig bon bonne"), "good"),
    **dict.fromkeys(vocabulary("uncertain questionable suspect unsicher"), "uncertain"),
    **dict.fromkeys(vocabulary("bad invalid schlecht ungültig mauvais mauvaise"), "bad"),
    **dict.fromkeys(
        vocabulary(
            "fault faulty fail failed failure error err nok down stale disabled offline missing "
            "null timeout disconnected rejected unreliable fehler störung"
        ),
        "trouble",
    ),
}
_LETTERS: dict[str, Verdict] = {"G": "good", "U": "uncertain", "B": "trouble"}
_NEGATED: dict[Verdict, Verdict] = {"good": "bad", "bad": "good", "trouble": "good"}
_OPC_GOOD = 0xC0  # the two bits that say so; with neither set, a reading is bad
_OPC_UA_BAD = 2**31


@lru_cache(maxsize=1024)
def verdict(flag: str) -> Verdict:
    """By its first telling word: "StatusBadTimeout" is bad, and "UncertainDataMissing" is not."""
    negated = False
    for word in words_of(flag):
        said = _VERDICTS.get("bad" if word.startswith("bad") else word)
        if negated and word in ("connected", "data", "value", "available", "communication"):
            return "trouble"
        if said:
            return _NEGATED.get(said, said) if negated else said
        negated = word in ("not", "no", "non", "nicht")
    return _LETTERS.get(flag, "")


def is_opc_good(codes: Floats | float) -> Mask:
    return np.isin(codes, (192, 216, 0x400C0))  # plain, overridden, and raw from a historian


def bad_by_opc(codes: Floats) -> Mask:
    return ~np.isnan(codes) & (_bits(codes) & _OPC_GOOD == 0)


def speaks_opc_ua(codes: Floats) -> bool:
    """0 is good, and any other code has its meaning in the upper half of 32 bits."""
    bits = _bits(codes[~np.isnan(codes)])
    fitting = (bits == 0) | ((bits >= 2**16) & (bits & 0x3000F800 == 0))
    return bool(fitting.all() and (bits >= 2**30).any())


def bad_by_opc_ua(codes: Floats) -> Mask:
    return _bits(codes) >= _OPC_UA_BAD


def _bits(codes: Floats) -> np.ndarray:
    """Some write a code with its top bit set as a negative number."""
    return np.where(np.abs(codes) < 2**32, codes, 1).astype(np.int64) % 2**32 * ~np.isnan(codes)


def is_share(codes: Floats) -> bool:
    """Of good samples: a percentage or a fraction that reaches the whole, and is mostly high."""
    codes = codes[~np.isnan(codes)]
    if not len(codes) or codes.min() < 0:
        return False
    whole = codes.max()
    return bool((whole == 100 or (whole == 1 and (codes % 1).any())) and usual(codes) > whole / 2)


def usual(codes: Floats) -> float:
    return next(iter(sample(pd.Series(codes, copy=False)).mode()), np.nan)
