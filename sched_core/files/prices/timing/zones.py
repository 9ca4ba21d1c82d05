"""Which time zone a price file's times are in."""

import re
from datetime import UTC, datetime, timezone, tzinfo

from sched_core.errors import InputError
from sched_core.files.cells.dates import find_zone
from sched_core.files.cells.findings import Findings
from sched_core.files.prices.layout import PriceLayout
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.publishers import publisher_of
from sched_core.files.prices.timing.stamps import zone_in


def _stated_zone(layout: PriceLayout) -> tzinfo | None:
    columns = [at for at in (layout.stamp_column, layout.time_column) if at is not None]
    stated = zone_in(" ".join(layout.names[at] for at in columns))
    for at, values in layout.labels.items():
        if re.search(r"time.?zone|zeitzone|\btz\b", layout.names[at], re.IGNORECASE):
            stated = stated or zone_in(values[0])
    return stated


def _differ(one: tzinfo, other: tzinfo) -> bool:
    seasons = [datetime(2025, month, 1) for month in (1, 7)]
    return any(one.utcoffset(at) != other.utcoffset(at) for at in seasons)


def find_zones(
    layout: PriceLayout, options: PriceOptions, moments: list[datetime | None], findings: Findings
) -> tuple[tzinfo, tzinfo]:
    """The zone of stamps without an offset, and the one to show the series in."""
    publisher, stated = publisher_of(layout), _stated_zone(layout)
    given, local, market = (
        find_zone(name) if name else None
        for name in (options.timezone, options.plan_zone, publisher.zone)
    )
    wanted = given or local
    if isinstance(wanted, timezone) and str(stated) not in ("None", "UTC"):
        stated = None  # A few files that say CET do keep to winter time all year.
    about_times = [t for t in layout.titles if re.search("zone|times|hours|zeit(en|ang)", t, re.I)]
    zone = stated or given or market or local or zone_in(" ".join(about_times))
    if moments and all(moment and moment.tzinfo for moment in moments):
        return UTC, wanted or zone or (moments[0] and moments[0].tzinfo) or UTC
    if zone is None:
        raise InputError(
            f"{layout.table.name} does not say which time zone its times are in. Choose the time "
            "zone (--timezone, such as Europe/Berlin)."
        )
    custom = f"{publisher.name}'s times are in {publisher.zone_name or publisher.zone}"
    if market and zone is given and _differ(market, zone):
        findings.notes.append(
            f"{custom}, which contradicts the zone given. They are read in {zone}, as you asked, "
            "and "
            "are then shifted unless the file was converted. To read them as published, leave the "
            "zone unset (--timezone)."
        )
    elif market and not stated and not _differ(market, zone):
        findings.notes.append(f"{custom}.")
    else:
        findings.notes.append(f"Times are in {zone}{', as the file says' * (zone is not wanted)}.")
    return zone, wanted or zone
