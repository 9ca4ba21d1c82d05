"""Which column of a job list is which, by its header and its values."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from sched_core.errors import InputError
from sched_core.files.cells.headers import MINUTES_IN, MOST_TITLE_ROWS, header_of, same_name
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.orders.columns.column_values import Values, sample_of, values_of
from sched_core.files.orders.columns.header_roles import role_of
from sched_core.files.orders.columns.vocabulary import GUESSED, HOLDS, ROLES, VAGUE, Fit, says

MOST_NAMED_COLUMNS = 200
_BRACKETED_UNIT = re.compile(
    r" ?[(\[]([^()\[\]]*)[)\]]$|[ _](min|mins|minutes|hours|hrs|sec)$", re.IGNORECASE
)
_LINE = re.compile(
    r"(?:l|m|line|linie|ligne|l[ií]nea|linha|machine|maschine|m[aá]quina|macchina|anlage|产线|机台)"
    r"(?:[ _#-]*[0-9]+|[ _-][a-z]+)|(?:line|machine)[a-z]",
    re.IGNORECASE,
)
_TIME_ON = re.compile(
    r"(?:duration|dauer|(?:proc\w*[ _])?time|zeit|rate|p)[ _]+(?:(?:on|auf)[ _])?", re.IGNORECASE
)
QUANTITIES = ("quantity", "remaining", "done")


@dataclass
class Layout:
    """A table with its header found and its columns known."""

    table: Table
    header: int
    kind: str = "orders"
    columns: dict[str, int] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)  # The columns that are each a line's.
    _values: dict[int, Values] = field(default_factory=dict)

    @cached_property
    def headers(self) -> list[str]:
        return headers_of(self.table, self.header)

    @cached_property
    def body(self) -> list[Row]:
        return self.table.rows[self.header + 1 :]

    @cached_property
    def fits(self) -> dict[str, list[tuple[int, int]]]:
        """For each role, the (rank, column) of the columns that suit it, the surest first."""
        found: dict[str, list[tuple[int, int]]] = {}
        for column, fit in _named_columns(self.table.rows[self.header], self.kind).items():
            if judged := _judged(self, column, fit):
                found.setdefault(judged.role, []).append((judged.rank, column))
        return {role: sorted(columns) for role, columns in found.items()}

    @property
    def unused(self) -> list[int]:
        used = {*self.columns.values(), *self.lines.values()}
        return [at for at in range(len(self.headers)) if at not in used]

    def cell(self, row: Row, role: str) -> Cell:
        return row.at(self.columns.get(role))

    def title(self, role: str) -> str:
        return self.headers[self.columns[role]] if role in self.columns else ""

    def sample(self, column: int) -> Values:
        if column not in self._values:
            self._values[column] = values_of(sample_of(self.body), column)
        return self._values[column]

    def values(self, role: str, rows: list[Row] | None = None) -> list[str]:
        return different_values(self.body if rows is None else rows, self.columns.get(role))

    def column_named(self, name: str) -> int:
        names = [same_name(each) for each in self.headers]
        if same_name(name) not in names:
            raise InputError(
                f"{self.table.name} has no column '{name}'. Its columns are: "
                f"{', '.join(self.headers[:30])}."
            )
        return names.index(same_name(name))

    def rivals(self, role: str) -> list[int]:
        """The columns that fit a role equally well, if there are several."""
        fits = [fit for fit in self.fits.get(role, []) if fit[1] not in self.lines.values()]
        best = [column for rank, column in fits if rank == fits[0][0]]
        return best if len(best) > 1 else []

    def column_holding(
        self, labels: Collection[str], rows: list[Row], first: list[int]
    ) -> int | None:
        """The column with the most cells among `labels`, which are compared names."""
        some = sample_of(rows)
        # Other numbers, such as weights, could match numbered products by chance.
        texts = [
            at
            for at in range(len(self.headers[:MOST_NAMED_COLUMNS]))
            if at in self.unused or self.sample(at).numbers < 0.5
        ]
        counts = {
            at: sum(same_name(row.at(at)) in labels for row in some) for at in [*first, *texts]
        }
        best = max(counts, key=counts.__getitem__, default=None)
        return best if best is not None and counts[best] else None


def different_values(rows: list[Row], column: int | None) -> list[str]:
    """Each as it is first spelt."""
    found: dict[str, str] = {}
    for cell in dict.fromkeys(row.at(column) for row in rows):
        found.setdefault(same_name(cell), text_of(cell))
    return [text for text in found.values() if text]


def _named_columns(row: Row, kind: str) -> dict[int, Fit]:
    cells = enumerate(row.cells[:MOST_NAMED_COLUMNS])
    fits = {at: role_of(header_of(cell), kind) for at, cell in cells if isinstance(cell, str)}
    return {at: fit for at, fit in fits.items() if fit}


def _judged(layout: Layout, column: int, fit: Fit) -> Fit | None:
    """A sure header keeps its role whatever stands below it, so that bad cells are reported."""
    if layout.kind != "orders":
        return fit
    values, header = layout.sample(column), header_of(layout.headers[column])
    role, rank = fit
    if role == "finished" and not values.suits("event"):
        return Fit("done", GUESSED) if values.numbers >= 0.5 and says(header, "done") else None
    if role == "firm" and values.dates >= 0.5:
        return Fit("due", GUESSED)
    if role == "due" and values.answers == 1 and values.numbers == 0:
        return Fit("firm", GUESSED) if {"firm", "hard", "fixed"} & set(header.words) else None
    if role in QUANTITIES and values.money:
        return None
    if role == "quantity" and header.key == "amount":
        has_prices = any(
            says(header_of(each), "money") for each in layout.headers[:MOST_NAMED_COLUMNS]
        )
        in_cents = any(re.search(r"[.,][0-9]{2}$", text_of(cell)) for cell in values.cells)
        return None if has_prices and in_cents else Fit(role, 2 * GUESSED)
    if (
        role == "release"
        and rank >= VAGUE
        and not (values.dates or header.minutes or "time" in header.words)
    ):
        return None
    if not values.suits(HOLDS[role]):
        is_optional = role in ("release", "firm", "fixed_start", "remaining", "done")
        return None if is_optional or rank >= GUESSED else Fit(role, rank + 3 * GUESSED)
    return fit if values.cells or not layout.body else Fit(role, rank + 2 * GUESSED)


def find_header(table: Table, chosen: Mapping[str, str] | None = None, kind: str = "orders") -> int:
    """The index of the row that names the most columns; else of the first that is full width."""
    rows = table.rows[:MOST_TITLE_ROWS]
    wanted = {same_name(header) for header in (chosen or {}).values() if header}
    widest = max(len(row.cells) for row in rows)

    def score(index: int) -> tuple[int, bool]:
        named = len(wanted.intersection(map(same_name, rows[index].cells[:MOST_NAMED_COLUMNS])))
        # Cells such as "Done" and "2 h" look like headers too, but stand beside figures.
        figures = any(
            text_of(cell)[:1].isdigit() for cell in rows[index].cells[:MOST_NAMED_COLUMNS]
        )
        count = len({fit.role for fit in _named_columns(rows[index], kind).values()}) + 2 * named
        return count if count > 1 + figures else 0, sum(
            c != "" for c in rows[index].cells
        ) > 0.6 * widest

    return max(range(len(rows)), key=score)


def headers_of(table: Table, header: int) -> list[str]:
    """Each column's name. One that is missing or repeated gets the column's number."""
    names: list[str] = []
    width = max(len(row.cells) for row in table.rows[header:])
    seen: set[str] = set()
    for column in range(width):
        name = text_of(table.rows[header].at(column))
        names.append(name if name and name not in seen else f"{name} (column {column + 1})".strip())
        seen.add(name)
    return names


def named_roles(table: Table, kind: str = "orders") -> set[str]:
    if not table.rows:
        return set()
    return {
        fit.role
        for fit in _named_columns(table.rows[find_header(table, None, kind)], kind).values()
    }


def is_job_list(table: Table) -> bool:
    roles = named_roles(table)
    return bool({"due", "due_time"} & roles) and len(roles) > 1


def find_layout(
    table: Table,
    chosen: Mapping[str, str],
    line_columns: Collection[str] = (),
    known_lines: Collection[str] = (),
    kind: str = "orders",
) -> Layout:
    """`chosen` and `line_columns` overrule the usual names."""
    layout = Layout(table, find_header(table, chosen, kind), kind)
    columns = {role: layout.column_named(name) for role, name in chosen.items() if name}
    if line_columns:
        layout.lines = {line_name(name): layout.column_named(name) for name in line_columns}
    elif kind != "lines" and not {"duration", "quantity"} & columns.keys():
        layout.lines = _line_columns(layout, known_lines, columns.values())
    taken = {*columns.values(), *layout.lines.values()}
    for role, fits in layout.fits.items():
        free = [column for _, column in fits if column not in taken]
        if role not in chosen and free:
            columns[role] = free[0]
    layout.columns = _settled(layout, columns, chosen) if kind == "orders" else columns
    return layout


def _settled(layout: Layout, columns: dict[str, int], chosen: Mapping[str, str]) -> dict[str, int]:
    """Without the roles that others make needless."""
    if "due" not in columns and "due" not in chosen:
        weeks = [at for at, name in enumerate(layout.headers) if name in ("KW", "CW")]
        if "due_time" in columns or weeks:
            due = columns.pop("due_time") if "due_time" in columns else weeks[0]
            columns = {role: at for role, at in columns.items() if at != due} | {"due": due}
    needless = ["priority"] * ("weight" in columns) + ["remaining", "done"] * bool(
        chosen.get("quantity")
    )
    needless += ["duration", "rate", "cycle"] * bool(layout.lines)
    has_times = "duration" in columns or any(
        not is_rate_header(layout.headers[at]) for at in layout.lines.values()
    )
    if has_times and not {*QUANTITIES, "rate", "cycle"} & chosen.keys():
        needless += [*QUANTITIES, "rate", "cycle"]
    return {
        role: columns[role]
        for role in ROLES
        if role in columns and (role in chosen or role not in needless)
    }


def is_rate_header(title: str) -> bool:
    return bool(re.search(rf"(?:/ ?|per )(?:{'|'.join(MINUTES_IN)})\b", title, re.IGNORECASE))


def line_name(title: str) -> str:
    """'Time on L1 (min)' is L1."""
    name = _BRACKETED_UNIT.sub(lambda found: "" if line_unit(found[0]) else found[0], title)
    prefix = _TIME_ON.match(name)
    return (name[prefix.end() :] if prefix else name) or name


def line_unit(title: str) -> float | None:
    """Only what follows the name counts: Line D is not in days."""
    found = _BRACKETED_UNIT.search(title)
    return header_of(f"time ({found[1] or found[2]})").minutes if found else None


def _line_columns(layout: Layout, known: Collection[str], taken: Collection[int]) -> dict[str, int]:
    """The columns that are named as known lines. Else two or more that are named like lines, with
    no one duration beside them."""
    titles = {
        at: title for at, title in enumerate(layout.headers[:MOST_NAMED_COLUMNS]) if at not in taken
    }
    listed, bare = (
        set(map(same_name, known)),
        {at: _BRACKETED_UNIT.sub("", title) for at, title in titles.items()},
    )
    names = {
        at: bare[at] if same_name(bare[at]) in listed else line_name(title)
        for at, title in titles.items()
    }
    if found := [at for at in names if same_name(names[at]) in listed]:
        return {names[at]: at for at in found}
    roles = {
        at: fit.role
        for at, fit in _named_columns(layout.table.rows[layout.header], layout.kind).items()
    }
    timed = [
        at
        for at in names
        if line_unit(titles[at])
        and (names[at] != bare[at] or not role_of(header_of(bare[at]), layout.kind))
        and not any(says(header_of(bare[at]), kind) for kind in ("setup", "actual", "remaining"))
    ]
    found = [
        at
        for at in names
        if _LINE.fullmatch(names[at])
        and roles.get(at) in (None, "machine", "duration", "rate", "cycle")
        and layout.sample(at).suits("length")
    ]
    # Stages such as Cutting and Painting have no word in common, and a product has no stages.
    is_alike = len({re.split("[ _0-9]", names[at])[0].casefold() for at in timed}) == 1
    if len(found) < 2 and (is_alike or layout.kind == "products"):
        found = timed
    has_duration = any(role == "duration" and at not in found for at, role in roles.items())
    return {} if len(found) < 2 or has_duration else {names[at]: at for at in found}
