"""Changeovers that go by several attributes, as one table between the combinations that occur."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import key_of, same_name
from sched_core.files.orders.square import ANY, START, Changeovers
from sched_core.files.orders.tidy.job_setups import Keys, looked_up_changes, table_gap_answers
from sched_core.files.orders.tidy.products import looked_up, texts_for
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.vocabulary import is_blank, is_value
from sched_core.model.arrays import Flags, Floats

MOST_COMPARED = 100
NO_VALUE, JOINT = "–", " / "


class Attribute(NamedTuple):
    name: str
    values: Keys  # By job.
    tables: Mapping[str, Changeovers]  # By a line's compared name; "" is for all.
    of_products: Mapping[str, str] = {}  # Its value by compared name, also of those not ordered.


def column_for(attribute: str, headers: Iterable[str]) -> str | None:
    """Width is also 'Width (mm)'."""
    listed = list(headers)
    found = [each for each in listed if same_name(each) == same_name(attribute)]
    found += [each for each in listed if key_of(each) == key_of(attribute) != ""]
    return next(iter(found), None)


def by_attribute(table: TidyTable) -> Iterator[tuple[str, TidyTable]]:
    """Each one's rows as a list of changes, in which an empty From or To is any value."""
    if not table.has("time", "energy", "allowed", "forbidden"):
        others = [each for each in table.frame.headers if each not in table.recipe.roles.values()]
        raise question(
            f"No column of {table.name} is known as the changeover time. Add one headed Minutes.",
            *(Answer(f"It is '{each}'", table.flags.role("time", each)) for each in others[:6]),
            Answer(f"Do not use {table.key}", table.flags.kind("unused")),
        )
    for role in ("from", "to"):
        cells = table.cells(role)
        table = table.with_cells(
            role, [ANY if is_blank(cell) or is_value(cell, "all") else cell for cell in cells]
        )
    keys = table.keys("attribute")
    if empty := [at for at, key in enumerate(keys) if not key]:
        table.fault(empty, table.header("attribute") or "", "is empty. Enter what changes")
    for name in table.different("attribute"):
        yield name, table.where(key == same_name(name) for key in keys)


def values_of(
    name: str, table: TidyTable, jobs: TidyTable, products: Sequence[TidyTable]
) -> tuple[Keys, dict[str, str]]:
    """By job, from its own row or else its product's; and by product."""
    own = column_for(name, jobs.frame.first_headers)
    columns = [(t, h) for t in products if (h := column_for(name, t.frame.first_headers))]
    if not (own or columns):
        raise question(
            f"{table.name} has changeovers for {name}, but neither the orders nor the products "
            f"have such a column. The orders have {listing(jobs.frame.headers, 12)}.",
            Answer(f"Leave {name} out", table.flags.drop(table.header("attribute") or "", name)),
        )
    values = [None if is_blank(text or "") else text for text in jobs.texts_in(own)]
    of_products: dict[str, str] = {}
    for other, header in columns:
        pairs = zip(values, texts_for(other, header, jobs), strict=True)
        values = [mine or theirs for mine, theirs in pairs]
        of_products = looked_up(other, header) | of_products
    _note_near_misses(name, table, values, of_products.values())
    return values, of_products


def _note_near_misses(name: str, rows: TidyTable, values: Keys, others: Iterable[str]) -> None:
    """A misspelt value would get the general time unnoticed."""
    listed = {key for role in ("from", "to") for key in rows.keys(role)}
    own = {same_name(value): value for value in values if value}
    lacking = list(own.keys() - listed)[:MOST_COMPARED]
    for key in sorted(listed - own.keys() - set(map(same_name, others)))[:MOST_COMPARED]:
        close = [] if any(map(str.isdigit, key)) else get_close_matches(key, lacking, 1, 0.8)
        if close:
            rows.findings.notes.append(
                f"{rows.name} has rows for the {name} {key}, and none for {own[close[0]]}, which "
                "orders have. Correct the spelling if they are the same."
            )


