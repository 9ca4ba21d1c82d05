"""A plant's table of products: a row for each, or for each product and line."""

from collections.abc import Collection
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.cells.table import Row, Table
from sched_core.files.orders.columns.job_columns import Layout, is_rate_header, line_unit
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.sides.side_table import SideTable

ANY_LINE = ""


class Making(NamedTuple):
    """How a product is made on one line."""

    piece_minutes: float | None = None
    job_minutes: float | None = None
    power_kw: float | None = None


class ProductTable(SideTable):
    """`keys` are the jobs' products, from the pair of columns that match best."""

    def __init__(
        self,
        table: Table,
        jobs: Layout,
        rows: list[Row],
        lines: Collection[str],
        options: ReadOptions,
        findings: Findings,
    ) -> None:
        super().__init__(table, "products", options, findings, lines)
        layout = self.layout
        own = [at for role in ("product", "family") for _, at in layout.fits.get(role, [])]
        if not own or not self.rows:
            raise InputError(
                f"{table.name} is not a table of products. Give it a column Product, and Rate "
                f"(pcs/h) or Family. Its columns are: {listing(layout.headers)}."
            )
        self.column, layout.columns["product"] = self._joined(jobs, rows, own)
        self.keys = [same_name(row.at(self.column)) for row in rows]
        self.note_unused()
        self.line_names = [*layout.lines, *layout.values("machine", self.rows)]
        self._rows: dict[str, list[Row]] = {}
        for row in self.rows:
            self._rows.setdefault(same_name(layout.cell(row, "product")), []).append(row)
        self._rows.pop("", None)

    def _joined(self, jobs: Layout, rows: list[Row], own: list[int]) -> tuple[int | None, int]:
        usual = [
            jobs.columns[role] for role in ("product", "family", "name") if role in jobs.columns
        ]
        best: tuple[int, int | None, int] = 0, usual[0] if usual else None, own[0]
        for at in own:
            labels = {same_name(row.at(at)) for row in self.rows} - {""}
            column = (
                usual[0] if "product" in jobs.columns else jobs.column_holding(labels, rows, usual)
            )
            count = sum(same_name(row.at(column)) in labels for row in rows)
            best = max(best, (count, column, at), key=lambda each: each[0])
        return best[1:]

    @property
    def is_related(self) -> bool:
        return any(key in self._rows for key in self.keys)

    def family_of(self, key: str) -> str | None:
        return next(
            filter(None, (self.text(row, "family") for row in self._rows.get(key, []))), None
        )

    def making(self, key: str, with_times: bool) -> dict[str, Making]:
        """By the compared name of the line, or ANY_LINE."""
        found: dict[str, Making] = {}
        for row in self._rows.get(key, []):
            for line, making in self._read(row, with_times).items():
                if found.setdefault(line, making) != making:
                    self.findings.fault(
                        f"{self.layout.table.place(row)}: '{self.text(row, 'product')}' has other "
                        "figures in an earlier row. Keep one, or add a column Line."
                    )
        return found

    def _read(self, row: Row, with_times: bool) -> dict[str, Making]:
        layout, power, share = self.layout, self.kilowatts(row, "power"), self.efficiency(row)
        line = same_name(self.text(row, "machine") or "").strip("*")
        if not with_times:
            return {line: Making(None, None, power)}
        if layout.lines:  # With no unit they are rates, which is what such a matrix mostly holds.
            times = {
                same_name(name): self.piece_time(
                    row, at, line_unit(title), is_rate_header(title) or not line_unit(title)
                )
                for name, at in layout.lines.items()
                for title in [layout.headers[at]]
            }
            return {
                name: Making(time / share, None, power)
                for name, time in times.items()
                if time is not None
            }
        piece = self.minutes_a_piece(row, "rate") or self.minutes_a_piece(row, "cycle")
        whole = self.piece_time(
            row, layout.columns.get("duration"), header_of(layout.title("duration")).minutes, False
        )
        return {line: Making(piece and piece / share, whole and whole / share, power)}
