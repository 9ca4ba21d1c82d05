"""The forms of a changeover table: a labelled square, a from/to list, or one time a job or
family."""

import re
from itertools import combinations
from typing import NamedTuple

from sched_core.files.cells.headers import MOST_TITLE_ROWS, Header, header_of, same_name
from sched_core.files.cells.numbers import KWH_IN
from sched_core.files.cells.table import Row, Table, text_of
from sched_core.files.orders.square import ANY
from sched_core.files.orders.values import Values, is_flag
from sched_core.files.orders.vocabulary import is_blank, is_value, named_role, says
from sched_core.model.instance import MAX_JOBS

_TIME = re.compile("setup|changeover|rust|time|zeit|dauer|duration|wechsel|temps|tiempo|tempo|时间")


class Shape(NamedTuple):
    """Where a table has what. A square has no `to` column, and one time each has no `source`."""

    header: int  # −1 for a list without one.
    source: int | None
    to: int | None
    time: int | None = None
    energy: int | None = None  # A list's further columns.
    allowed: int | None = None
    line: int | None = None
    is_named: bool = True  # False if only their values make two columns from and to.

    @property
    def is_square(self) -> bool:
        return self.to is None


def is_energy(header: Header) -> bool:
    return bool({*KWH_IN, "energy", "energie", "energia"}.intersection(header.words))


def _has_role(header: Header, *roles: str) -> bool:
    fit = named_role(header)
    return bool(fit and fit.role in roles)


def find_shape(table: Table) -> Shape | None:
    """A table with a Line column has the shape of its first line's rows."""
    for index, row in enumerate(table.rows[:MOST_TITLE_ROWS]):
        named = (
            at for at, cell in enumerate(row.cells[:8]) if _has_role(header_of(cell), "machine")
        )
        if (column := next(named, None)) is None or len(row.cells) < 3:
            continue
        below = table.rows[index + 1 :]
        first = [each for each in below if each.at(column) == below[0].at(column)]
        rows = [*table.rows[:index], *(_without(each, column) for each in [row, *first])]
        shape = _shape_of(Table(table.name, [each for each in rows if each.cells]))
        if shape and shape.header == index:
            return shape._replace(line=column)
        break
    return _shape_of(table)


def _without(row: Row, column: int) -> Row:
    cells = ["" if at == column else cell for at, cell in enumerate(row.cells)]
    while cells and cells[-1] == "":
        cells.pop()
    return Row(row.number, cells)


def _shape_of(table: Table) -> Shape | None:
    for index, row in enumerate(table.rows[:MOST_TITLE_ROWS]):
        # A square has as many rows as columns, and a list shows its form early.
        below = table.rows[index + 1 : index + 2 + min(MAX_JOBS, 200 + 2 * len(row.cells))]
        if not below:
            break
        filled = [at for at, cell in enumerate(row.cells) if cell != ""]
        headers = {at: header_of(row.cells[at]) for at in filled[:20]}
        froms, tos = (
            [at for at, h in headers.items() if says(h, one) and not says(h, other)]
            for one, other in (("from", "to"), ("to", "from"))
        )
        if froms and tos and (shape := _list_shape(index, froms[0], tos[0], headers, below)):
            return shape
        above = table.rows[max(index - 2, 0) : index]
        is_among_rows = all(len(each.cells) == len(row.cells) > 1 for each in above)
        if above and is_among_rows and (len(above) == 2 or len(row.cells) == 2):
            continue  # Headers stand first, or below a title.
        if len(row.cells) == 3 and _lists_changes([row, *below]):
            return Shape(index - 1, 0, 1, 2, is_named=False)
        if (column := _label_column(row, below)) is not None:
            return Shape(index, column, None)
        if (pair := _columns_of_one_kind(row, headers, below)) and (
            shape := _list_shape(index, *pair, headers, below)
        ):
            return shape._replace(is_named=False)
        labels = [at for at, h in headers.items() if _has_role(h, "name", "family")]
        times = [at for at, h in headers.items() if _is_time(h) or is_energy(h)]
        if labels and len(times) == 1 and len(filled) <= 3:
            return Shape(index, None, labels[0], times[0])
    return None


