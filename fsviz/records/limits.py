"""How much the files may hold or unfold into, together. Each is checked before memory is taken."""

from fsviz.errors import InputError

UPLOAD_BYTES = 500 * 2**20
UNPACKED_BYTES = 2 * 2**30
FILES = 10_000
ROWS = 20_000_000
COLUMNS = 5_000
CELLS = 100_000_000
GRID_CELLS = 50_000_000  # made by a pivot or a time grid

EXPORT_LESS = "Export a shorter period or fewer sensors."


class TooLargeError(InputError):
    """Ends the whole reading, whereas another fault of one file only leaves that file out."""


def check_upload(size: int) -> None:
    if size > UPLOAD_BYTES:
        raise TooLargeError(
            f"The upload is larger than {UPLOAD_BYTES / 2**20:g} MB, which is the limit. "
            "Compress it with zip or gzip, or export a shorter period."
        )


def check_unpacked(size: int) -> None:
    if size > UNPACKED_BYTES:
        raise TooLargeError(
            f"The readings take more than {UNPACKED_BYTES / 2**30:g} GB unpacked, which is the "
            f"limit. {EXPORT_LESS}"
        )


def check_files(count: int) -> None:
    if count > FILES:
        raise TooLargeError(f"There are more than {FILES:,} files, which is the limit. Give fewer.")


def check_shape(rows: int, columns: int) -> None:
    _check(
        "The table has",
        columns=(columns, COLUMNS),
        rows=(rows, ROWS),
        cells=(rows * columns, CELLS),
    )


def check_total(rows: int, cells: int) -> None:
    _check("The files have at least", rows=(rows, ROWS), cells=(cells, CELLS))


def _check(subject: str, **sizes: tuple[int, int]) -> None:
    for what, (count, limit) in sizes.items():
        if count > limit:
            raise TooLargeError(
                f"{subject} {count:,} {what}, and the limit is {limit:,}. {EXPORT_LESS}"
            )


def check_grid(rows: int, sensors: int) -> None:
    if rows * sensors > GRID_CELLS:
        raise InputError(
            f"Aligning {sensors:,} sensors on {rows:,} moments takes {rows * sensors:,} cells, and "
            f"the limit is {GRID_CELLS:,}. Set a longer interval, or choose fewer sensors."
        )
