"""Lesson 2: two coupled sensors, under a replay, a marginal attack and an offset."""

from dataclasses import dataclass

from fsviz.evaluation.lessons.grades import BY_CHANCE, CHANCE_ALARM, Grade
from fsviz.evaluation.lessons.testers import CONDITIONAL, MARGINAL, Samples, grade_tests, halves
from fsviz.simulation import plant_attack, simulate

WITNESS, TARGET = 0, 1  # the columns of sensors A and B
PAIR_ATTACKS = {"replay": "Replay", "marginal": "Shuffle", "offset": "Offset", "none": "Nothing"}

_DISGUISES = {
    "replay": "B plays back an old recording of itself.",
    "marginal": "B sends its own true readings in another order: the paper's marginal attack.",
}
_ROWS = 400
_INFORMATION = 0.8


@dataclass(frozen=True, eq=False)
class Pair:
    samples: Samples
    grades: list[Grade]
    finding: str


def coupled_pair(attack: str, information: float, rows: int, seed: int) -> Samples:
    """Two standard normal sensors that rise together. In the query, B is under `attack`."""
    record = simulate(
        graph="complete",
        sensors=2,
        mutual_information=information,
        marginals="normal",
        rows=2 * rows,
        attack="none",
        seed=seed,
    )
    record.frame.iloc[:, WITNESS] *= -1  # the paper's ties are negative
    if attack != "none":
        record = plant_attack(record, attack, record.frame.columns[TARGET], rows, seed=seed)
    return halves(record)


def attack_pair(attack: str, seed: int) -> Pair:
    samples = coupled_pair(attack, _INFORMATION, _ROWS, seed)
    blind = [MARGINAL] if attack in _DISGUISES else []
    grades = grade_tests(samples, TARGET, attacked=attack != "none", blind=blind)
    return Pair(samples, list(grades.values()), _finding(attack, grades))


def _finding(attack: str, grades: dict[str, Grade]) -> str:
    if attack == "none":
        story = "B is honest: it follows A, and the query looks like the reference."
        if all(grade.passed for grade in grades.values()):
            return f"{story} Both tests stay quiet. Now choose an attack."
        return f"{story} This draw raised an alarm all the same, {BY_CHANCE}."
    if attack == "offset":
        return (
            "In the query, the rows under suspicion, B reads too high. That moves B's own "
            "distribution as well as B given A, so either test can see it. A replay is "
            "better hidden."
        )
    story = _DISGUISES[attack]
    if grades[MARGINAL].outcome == CHANCE_ALARM:
        story += f" The marginal test rang by chance, {BY_CHANCE}."
    else:
        story += " Its marginal holds still, so the marginal test sees nothing."
    seen = "catches" if grades[CONDITIONAL].passed else "happened to miss"
    return f"{story} But B no longer follows A, and the conditional test {seen} that."
