"""Which time zone the times of a series are in."""

import re
from datetime import UTC, datetime, timezone, tzinfo

from sched_core.files.cells.dates import find_zone
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import Findings
from sched_core.files.series.layout import Layout
from sched_core.files.series.options import SeriesOptions
from sched_core.files.series.timing.stamps import zone_in

_LONGITUDE = re.compile(r"\blong(?:itude)?\b([^0-9-]{0,25})(-?[0-9]{1,3}(?:\.[0-9]+)?)", re.I)
_COMMON_ZONES = {"Central European time": "Europe/Berlin", "UTC": "UTC"}


def _stated_zone(layout: Layout) -> tzinfo | None:
    columns = [at for at in (layout.stamp_column, layout.time_column) if at is not None]
    stated = zone_in(" ".join(layout.names[at] for at in columns))
    for at, values in layout.labels.items():
        if re.search(r"time.?zone|zeitzone|\btz\b", layout.names[at], re.IGNORECASE):
            stated = stated or zone_in(values[0])
    return stated


def _differ(one: tzinfo, other: tzinfo) -> bool:
    seasons = [datetime(2025, month, 1) for month in (1, 7)]
    return any(one.utcoffset(at) != other.utcoffset(at) for at in seasons)


def _winter_time(zone: tzinfo) -> timezone:
    offsets = (zone.utcoffset(datetime(2025, month, 1)) for month in (1, 7))
    return timezone(min(offset for offset in offsets if offset is not None))


def _zone_answer(label: str, zone: object) -> Answer:
    return Answer(label, ("--timezone", str(zone)))


def fixed_zone_answers(zone: tzinfo) -> list[Answer]:
    labels = {str(_winter_time(zone)): "Winter time all year", "UTC": "UTC"}
    return [_zone_answer(label, name) for name, label in labels.items()]


def _likely_zones(layout: Layout) -> list[Answer]:
    if found := _LONGITUDE.search("; ".join(layout.titles)):
        degrees = -abs(float(found[2])) if re.search(r"\bW\b", found[1]) else float(found[2])
        name = f"UTC{round(degrees / 15):+03}:00"
        return [_zone_answer(f"{name}, as its longitude suggests", name)]
    return [_zone_answer(label, name) for label, name in _COMMON_ZONES.items()]


def find_zones(
    layout: Layout, options: SeriesOptions, moments: list[datetime | None], findings: Findings
) -> tuple[tzinfo, tzinfo]:
    """The zone of stamps without an offset, and the one to show the series in."""
    publisher, stated = layout.publisher, _stated_zone(layout)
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
        raise question(
            f"{layout.table.name} does not say which time zone its times are in. Choose it, by a "
            "name such as Europe/London or America/Chicago.",
            *_likely_zones(layout),
            typed=("timezone",),
        )
    custom = f"{publisher.name}'s times are in {publisher.zone_name or publisher.zone}"
    if publisher.ignores_summer_time or layout.is_bare_year or layout.lacks_year:
        findings.notes.append(f"Times are in {_winter_time(zone)} all year, with no summer time.")
        return _winter_time(zone), wanted or zone
    if market is not None and str(market) == "UTC":
        zone = stated or market  # It serves every country, so the zone given is only the site's.
    if market and zone is given and _differ(market, zone):
        findings.doubts += options.doubt(
            "zone",
            f"{custom}, which contradicts the zone given. They are read in {zone}, as you asked, "
            "and are then shifted unless the file was converted.",
            _zone_answer("Read them as published", publisher.zone),
            as_read="The file was converted",
        )
    elif market and not stated and not _differ(market, zone):
        findings.notes.append(f"{custom}.")
    else:
        findings.notes.append(f"Times are in {zone}{', as the file says' * (zone is not wanted)}.")
    return zone, wanted or zone
