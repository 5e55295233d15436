"""The warning about a short reference, which is given before a scan and beside its verdict."""

from fsviz.detection.witness.notes import AMPLE_REFERENCE
from fsviz.settings import Settings
from fsviz.wording import counted


def is_short(rows: int, settings: Settings) -> bool:
    """What the paper's methods need depends on their window, and their scans say it themselves."""
    return settings.uses_default_detector and rows < AMPLE_REFERENCE


def warnings_if_short(rows: int, settings: Settings) -> list[str]:
    warning = (
        f"The reference has only {counted(rows, 'row')}, so ordinary changes may show as incidents "
        f"and a replay may go unseen. Trust {AMPLE_REFERENCE:,} rows or more if you can, or give a "
        "clean reference."
    )
    return [warning] if is_short(rows, settings) else []
