"""Finding a table's row of headers."""

from collections.abc import Collection

from sched_core.files.cells.headers import MOST_TITLE_ROWS, header_of, same_name
from sched_core.files.cells.table import Table, text_of
from sched_core.files.orders.frame import MOST_NAMED_COLUMNS
from sched_core.files.orders.proposing.header_roles import role_of

_VOCABULARIES = ("orders", "lines", "products")


def find_header(table: Table, chosen: Collection[str] = (), kind: str | None = "orders") -> int:
    """The index of the row that names the most columns; else of the first that is full width.

    `chosen` are headers that the recipe names.
    """
    rows = table.rows[:MOST_TITLE_ROWS]
    wanted = {same_name(header) for header in chosen if header}
    widest = max(len(row.cells) - row.cells.count("") for row in rows)
    kinds = [kind] if kind in _VOCABULARIES else _VOCABULARIES

    def score(index: int) -> tuple[int, bool]:
        cells = rows[index].cells[:MOST_NAMED_COLUMNS]
        words = [cell for cell in cells if isinstance(cell, str) and not cell[:1].isdigit()]
        known = max(
            len({fit.role for cell in words if (fit := role_of(header_of(cell), each))})
            for each in kinds
        )
        count = known + 2 * len(wanted.intersection(map(same_name, cells)))
        # Cells such as "Done" and "Press" look like headers too, but stand beside figures.
        least = 3 if any(text_of(cell)[:1].isdigit() for cell in cells) else 2
        filled = len(rows[index].cells) - rows[index].cells.count("")
        return count if count >= least else 0, filled > 0.6 * widest

    return max(range(len(rows)), key=score)
