"""The flags of `fsviz scan`, made from the tables of settings, attacks and exports."""

from typing import Any

from fsviz.case import PlantedAttack
from fsviz.case.exports import EXPORTS
from fsviz.cli import reading
from fsviz.cli.flags import FILE, Count, Flag, Span, explained, several
from fsviz.settings import DEFAULTS, OPTIONS
from fsviz.simulation import ATTACKS

SECTIONS = {
    "outputs": "Files to write (- for standard output)",
    "settings": "The scan",
    "paper_settings": "The paper's methods (any of these turns the default detector off)",
    "attack": 'Planting an attack first, to ask "would I have caught this?"',
    "overrides": reading.TITLE,
}

_KINDS: dict[str, dict[str, Any]] = {
    "choice": {"metavar": "NAME"},
    "integer": {"metavar": "N", "type": int},
    "share": {"metavar": "SHARE", "type": float},
    "flag": {},
    "sensor": {"metavar": "NAME"},
    "sensors": several("NAME"),
    "spans": several("START:STOP", Span()),
}


def scan_flags() -> list[Flag]:
    return [*_output_flags(), *detection_flags(), *_attack_flags()]


def detection_flags() -> list[Flag]:
    """Those that `watch` and `fleet` take too."""
    return [
        *map(_setting_flag, OPTIONS),
        *reading.flags("overrides"),
        *reading.flags("reference_overrides", reading.OF_REFERENCE),
    ]


def _output_flags() -> list[Flag]:
    return [
        Flag(
            "outputs",
            name,
            spelled="--report" if name == "report" else f"--save-{name}",
            type=FILE,
            metavar="FILE",
            help=export.help,
        )
        for name, export in EXPORTS.items()
    ]


def _setting_flag(name: str) -> Flag:
    option, word = OPTIONS[name], name.replace("_", "-")
    is_switch = option.kind == "flag"
    return Flag(
        "paper_settings" if option.paper_only else "settings",
        name,
        spelled=f"--{word}/--no-{word}" if is_switch else f"--{word}",
        help=explained(option.help, option.choices, None if is_switch else DEFAULTS[name]),
        **_KINDS[option.kind],
    )


def _attack_flags() -> list[Flag]:
    row, number = ({"metavar": name, "type": Count()} for name in ("ROW", "N"))
    size = {"metavar": "SIZE", "type": float}
    flags: list[tuple[str, str, dict[str, Any], str]] = [
        ("kind", "", {"metavar": "KIND"}, explained("The attack.", ATTACKS)),
        ("sensors", "-sensors", several("NAME"), "The sensors that lie."),
        ("start_row", "-start", row, "Its first row."),
        ("stop_row", "-stop", row, "The row after its last. The end when absent."),
        ("strength", "-strength", size, "In standard deviations; for a gain, the share added."),
        ("reads", "-reads", number, "How many other sensors a conditional attacker reads."),
        ("lag", "-lag", number, "How many rows back a replay starts."),
        ("seed", "-seed", number, "The same seed gives the same attack."),
    ]
    return [
        Flag(
            "attack",
            key,
            spelled=f"--plant{ending}",
            help=explained(help, default=getattr(PlantedAttack, key, None)),
            **attributes,
        )
        for key, ending, attributes, help in flags
    ]
