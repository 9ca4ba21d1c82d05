"""What is implausible in prices that were read without a fault."""

from dataclasses import replace

import numpy as np

from sched_core.files.cells.doubts import Answer, Doubt
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.units import Unit, unit_in
from sched_core.model.calendar import clock
from sched_core.model.prices import CARBON_UNIT, Series, Tariff

FEWEST_ZEROS, SHORTEST_ZERO_HOURS = 4, 3
# Orders of magnitude only: about how many of each make a euro.
_PER_EURO = {
    **dict.fromkeys(["EUR", "USD", "$", "GBP", "CHF", "AUD", "NZD", "CAD", "SGD", "BGN"], 1),
    **dict.fromkeys(["PLN", "RON", "BRL", "CNY"], 5),
    **dict.fromkeys(["DKK", "NOK", "SEK", "kr"], 10),
    **dict.fromkeys(["CZK", "MXN", "ZAR", "TRY", "UAH", "PHP"], 30),
    **dict.fromkeys(["JPY", "INR", "ISK", "RSD"], 120),
    **{"HUF": 400, "CLP": 1000, "KRW": 1500, CARBON_UNIT: 1},
}
PLAUSIBLE = (0.001, 2.0)  # Of the typical value, in euros or kg a kWh.


def unit_answers(currency: str) -> list[Answer]:
    units = [f"{currency}/MWh", f"{currency} cent/kWh", f"{currency}/kWh"]
    if currency == CARBON_UNIT:
        units = ["g/kWh", "kg/kWh"]
    elif currency == "GBP":
        units[1] = "p/kWh"
    return [Answer(unit, ("--unit", unit)) for unit in units]


def doubt_unit(source: Series | Tariff, unit: Unit, options: PriceOptions) -> list[Doubt]:
    values = source.values if isinstance(source, Series) else source.week
    sizes = np.abs(values[~np.isnan(values) & (values != 0)])
    if not (len(sizes) and (scale := _PER_EURO.get(unit.currency))):
        return []
    typical = float(np.median(sizes))

    def is_plausible(other: Unit | None) -> bool:
        euros = typical / unit.factor * other.factor / scale if other else 0
        return PLAUSIBLE[0] <= euros <= PLAUSIBLE[1]

    if is_plausible(unit):
        return []
    return options.doubt(
        "unit",
        f"Read in {unit.text}, a typical value is {typical:,.4g} {unit.currency} a kWh, which is "
        "implausible. The file may have another unit.",
        *(each for each in unit_answers(unit.currency) if is_plausible(unit_in(each.label))),
        as_read=f"{unit.text} is right",
    )


def without_zero_tail(series: Series) -> Series:
    """Unchanged if the zeros at its end are too few to stand for missing prices."""
    priced = np.flatnonzero(np.nan_to_num(series.values))
    count = int(priced[-1]) + 1 if len(priced) else len(series.values)
    hours = (series.edges[-1] - series.edges[count]) / 3600
    if len(series.values) - count < FEWEST_ZEROS or hours < SHORTEST_ZERO_HOURS:
        return series
    return replace(series, edges=series.edges[: count + 1], values=series.values[:count])


def doubt_zero_tail(series: Series, options: PriceOptions) -> list[Doubt]:
    if (trimmed := without_zero_tail(series)) is series:
        return []
    hours = (series.edges[-1] - trimmed.edges[-1]) / 3600
    return options.doubt(
        "zeros",
        f"From {clock(trimmed.end, with_year=True)} on, all {hours:,g} hours are zero, as if not "
        "yet published. They count as free.",
        Answer("Leave them out", ("--trim-zeros",)),
        as_read="They are free",
    )
