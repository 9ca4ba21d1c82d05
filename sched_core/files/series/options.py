"""What the reader of a series may be told about a file, and the doubts that this settles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, Self

from sched_core.errors import check_number
from sched_core.files.cells.dates import DATE_ORDERS
from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.numbers import DECIMAL_MARKS
from sched_core.files.cells.options import Options, option, switch, whole_number
from sched_core.model.calendar import DAY

STAMPS = ("start", "end", "middle")
DUPLICATES = ("first", "last")


@dataclass(frozen=True, kw_only=True)
class SeriesOptions(Options):
    """None leaves the matter to the file."""

    # Up to this share of moments may have two values before that stops the reading.
    TOLERATED_DUPLICATES: ClassVar[float] = 0.0

    column: str | None = option("The column of values: its header, or its unique beginning.")
    unit: str | None = option("The unit of its values.")
    timezone: str | None = option("The zone of times, if the file names none.")
    stamps: str | None = option("Which part of a step its time marks.", STAMPS)
    sheet: str | None = option("The sheet, in a workbook with several.")
    decimal: str | None = option("The decimal mark.", tuple(DECIMAL_MARKS))
    dates: str | None = option("The order of day and month.", DATE_ORDERS)
    encoding: str | None = option("The code page of a text file that is not Unicode.")
    time_column: str | None = option("The column of times, where there are several.")
    step_minutes: int | None = whole_number("How long a step or a numbered period lasts.")
    year: int | None = whole_number("The year in which dates without one begin.")
    publisher: str | None = option("Whose customs the file follows, or 'none'.")
    duplicates: str | None = option("Which of two values for one moment counts.", DUPLICATES)
    fill_gaps: bool = switch("Carry the last value forward over gaps.")
    where: Mapping[str, str] = field(default_factory=dict)  # Header: the value of rows to keep.
    accept: Sequence[str] = ()  # The doubts that leave the reading as it is.
    plan_zone: str | None = None  # It applies if neither the file, its publisher nor `timezone` do.

    def __post_init__(self) -> None:
        super().__post_init__()
        accepted = [self.accept] if isinstance(self.accept, str) else self.accept
        object.__setattr__(self, "accept", tuple(accepted))
        if self.step_minutes is not None:
            check_number("The minutes of a step", self.step_minutes, 1, DAY, whole=True)
        if self.year is not None:
            check_number("The year", self.year, 1971, 2199, whole=True)

    def answered(self, answer: Answer) -> Self:
        """As if its flags were added to the command."""
        described = {entry.name: entry.metadata for entry in fields(self)}
        options, args = self, iter(answer.args)
        for flag in args:
            name = flag.removeprefix("--").replace("-", "_")
            value: Any
            if described[name].get("is_flag"):
                value = True
            elif name == "where":
                header, _, wanted = next(args).partition("=")
                value = {**options.where, header: wanted}
            elif name == "accept":
                value = (*options.accept, next(args))
            else:
                value = described[name].get("type", str)(next(args))
            options = replace(options, **{name: value})
        return options

    def doubt(self, key: str, text: str, *answers: Answer, as_read: str) -> list[Doubt]:
        """The doubt, unless it is accepted. `as_read` labels the answer that accepts it."""
        if key in self.accept:
            return []
        return [Doubt(text, (*answers, Answer(as_read, ("--accept", key))), Impact.BILL)]
