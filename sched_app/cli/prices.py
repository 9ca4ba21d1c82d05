"""`greensched prices`, and the price flags of `solve`."""

import functools
import re
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any

import click

import sched_core as sc
from sched_app.cli.flags import Decorator, decorated, option_flags, pairs
from sched_app.cli.output import json_option, print_json
from sched_core.files.orders.plan_times import parse_finish_by
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.tariffs import presets
from sched_core.model.prices import CARBON_UNIT, Series
from sched_core.model.pricing import OBJECTIVES
from sched_core.wording.descriptions import describe_prices

# A job list has these options too, so in `solve` the price file's take a prefix.
PREFIXED = ("timezone", "sheet", "decimal", "dates", "encoding")
OPTIONS = [entry.name for entry in fields(PriceOptions) if entry.name != "plan_zone"]
PRICE_FLAGS = {name: f"price_{name}" if name in PREFIXED else name for name in OPTIONS}
CARBON_FLAGS = {name: f"carbon_{name}" for name in OPTIONS}


def _reader_flags(renamed: Mapping[str, str] = {}) -> list[Decorator]:
    where = click.option(
        "--" + renamed.get("where", "where").replace("_", "-"), multiple=True,
        metavar="COLUMN=VALUE", callback=pairs, help="Use only these rows, such as PriceArea=DK1.",
    )  # fmt: skip
    return [*option_flags(PriceOptions, renamed), where]


@click.command()
@click.argument("file")
@decorated(*_reader_flags())
@json_option
def prices(file: str, as_json: bool, **options: Any) -> None:
    """Show how FILE, a series of prices or carbon intensities, is read."""
    found = sc.read_prices(file, **options)
    source = found.source
    if as_json:
        span: list[str | None] = [None, None]  # A tariff holds in every week.
        if isinstance(source, Series):
            span = [source.start.isoformat(), source.end.isoformat()]
        print_json(
            {
                "start": span[0],
                "end": span[1],
                "currency": found.currency,
                "mean_per_kwh": source.mean,
                "min_per_kwh": source.range[0],
                "max_per_kwh": source.range[1],
                "notes": list(found.notes),
            }
        )
    else:
        click.echo("\nNote: ".join([describe_prices(found), *found.notes]))


def takes_pricing(command: Callable[..., None]) -> Callable[..., None]:
    """Add the price flags, and hand the command the `pricing` that they give."""
    names = [*PRICE_FLAGS.values(), *CARBON_FLAGS.values(), "prices", "currency", "surcharge"]
    names += ["repeat_prices", "carbon", "objective"]

    @functools.wraps(command)
    def with_pricing(instance: sc.Instance, **given: Any) -> None:
        flags = {name: given.pop(name) for name in [*names, "finish_by", "no_waiting"]}
        command(instance, pricing=_pricing(instance, flags), **given)

    sources = f"A price file, a flat price per kWh, or one of {', '.join(presets())}."
    return decorated(
        click.option("--prices", metavar="FILE", help=f"Minimise the bill. {sources}"),
        *_reader_flags(PRICE_FLAGS),
        click.option("--currency", help="The currency of a flat price. [EUR]"),
        click.option("--surcharge", type=float, help="Added to each kWh, in the prices' currency."),
        click.option(
            "--repeat-prices", is_flag=True, help="Repeat a series that the plan outruns."
        ),
        click.option("--carbon", metavar="FILE", help="A file of carbon intensities, or g/kWh."),
        *_reader_flags(CARBON_FLAGS),
        click.option(
            "--objective",
            type=click.Choice(list(OBJECTIVES)),
            help="The second objective. [cost with --prices, else co2 with --carbon]",
        ),
        click.option("--finish-by", metavar="TIME", help="When all must end; or working minutes."),
        click.option("--no-waiting", is_flag=True, help="Start each job as early as it can."),
    )(with_pricing)


def _pricing(instance: sc.Instance, flags: dict[str, Any]) -> sc.Pricing | None:
    if not flags["prices"] and not flags["carbon"]:
        for name, value in flags.items():
            if value and not (name == "objective" and value in ("energy", "changeovers")):
                raise sc.InputError(f"--{name.replace('_', '-')} needs --prices or --carbon.")
        return sc.Pricing(objective="changeovers") if flags["objective"] == "changeovers" else None
    plan_zone = click.get_current_context().params["timezone"]
    tariff = carbon = None
    if given := flags["prices"]:
        tariff = (
            presets().get(given)
            or _flat(given, 1, "EUR")
            or _series(given, PRICE_FLAGS, flags, plan_zone)
        )
        currency, surcharge = flags["currency"] or tariff.currency, flags["surcharge"] or 0.0
        tariff = replace(tariff, currency=currency, surcharge=surcharge)
    if given := flags["carbon"]:
        carbon = _flat(given, 1e-3, CARBON_UNIT) or _series(given, CARBON_FLAGS, flags, plan_zone)
    objective = flags["objective"] or ("cost" if tariff else "co2")
    pricing = sc.Pricing(tariff, carbon, objective, waiting=not flags["no_waiting"])
    if flags["finish_by"]:
        return replace(pricing, finish_by=parse_finish_by(flags["finish_by"], instance, plan_zone))
    return pricing


def _flat(given: str, factor: float, currency: str) -> sc.Prices | None:
    try:
        value = float(given)
    except ValueError:
        return None
    return sc.Prices(sc.Tariff(value * factor), currency, "Flat rate")


def _series(path: str, names: dict[str, str], flags: dict[str, Any], zone: str | None) -> sc.Prices:
    options = {name: flags[flag] for name, flag in names.items()}
    options["plan_zone"] = zone
    try:
        found = sc.read_prices(path, **options).repeating(flags["repeat_prices"])
    except sc.InputError as error:
        # Without the plan's zone, --timezone answers for both files.
        renamed = names | ({} if zone else {"timezone": "timezone"})
        raise sc.InputError(*_with_flags(error.faults, renamed)) from None
    return replace(found, notes=_with_flags(found.notes, names))


def _with_flags(texts: tuple[str, ...], renamed: Mapping[str, str]) -> tuple[str, ...]:
    def own_flag(found: re.Match[str]) -> str:
        return "--" + renamed.get(found[1].replace("-", "_"), found[1]).replace("_", "-")

    return tuple(re.sub("--([a-z][a-z-]*)", own_flag, text) for text in texts)
