"""A plant's shared resources, and what its jobs and its changeovers need of them."""

import re
from collections import ChainMap, Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import NamedTuple

from sched_core.errors import LARGEST_NUMBER
from sched_core.files.cells import numbers
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import header_of, same_name, words_of
from sched_core.files.cells.table import Cell, text_of
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.orders.recipe.steps import MOST_STEPS, Replace
from sched_core.files.orders.tidy.lines import Lines
from sched_core.files.orders.tidy.products import rows_for
from sched_core.files.orders.tidy.stages.lists import amounts_in
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.values import is_flag
from sched_core.files.orders.vocabulary import is_blank, is_value, says
from sched_core.model.amounts import Amounts

NEEDS = ("needs", "tool", "crew")
MOST_ASKED = 5
_FIGURE = re.compile(r"[0-9]+([.,][0-9]+)?")
_IN_BRACKETS = re.compile(r" ?[(\[].*?[)\]]")


class Source(NamedTuple):
    """A cell that names a resource."""

    table: TidyTable
    header: str
    cell: Cell

    def __str__(self) -> str:
        """Such as "jobs.csv, row 3, column 'Needs': 4711"."""
        table, at = self.table, self.table.frame.cells(self.header).index(self.cell)
        role = {"orders": "name", "products": "product", "lines": "machine"}[table.kind]
        return f"{table.frame.place(at, self.header)}: {table.texts(role)[at] or 'the job'}"


def named_by_header(header: str, listed: Sequence[str]) -> str | None:
    """The one of `listed` that a column of head counts is about: 'Crew size' is about Crew."""
    title = header_of(header)
    found = [name for name in listed if same_name(name) == same_name(header)]
    found = found or [name for name in listed if {""} < {"", *words_of(name)} <= {"", *title.words}]
    if not found and says(title, "crew"):
        found = [name for name in listed if says(header_of(name), "crew")]
    return found[0] if len(found) == 1 else None


def _note_differences(products: TidyTable, role: str) -> None:
    rows = zip(
        products.texts("product"), products.keys("operation"), products.keys(role), strict=True
    )
    counts = Counter((name, step) for name, step, key in dict.fromkeys(rows) if name and key)
    if names := [name for (name, _), count in counts.items() if count > 1]:
        products.findings.notes.append(
            f"In {products.name}, the rows of {listing(names)} differ in "
            f"'{products.header(role)}'. A job holds the same on every line, so the first counts."
        )