def _is_time(header: Header) -> bool:
    return bool(header.minutes or _TIME.search(header.key)) and not is_energy(header)


def _list_shape(
    index: int, source: int, to: int, headers: dict[int, Header], below: list[Row]
) -> Shape | None:
    rest = {at: header for at, header in headers.items() if at not in (source, to)}
    values = {at: Values([row.at(at) for row in below[:300]]) for at in rest}
    energy = next((at for at in rest if is_energy(rest[at])), None)
    rules = {"allowed", "forbidden", "permitted", "possible", "feasible", "erlaubt", "verboten"}
    allowed = next((at for at in rest if rules.intersection(rest[at].words)), None)
    others = [at for at in rest if at not in (energy, allowed)]
    figures = [at for at in others if values[at].numbers >= 0.5 and not says(rest[at], "money")]
    named = [at for at in others if _is_time(rest[at]) and not says(rest[at], "money")]
    times = (
        [at for at in named if rest[at].minutes]
        or named
        or (others if len(rest) == 1 else figures if len(figures) == 1 else [])
    )
    if not times and energy is None and allowed is None:
        return None
    return Shape(index, source, to, times[0] if times else None, energy, allowed)


def _columns_of_one_kind(
    header: Row, headers: dict[int, Header], below: list[Row]
) -> tuple[int, int] | None:
    """The first two that hold mostly the same names, which makes them from and to."""
    if len(header.cells) < 3 or len(below) < 2:
        return None
    names = {
        at: {same_name(row.at(at)) for row in below} - {"", ANY}
        for at in headers
        if not _is_time(headers[at])
    }
    for one, other in combinations(list(names)[:6], 2):
        shared, pairs = (
            names[one] & names[other],
            {(row.at(one), row.at(other)) for row in below},
        )
        is_text = any(not name[:1].isdigit() for name in shared)
        is_complete = len(pairs) == len(below) >= min(len(shared) * (len(shared) - 1), 200)
        is_cell = same_name(header.at(one)) in names[one] or any(
            is_value(name, "yes") or is_value(name, "no") for name in shared if not name.isdigit()
        )
        if (
            len(shared) > 1
            and 2 * len(shared) > min(len(names[one]), len(names[other]))
            and (len(below) >= 200 or 2 * len(shared) > len(names[one] | names[other]))
            and (is_text or is_complete)
            and not is_cell
        ):
            return one, other
    return None


def _lists_changes(rows: list[Row]) -> bool:
    """With no headers to say so: some of the names that they change to, they also change from."""
    sources, targets = ({same_name(row.at(at)) for row in rows} for at in (0, 1))
    are_shared = sources & targets or ANY in sources | targets
    return bool(are_shared) and _is_list_row(rows[0]) and _is_list_row(rows[1])


def _is_list_row(row: Row) -> bool:
    """Two names and a time."""
    is_time = [
        text_of(cell)[:1].isdigit() or is_blank(cell) or cell in ("x", "X", "/")
        for cell in map(row.at, range(3))
    ]
    return is_time == [False, False, True] and row.at(2) != ""


def _label_column(header: Row, below: list[Row]) -> int | None:
    """The first or last column, if the names in it are mostly the header's."""
    first = next(at for at, cell in enumerate(below[0].cells) if cell != "")
    for column in (first, len(header.cells) - 1):
        across = {same_name(cell) for at, cell in enumerate(header.cells) if at != column} - {""}
        down = {same_name(row.at(column)) for row in below} - {""}
        shared = across & down
        are_alike = all(map(is_flag, shared)) or (len(shared) == 1 and min(shared).isdigit())
        are_cells = are_alike and not all(map(str.isdigit, across))
        if shared and not are_cells and 2 * len(shared) >= max(len(across), min(len(down) - 1, 3)):
            return column
    return None
