"""Label columns, which mark the rows of known attacks."""

import numpy as np
import pandas as pd

from fsviz.records.account import Account
from fsviz.records.columns.candidate import Candidate, Candidates, with_role
from fsviz.records.columns.numbers import MISSING_WORDS
from fsviz.records.names import find, is_called, quoted, vocabulary, words_of
from fsviz.records.record import KnownAttack
from fsviz.records.table import as_text
from fsviz.types import Mask

_LABEL = vocabulary(
    "label labels att attack attacks attacked anomaly anomalous outlier intrusion changepoint "
    "truth class target fault"
)
_FILLER = vocabulary("is flag normal no ground type number id under true")
_NORMAL = vocabulary("normal benign natural nominal ok good clean healthy 0") | {"no attack"}
_MOST_CLASSES = 50


def is_label(name: str, cells: pd.Series) -> bool:
    """True of "ATT_FLAG" and "Normal/Attack", but not of "Pump fault" or a "Target" of 20."""
    leads = words_of(name)[:1] in (["attack"], ["label"], ["anomaly"])
    if not (leads or is_called(name, _LABEL, _FILLER)):
        return False
    classes = as_text(cells.drop_duplicates().dropna())
    if len(classes) > _MOST_CLASSES or classes.str.match(r"-?\d*[.,]\d*[1-9]").any():
        return False
    return words_of(name) != ["target"] or not classes.str.match(r"[1-9]\d").any()


def settle_label(candidates: Candidates, account: Account) -> Candidate | None:
    labels = with_role(candidates, "label")
    guess = next(iter(labels), "")
    reason = "No column marks known attacks."
    if guess:
        reason = f"{quoted(guess)} marks known attacks and is shown as ground truth."
    name = account.settle("label_column", guess, reason, [*labels, ""], routine=not guess)
    return candidates[find(name, candidates, "label_column")] if name else None


def known_attacks(label: Candidate, grid: pd.DatetimeIndex) -> tuple[KnownAttack, ...]:
    """In the rows of the sensors, whose stamps are the `grid`."""
    attacked = _attacked(label)
    if not grid.equals(label.stamps):
        rows = grid.searchsorted(label.stamps[attacked], side="right") - 1
        attacked = np.isin(np.arange(len(grid)), rows)
    edges = np.flatnonzero(np.diff(attacked, prepend=False, append=False)).reshape(-1, 2)
    return tuple(KnownAttack((), start, stop, "labelled") for start, stop in edges.tolist())


def _attacked(label: Candidate) -> Mask:
    """Positive numbers, the rarer of 1 and -1, or words other than those for normal."""
    if not label.is_text:
        ones, minus_ones = label.numbers.values == 1, label.numbers.values == -1
        if (ones | minus_ones).all() and minus_ones.any():
            return min(ones, minus_ones, key=np.count_nonzero)
        return label.numbers.values > 0
    words = as_text(label.cells).str.lower()
    normal = words.isin(_NORMAL | MISSING_WORDS) | words.isna()
    return ~(normal if normal.any() else words == words.mode().iloc[0]).to_numpy()