@dataclass
class Resources:
    """Capacities come from the tables and the recipe. Any other resource has 1."""

    tables: Sequence[TidyTable]
    options: Recipe
    findings: Findings
    stated: dict[str, float] = field(default_factory=dict)
    unlisted: dict[str, list[Source]] = field(default_factory=dict)
    most_needed: dict[str, float] = field(default_factory=dict)  # By one job or changeover.
    _neediest: dict[str, Source] = field(default_factory=dict)
    _spellings: dict[str, str] = field(default_factory=dict)  # By compared name.

    def __post_init__(self) -> None:
        for table in self.tables:
            self._read(table)
        for name, capacity in self.options.capacities.items():
            self.stated[self._spelt(name)] = float(capacity)

    @property
    def capacities(self) -> dict[str, float]:
        """As an instance takes them: for all that is needed, or else for none."""
        return self.stated | dict.fromkeys(self.unlisted, 1.0) if self.stated else {}

    @property
    def in_question(self) -> list[str]:
        """Those that are needed and whose capacity no table settles, the short ones first."""
        typed = set(map(self._spelt, self.options.capacities))
        others = [name for name in self.most_needed if name in self.unlisted or name in typed]
        return list(dict.fromkeys([*self._short, *others]))

    @property
    def _short(self) -> list[str]:
        return [name for name, most in self.most_needed.items() if most > self.stated.get(name, 1)]

    def _spelt(self, name: str) -> str:
        return self._spellings.setdefault(same_name(name), name)

    def _read(self, table: TidyTable) -> None:
        if (header := table.header("resource")) is None:
            headers = table.frame.headers
            raise question(
                f"{table.name} is not a table of resources as it stands: no column is headed "
                f"Resource. Which of {listing(headers)} names the resource?",
                *(Answer(each, table.flags.role("resource", each)) for each in headers[:6]),
                Answer(f"Do not use {table.key}", table.flags.kind("unused")),
            )
        rows = zip(table.texts("resource"), table.amounts("capacity").tolist(), strict=True)
        for at, (name, given) in enumerate(rows):
            capacity = given if given == given else 1.0
            if name is None or is_blank(name):
                table.fault([at], header, "is empty. Enter the resource's name")
            elif self.stated.setdefault(self._spelt(name), capacity) != capacity:
                table.fault([at], header, "has another capacity in an earlier row. Keep one")

    def of_jobs(self, jobs: TidyTable, products: Sequence[TidyTable]) -> list[Amounts]:
        """Of each kind of column, an order's own cell counts, or else its product's."""
        columns = [self._in_role(role, jobs, products) for role in NEEDS]
        for header in jobs.recipe.held_columns:
            columns.append(self._in_column(jobs.with_role("crew", header), "crew"))
        for table in products:
            for header in table.recipe.held_columns:
                counting = [table.with_role("crew", header)]
                columns.append(self._in_role("crew", jobs.with_role("crew", ""), counting))
        return [tuple(ChainMap(*reversed(own)).items()) for own in zip(*columns, strict=True)]

    def _in_role(
        self, role: str, jobs: TidyTable, products: Sequence[TidyTable]
    ) -> list[dict[str, float]]:
        found = self._in_column(jobs, role)
        for table in (each for each in products if each.has(role)):
            rows = rows_for(table, table.header(role), jobs)
            wanted = sorted({row for row, own in zip(rows, found, strict=True) if not own} - {-1})
            listed = dict(zip(wanted, self._in_column(table.taking(wanted), role), strict=True))
            found = [own or listed.get(row, {}) for own, row in zip(found, rows, strict=True)]
            _note_differences(table, role)
        return found

    def give_to_lines(self, tables: Sequence[TidyTable], lines: Lines) -> None:
        """What their changeovers need."""
        for table in (each for each in tables if each.has("changeover_needs")):
            planned = table.where(lines.called(name).any() for name in table.keys("machine"))
            found = self._in_column(planned, "changeover_needs")
            for name, needs in zip(planned.texts("machine"), found, strict=True):
                for row, is_meant in zip(lines, lines.called(name), strict=True):
                    if is_meant and needs:
                        row.line = replace(row.line, changeover_needs=tuple(needs.items()))

    def _in_column(self, table: TidyTable, role: str) -> list[dict[str, float]]:
        header = table.header(role) or ""

        def parse(cell: Cell) -> dict[str, float]:
            needs: dict[str, float] = {}
            for given, units in self._in_cell(table, role, cell):
                if not 0 <= units <= LARGEST_NUMBER:
                    raise ValueError("has units that cannot be. Write them like Crew:2")
                if units:
                    name = self._spelt(given)
                    needs[name] = needs.get(name, 0.0) + units
            for name, units in needs.items():
                if units > self.most_needed.get(name, 0):
                    self.most_needed[name], self._neediest[name] = (
                        units,
                        Source(table, header, cell),
                    )
                if name not in self.stated:
                    self.unlisted.setdefault(name, []).append(Source(table, header, cell))
            return needs

        return [each or {} for each in table.parsed(role, parse)]

    def _in_cell(self, table: TidyTable, role: str, cell: Cell) -> list[tuple[str, float]]:
        header = table.header(role) or ""
        title = _IN_BRACKETS.sub("", header) or header
        is_figure = is_flag(cell) or _FIGURE.fullmatch(text_of(cell))
        is_bare = is_figure and same_name(cell) not in self._spellings
        if role == "crew" or (role == "changeover_needs" and is_bare):
            units = (
                is_value(cell, "yes") if is_flag(cell) else numbers.parse_amount(cell, table.mark)
            )
            return [(named_by_header(header, list(self.stated)) or title, float(units))]
        if role == "tool" and is_bare and text_of(cell).isdigit() and not is_value(cell, "none"):
            return [(f"{title} {text_of(cell)}", 1.0)]
        return amounts_in(cell, self._spellings)

    def ask_what_is_open(self) -> None:
        """Once all needs are read: about names that may be misspelt, and capacities too small."""
        misses = {name: meant for name in self.unlisted if (meant := self._nearly(name))}
        for name in list(misses)[:MOST_ASKED]:
            with self.findings.collecting():
                self._ask_about_spelling(name, misses[name])
        for name in [each for each in self._short if each not in misses][:MOST_ASKED]:
            with self.findings.collecting():
                self._ask_for_capacity(name)

    def _nearly(self, name: str) -> str | None:
        """A listed name that is spelt much like it. Mould 8 is no slip for Mould 7."""

        def parts(text: str) -> tuple[str, list[str]]:
            figures = [each.lstrip("0") for each in re.findall("[0-9]+", text)]
            # Nor is Mould B one for Mould A.
            letters = re.findall(r"\b[^\W\d_]\b", text.casefold()) if " " in text else []
            return re.sub(r"[\W\d_]", "", text.casefold()), [*figures, *letters]

        letters, marks = parts(name)
        alike = {own[0]: each for each in self.stated if (own := parts(each))[1] == marks}
        close = get_close_matches(letters, alike, n=1, cutoff=0.8)
        return alike[close[0]] if close and self.tables else None

    def _ask_about_spelling(self, name: str, meant: str) -> None:
        sources, answers = self.unlisted[name], []
        pattern = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)", re.IGNORECASE)
        steps = [
            table.flags.step(Replace(text, header, pattern.sub(lambda _: meant, text)))
            for table, header, cell in sources
            if pattern.search(text := text_of(cell))
        ]
        if 0 < len(steps) <= MOST_STEPS // 2:
            answers.append(Answer(f"It is {meant}", flags_of(steps)))
        own = ("--capacity", f"{name}={max(self.most_needed[name], 1):g}")
        raise question(
            f"{sources[0]} needs {name}, which is not among the resources in "
            f"{self.tables[0].name}. Is {meant} meant?",
            *answers,
            Answer("It is another resource", own),
        )

    def _ask_for_capacity(self, name: str) -> None:
        units = self.most_needed[name]
        known = f"its capacity is {self.stated.get(name, 1):g}"
        if name not in self.stated:
            known = "no capacity is given (--resources FILE)"
        raise question(
            f"{self._neediest[name]} needs {units:g} of {name}, but {known}. How many are there?",
            *(
                Answer(f"There are {count:g}", ("--capacity", f"{name}={count:g}"))
                for count in (units, 2 * units)
            ),
            typed=("capacities",),
        )
