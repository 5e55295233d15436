"""The loop of `fsviz watch`. Nothing is announced before it is saved, so a kill loses nothing."""

import os
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

import pandas as pd

from fsviz.case.strict_json import plain
from fsviz.detection.sentences import incident_sentence
from fsviz.feeds.health import Notice
from fsviz.feeds.inbox import Delivery, Inbox
from fsviz.feeds.messages import Message, Remark
from fsviz.feeds.notify import Alert, Receiver
from fsviz.feeds.sources import Source
from fsviz.feeds.state import JOURNAL_NAME, STATE_NAME, State
from fsviz.live.ledger import LiveIncident
from fsviz.live.monitor import CannotTestWarning
from fsviz.storage import Document
from fsviz.wording import counted, listed

# All in seconds.
TICK, SAVE_EVERY, SUMMARY_EVERY = 0.25, 5, 3600
ROW_PATIENCE = 2  # of quiet, after which a row that has every sensor counts as ended
LAST_ALERTS = 20  # for which a feed that has ended waits for its receivers

WRITTEN_PER_SECOND = 200_000  # bytes: a large state is saved less often, to spare the disk

_ALERT_TYPES = {"opened": "failure", "closed": "success", "withdrawn": "info"}
_FEED_ALERTS = {"silent": "warning", "resumed": "success", "untested": "warning"}


