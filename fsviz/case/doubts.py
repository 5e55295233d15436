"""What weakens a scan's verdict, and so stands beside it rather than in the small print."""

from fsviz.detection.default.notes import AMPLE_ROWS, DIRTY_REFERENCE, OTHER_STATE
from fsviz.detection.results import ScanResult
from fsviz.settings import Settings
from fsviz.wording import counted


def warnings_if_short(rows: int, settings: Settings) -> list[str]:
    """`rows` are those of the data and a separate reference together.

    What the paper's methods need depends on their window, and their scans say it themselves.
    """
    if rows >= AMPLE_ROWS or not settings.uses_default_detector:
        return []
    return [
        f"With only {counted(rows, 'row')} to learn from, ordinary changes may show as incidents "
        f"and a lie may go unseen. Give {AMPLE_ROWS:,} rows or more if you can."
    ]


def grave_notes(result: ScanResult) -> list[str]:
    """The detector's notes that the reference is not what it was taken for."""
    return [note for note in result.notes if note.startswith((DIRTY_REFERENCE, OTHER_STATE))]
