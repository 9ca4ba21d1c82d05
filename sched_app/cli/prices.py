"""`greensched prices`, and the price flags of `solve`."""

import functools
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import sched_core as sc
from sched_app.cli.flags import decorated, option_flags, pairs
from sched_app.cli.output import json_option, print_json
from sched_core.files.plan_times import parse_finish_by
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.tariffs import presets
from sched_core.model.prices import CARBON_UNIT, Series
from sched_core.model.pricing import OBJECTIVES
from sched_core.reports.sentences import describe_prices

# A job list has these options too, so in `solve` the price file's take a prefix.
PREFIXED = ("timezone", "sheet", "decimal", "dates", "encoding")
_where = click.option(
    "--where", multiple=True, metavar="COLUMN=VALUE", callback=pairs,
    help="Use only these rows of the price file, such as PriceArea=DK1.",
)  # fmt: skip


@click.command()
@click.argument("file")
@decorated(*option_flags(PriceOptions), _where)
@json_option
def prices(file: str, as_json: bool, **options: Any) -> None:
    """Show how FILE, a series of prices or carbon intensities, is read."""
    found = sc.read_prices(file, **options)
    series = found.source
    assert isinstance(series, Series)
    if as_json:
        print_json(
            {
                "start": series.start.isoformat(),
                "end": series.end.isoformat(),
                "currency": found.currency,
                "mean_per_kwh": series.mean,
                "min_per_kwh": series.range[0],
                "max_per_kwh": series.range[1],
                "notes": list(found.notes),
            }
        )
    else:
        click.echo("\nNote: ".join([describe_prices(found), *found.notes]))


def takes_pricing(command: Callable[..., None]) -> Callable[..., None]:
    """Add the price flags, and hand the command the `pricing` that they give."""
    own = [name for name in PriceOptions.__dataclass_fields__ if name not in PREFIXED]
    names = [*own, *(f"price_{name}" for name in PREFIXED), "prices", "currency", "surcharge"]
    names += ["repeat_prices", "carbon", "carbon_column", "carbon_unit", "objective"]

    @functools.wraps(command)
    def with_pricing(instance: sc.Instance, **given: Any) -> None:
        flags = {name: given.pop(name) for name in [*names, "finish_by", "no_waiting"]}
        command(instance, pricing=_pricing(instance, flags), **given)

    sources = f"A price file, a flat price per kWh, or one of {', '.join(presets())}."
    return decorated(
        click.option("--prices", metavar="FILE", help=f"Minimise the bill. {sources}"),
        *option_flags(PriceOptions, {name: f"price_{name}" for name in PREFIXED}),
        _where,
        click.option("--currency", help="The currency of a flat price. [EUR]"),
        click.option("--surcharge", type=float, help="Added to each kWh, in the prices' currency."),
        click.option(
            "--repeat-prices", is_flag=True, help="Repeat a series that the plan outruns."
        ),
        click.option("--carbon", metavar="FILE", help="A file of carbon intensities, or g/kWh."),
        click.option("--carbon-column", help="Its column."),
        click.option("--carbon-unit", help="Its unit, such as g/kWh."),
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
            if value and value != "energy":
                raise sc.InputError(f"--{name.replace('_', '-')} needs --prices or --carbon.")
        return None
    plan_zone = click.get_current_context().params["timezone"]
    options = {name: flags[f"price_{name}"] for name in PREFIXED}
    options["timezone"] = options["timezone"] or plan_zone
    tariff = carbon = None
    if given := flags["prices"]:
        own = {name: flags[name] for name in ("column", "where", "unit", "stamps")}
        tariff = _curve(given, "Flat price", "EUR", 1, flags["repeat_prices"], options | own)
        currency, surcharge = flags["currency"] or tariff.currency, flags["surcharge"] or 0.0
        tariff = replace(tariff, currency=currency, surcharge=surcharge)
    if given := flags["carbon"]:
        own = {"column": flags["carbon_column"], "unit": flags["carbon_unit"]}
        own["timezone"] = options["timezone"]
        carbon = _curve(given, "Flat intensity", CARBON_UNIT, 1e-3, flags["repeat_prices"], own)
    objective = flags["objective"] or ("cost" if tariff else "co2")
    pricing = sc.Pricing(tariff, carbon, objective, waiting=not flags["no_waiting"])
    if flags["finish_by"]:
        return replace(pricing, finish_by=parse_finish_by(flags["finish_by"], instance, plan_zone))
    return pricing


def _curve(
    given: str, flat_name: str, currency: str, factor: float, repeats: bool, options: dict[str, Any]
) -> sc.Prices:
    if not Path(given).exists():
        if given in presets():
            return presets()[given]
        with suppress(ValueError):
            return sc.Prices(sc.Tariff(float(given) * factor), currency, flat_name)
    try:
        found = sc.read_prices(given, **options)
    except sc.InputError as error:
        renamed, prefix = (
            ("column|unit", "carbon")
            if currency == CARBON_UNIT
            else ("|".join(PREFIXED[1:]), "price")
        )
        raise sc.InputError(
            *(re.sub(f"--({renamed})", rf"--{prefix}-\1", f) for f in error.faults)
        ) from None
    return found.repeating(repeats)
