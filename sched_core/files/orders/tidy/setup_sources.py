"""Where each line's changeovers come from: tables, a column of setups, or one figure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name
from sched_core.files.orders.recipe.flags import OF_TABLE
from sched_core.files.orders.recipe.recipe import BY_FAMILY, BY_JOB
from sched_core.files.orders.square import ANY, Changeovers
from sched_core.files.orders.tidy.changeovers import read_by_line
from sched_core.files.orders.tidy.job_setups import JobSetups, Keys
from sched_core.files.orders.tidy.lines import ONE_MACHINE, LineRow, Lines
from sched_core.files.orders.tidy.products import looked_up, texts_for
from sched_core.files.orders.tidy.stages.attributes import (
    Attribute,
    Combination,
    by_attribute,
    values_of,
)
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.model.arrays import Flags, Floats
from sched_core.model.setups import SetupTable

ByLine = dict[str, Changeovers]  # By a line's compared name; "" is for all.


@dataclass
class SetupSources:
    """`jobs` has each job's first row. `families` become whatever the changeovers go by."""

    jobs: TidyTable
    tables: Mapping[str, Sequence[TidyTable]]  # By kind.
    squares: Mapping[str, Changeovers]
    lines: Lines
    names: list[str]
    families: list[str | None]
    of_products: Floats  # By line and job, the setup that a table of products gives.
    shown: Changeovers | None = None  # The first table of times.
    needed: list[str] = field(default_factory=list)  # What changeovers are needed between.
    unknown_products: dict[str, str] = field(default_factory=dict)  # Now on a line, by its name.
    combinations: dict[str, Combination] = field(default_factory=dict)  # By what they go by.

    def setup_tables(self, runs: Flags) -> list[SetupTable]:
        """For each line. `runs` says by line and job which can run where."""
        jobs, options = self.jobs, self.jobs.options
        minutes, by = self._changeovers("setups", runs)
        energy, energy_by = self._changeovers("setup_energy", runs)
        self.shown = next(iter(minutes.values()), None)
        own = self._own_setups(minutes)
        if not minutes and own is None and options.family_setup is not None:
            square = np.array([[options.family_setup]], float)
            minutes = {"": Changeovers("The setup between families", [ANY], square)}
        elif not minutes and own is None:
            jobs.findings.notes.append("There are no changeovers, so no job needs a setup.")
        keys = self._keys(by, minutes), self._keys(energy_by, energy)
        keeps_families = options.no_setup_within_family and any(self.families)
        if minutes and keys[0] is not self.names and not keeps_families:
            self.families = list(keys[0])
        labels = keys[0] if minutes else self.families
        self.needed = list(dict.fromkeys(filter(None, labels))) or self.names
        if options.no_setup_within_family and not any(self.families):
            raise InputError(
                f"{jobs.name} has no families for setups to fall away within. Choose that "
                "column (--map family=HEADER)."
            )
        if options.current and not (minutes or energy or options.no_setup_within_family):
            raise InputError("The product now on the machine needs a changeover table (--setups).")
        setups = JobSetups(
            self.names, self.families, minutes, energy, keys, own, options, jobs.findings
        )
        alike: dict[tuple[str, str | None, bytes], list[int]] = {}
        for at, line in enumerate(self.lines):
            has_own = line.key in minutes or line.key in energy or (minutes and "" not in minutes)
            current = self._current(line, by, keys[0], minutes or energy)
            setups_here = b"" if own is None else own[at].tobytes()
            alike.setdefault((line.key if has_own else "", current, setups_here), []).append(at)
        found: dict[int, SetupTable] = {}
        for (name, current, _), members in alike.items():
            own_here = None if own is None else own[members[0]]
            found |= dict.fromkeys(members, setups.table(name, current, runs[members], own_here))
        return [found[at] for at in range(len(self.lines))]

    def _changeovers(self, kind: str, runs: Flags) -> tuple[ByLine, str | None]:
        """The tables of that kind, and what they go by."""
        is_energy, tables = kind == "setup_energy", self.tables[kind]
        if not tables and kind in self.squares:
            return {"": self.squares[kind]}, None
        if is_energy and not tables:
            tables = [each for each in self.tables["setups"] if each.has("energy")]
        has_several = len({each.recipe.by for each in tables}) > 1
        if has_several or any(each.has("attribute") for each in tables):
            by = f"(the attributes of the {kind})"
            currents = [line.current or self.jobs.options.current or "" for line in self.lines]
            self.combinations[by] = Combination(
                self._attributes(tables, is_energy), self.jobs, list(filter(None, currents))
            )
            by_line = {line.key: own for line, own in zip(self.lines, runs, strict=True)}
            return self.combinations[by].tables(by_line, is_energy=is_energy), by
        return self._by_line(tables, is_energy), tables[0].recipe.by if tables else None

    def _attributes(self, tables: Sequence[TidyTable], is_energy: bool) -> list[Attribute]:
        """Those that tables list, and each column that ordinary tables go by."""
        found, ordinary = [], [each for each in tables if not each.has("attribute")]
        for by in dict.fromkeys(each.recipe.by for each in ordinary):
            own = self._by_line([each for each in ordinary if each.recipe.by == by], is_energy)
            found.append(
                Attribute(str(by).split(OF_TABLE)[-1].strip("()"), self._keys(by, own), own)
            )
        for table in (each for each in tables if each.has("attribute")):
            if not len(table):
                raise InputError(f"{table.name} has no changeovers below its header. Add a row.")
            for name, rows in by_attribute(table):
                values, of_products = values_of(name, rows, self.jobs, self.tables["products"])
                found.append(Attribute(name, values, self._by_line([rows], is_energy), of_products))
        if not found:
            raise InputError(f"{tables[0].name} names no attribute. Enter one in each row.")
        if not is_energy:
            is_longest = self.jobs.options.setups_combine == "longest"
            self.jobs.findings.notes.append(
                f"A changeover takes the {'longest' if is_longest else 'sum'} of the times for "
                f"what changes: {listing([each.name for each in found])}."
            )
        return found

    def _by_line(self, tables: Sequence[TidyTable], is_energy: bool) -> ByLine:
        found: ByLine = {}
        owners: dict[str, TidyTable] = {}
        for table in tables:
            for name, square in read_by_line(table, energy=is_energy).items():
                for line in self._lines_called(name):
                    if owners.setdefault(line, table) is not table:
                        raise self._two_tables(owners[line], table)
                    found[line] = square
        if self.lines[0].line.name == ONE_MACHINE and set(found) - {""}:
            if len(found) > 1:
                raise InputError(
                    f"{tables[0].name} has changeovers for several lines, but the jobs have none. "
                    "Give the lines (--lines FILE)."
                )
            found = {"": next(iter(found.values()))}
        return found

    def _lines_called(self, name: str) -> list[str]:
        meant = zip(self.lines, self.lines.called(name), strict=True)
        return [line.key for line, is_meant in meant if is_meant] or [same_name(name)]

    def _two_tables(self, one: TidyTable, other: TidyTable) -> InputError:
        answers = [
            Answer(f"Use {used.key}", unused.flags.kind("unused"))
            for used, unused in ((one, other), (other, one))
        ]
        if not self.jobs.options.setups_combine:
            answers += [
                Answer("Each is for another attribute: add them", ("--setups-combine", "sum")),
                Answer(
                    "Each is for another attribute: the longest", ("--setups-combine", "longest")
                ),
            ]
        if len(self.lines) > 1:
            answers += [
                Answer(f"{other.key} is for {name}", other.flags.for_line(name))
                for name in [each.line.name for each in self.lines[:6]]
            ]
        return question(
            f"{one.name} and {other.name} both hold changeovers for the same line, and only one "
            "can apply. Which?",
            *answers,
        )

    def _own_setups(self, minutes: ByLine) -> Floats | None:
        """By line and job: the order's own, else its product's, else the line's."""
        jobs = self.jobs
        if any(not table.only_forbids for table in minutes.values()):
            if jobs.has("setup"):
                jobs.findings.notes.append(
                    f"The changeover table is used in place of '{jobs.header('setup')}'."
                )
            return None
        own = np.tile(jobs.minutes("setup"), (len(self.lines), 1))
        for other in (self.of_products, np.array([[line.setup_minutes] for line in self.lines])):
            own = np.where(np.isnan(own), other, own)
        return np.nan_to_num(own) if jobs.has("setup") or not np.isnan(own).all() else None

    def _keys(self, by: str | None, tables: ByLine) -> Keys:
        """Each job's label in the changeovers."""
        if by == BY_JOB:
            return self.names
        if by in self.combinations:
            return self.combinations[by].keys
        if by and by != BY_FAMILY:
            if table := self._products_with(by):
                return texts_for(table, table.frame.named(by.split(OF_TABLE, 1)[1]), self.jobs)
            return self.jobs.texts_in(self.jobs.frame.named(by))
        labels_known = {label for table in tables.values() for label in table.labels}
        is_by_name = by is None and labels_known.issuperset(self.names)
        return self.families if any(self.families) and not is_by_name else self.names

    def _products_with(self, by: str) -> TidyTable | None:
        """The table of products whose column `by` names, as in 'master.csv::Code'."""
        prefix = same_name(by.split(OF_TABLE)[0]) if OF_TABLE in by else None
        tables = self.tables["products"]
        return next((t for t in tables if prefix in (same_name(t.key), "products")), None)

    def _current(self, line: LineRow, by: str | None, keys: Keys, tables: ByLine) -> str | None:
        """The label of the product now on the line. One that no table knows needs no setup."""
        current = line.current or self.jobs.options.current
        if not current:
            return None
        if by in self.combinations:
            current = self.combinations[by].labels_now.get(current, current)
        elif keys is not self.names:
            products = self.jobs.keys("product" if self.jobs.has("product") else "family")
            labels = dict(zip(products, self.families, strict=True))
            for table in self.tables["products"]:
                is_by = by and self._products_with(by) is table
                header = str(by).split(OF_TABLE, 1)[1] if is_by else table.header("family")
                labels = looked_up(table, header and table.frame.named(header)) | labels
            current = labels.get(same_name(current)) or current
        layers = [tables[name] for name in (line.key, "") if name in tables]
        known = {same_name(label) for table in layers for label in table.labels}
        is_needless = all(t.only_forbids or t.is_energy or t.before_any is not None for t in layers)
        if is_needless or known & {same_name(current), ANY}:
            return current
        if not line.current:
            raise InputError(
                f"{layers[0].name} does not know '{current}', the product now on the machine. "
                f"Choose from {listing(layers[0].labels)}."
            )
        self.unknown_products[line.line.name] = current
        return None
