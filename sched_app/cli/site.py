"""The flags of `solve` for the rest of the bill: demand, a cap, other load and sun."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

import sched_core as sc
from sched_app.cli.flags import Decorator
from sched_app.cli.series import SeriesFlags
from sched_core.files.power.options import PowerOptions
from sched_core.files.power.series import find_power
from sched_core.files.prices.given import as_amount
from sched_core.model.bill.demand import BILLING_PERIODS, USUAL_METER_MINUTES

LOAD_FLAGS = SeriesFlags.of(PowerOptions, "load_").without("kwp", "file_kwp")
SOLAR_FLAGS = SeriesFlags.of(PowerOptions, "solar_").without("kwp")
# These flags are named as the fields of a Site are.
TERMS = ["demand_charge", "billing_period", "peak_so_far", "power_cap", "meter_minutes"]
TERMS += ["solar_kwp", "feed_in"]
SITE_NAMES = [*TERMS, "site_load", "solar", *LOAD_FLAGS.names, *SOLAR_FLAGS.names]


def site_flags() -> list[Decorator]:
    def amount(flag: str, metavar: str, text: str) -> Decorator:
        return click.option(flag, type=float, metavar=metavar, help=text)

    return [
        amount("--demand-charge", "PER_KW", "The price of a kW of the billing period's peak."),
        click.option(
            "--billing-period", type=click.Choice(BILLING_PERIODS),
            help="After which --demand-charge starts anew. [month]",
        ),
        amount("--peak-so-far", "KW", "What this period pays for anyway. [the other load's peak]"),
        amount("--power-cap", "KW", "The peak that no plan may pass. Jobs may then wait."),
        click.option(
            "--meter-minutes", type=int,
            help=f"Over how long the meter averages. [the tariff's, or {USUAL_METER_MINUTES}]",
        ),
        click.option("--site-load", metavar="FILE_OR_KW", help="The load that no plan moves."),
        *LOAD_FLAGS.decorators(),
        click.option("--solar", metavar="FILE_OR_KW", help="The site's own generation."),
        amount("--solar-kwp", "KWP", "Scale --solar to a plant of this size."),
        *SOLAR_FLAGS.decorators(),
        amount("--feed-in", "PRICE", "What a kWh earns that the site does not use. [0]"),
    ]  # fmt: skip


def site_of(flags: dict[str, Any]) -> sc.Site:
    terms = {name: flags[name] for name in TERMS if flags[name] is not None}
    if "billing_period" in terms and "demand_charge" not in terms:
        raise sc.InputError("--billing-period needs --demand-charge.")
    load, solar = _power("site_load", LOAD_FLAGS, flags), _power("solar", SOLAR_FLAGS, flags)
    try:
        return sc.Site(**terms, load=load, solar=solar)
    except sc.InputError as error:
        raise sc.InputError(*SOLAR_FLAGS.in_texts(error.faults)) from None


def _power(name: str, own: SeriesFlags, flags: dict[str, Any]) -> sc.Power | float | None:
    given = flags[name]
    if given and as_amount(given) is None:
        return own.read(find_power, given, flags)
    if stray := [each for each in own.names if flags[each]]:
        needs = f"--{stray[0]} needs a file for --{name}."
        raise sc.InputError(needs.replace("_", "-"))
    return as_amount(given) if given else None


@contextmanager
def naming_flags_of(site: sc.Site) -> Iterator[None]:
    """A gap in a file shows only once there is a plan. Its fault must name that file's flag."""
    try:
        yield
    except sc.InputError as error:
        for power, own in ((site.other_load, LOAD_FLAGS), (site.generation, SOLAR_FLAGS)):
            if power and f"{power.name} has a gap" in str(error):
                raise sc.InputError(*own.in_texts(error.faults)) from None
        raise
