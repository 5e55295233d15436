"""Lines of a table, a few at a time. The reader learns their layout once, and then keeps to it."""

import csv
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import pandas as pd

from fsviz.errors import InputError
from fsviz.feeds.messages import Item, Message, Remark, from_json
from fsviz.live.history import zone_name
from fsviz.records import Record, read
from fsviz.records.options import SEPARATORS

MOST_UNREAD = 200  # lines at the start that give no reading, before the reader's word is taken
KEPT = ("encoding", "separator", "header_line", "data_line", "time_columns", "time_format")
KEPT_IF_ANY = ("tag_columns", "value_column", "missing")


@dataclass(eq=False)
class Layout:
    given: dict[str, Any]  # the user's reading options
    options: dict[str, Any] = field(default_factory=dict)  # with what was learnt; none until then
    head: list[str] = field(default_factory=list)  # the lines before the readings, as Latin-1
    fields: int = 0  # in a line of readings; 0 if they cannot be counted
    is_dated: bool = False

    def items(self, lines: list[bytes]) -> list[Item] | None:
        """None while they are too few to learn from: then give them again, with more."""
        texts = [line.decode("latin-1").rstrip("\r") for line in lines if line.strip()]
        if not self.head and any(text.lstrip().startswith("{") for text in texts[:2]):
            return [from_json(text.encode("latin-1")) for text in texts]
        items: list[Item] = []
        if not self.options:
            if (doubts := self._learn(texts)) is None:
                return None
            items += doubts
        for place, text in enumerate(texts):
            if self._is_new_header(text):
                other = Layout(self.given)
                if (rest := other.items([t.encode("latin-1") for t in texts[place:]])) is None:
                    return None
                items += [*self._of_body(texts[:place]), *rest]
                vars(self).update(vars(other))
                return items
        return items + self._of_body(texts)

    def continues(self, line: bytes) -> bool:
        """Whether it is one more line of readings, and no header."""
        items = self._of_body([line.decode("latin-1").rstrip("\r\n")])
        readings = [item.readings.values() for item in items if isinstance(item, Message)]
        return any(value == value for values in readings for value in values)

    def _learn(self, texts: list[str]) -> list[Remark] | None:
        try:
            record = _read(texts, self.given)
        except InputError:
            if len(texts) > MOST_UNREAD:
                raise
            return None
        guesses: dict[str, Any] = {each.option: each.value for each in record.guesses} | self.given
        start = guesses.get("data_line", 1) - 1
        if not record.frame.size or start >= len(texts):
            return None
        self.options = {name: guesses[name] for name in KEPT if name in guesses}
        self.options |= {name: guesses[name] for name in KEPT_IF_ANY if guesses.get(name)}
        if not guesses.get("tag_columns"):
            columns = [each.name for each in record.columns if each.role in ("sensor", "empty")]
            self.options |= {"sensors": columns, "tag_columns": (), "row_order": "file"}
            self.options |= {"interval": ""}
        self.options |= self.given
        self.head, self.is_dated = texts[:start], bool(record.span)
        counts = [self._count(text) for text in texts[start:]]
        self.fields = max(counts, key=counts.count)
        return [Remark("doubt", guess.reason) for guess in record.guesses if guess.doubtful]

    def _count(self, text: str) -> int:
        separator = SEPARATORS.get(self.options.get("separator", ""), self.options.get("separator"))
        if not separator or separator == " ":
            return len(text.split()) if separator else 0
        try:
            return len(next(csv.reader([text], delimiter=separator, strict=True)))
        except csv.Error:
            return -1

    def _is_new_header(self, text: str) -> bool:
        """It begins as the old one does, and has more columns or other ones."""
        if len(self.head) != 1 or text == self.head[0]:
            return False
        separator = SEPARATORS.get(self.options["separator"], self.options["separator"])
        first = self.head[0].partition(separator)[0]
        return bool(first) and text.startswith(first + separator)

    def _of_body(self, texts: list[str]) -> list[Item]:
        items: list[Item] = []
        body = (text for text in texts if text not in self.head)
        for fits, run in groupby(body, lambda text: self._count(text) == self.fields):
            lines = list(run)
            misfit = Remark("malformed", f"A line does not have {self.fields} fields.")
            items += self._of_lines(lines) if fits else [misfit] * len(lines)
        return items

    def _of_lines(self, texts: list[str]) -> list[Item]:
        """Each line has to give a row. Where one does not, halving finds it."""
        try:
            record, reason = _read([*self.head, *texts], self.options), "A line holds no reading."
            is_long = "value_column" in self.options
            if (is_long or record.rows == len(texts)) and bool(record.span) == self.is_dated:
                return messages_of(record, "part" if is_long else "row")
        except InputError as error:
            reason = str(error)
        if len(texts) == 1:
            return [Remark("malformed", reason)]
        return [
            *self._of_lines(texts[: len(texts) // 2]),
            *self._of_lines(texts[len(texts) // 2 :]),
        ]


def messages_of(record: Record, form: Any = "row") -> list[Item]:
    frame, zone = record.frame, None
    times: list[Any] = [None] * len(frame)
    if isinstance(frame.index, pd.DatetimeIndex):
        times = frame.index.as_unit("us").astype("int64").tolist()
        zone = None if frame.index.tz is None else zone_name(frame.index)
    names, items = list(map(str, frame)), list[Item]()
    for time, values in zip(times, frame.to_numpy().tolist(), strict=True):
        readings = {n: v for n, v in zip(names, values, strict=True) if v == v or form == "row"}
        items.append(Message(readings, time, zone, form))
    return items


def _read(texts: list[str], options: dict[str, Any]) -> Record:
    return read("\n".join([*texts, ""]).encode("latin-1"), name="The feed", **options)
