"""What the reader of load and generation may be told about a file."""

from dataclasses import dataclass

from sched_core.errors import check_number
from sched_core.files.cells.options import figure, option, switch
from sched_core.files.series.options import SeriesOptions
from sched_core.model.power import SMALLEST_KWP

VALUES = ("steps", "samples", "counter")


@dataclass(frozen=True, kw_only=True)
class PowerOptions(SeriesOptions):
    TOLERATED_DUPLICATES = 0.02  # Loggers and forecasts now and then write a step again.

    unit: str | None = option("W, kW or MW; or Wh, kWh or MWh in each step.")
    values: str | None = option(
        "Whether a value holds for a step, is the power at its moment, or is a meter's count.",
        VALUES,
    )
    zero_gaps: bool = switch("Count gaps, and the rest of the first and last day, as no power.")
    flip_sign: bool = switch("Read negative values as positive, and positive ones as negative.")
    file_kwp: float | None = figure("The size of the solar plant that the file is of.")
    kwp: float | None = figure("Scale the file to a solar plant of this size.")

    def __post_init__(self) -> None:
        super().__post_init__()
        for size in (self.file_kwp, self.kwp):
            if size is not None:
                check_number("A solar plant's kWp", size, SMALLEST_KWP)
