"""A scan's result for a person at a terminal: the verdict first, the small print last."""

from fsviz.case import Investigation, overview
from fsviz.charts.axis import TimeAxis
from fsviz.cli import reading, terminal

MOST_STRETCHES = 10


def print_summary(investigation: Investigation) -> None:
    result = investigation.result
    axis = TimeAxis(result.data.index)
    terminal.say(investigation.headline, bold=True, fg="red" if investigation.standing else None)
    for doubt in investigation.doubts:
        terminal.say(doubt, lead="Warning: ", fg="yellow")
    _print_incidents(investigation, axis)
    truth = investigation.record.truth
    outcomes = [overview.attack_outcome(axis, attack, result.incidents) for attack in truth]
    terminal.bullets("Known attacks", outcomes, most=MOST_STRETCHES)
    for spot in overview.blind_spots(investigation):
        terminal.heading(f"{spot.title} ({len(spot.sensors)})")
        terminal.say(", ".join(map(str, spot.sensors)), lead="  ")
        terminal.say(spot.meaning, lead="  ", dim=True)
    dropouts = [overview.dropout_phrase(axis, dropout) for dropout in result.dropouts]
    terminal.bullets("Dropouts", dropouts, most=MOST_STRETCHES)
    terminal.bullets("Notes", [reading.with_flags(note) for note in investigation.small_print])


def _print_incidents(investigation: Investigation, axis: TimeAxis) -> None:
    incidents = investigation.result.incidents
    for number, incident in enumerate(incidents, 1):
        lead = f"  {number:>{len(str(len(incidents)))}}. "
        beneath = " " * len(lead)
        terminal.blank_line()
        terminal.say(investigation.sentence(incident), lead=lead)
        terminal.say(overview.incident_facts(axis, incident), lead=beneath, dim=True)
        status = investigation.case.status_of(incident)
        terminal.say(f"Id {incident.id}. Status: {status}.", lead=beneath, dim=status == "new")
        for line in investigation.case.note_on(incident).splitlines():
            terminal.say(line, lead=f"{beneath}> ")
