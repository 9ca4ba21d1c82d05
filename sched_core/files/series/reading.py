"""The steps that every series goes through, with all of a file's faults and doubts at once."""

from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from sched_core.files.cells.doubts import Answer, Doubt, Impact, QuestionError
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.table import Row, Table
from sched_core.files.series.choices import (
    Quantity,
    choose_column,
    choose_sheet,
    kept_rows,
    with_publisher,
    with_time_column,
)
from sched_core.files.series.layout import Layout
from sched_core.files.series.options import SeriesOptions
from sched_core.files.series.points import Points, doubt_joined_series, read_points
from sched_core.files.series.timing.times import read_times

Value = TypeVar("Value")
MOST_TRIALS = 4


@dataclass
class Reading(Generic[Value]):
    """As far as the file could be read; `value` is None while there are faults."""

    findings: Findings = field(default_factory=Findings)
    layout: Layout | None = None
    column: int | None = None
    rows: list[Row] = field(default_factory=list)
    unit: str | None = None
    value: Value | None = None

    @property
    def doubts(self) -> list[Doubt]:
        """Questions come first."""
        return sorted(self.findings.doubts, key=lambda each: each.impact is not Impact.NO_PLAN)

    @property
    def notes(self) -> tuple[str, ...]:
        """With the doubts, for those who see only the value."""
        return *(doubt.message for doubt in self.doubts), *self.findings.notes

    def require(self, *, strict: bool = False) -> Value:
        """With `strict`, an open doubt counts as a fault."""
        if self.value is not None and not (strict and self.doubts):
            return self.value
        faults = self.findings.all_faults() or [doubt.message for doubt in self.doubts]
        raise QuestionError(*faults, doubts=self.doubts)

    def select(
        self, name: str, tables: list[Table], options: SeriesOptions, quantity: Quantity
    ) -> None:
        """Find the layout, the column and the rows."""
        findings = self.findings
        with findings.collecting():
            self.layout = choose_sheet(name, tables, options, quantity)
            self.layout = with_publisher(self.layout, options, quantity)
            if options.time_column:
                self.layout = with_time_column(self.layout, options.time_column)
        if not (layout := self.layout):
            return
        if layout.publisher.name and not options.publisher:
            findings.notes.append(f"By its headers, this is a file of {layout.publisher.name}.")
        with findings.collecting():
            self.column = choose_column(layout, options.column, quantity)
        with findings.collecting():
            self.rows = kept_rows(layout, options, quantity, findings)

    def points(self, options: SeriesOptions) -> Points | None:
        """The values of the selected rows, at their moments."""
        layout, findings = self.layout, self.findings
        if not (layout and self.rows):
            return None
        faults = len(findings.faults)
        points = self._points(layout, options, findings)
        if len(findings.faults) > faults:
            findings.doubts += self._doubt_time_column(layout, options)
        elif points:
            findings.doubts += doubt_joined_series(layout, points, options)
        return points

    def _points(self, layout: Layout, options: SeriesOptions, findings: Findings) -> Points | None:
        with findings.collecting():
            times = read_times(layout, self.rows, options, findings)
            if self.column is not None:
                return read_points(layout, self.column, times, options, findings)
        return None

    def _doubt_time_column(self, layout: Layout, options: SeriesOptions) -> list[Doubt]:
        """Try the other columns of times, and offer those that read without a fault."""
        used = layout.stamp_column if layout.time_column is None else layout.time_column
        answers = []
        for column in [at for at in layout.time_candidates if at != used][:MOST_TRIALS]:
            trial, name = Findings(), layout.names[column]
            points = self._points(replace(layout, chosen_time=column), options, trial)
            if points and not trial.faults:
                answers.append(Answer(f"Take them from {name}", ("--time-column", name)))
        text = f"The times come from '{layout.names[used]}'. Another column reads with no fault."
        return [Doubt(text, tuple(answers))] if answers else []
