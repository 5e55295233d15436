"""How one contestant did in a lesson."""

from typing import NamedTuple

ALPHA = 0.05
CHANCE_ALARM = "Chance alarm"
BY_CHANCE = f"as {ALPHA:.0%} of tests do on honest readings"


class Grade(NamedTuple):
    contestant: str
    outcome: str  # a word or two, to be read from the back of a room
    passed: bool
    detail: str


def grade_alarm(contestant: str, *, alarmed: bool, attacked: bool, detail: str) -> Grade:
    quiet, loud = ("Missed", "Caught") if attacked else ("Quiet", "False alarm")
    return Grade(contestant, loud if alarmed else quiet, alarmed == attacked, detail)


def p_value(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.2g}"
