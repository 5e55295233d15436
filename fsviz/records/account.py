"""The running account of one reading: what the user settled, and what was guessed."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from fsviz.records.options import OptionValue, ReadOptions
from fsviz.records.record import Guess

Value = TypeVar("Value", bound=OptionValue)


@dataclass
class Account:
    options: ReadOptions
    notes: list[str] = field(default_factory=list)
    guesses: dict[str, Guess] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def settle(
        self,
        option: str,
        guess: Value,
        reason: str,
        alternatives: Iterable[Value] = (),
        *,
        doubtful: bool = False,
        routine: bool = False,
    ) -> Value:
        """The user's value for an option, or else the guess. A routine guess makes no note."""
        value = getattr(self.options, option)
        if value is not None:
            reason, doubtful = "As you set it.", False
        else:
            value = guess
            if doubtful or not routine:
                self.note(f"{reason} If that is wrong, set {option}." if doubtful else reason)
        others = tuple(other for other in dict.fromkeys([guess, *alternatives]) if other != value)
        self.guesses[option] = Guess(option, value, reason, others, doubtful)
        return value
