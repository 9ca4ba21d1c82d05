"""What the reader of order books may be told."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from sched_core.errors import InputError, check_number
from sched_core.files.cells.dates import DATE_ORDERS
from sched_core.files.cells.numbers import DECIMAL_MARKS
from sched_core.files.cells.options import Options, figure, option, switch
from sched_core.files.orders.columns.vocabulary import ROLES

TIME_UNITS = ("seconds", "minutes", "hours", "days")
REPEATS = ("first", "add", "separate", "lines")


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Options):
    """None leaves the matter to the file."""

    start: str | datetime | None = option("When the plan starts, such as '2025-05-05 06:00'.")
    timezone: str | None = option("The zone of times without an offset, such as Europe/Berlin.")
    shifts: str | None = option("Working hours, such as 'Mon-Fri 06:00-22:00; Sat 06:00-12:00'.")
    closed: str | None = option(
        "Closed days or hours, such as '2025-05-01, 2025-05-06 10:00-14:00'."
    )
    current: str | None = option("The product now on the machine; it gives the first setup.")
    only_machine: str | None = option("The machine to plan, in a list for several.")
    sheet: str | None = option("The sheet of jobs, in a workbook with several.")
    duration_unit: str | None = option("The unit of durations, or of a rate's time.", TIME_UNITS)
    setup_unit: str | None = option("The unit of setup times.", TIME_UNITS)
    decimal: str | None = option("The decimal mark.", tuple(DECIMAL_MARKS))
    dates: str | None = option("The order of day and month.", DATE_ORDERS)
    encoding: str | None = option("The code page of a text file that is not Unicode.")
    rate: float | None = figure("Pieces an hour, for products that have no rate of their own.")
    efficiency: float | None = figure("The share of the stated speed that is reached, in %.")
    family_setup: float | None = figure("The minutes of setup whenever the family changes.")
    no_setup_within_family: bool = switch("No setup after a job of the same family.")
    repeats: str | None = option(
        "What rows of one order that differ mean: the first counts, their times add up, they are "
        "separate jobs, or each is for one of the lines that could run it.",
        REPEATS,
    )
    keep: Mapping[str, str | Sequence[str]] = field(default_factory=dict)  # Header: its values.
    line_columns: Sequence[str] = ()  # The headers of columns that each hold a line's times.
    rates: Mapping[str, float] = field(default_factory=dict)  # Product: pieces an hour.
    number: int | None = None  # Which of an OR-Library file's problems, from 1.
    columns: Mapping[str, str] = field(default_factory=dict)  # Role: header, or "" for none.
    priorities: Mapping[str, float] = field(default_factory=dict)  # Priority: weight.

    def __post_init__(self) -> None:
        super().__post_init__()
        for role in self.columns:
            if role not in ROLES:
                raise InputError(f"A column cannot be {role!r}. Choose from {', '.join(ROLES)}.")
        for priority, weight in self.priorities.items():
            check_number(f"The weight of priority {priority}", weight, 0)
        for product, rate in {"all products": self.rate, **self.rates}.items():
            if rate is not None:
                check_number(f"The rate of {product}", rate, 1e-9)
        if self.efficiency is not None:
            check_number("The efficiency", self.efficiency, 1e-3, 1000)
        if self.family_setup is not None:
            check_number("The setup between families", self.family_setup, 0)
        lone = isinstance(self.line_columns, str)
        vars(self)["line_columns"] = (self.line_columns,) if lone else tuple(self.line_columns)

    @property
    def kept_values(self) -> dict[str, list[str]]:
        return {
            header: [
                str(each)
                for each in (values if isinstance(values, list | tuple | set) else [values])
            ]
            for header, values in self.keep.items()
        }
