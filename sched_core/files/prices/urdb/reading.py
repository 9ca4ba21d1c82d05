"""Reading a tariff as prices, and saying what of it a plan's bill leaves out."""

from collections.abc import Iterator
from dataclasses import fields

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.prices.options import URDB_OPTIONS, PriceOptions
from sched_core.files.prices.urdb.demand import DemandReader
from sched_core.files.prices.urdb.energy import read_energy
from sched_core.files.prices.urdb.entries import STRUCTURES, Entry, choose_entry
from sched_core.files.prices.urdb.structures import read_structure
from sched_core.files.series.reading import Reading
from sched_core.model.prices import Prices

MINIMUM_BILLS = {"mincharge": "", "minmonthlycharge": "$/month", "annualmincharge": "$/year"}
FIXED_CHARGES = ("fixedchargefirstmeter", "fixedmonthlycharge", "fixedchargeeaaddl")
TERMS_IN_WORDS = {"description", "basicinformationcomments", "energycomments", "demandcomments"}
TERMS_IN_WORDS |= {"energyattrs", "demandattrs", "fixedattrs"}
FOR_EVERY_FILE = ("encoding", "accept", "plan_zone")


def interpret_urdb(
    name: str, entries: list[Entry], options: PriceOptions, findings: Findings
) -> Reading[Prices]:
    reading = Reading[Prices](findings, unit="USD/kWh")
    with findings.collecting():
        entry = choose_entry(entries, options.tariff)
        if not entry.fields.keys() & STRUCTURES:
            raise InputError(
                f"{name} names {entry.title}, but has none of its prices. Download it in full, "
                "with detail=full."
            )
        findings.notes.append(f"It is of the Utility Rate Database: {entry.title}.")
        source, feed_in = read_energy(entry, options, findings)
        demand = DemandReader(entry, options, findings)
        charges = demand.charges()
        minutes = demand.meter_minutes() if charges or "demandwindow" in entry.fields else None
        for key, text in _left_out(entry):
            findings.doubts += options.doubt(key, text, as_read="Leave it so")
        findings.notes += [*_assumed(entry, has_feed_in=bool(feed_in)), *_ignored(options)]
        reading.value = Prices(
            source,
            "USD",
            name,
            notes=reading.notes,
            demand_charges=charges,
            feed_in=feed_in,
            meter_minutes=minutes,
        )
    return reading


def _left_out(entry: Entry) -> Iterator[tuple[str, str]]:
    """What could change the plan's bill, with the key that accepts it."""
    share = max([entry.number("lookbackpercent"), *entry.numbers("demandratchetpercentage")])
    if (months := entry.number("lookbackrange")) or share:
        percent = f"{share if share > 1 else 100 * share:g} %" if share else "a share"
        yield (
            "ratchet",
            f"It has a ratchet: a month pays for at least {percent} of the peak of "
            f"{f'the last {months:g}' if months else 'earlier'} months. That is left out, so a new "
            "peak may cost more in later months. Give the kW that it bills now as the peak so far.",
        )
    minimums = [
        f"{amount:,.2f} {unit or entry.text('minchargeunits') or '$/month'}".replace("$/", "USD a ")
        for key, unit in MINIMUM_BILLS.items()
        if (amount := entry.number(key))
    ]
    if minimums:
        yield (
            "minimum",
            f"It has a minimum bill of {' and '.join(dict.fromkeys(minimums))}. The site is taken "
            "to pay more than that anyway.",
        )
    periods = read_structure(entry, "coincidentratestructure")
    if price := max((abs(tier.price or 0) for tiers in periods for tier in tiers), default=0):
        yield (
            "coincident",
            f"It has a coincident demand charge of up to {price:g} USD a "
            f"{entry.text('coincidentrateunit') or 'kW'}, on the site's power when the grid has "
            "its peak. That moment is not known beforehand, so the charge is left out.",
        )
    if price := entry.number("demandreactivepowercharge"):
        yield (
            "reactive",
            f"It charges {price:g} USD a kVAR of reactive power. A plan knows only kW, so that is "
            "left out.",
        )


def _assumed(entry: Entry, *, has_feed_in: bool) -> Iterator[str]:
    yield (
        "It names no time zone: its hours and months are read on the plan's clock, which should "
        "be the utility's. Holidays count as ordinary days."
    )
    if (country := entry.text("country")) not in ("", "USA", "US"):
        yield f"It is of {country} and names no currency. Its prices are taken as USD."
    if "delivery" in (service := entry.text("servicetype").lower()) and "offer" not in service:
        yield "It is for delivery only. Add your supplier's price of a kWh as a surcharge."
    elif service == "energy":
        yield "It is for the energy only. The utility's charges for delivery come on top."
    unit = entry.text("demandunits") or "kW"
    limits = [
        f"{word} {amount:,g} {unit}"
        for word, key in (("from", "peakkwcapacitymin"), ("up to", "peakkwcapacitymax"))
        if (amount := entry.number(key))
    ]
    if limits:
        yield f"It is for sites with a demand {' '.join(limits)}, which is not checked."
    if rule := entry.text("dgrules") or (
        "Net Metering" if entry.fields.get("usenetmetering") else ""
    ):
        earns = "its sell price" if has_feed_in else "nothing, unless you give a feed-in price"
        yield (
            f"Its rule for own generation, {rule}, is not applied: what the site feeds in, minute "
            f"by minute, earns {earns}."
        )
    if any(map(entry.number, FIXED_CHARGES)):
        yield "Its fixed charges do not depend on the plan, and are left out."
    if entry.fields.keys() & TERMS_IN_WORDS:
        yield "Terms that it gives only in words, in its description or comments, are not read."


def _ignored(options: PriceOptions) -> Iterator[str]:
    given = [
        each.name.replace("_", " ")
        for each in fields(options)
        if getattr(options, each.name) and each.name not in (*URDB_OPTIONS, *FOR_EVERY_FILE)
    ]
    if given:
        yield f"These options are for series, and have no effect on it: {listing(given)}."
