"""What each kind of workbook gives: its visible sheets, with only the cells that hold something."""

from collections.abc import Iterator

from sched_core.files.cells.table import Cell

Filled = dict[int, Cell]  # By column, from 0, in rising order.
Rows = Iterator[tuple[int, Filled]]  # With their numbers, from 1.
Sheets = Iterator[tuple[str, Rows]]
LAST_ROW = 1_048_576
