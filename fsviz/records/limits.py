"""How much a file may hold or unfold into. Each limit is checked before the memory is taken."""

from fsviz.errors import InputError

UPLOAD_BYTES = 500 * 2**20
UNPACKED_BYTES = 2 * 2**30
ROWS = 20_000_000
COLUMNS = 5_000
CELLS = 100_000_000
GRID_CELLS = 50_000_000  # made by a pivot or a time grid

EXPORT_LESS = "Export a shorter period or fewer sensors."


def check_unpacked(size: int) -> None:
    if size > UNPACKED_BYTES:
        raise InputError(
            f"The file holds more than {UNPACKED_BYTES / 2**30:g} GB unpacked, which is the limit. "
            + EXPORT_LESS
        )


def check_shape(rows: int, columns: int) -> None:
    sizes = (("columns", columns, COLUMNS), ("rows", rows, ROWS), ("cells", rows * columns, CELLS))
    for what, count, limit in sizes:
        if count > limit:
            raise InputError(
                f"The table has {count:,} {what}, and the limit is {limit:,}. {EXPORT_LESS}"
            )


def check_grid(rows: int, sensors: int) -> None:
    if rows * sensors > GRID_CELLS:
        raise InputError(
            f"Aligning {sensors:,} sensors on {rows:,} moments takes {rows * sensors:,} cells, and "
            f"the limit is {GRID_CELLS:,}. Set a longer interval, or choose fewer sensors."
        )
