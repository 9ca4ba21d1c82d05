"""What the price reader may be told about a file."""

from dataclasses import dataclass

from sched_core.files.cells.options import option, switch
from sched_core.files.series.options import SeriesOptions


@dataclass(frozen=True, kw_only=True)
class PriceOptions(SeriesOptions):
    unit: str | None = option("The unit of its values, such as EUR/MWh, ct/kWh, p/kWh or g/kWh.")
    trim_zeros: bool = switch("Leave out hours of zeros at the end, as not yet published.")
