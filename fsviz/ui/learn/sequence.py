"""Lesson 1."""

from fsviz.charts.learn.sequence import one_by_one, together
from fsviz.evaluation.lessons.sequence import MOST_SEEN, forge_sequence
from fsviz.ui.learn.settings import setting
from fsviz.ui.learn.stage import Stage


def show(seed: int) -> None:
    stage = Stage()
    seen = setting("seen", stage.controls.slider, "Forged readings so far", 1, MOST_SEEN, 40)
    sequence = forge_sequence(seen, seed)
    stage.tell(sequence.finding, sequence.grades)
    stage.draw({"One by one": one_by_one(sequence), "Taken together": together(sequence)})
