"""What each kind of workbook gives: its visible sheets, with only the cells that hold something."""

from collections.abc import Iterator

from sched_core.files.cells.table import Cell

Filled = dict[int, Cell]  # By column, from 0.
Rows = Iterator[tuple[int, Filled]]  # With their numbers, from 1.
Sheets = Iterator[tuple[str, Rows]]
LAST_ROW = 1_048_576
MOST_CELLS = 8_000_000  # With the empty ones between them.
MOST_ROWS = 400_000


class TooLargeError(Exception):
    """A reader has seen that the workbook is beyond the limits, before it has read that far."""


def without_value(formula: str) -> str:
    """What stands for a formula that was never calculated. An empty cell would be believed."""
    # Its quoted words are left out, lest the "done" of an IF be taken for the status.
    shown = " ".join(formula.partition('"')[0][:40].split())
    return f"#NO VALUE (={shown}{'' if shown == formula != '' else '…'})"
