"""From tables of changeovers to the setups between particular jobs on one line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import same_name
from sched_core.files.orders.recipe.answers import accepting
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.orders.square import ANY, FORBIDDEN, START, Changeovers
from sched_core.model.arrays import Flags, Floats, Ints
from sched_core.model.setups import SetupTable, by_family, kinds_of, make_table

_START_LABELS = (START, "start", "initial", "anfang")
_NO_CHANGEOVERS = "lines without changeovers"
Keys = Sequence[str | None]


@dataclass
class JobSetups:
    """`minutes` and `energy` hold the tables by line, and `keys` what each goes by."""

    names: list[str]
    families: list[str | None]
    minutes: dict[str, Changeovers]
    energy: dict[str, Changeovers]
    keys: tuple[Keys, Keys]
    own: Floats | None  # By line and job: its setup, whatever ran before.
    options: Recipe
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
        alike = set(zip(kinds, *parts, *(() if self.own is None else self.own), strict=True))
        return kinds if len(alike) == kinds.max() + 1 else np.arange(len(kinds))

    def table(self, line: str, current: str | None, runs: Flags, own: Floats | None) -> SetupTable:
        """For the line of that compared name, which stands for the lines that `runs` has a row
        for. `own` is their row of the jobs' own setups."""
        kinds = self._kinds
        firsts, needed = (
            np.unique(kinds, return_index=True)[1],
            np.array([np.bincount(kinds, row) > 0 for row in runs]),
        )
        size, parts = len(firsts), []
        for tables, keys in zip((self.minutes, self.energy), self.keys, strict=True):
            layers = [tables[name] for name in dict.fromkeys([line, ""]) if name in tables]
            is_lacking = tables and not layers and tables is self.minutes
            if is_lacking and _NO_CHANGEOVERS not in self.options.accept:
                raise question(
                    f"{next(iter(tables.values())).name} has no changeovers for the line {line}. "
                    "Add rows for it, or with an empty Line for all.",
                    accepting("Lines that it lacks need none", _NO_CHANGEOVERS),
                )
            parts.append(
                self._between(layers, [keys[at] for at in firsts], firsts, needed, current)
                if layers
                else None
            )
        minutes, kwh = np.zeros((size + 1, size)) if parts[0] is None else parts[0], parts[1]
        if own is not None:
            minutes += own[firsts]
        if self.options.no_setup_within_family:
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
        labels = {same_name(label) for layer in layers for label in layer.labels}
        wanted = [same_name(str(key)) for key in keys]
        # Such a table may leave products out, but not all of them.
        has_gaps = all(layer.only_forbids or layer.is_energy for layer in layers)
        has_gaps &= not labels.isdisjoint([*wanted, ANY])
        start = same_name(
            current or next((label for label in _START_LABELS if label in labels - {*wanted}), "")
        )
        values = looked_up_changes(top, wanted, start)
        for layer in layers[1:]:
            values = np.where(np.isnan(values), looked_up_changes(layer, wanted, start), values)
        numbers = np.unique([*wanted, start], return_inverse=True)[1]
        # Spreadsheets cross out the diagonal, and mean that nothing is needed there.
        values[(numbers[:, None] == numbers[:-1]) & ~np.isfinite(values)] = 0
        if not start and top.before_any is None:
            values[-1] = 0
            if not has_gaps:
                self.findings.notes.append(
                    "No product is on the machine, so the first job needs no setup."
                )
        missing = np.argwhere(np.isnan(values))
        on_a_line = np.pad(needed, ((0, 0), (0, 1)), constant_values=True)
        missing = missing[(on_a_line[:, missing[:, 0]] & on_a_line[:, missing[:, 1]]).any(axis=0)]
        sources = [*keys, current or START]
        pairs = list(dict.fromkeys((sources[row], keys[column]) for row, column in missing[:5000]))
        filling = None if has_gaps or top.is_energy else self.options.family_setup
        if pairs and has_gaps and top.is_energy:
            self.findings.notes.append(
                f"Changes that {top.name} does not list, such as from {pairs[0][0]} to "
                f"{pairs[0][1]}, use no energy of their own."
            )
        elif pairs and not has_gaps and filling is None:
            used = [str(keys[at]) for at in np.flatnonzero(needed.any(axis=0)).tolist()]
            unknown = [] if ANY in labels else [k for k in used if same_name(k) not in labels]
            with self.findings.collecting():
                raise self._lacking(top, list(dict.fromkeys(unknown)), pairs)
        values[np.isnan(values)] = filling or 0
        return values

    def _lacking(
        self, table: Changeovers, unknown: list[str], pairs: list[tuple[str | None, str | None]]
    ) -> InputError:
        if unknown:
            text = (
                f"{table.name} has no changeovers to or from {listing(unknown, 20)}. Add them, or "
                f"correct the spelling. It knows {listing(table.labels)}."
            )
        else:
            changes = listing([f"from {source} to {target}" for source, target in pairs], 6)
            text = f"{table.name} has no time {changes}. Add it; write 0 if none is needed."
        if table.is_energy:
            return InputError(text)
        longest = table.minutes.max(where=np.isfinite(table.minutes), initial=0)
        both_ways = not (unknown or self.options.setups_both_ways)
        return question(
            text, *table_gap_answers(longest, both_ways=both_ways), typed=("family_setup",)
        )


def table_gap_answers(longest: float, *, both_ways: bool) -> list[Answer]:
    answers = [
        Answer("What it lacks takes no time", ("--family-setup", "0")),
        Answer(
            f"What it lacks takes as long as its longest, {longest:g} min",
            ("--family-setup", f"{longest:.15g}"),
        ),
    ]
    if both_ways:
        answers.insert(0, Answer("A change takes as long both ways", ("--setups-both-ways",)))
    return answers


def looked_up_changes(table: Changeovers, keys: list[str], start: str) -> Floats:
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
