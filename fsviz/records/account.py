"""The running account of one reading: what the user settled, and what was guessed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from fsviz.records.names import all_quoted, quoted
from fsviz.records.options import OptionValue, ReadOptions
from fsviz.records.record import Guess

Value = TypeVar("Value", bound=OptionValue)

# A row is known by its line, plus this much for each file before its own.
FILE_STRIDE = 2**32


@dataclass
class Account:
    options: ReadOptions
    files: Sequence[str] = ()
    notes: list[str] = field(default_factory=list)
    guesses: dict[str, Guess] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()

    def fresh(self) -> "Account":
        return Account(self.options, self.files)

    def place(self, row: int) -> str:
        """The row's line, with the name of its file if there are several."""
        number, line = divmod(int(row), FILE_STRIDE)
        return f"line {line}{self.of_file(number)}"

    def of_file(self, number: int) -> str:
        return f" of {quoted(self.files[number])}" if len(self.files) > 1 else ""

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

    def absorb(self, accounts: Sequence[tuple["Account", Sequence[int]]]) -> None:
        """Take in the accounts of some files each. What holds for only some of them names them."""
        about = defaultdict[str, set[int]](set)
        for account, files in accounts:
            for sentence in (*account.notes, *(each.reason for each in account.guesses.values())):
                about[sentence].update(files)
        everyone = set().union(*about.values())

        def told(sentence: str) -> str:
            names = [self.files[number] for number in sorted(about[sentence])]
            if about[sentence] == everyone or any(quoted(name) in sentence for name in names):
                return sentence
            return f"{all_quoted(names, 2)}: {sentence}"

        for sentence in dict.fromkeys(note for account, _ in accounts for note in account.notes):
            self.note(told(sentence))
        guesses = [guess for account, _ in accounts for guess in account.guesses.values()]
        for option in dict.fromkeys(guess.option for guess in guesses):
            rivals = (guess for guess in guesses if guess.option == option)
            guess = max(rivals, key=lambda each: (each.doubtful, len(about[each.reason])))
            self.guesses.setdefault(option, replace(guess, reason=told(guess.reason)))
        self.sheets = tuple(dict.fromkeys(name for each, _ in accounts for name in each.sheets))
