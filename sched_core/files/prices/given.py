"""Prices that need no file, as a flag or a study file gives them."""

from sched_core.files.prices.tariffs import presets
from sched_core.model.prices import CARBON_UNIT, Prices, Tariff


def as_amount(given: str | float) -> float | None:
    """None for a name or a path."""
    try:
        return float(given)
    except ValueError:
        return None


def named_prices(given: str | float) -> Prices | None:
    """A preset, or a flat price in EUR a kWh. None for a path."""
    if (price := as_amount(given)) is not None:
        return Prices(Tariff(price), "EUR", "Flat rate")
    return presets().get(str(given))


def flat_carbon(given: str | float) -> Prices | None:
    """In g a kWh. None for a path."""
    grams = as_amount(given)
    return None if grams is None else Prices(Tariff(grams * 1e-3), CARBON_UNIT, "Flat rate")


def usual_objective(prices: Prices | None, carbon: Prices | None) -> str:
    if prices:
        return "cost"
    return "co2" if carbon else "energy"
