"""What is implausible in prices that were read without a fault."""

import numpy as np

from sched_core.files.prices.units import Unit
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


def doubts_about(source: Series | Tariff, unit: Unit) -> list[str]:
    values = source.values if isinstance(source, Series) else source.week
    notes, sizes = [], np.abs(values[~np.isnan(values) & (values != 0)])
    if len(sizes) and (scale := _PER_EURO.get(unit.currency)):
        typical = float(np.median(sizes))
        if not PLAUSIBLE[0] <= typical / scale <= PLAUSIBLE[1]:
            small = "in grams" if unit.currency == CARBON_UNIT else "in cents"
            likely = f"per MWh, or {small}" if typical > scale else "per kWh"
            notes.append(
                f"A typical value is {typical:,.4g} {unit.currency} a kWh, which is implausible. "
                "The "
                f"file's values may be {likely}: check the unit (--unit)."
            )
    if isinstance(source, Series) and len(sizes):
        first = int(np.flatnonzero(np.nan_to_num(values))[-1]) + 1
        hours = (source.edges[-1] - source.edges[first]) / 3600
        if len(values) - first >= FEWEST_ZEROS and hours >= SHORTEST_ZERO_HOURS:
            notes.append(
                f"From {clock(source.times[first], with_year=True)} on, all {hours:,g} hours are "
                "zero, as if not yet published. They count as free: if so, remove those rows."
            )
    return notes
