"""Where each line's changeovers come from: tables, a column of the job list, or one figure."""

from dataclasses import dataclass

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Table
from sched_core.files.orders.job_cells import JobCells
from sched_core.files.orders.order_book import Reading
from sched_core.files.orders.sides.changeover_shapes import ANY
from sched_core.files.orders.sides.changeovers import Changeovers, changeover_shape, read_by_line
from sched_core.files.orders.sides.job_setups import JobSetups, Keys, best_keys
from sched_core.files.orders.sides.lines import LineRow
from sched_core.files.orders.sides.products import ProductTable
from sched_core.model.arrays import Flags
from sched_core.model.setups import SetupTable

ONE_MACHINE = "the machine"


@dataclass
class SetupSources:
    """`families` become whatever the changeovers go by."""

    reading: Reading
    cells: JobCells
    lines: list[LineRow]
    products: ProductTable | None
    names: list[str]
    families: list[str | None]
    product_names: list[str | None]

    def _changeovers(self, side: str) -> dict[str, Changeovers]:
        source, is_energy = self.reading.sides.get(side), side == "setup_energy"
        if (
            source is None
            and is_energy
            and isinstance(both := self.reading.sides.get("setups"), Table)
        ):
            shape = changeover_shape(both)
            source = both if shape and shape.energy is not None else None
        if source is None:
            return {}
        tables = (
            read_by_line(source, self.cells.options, self.cells.findings, energy=is_energy)
            if isinstance(source, Table)
            else {"": source}
        )
        if self.lines[0].line.name == ONE_MACHINE and set(tables) != {""}:
            if len(tables) > 1:
                raise InputError(
                    f"{source.name} has changeovers for several lines, but the jobs have none. "
                    "Give the lines (--lines FILE)."
                )
            return {"": next(iter(tables.values()))}
        return tables

    def _keys(self, tables: dict[str, Changeovers]) -> Keys:
        """What the tables go by: the jobs' names, families or products, or else another column."""
        labels = {same_name(label) for table in tables.values() for label in table.labels}
        choices: list[Keys] = [
            self.names,
            self.families,
            self.product_names,
        ]
        column = self.cells.layout.column_holding(labels, self.cells.rows, []) if tables else None
        if column is not None and "family" not in self.cells.options.columns:
            choices.append(self.cells.texts(column))
        keys = best_keys(list(tables.values()), choices)
        if len(choices) > 3 and keys is choices[3] and column is not None:
            self.cells.layout.columns["family"] = column
            self.cells.findings.notes.append(
                f"The changeovers go by '{self.cells.layout.headers[column]}'."
            )
        return keys

    def tables(self, runs: Flags, unit: float) -> list[SetupTable]:
        reading, options, layout, notes = (
            self.reading,
            self.cells.options,
            self.cells.layout,
            self.cells.findings.notes,
        )
        minutes, energy = self._changeovers("setups"), self._changeovers("setup_energy")
        reading.changeovers = next(iter(minutes.values()), None)
        if not minutes and options.family_setup is not None and "setup" not in layout.columns:
            minutes = {
                "": Changeovers(
                    "The setup between families", [ANY], np.array([[options.family_setup]], float)
                )
            }
        keys = self._keys(minutes), self._keys(energy)
        if (
            minutes
            and keys[0] is not self.names
            and not (options.no_setup_within_family and any(self.families))
        ):
            self.families = list(keys[0])
        reading.products = (
            list(dict.fromkeys(filter(None, keys[0] if minutes else self.families))) or self.names
        )
        own, has_times = None, any(not table.only_forbids for table in minutes.values())
        if "setup" in layout.columns and has_times:
            notes.append(f"The changeover table is used in place of '{layout.title('setup')}'.")
        elif "setup" in layout.columns:
            own = np.nan_to_num(np.array(self.cells.own_setups(np.nan_to_num(unit, nan=1)), float))
        elif not minutes:
            notes.append("There are no changeovers, so no job needs a setup.")
        if options.no_setup_within_family and not any(self.families):
            raise InputError(
                f"{layout.table.name} has no families for setups to fall away within. Choose that "
                "column (--map family=HEADER)."
            )
        if options.current and not (minutes or energy or options.no_setup_within_family):
            raise InputError("The product now on the machine needs a changeover table (--setups).")
        setups = JobSetups(
            self.names,
            self.families,
            minutes,
            energy,
            keys,
            own,
            options.no_setup_within_family,
            self.cells.findings,
        )
        family_of = {
            same_name(product or ""): family
            for product, family in zip(self.product_names, self.families, strict=True)
        }
        groups: dict[tuple[str, str | None], list[int]] = {}
        for at, each in enumerate(self.lines):
            name, current = same_name(each.line.name), each.current or options.current
            if current and keys[0] is not self.names:
                listed = (
                    self.products
                    and keys[0] == self.families
                    and self.products.family_of(same_name(current))
                )
                current = family_of.get(same_name(current)) or listed or current
            has_own = name in minutes or name in energy or (minutes and "" not in minutes)
            groups.setdefault((name if has_own else "", current), []).append(at)
        tables: dict[int, SetupTable] = {}
        for (name, current), members in groups.items():
            tables |= dict.fromkeys(members, setups.table(name, current, runs[members]))
        return [tables[at] for at in range(len(self.lines))]
