"""What the price reader may be told about a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sched_core.files.cells.dates import DATE_ORDERS
from sched_core.files.cells.numbers import DECIMAL_MARKS
from sched_core.files.cells.options import Options, option, switch

STAMPS = ("start", "end")


@dataclass(frozen=True, kw_only=True)
class PriceOptions(Options):
    """None leaves the matter to the file."""

    column: str | None = option("The column of values: its header, or its unique beginning.")
    unit: str | None = option("The unit of its values, such as EUR/MWh, ct/kWh, p/kWh or g/kWh.")
    timezone: str | None = option("The zone of times, if the file names none.")
    stamps: str | None = option("Which end of a step its time marks.", STAMPS)
    sheet: str | None = option("The sheet, in a workbook with several.")
    decimal: str | None = option("The decimal mark.", tuple(DECIMAL_MARKS))
    dates: str | None = option("The order of day and month.", DATE_ORDERS)
    encoding: str | None = option("The code page of a text file that is not Unicode.")
    time_column: str | None = option("The column of times, where there are several.")
    fill_gaps: bool = switch("Carry the last value forward over gaps.")
    where: Mapping[str, str] = field(default_factory=dict)  # Header: the value of rows to keep.
    plan_zone: str | None = None  # It applies if neither the file, its publisher nor `timezone` do.