@dataclass(eq=False)
class Watch:
    state: State
    source: Source
    receivers: Sequence[Receiver]
    show: Callable[[Document], None]
    folder: Path | None = None
    _down: set[int] = field(default_factory=set)  # receivers
    _alerts: list[Alert] = field(default_factory=list)  # not yet handed to them
    _saved_taken: int = 0
    _save_at: float = 0

    def run(self) -> None:
        """Until the source ends. An interruption leaves the state as last saved."""
        state = self.state
        self._inbox = inbox = Inbox(self.folder and self.folder / JOURNAL_NAME, state.taken)
        state.health.heard = summed_up = time.time()
        following = threading.Thread(target=self._follow, daemon=True)
        try:
            self._publish(save=True)
            following.start()
            for receiver in self.receivers:
                receiver.start()
            while (deliveries := inbox.take(TICK)) is not None:
                self._take(deliveries, now := time.time())
                if now > summed_up + SUMMARY_EVERY:
                    summed_up = now
                    self._notice([self._summary()])
                self._publish(save=state.taken != self._saved_taken and now > self._save_at)
                if self.folder:
                    os.utime(self.folder / STATE_NAME)  # tells the Live page that we are running
            self._test(state.builder.finish(), flush=True)
            self._publish(save=True)
            self._await_receivers()
        finally:
            inbox.stop()
            if following.is_alive():
                following.join(4 * TICK)
            self.show(self._line(self._summary()))

    def _follow(self) -> None:
        try:
            self.source.follow(self._inbox, self.state.position)
        except Exception as failure:
            self._inbox.end(failure)
        else:
            self._inbox.end()

    def _take(self, deliveries: list[Delivery], now: float) -> None:
        state, items = self.state, [item for one in deliveries for item in one.items]
        for delivery in deliveries:
            state.taken, state.position = delivery.number, delivery.position or state.position
        messages = [item for item in items if isinstance(item, Message)]
        builder, health = state.builder, state.health
        rows, faults = builder.add(messages) if messages else (pd.DataFrame(), [])
        for remark in [*(item for item in items if isinstance(item, Remark)), *faults]:
            self._notice(health.remark(remark, now))
        was_silent = health.is_silent
        self._notice(health.hear(len(messages) > len(faults), now))
        self._test(rows)
        if health.is_silent and not was_silent:  # no later row may come
            self._test(builder.finish(), flush=True)
        is_whole = (
            builder.row and builder.latest.keys() - health.silent_sensors <= builder.row.keys()
        )
        if is_whole and not builder.interval and now > health.heard + ROW_PATIENCE:
            self._test(builder.finish())
        for number, receiver in enumerate(self.receivers, 1):
            if receiver.is_down != (number in self._down):
                self._down ^= {number}
                words = "is down; its alerts wait" if receiver.is_down else "is back"
                self._notice([Notice("receiver", f"Receiver {number} {words}.")])

    def _test(self, rows: pd.DataFrame, flush: bool = False) -> None:
        monitor = self.state.monitor
        if len(rows):
            self._notice(self.state.health.rows(rows))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", CannotTestWarning)
            changed = monitor.update(rows) + (monitor.flush() if flush else [])
        ours = (one for one in caught if issubclass(one.category, CannotTestWarning))
        self._notice(Notice("untested", str(one.message)) for one in ours)
        for incident in changed:
            if incident.event in _ALERT_TYPES:
                self._announce(incident)

    def _announce(self, incident: LiveIncident) -> None:
        unit = self.state.units.get(incident.sensors[0], "")
        sentence = incident_sentence(incident, unit)
        fields = asdict(incident) | {
            "unit": unit,
            "sentence": sentence,
            "status": "new",
            "note": "",
        }
        self._say({"event": incident.event} | fields)
        title = f"Incident {incident.id} {incident.event}: {listed(incident.sensors, 3)}"
        rows = counted(incident.stop_row - incident.start_row, "row")
        ending = {
            "opened": " ".join(incident.evidence),
            "closed": f"It is over, after {rows}.",
            "withdrawn": "Later rows did not bear this out.",
        }[incident.event]
        self._alert(title, f"{sentence} {ending}".strip(), _ALERT_TYPES[incident.event])

    def _notice(self, notices: Iterable[Notice]) -> None:
        for notice in notices:
            self._say(self._line(notice))
            if notice.health in _FEED_ALERTS:
                self._alert(f"Feed {notice.health}", notice.detail, _FEED_ALERTS[notice.health])

    def _line(self, notice: Notice) -> Document:
        fields = {key: value for key, value in notice._asdict().items() if value}
        return fields | {
            "time": pd.Timestamp.now("UTC").isoformat(),
            "counts": {**self.state.health.counts},
        }

    def _summary(self) -> Notice:
        rows = counted(self.state.health.counts.get("rows", 0), "row")
        return Notice(
            "summary", f"{rows} so far, {counted(len(self.state.monitor.incidents), 'incident')}."
        )

    def _say(self, line: Document) -> None:
        self.state.unprinted.append(plain(line))

    def _alert(self, title: str, body: str, kind: str) -> None:
        self._alerts.append(Alert(title, f"{body} Source: {self.state.source}", kind))

    def _publish(self, save: bool) -> None:
        """After a kill between the two saves, a line or an alert comes twice."""
        state = self.state
        if state.unprinted:
            self._save()
            for line in state.unprinted:
                self.show(line)
            for receiver in self.receivers:
                for alert in self._alerts:
                    receiver.send(alert)
            state.unprinted, self._alerts, save = [], [], True
        waiting = [len(receiver.unsent) for receiver in self.receivers]
        if save or waiting != [*map(len, state.unsent)]:
            self._save()

    def _save(self) -> None:
        state = self.state
        state.unsent = [[*map(list, [*one.unsent.copy(), *self._alerts])] for one in self.receivers]
        if self.folder:
            pause = max(SAVE_EVERY, state.save(self.folder) / WRITTEN_PER_SECOND)
            self._saved_taken, self._save_at = state.taken, time.time() + pause
            self._inbox.forget_taken()

    def _await_receivers(self) -> None:
        deadline = time.monotonic() + LAST_ALERTS
        while any(one.unsent for one in self.receivers) and time.monotonic() < deadline:
            time.sleep(TICK / 5)
        if unsent := sum(len(one.unsent) for one in self.receivers):
            fate = "They wait in the state." if self.folder else "With --state they would wait."
            self._notice([Notice("receiver", f"{counted(unsent, 'alert')} went unsent. {fate}")])
        self._publish(save=True)
