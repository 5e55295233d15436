"""Lesson 4."""

from fsviz.charts.learn.eavesdropper import reach_chart
from fsviz.charts.learn.pair import scatter
from fsviz.charts.learn.rates import catch_rate_chart
from fsviz.evaluation.lessons.eavesdropper import READS, TARGET, eavesdrop, rates_by_reads
from fsviz.evaluation.lessons.testers import TRIALS
from fsviz.ui.learn.settings import setting
from fsviz.ui.learn.stage import Stage, remembered

_eavesdrop, _rates_by_reads = remembered(eavesdrop), remembered(rates_by_reads)


def show(seed: int) -> None:
    stage = Stage()
    reads = setting(
        "reads",
        stage.controls.slider,
        "Other sensors that the attacker reads, m",
        READS[0],
        READS[-1],
        help="The attacker picks those that tell most, and draws each forged value from the "
        "conditional distribution given them.",
    )
    with stage.waiting:
        rates = _rates_by_reads()
        attack = _eavesdrop(reads, rates[reads], seed)
    forged = attack.network.names[TARGET]
    stage.tell(attack.finding, attack.grades)
    stage.draw(
        {
            "The attacker's reach": reach_chart(attack),
            "One attack": scatter(attack.samples, f"{forged} as the others predict it", forged),
            f"{TRIALS} attacks at each m": catch_rate_chart(rates, reads, "Sensors read, m"),
        },
        widths=[1, 1.1, 1.3],
    )