@dataclass
class Combination:
    """A job's label is its values, such as 'Red / 40'. Jobs that agree in all share a row."""

    attributes: list[Attribute]
    jobs: TidyTable
    currents: Sequence[str]  # The products now on the lines.

    def __post_init__(self) -> None:
        spelt = [{same_name(v): v for v in reversed(each.values) if v} for each in self.attributes]
        rows = list(zip(*(each.values for each in self.attributes), strict=True))
        now = {each: self._values_now(each) for each in self.currents}
        now = {name: values for name, values in now.items() if any(values)}
        values = [
            tuple(own.get(same_name(v or ""), v) for own, v in zip(spelt, row, strict=True))
            for row in [*rows, *now.values()]
        ]
        labels = [JOINT.join(value or NO_VALUE for value in row) for row in values]
        self.keys: Keys = labels[: len(rows)]
        self.labels_now = dict(zip(now, labels[len(rows) :], strict=True))
        self._values = dict(zip(labels, values, strict=True))

    def _values_now(self, current: str) -> tuple[str | None, ...]:
        """It names a product or a job, or else gives the values."""
        key, jobs = same_name(current), self.jobs
        listed = [each.of_products.get(key) for each in self.attributes]
        for role in ("product", "name", "family"):
            if key in (keys := jobs.keys(role)) and not all(listed):
                own = (each.values[keys.index(key)] for each in self.attributes)
                listed = [theirs or mine for theirs, mine in zip(listed, own, strict=True)]
        if any(listed):
            return tuple(listed)
        parts = [part.strip() for part in current.split(JOINT.strip())]
        is_known = any(same_name(v or "") == key for each in self.attributes for v in each.values)
        is_whole = len(parts) == len(self.attributes) and (len(parts) > 1 or is_known)
        return tuple(parts) if is_whole else tuple(listed)

    def tables(self, runs: Mapping[str, Flags], *, is_energy: bool) -> dict[str, Changeovers]:
        """By line. `runs` has the jobs that each line, by its compared name, may run."""
        named = [key for key in runs if any(key in each.tables for each in self.attributes)]
        members = {key: [key] for key in named} | {"": [key for key in runs if key not in named]}
        is_longest = self.jobs.options.setups_combine == "longest" and not is_energy
        combine, labels = np.maximum if is_longest else np.add, list(self._values)
        all_tables = [table for each in self.attributes for table in each.tables.values()]
        has_start = any(START in table.labels for table in all_tables)
        found = {}
        for line, meant in members.items():
            here = {self.keys[job] for key in meant for job in np.flatnonzero(runs[key]).tolist()}
            square = np.zeros((len(labels) + 1, len(labels) + 1))
            for at, attribute in enumerate(self.attributes):
                if layers := [attribute.tables[k] for k in (line, "") if k in attribute.tables]:
                    part = self._part(at, layers, np.array([each in here for each in labels]))
                    combine(square[:, :-1], part, out=square[:, :-1])
            size = len(labels) + has_start
            found[line] = Changeovers(
                all_tables[0].name, [*labels, START][:size], square[:size, :size], None, is_energy
            )
        return found

    def _part(self, at: int, layers: list[Changeovers], is_needed: Flags) -> Floats:
        """What one attribute takes between the labels, and in a last row from the start."""
        spelling = [values[at] or "" for values in self._values.values()]
        names, places = np.unique(spelling, return_inverse=True)
        keys = [same_name(str(name)) for name in names]
        times = np.full((len(keys) + 1, len(keys)), np.nan)
        for layer in layers:
            times = np.where(np.isnan(times), looked_up_changes(layer, keys, START), times)
        if not any(START in layer.labels or layer.before_any is not None for layer in layers):
            times[-1] = 0
        same = np.arange(len(keys))
        times[same, same] = np.where(np.isfinite(times[same, same]), times[same, same], 0)
        used = [each for each in np.unique(places[is_needed]).tolist() if keys[each]]
        lacking = np.argwhere(np.isnan(times[np.ix_(used, used)]))[:100].tolist()
        filling = self.jobs.options.family_setup
        if all(layer.is_energy or layer.only_forbids for layer in layers):
            filling = 0
        if lacking and filling is None:
            changes = [f"from {names[used[one]]} to {names[used[other]]}" for one, other in lacking]
            self._ask_about(self.attributes[at].name, layers[0], changes)
        times[np.isnan(times)] = filling or 0
        return np.asarray(times[np.ix_(np.append(places, len(keys)), places)])

    def _ask_about(self, attribute: str, table: Changeovers, changes: list[str]) -> None:
        longest = table.minutes.max(where=np.isfinite(table.minutes), initial=0)
        with self.jobs.findings.collecting():
            raise question(
                f"{table.name} has no time for a change of {attribute} {listing(changes, 6)}. Add "
                "it, or a row with From and To empty for all other changes.",
                *table_gap_answers(longest, both_ways=not self.jobs.options.setups_both_ways),
                typed=("family_setup",),
            )
