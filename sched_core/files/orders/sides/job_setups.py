"""From tables of changeovers to the setups between particular jobs on one line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import same_name
from sched_core.files.orders.sides.changeover_shapes import ANY
from sched_core.files.orders.sides.changeovers import FORBIDDEN, Changeovers
from sched_core.model.arrays import Flags, Floats, Ints
from sched_core.model.setups import SetupTable, by_family, kinds_of, make_table

START = "(start)"  # As a from label, it gives the first setups.
_START_LABELS = (START, "start", "initial", "anfang")
Keys = Sequence[str | None]


def best_keys(tables: Sequence[Changeovers], choices: Sequence[Keys]) -> Keys:
    """Those that the tables know for the most jobs. `choices` begin with names and families."""
    labels = {same_name(label) for table in tables for label in table.labels}
    counts = [sum(same_name(key or "") in labels for key in keys) for keys in choices]
    return choices[counts.index(max(counts))] if max(counts) else choices[any(choices[1])]


@dataclass
class JobSetups:
    """`minutes` and `energy` hold the tables by line, and `keys` what each goes by."""

    names: list[str]
    families: list[str | None]
    minutes: dict[str, Changeovers]
    energy: dict[str, Changeovers]
    keys: tuple[Keys, Keys]
    own: Floats | None  # Each job's setup, whatever ran before.
    none_within_family: bool
    findings: Findings

    @cached_property
    def _kinds(self) -> Ints:
        """By family, unless the jobs of one differ in something that counts."""
        kinds = kinds_of(self.families)
        parts = [
            keys
            for keys, tables in zip(self.keys, (self.minutes, self.energy), strict=True)
            if tables
        ]
        alike = set(zip(kinds, *parts, *([] if self.own is None else [self.own]), strict=True))
        return kinds if len(alike) == kinds.max() + 1 else np.arange(len(kinds))

    def table(self, line: str, current: str | None, runs: Flags) -> SetupTable:
        """For the line of that compared name, which stands for the lines that `runs` has a row
        for."""
        kinds = self._kinds
        firsts, needed = (
            np.unique(kinds, return_index=True)[1],
            np.array([np.bincount(kinds, row) > 0 for row in runs]),
        )
        size, parts = len(firsts), []
        for tables, keys in zip((self.minutes, self.energy), self.keys, strict=True):
            layers = [tables[name] for name in dict.fromkeys([line, ""]) if name in tables]
            if tables and not layers and tables is self.minutes:
                raise InputError(
                    f"{next(iter(tables.values())).name} has no changeovers for the line {line}. "
                    "Add rows for it, or with an empty Line for all."
                )
            parts.append(
                self._between(layers, [keys[at] for at in firsts], firsts, needed, current)
                if layers
                else None
            )
        minutes, kwh = np.zeros((size + 1, size)) if parts[0] is None else parts[0], parts[1]
        if self.own is not None:
            minutes += self.own[firsts]
        if self.none_within_family:
            families = np.array(
                [same_name(self.families[at] or "") for at in firsts] + [same_name(current or "")]
            )
            numbers = np.unique(families, return_inverse=True)[1]
            minutes[
                (numbers[:, None] == numbers[:-1]) & (families[:-1] != "") & (minutes != FORBIDDEN)
            ] = 0
        forbidden = minutes == FORBIDDEN
        if kwh is not None:
            forbidden |= kwh == FORBIDDEN
            kwh[forbidden] = 0
        minutes[forbidden] = 0
        table = make_table(
            kinds,
            minutes=minutes[:-1],
            first_minutes=minutes[-1],
            kwh=None if kwh is None else kwh[:-1],
            first_kwh=None if kwh is None else kwh[-1],
            forbidden=forbidden[:-1],
            first_forbidden=forbidden[-1],
        )
        return by_family(table, self.families)

    def _between(
        self, layers: list[Changeovers], keys: Keys, jobs: Ints, needed: Flags, current: str | None
    ) -> Floats:
        """A row for each key and one for the start. An earlier layer overrules a later one."""
        top = layers[0]
        if lacking := [self.names[job] for job, key in zip(jobs, keys, strict=True) if key is None]:
            raise InputError(
                f"{top.name} goes by family, but job {listing(lacking)} has none. Enter its family."
            )
        labels, wanted = (
            {same_name(label) for layer in layers for label in layer.labels},
            [same_name(str(key)) for key in keys],
        )
        # Such a table may leave products out, but not all of them.
        has_gaps = all(layer.only_forbids or layer.is_energy for layer in layers)
        has_gaps &= not labels.isdisjoint([*wanted, ANY])
        known = np.array([key in labels or ANY in labels or has_gaps for key in wanted])
        if unknown := list(
            dict.fromkeys(
                str(keys[at]) for at in np.flatnonzero(needed.any(axis=0) & ~known).tolist()
            )
        ):
            self.findings.fault(
                f"{top.name} has no changeovers to or from {listing(unknown, 20)}. Add them, or "
                f"correct the spelling. It knows {listing(top.labels)}."
            )
        start = same_name(
            current or next((label for label in _START_LABELS if label in labels - {*wanted}), "")
        )
        if (
            current
            and start not in labels
            and ANY not in labels
            and not has_gaps
            and top.before_any is None
        ):
            raise InputError(
                f"{top.name} does not know '{current}', the product now on the machine. Choose "
                f"from {listing(top.labels)}."
            )
        values = _looked_up(top, wanted, start)
        for layer in layers[1:]:
            values = np.where(np.isnan(values), _looked_up(layer, wanted, start), values)
        numbers = np.unique([*wanted, start], return_inverse=True)[1]
        # Spreadsheets cross out the diagonal, and mean that nothing is needed there.
        values[(numbers[:, None] == numbers[:-1]) & ~np.isfinite(values)] = 0
        if not start and top.before_any is None:
            values[-1] = 0
            if not has_gaps:
                self.findings.notes.append(
                    "No product is on the machine, so the first job needs no setup."
                )
        missing = np.argwhere(np.isnan(values) & known & np.append(known, True)[:, None])
        on_a_line = np.pad(needed, ((0, 0), (0, 1)), constant_values=True)
        missing = missing[(on_a_line[:, missing[:, 0]] & on_a_line[:, missing[:, 1]]).any(axis=0)]
        sources = [*keys, current or START]
        pairs = list(dict.fromkeys((sources[row], keys[column]) for row, column in missing[:5000]))
        if not has_gaps:
            for source, target in pairs[:50]:
                self.findings.fault(
                    f"{top.name} has no time from {source} to {target}. Add it; write 0 if none is "
                    "needed."
                )
            self.findings.unlisted_faults += max(0, len(pairs) - 50)
        elif pairs and top.is_energy:
            self.findings.notes.append(
                f"Changes that {top.name} does not list, such as from {pairs[0][0]} to "
                f"{pairs[0][1]}, use no energy of their own."
            )
        values[np.isnan(values)] = 0
        return values


def _looked_up(table: Changeovers, keys: list[str], start: str) -> Floats:
    """Where a row's `*` and a column's both apply, the larger figure does."""
    index = {same_name(label): at for at, label in enumerate(table.labels)}
    columns, star = np.array([index.get(key, -1) for key in keys]), index.get(ANY, -1)
    if table.before_any is not None:
        padded = np.append(table.before_any, np.nan)
        return np.tile(
            np.where(np.isnan(padded[columns]), padded[star], padded[columns]), (len(keys) + 1, 1)
        )
    rows = np.append(columns, index.get(start, -1))
    values: Floats = table.minutes[np.ix_(rows, columns)]
    values[rows < 0], values[:, columns < 0] = np.nan, np.nan
    if star >= 0:
        to_any, from_any = (
            np.append(table.minutes[:, star], np.nan),
            np.append(table.minutes[star], np.nan),
        )
        others = np.fmax(to_any[rows, None], from_any[columns])
        others[np.isnan(others)] = table.minutes[star, star]
        numbers = np.unique([*keys, start], return_inverse=True)[1]
        values = np.where(np.isnan(values) & (numbers[:, None] != numbers[:-1]), others, values)
    return values
