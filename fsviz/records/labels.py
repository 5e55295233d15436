"""Label columns, which mark the rows of known attacks."""

import numpy as np
import pandas as pd

from fsviz.records.names import is_called, vocabulary, words_of
from fsviz.records.numbers import MISSING_WORDS, Numbers
from fsviz.records.record import KnownAttack
from fsviz.records.table import as_text
from fsviz.types import Mask

_LABEL = vocabulary(
    "label labels lable att attack attacks attacked anomaly anomalous outlier intrusion changepoint truth class target fault"
)
_FILLER = vocabulary("is flag normal no ground type number id under true")
_NORMAL = vocabulary("normal benign natural nominal ok good clean healthy 0") | {
    "no attack",
    "no event",
}
_MOST_CLASSES = 50


def is_label(name: str, cells: pd.Series) -> bool:
    """True of "ATT_FLAG" and "Normal/Attack", but not of "Pump fault" or a continuous "target"."""
    leads = words_of(name)[:1] in (["attack"], ["label"], ["anomaly"])
    if not (leads or is_called(name, _LABEL, _FILLER)):
        return False
    classes = as_text(cells.drop_duplicates().dropna())
    return len(classes) <= _MOST_CLASSES and not classes.str.contains(r"^-?\d*[.,]\d*[1-9]").any()


def attacked_rows(cells: pd.Series, numbers: Numbers) -> Mask:
    """Positive numbers, the rarer of 1 and -1, or words other than those for normal."""
    if not numbers.strays.any():
        ones, minus_ones = numbers.values == 1, numbers.values == -1
        if (ones | minus_ones).all() and minus_ones.any():
            return min(ones, minus_ones, key=np.count_nonzero)
        return numbers.values > 0
    words = as_text(cells).str.lower()
    normal = words.isin(_NORMAL | MISSING_WORDS) | words.isna()
    return ~(normal if normal.any() else words == words.mode().iloc[0]).to_numpy()


def known_attacks(attacked: Mask) -> tuple[KnownAttack, ...]:
    edges = np.flatnonzero(np.diff(attacked, prepend=False, append=False)).reshape(-1, 2)
    return tuple(KnownAttack((), start, stop, "labelled") for start, stop in edges.tolist())
