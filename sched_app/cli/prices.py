"""`greensched prices`, and the flags that give `solve` its pricing."""

import functools
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

import click

import sched_core as sc
from sched_app.cli.flags import decorated
from sched_app.cli.output import json_option, strict_option
from sched_app.cli.series import SeriesFlags, print_series, required
from sched_app.cli.site import SITE_NAMES, naming_flags_of, site_flags, site_of
from sched_core.files.cells.opening import load
from sched_core.files.orders.plan_times import parse_finish_by
from sched_core.files.prices.given import flat_carbon, named_prices, usual_objective
from sched_core.files.prices.options import URDB_OPTIONS, PriceOptions
from sched_core.files.prices.series import find_prices
from sched_core.files.prices.tariffs import presets
from sched_core.model.pricing import OBJECTIVES
from sched_core.wording.descriptions import describe_prices
from sched_core.wording.tariffs import describe_terms

# In `solve`, these would be taken for options of the job list, so they take a prefix.
PREFIXED = ["timezone", "sheet", "decimal", "dates", "encoding", "accept"]
PREFIXED += ["year", "step_minutes", "publisher", "duplicates", "trim_zeros"]
PREFIXED += URDB_OPTIONS
PRICE_FLAGS = SeriesFlags.of(PriceOptions).but(**{name: f"price_{name}" for name in PREFIXED})
CARBON_FLAGS = SeriesFlags.of(PriceOptions, "carbon_").without(*URDB_OPTIONS)


@click.command()
@click.argument("file")
@decorated(*SeriesFlags.of(PriceOptions).decorators())
@strict_option
@json_option
def prices(file: str, strict: bool, as_json: bool, **options: Any) -> None:
    """Show how FILE, a series of prices or carbon intensities or a URDB tariff, is read."""
    reading = find_prices(load(file), PriceOptions(**options))
    found = required(reading, strict, as_json)
    if as_json:
        figures = {
            "currency": found.currency,
            "mean_per_kwh": found.source.mean,
            "min_per_kwh": found.source.range[0],
            "max_per_kwh": found.source.range[1],
            "demand_charges": list(map(asdict, found.demand_charges)),
            "meter_minutes": found.meter_minutes,
            "mean_feed_in_per_kwh": found.feed_in.mean if found.feed_in else None,
        }
        print_series(found.source, figures, found.notes, reading.doubts)
    else:
        lines = "\n".join([describe_prices(found), *describe_terms(found)])
        click.echo("\nNote: ".join([lines, *found.notes]))


def takes_pricing(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags of prices and the site, and hand the command the `pricing` that they give."""
    names = [*PRICE_FLAGS.names, *CARBON_FLAGS.names]
    names += ["prices", "currency", "surcharge", "repeat_prices", "carbon", "objective"]

    @functools.wraps(command)
    def with_pricing(instance: sc.Instance, **given: Any) -> None:
        flags = {name: given.pop(name) for name in [*names, "finish_by", "no_waiting"]}
        site = site_of({name: given.pop(name) for name in SITE_NAMES})
        with naming_flags_of(site):
            command(instance, pricing=_pricing(instance, flags, site), **given)

    sources = (
        f"A price file, a URDB tariff, a flat price per kWh, or one of {', '.join(presets())}."
    )
    return decorated(
        click.option("--prices", metavar="FILE", help=f"Minimise the bill. {sources}"),
        *PRICE_FLAGS.decorators(),
        click.option("--currency", help="The currency of a flat price. [EUR]"),
        click.option("--surcharge", type=float, help="Added to each kWh, in the prices' currency."),
        click.option(
            "--repeat-prices", is_flag=True, help="Repeat a series that the plan outruns."
        ),
        click.option("--carbon", metavar="FILE", help="A file of carbon intensities, or g/kWh."),
        *CARBON_FLAGS.decorators(),
        *site_flags(),
        click.option(
            "--objective",
            type=click.Choice(list(OBJECTIVES)),
            help="The second objective. [cost with --prices, else co2 with --carbon]",
        ),
        click.option("--finish-by", metavar="TIME", help="When all must end; or working minutes."),
        click.option("--no-waiting", is_flag=True, help="Start each job as early as it can."),
    )(with_pricing)


def _pricing(instance: sc.Instance, flags: dict[str, Any], site: sc.Site) -> sc.Pricing | None:
    if not flags["prices"] and not flags["carbon"]:
        is_peak = flags["objective"] == "peak"
        usable = ["objective", "finish_by", "no_waiting"] if is_peak else ["objective"]
        if stray := [name for name, value in flags.items() if value and name not in usable]:
            raise sc.InputError(f"--{stray[0].replace('_', '-')} needs --prices or --carbon.")
    tariff = carbon = None
    if given := flags["prices"]:
        tariff = named_prices(given) or PRICE_FLAGS.read(find_prices, given, flags)
        currency, surcharge = flags["currency"] or tariff.currency, flags["surcharge"] or 0.0
        tariff = replace(tariff, currency=currency, surcharge=surcharge)
        tariff = tariff.repeating(flags["repeat_prices"])
    if given := flags["carbon"]:
        carbon = flat_carbon(given) or CARBON_FLAGS.read(find_prices, given, flags)
        carbon = carbon.repeating(flags["repeat_prices"])
    objective = flags["objective"] or usual_objective(tariff, carbon)
    pricing = sc.Pricing(tariff, carbon, objective, waiting=not flags["no_waiting"], site=site)
    if flags["finish_by"]:
        zone = click.get_current_context().params["timezone"]
        return replace(pricing, finish_by=parse_finish_by(flags["finish_by"], instance, zone))
    return None if pricing == sc.Pricing(objective="energy") else pricing
