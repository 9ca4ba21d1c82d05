"""The price curves, or the carbon intensity curves, that a visit can choose from."""

from dataclasses import dataclass, replace
from typing import Self

import sched_core as sc
from sched_app.state.series_choice import SeriesChoice
from sched_core.files.prices.tariffs import presets
from sched_core.model.prices import CARBON_UNIT, Series

MADE_UP_PRESETS = ("spot-week", "two-part")
FLAT_PRICE = sc.Prices(sc.Tariff(0.2), name="Flat price")
FLAT_CARBON = sc.Prices(
    sc.Tariff(0.38),
    CARBON_UNIT,
    "Flat intensity",
    notes=("Illustrative: enter your supplier's figure.",),
)


def is_made_up(prices: sc.Prices) -> bool:
    """Whether they are a curve that we invented, also under a what-if or a surcharge."""
    is_unset = (prices.name, prices.source) == (FLAT_PRICE.name, FLAT_PRICE.source)
    return is_unset or any(prices.source == presets()[each].source for each in MADE_UP_PRESETS)


@dataclass
class CurveChoice(SeriesChoice[sc.Prices]):
    """A carbon intensity is a `Prices` in kg a kWh."""

    is_carbon: bool = False

    @classmethod
    def of_prices(cls) -> Self:
        offered = {each.name: each for each in (*presets().values(), FLAT_PRICE)}
        return cls("Prices", offered, chosen=next(iter(offered)))

    @classmethod
    def of_carbon(cls) -> Self:
        offered = {FLAT_CARBON.name: FLAT_CARBON}
        return cls("Carbon intensity", offered, chosen=FLAT_CARBON.name, is_carbon=True)

    @property
    def current(self) -> sc.Prices:
        return self.offered[self.chosen]

    def use_saved(self, value: sc.Prices) -> None:
        """The what-if factors go to the sliders, and would else apply twice."""
        super().use_saved(replace(value, level=1.0, peak=1.0, demand_level=1.0))

    def use_tariff(self, tariff: sc.Tariff) -> None:
        """An edited preset becomes the visitor's own, and loses its source."""
        flat = FLAT_CARBON if self.is_carbon else FLAT_PRICE
        is_flat = not (tariff.periods or self.current.demand_charges)
        self.change(source=tariff, name=flat.name if is_flat else "Own tariff", notes=())

    def _accepted(self, found: sc.Prices) -> sc.Prices:
        if (found.currency == CARBON_UNIT) != self.is_carbon:
            wanted = "a carbon intensity" if self.is_carbon else "a price"
            raise sc.InputError(
                f"That column is in {found.currency}, and is not {wanted}. Choose another column "
                "or unit."
            )
        # Reading it again must keep what the user has set beside the file.
        before = self.offered.get(found.name, found)
        repeats = isinstance(before.source, Series) and before.source.repeats
        return replace(found, surcharge=before.surcharge).repeating(repeats)
