"""What the price reader may be told about a file."""

from dataclasses import dataclass

from sched_core.errors import check_number
from sched_core.files.cells.options import figure, option, switch, whole_number
from sched_core.files.series.options import SeriesOptions

URDB_OPTIONS = ("tariff", "tier", "power_factor", "add_fuel")


@dataclass(frozen=True, kw_only=True)
class PriceOptions(SeriesOptions):
    unit: str | None = option("The unit of its values, such as EUR/MWh, ct/kWh, p/kWh or g/kWh.")
    trim_zeros: bool = switch("Leave out hours of zeros at the end, as not yet published.")
    tariff: str | None = option("Of several in a URDB file: its label, its number or its name.")
    tier: int | None = whole_number("The energy tier of a URDB tariff that prices each kWh. [1]")
    power_factor: float | None = figure("The kW in a kVA, for a URDB tariff by the kVA. [1]")
    add_fuel: bool = switch("Add a URDB tariff's monthly fuel adjustments to its rates.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.tier is not None:
            check_number("The energy tier", self.tier, 1, whole=True)
        if self.power_factor is not None:
            check_number("The power factor", self.power_factor, 0.1, 1)
