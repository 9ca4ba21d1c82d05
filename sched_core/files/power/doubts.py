"""What is implausible in load or generation that was read without a fault."""

import numpy as np

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.power.options import PowerOptions
from sched_core.files.power.units import UNITS, Unit
from sched_core.files.series.layout import Layout
from sched_core.files.series.points import Points
from sched_core.model.prices import Series

FEWEST_COUNTS = 8
LARGEST_SITE_KW = 1e6
SHARE_OF_KWP = (0.005, 1.3)  # What a solar plant's best step gives, even on a dark day.
SHORTEST_NIGHT_HOURS = 4
NO_POWER = Answer("There is no power then", ("--zero-gaps",))


def doubt_counter(points: Points, unit: Unit, options: PowerOptions) -> list[Doubt]:
    """A count may start again each day, so it need only rise nearly always."""
    changes = np.diff(points.values)
    rises, falls = (changes > 0).sum(), (changes < 0).sum()
    if options.values or not unit.is_energy or rises < FEWEST_COUNTS * max(falls, 1):
        return []
    answers = (
        Answer("They are a meter's counts", ("--values", "counter")),
        Answer("Each is the energy of its step", ("--values", "steps")),
    )
    text = "The values hardly ever fall, like a meter's counts. Each is read as one step's energy."
    return [Doubt(text, answers, Impact.BILL)]


def doubt_samples(layout: Layout, points: Points, unit: Unit, options: PowerOptions) -> list[Doubt]:
    """A meter's steps are multiples of the usual one. Sunrise, or a logger's clock, keeps none."""
    distances = np.diff(points.moments)
    if options.values or layout.publisher.values or unit.is_energy or not (distances % 300).any():
        return []
    if not (distances % distances.min()).any():
        return []
    answers = (
        Answer("Each is the power at its moment", ("--values", "samples")),
        Answer("Each holds for its step", ("--values", "steps")),
    )
    text = "The times are uneven, as those of samples are. Each value is read as that of a step."
    return [Doubt(text, answers, Impact.BILL)]


def doubt_size(series: Series, unit: Unit, kwp: float | None, options: PowerOptions) -> list[Doubt]:
    most = float(np.nanmax(np.abs(series.values)))
    least, largest = (share * kwp for share in SHARE_OF_KWP) if kwp else (0, LARGEST_SITE_KW)
    if not most or least <= most <= largest:
        return []
    alike = [each for each in UNITS.values() if each.is_energy == unit.is_energy]
    return options.doubt(
        "unit",
        f"Read in {unit.label}, the highest power is {most:,.6g} kW, which is implausible for "
        f"{f'{kwp:,g} kWp' if kwp else 'one site'}. The file may have another unit.",
        *(each.answer for each in alike if least <= most / unit.factor * each.factor <= largest),
        as_read=f"{unit.text} is right",
    )


def doubt_sign(series: Series, options: PowerOptions) -> list[Doubt]:
    if series.mean >= 0 or options.flip_sign:
        return []
    return options.doubt(
        "sign",
        f"The mean is {series.mean:,.4g} kW. Load and generation both count as positive, but some "
        "meters write one of them as negative.",
        Answer("Turn the sign round", ("--flip-sign",)),
        as_read="It is negative",
    )


def doubt_nights(series: Series, options: PowerOptions) -> list[Doubt]:
    """Inverters and forecasts write no rows in the dark."""
    gaps = np.flatnonzero(np.isnan(series.values))
    hours, begins = np.diff(series.edges)[gaps] / 3600, series.times[gaps].hour
    nights = ((hours >= SHORTEST_NIGHT_HOURS) & (hours < 24) & (begins + hours > 24)).sum()
    days = (series.edges[-1] - series.edges[0]) / 86400
    if not nights or nights < days / 2 - 1:
        return []
    return options.doubt(
        "nights",
        "The nights have no values, and count as gaps.",
        NO_POWER,
        as_read="They are gaps",
    )
