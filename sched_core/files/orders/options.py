"""What the reader of order books may be told."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from sched_core.errors import InputError, check_number
from sched_core.files.cells.dates import DATE_ORDERS
from sched_core.files.cells.numbers import DECIMAL_MARKS
from sched_core.files.cells.options import Options, option
from sched_core.files.orders.job_columns import ROLES

TIME_UNITS = ("seconds", "minutes", "hours", "days")


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Options):
    """None leaves the matter to the file."""

    start: str | datetime | None = option("When the plan starts, such as '2025-05-05 06:00'.")
    timezone: str | None = option("The zone of times without an offset, such as Europe/Berlin.")
    shifts: str | None = option("Working hours, such as 'Mon-Fri 06:00-22:00; Sat 06:00-12:00'.")
    closed: str | None = option("Closed days, such as '2025-05-01, 2025-12-24 to 2025-12-26'.")
    current: str | None = option("The product now on the machine; it gives the first setup.")
    only_machine: str | None = option("The machine to plan, in a list for several.")
    sheet: str | None = option("The sheet of jobs, in a workbook with several.")
    duration_unit: str | None = option("The unit of durations, or of a rate's time.", TIME_UNITS)
    setup_unit: str | None = option("The unit of setup times.", TIME_UNITS)
    decimal: str | None = option("The decimal mark.", tuple(DECIMAL_MARKS))
    dates: str | None = option("The order of day and month.", DATE_ORDERS)
    encoding: str | None = option("The code page of a text file that is not Unicode.")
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
