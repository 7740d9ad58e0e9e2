"""How much a file may hold. Each limit is far above a plant's real exports."""

from bathtub.base.errors import FileRefused

MEGABYTE = 1_000_000
FILE_BYTES = 500 * MEGABYTE
UNPACKED_BYTES = 1000 * MEGABYTE
PACKING_RATIO = 250
MEMBERS = 1000
COLUMNS = 1000
ROWS = 10_000_000
CELLS = 100_000_000
CELL_LENGTH = 100_000
SHEET_CELLS = 30_000_000
SPARSE_SHEET_CELLS = 2_000_000
QUERY_SECONDS = 600


def check_unpacked(size: int, packed: int) -> None:
    if size > UNPACKED_BYTES:
        raise FileRefused(f"The file unpacks to more than the limit of {UNPACKED_BYTES // MEGABYTE:,} MB.")
    if size > max(50 * MEGABYTE, PACKING_RATIO * packed):
        raise FileRefused(f"The file unpacks to more than the limit of {PACKING_RATIO} times its own size.")


def check_extent(rows: int, columns: int) -> None:
    for count, limit, what in (
        (columns, COLUMNS, "columns"),
        (rows, ROWS, "rows"),
        (rows * columns, CELLS, "cells"),
    ):
        if count > limit:
            raise FileRefused(f"The table has more than the limit of {limit:,} {what}.")


def check_sheet(rows: int, columns: int, filled: int) -> None:
    """A sheet is unpacked as a full rectangle, so one far-off cell could take all the memory."""
    check_extent(0, columns)
    if rows * columns > SHEET_CELLS:
        raise FileRefused(f"A sheet spans more than the limit of {SHEET_CELLS:,} cells.")
    if rows * columns > max(SPARSE_SHEET_CELLS, 100 * filled):
        raise FileRefused(
            f"A sheet spans {rows:,} rows and {columns:,} columns but is nearly empty; the limit for such a "
            f"sheet is {SPARSE_SHEET_CELLS:,} cells.",
            "Delete the stray cells far from the table.",
        )


def cell_too_long(row: int) -> FileRefused:
    return FileRefused(f"Row {row} has a cell longer than the limit of {CELL_LENGTH:,} characters.")
