"""ENTSO-E's XML publication document to a table."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from sched_core.errors import InputError
from sched_core.files.cells.table import Cell, Table, table_of

MOST_STEPS = 500_000
_RESOLUTION = re.compile(r"PT([1-9][0-9]{0,3})([MH])")
# What tells one series from another, by the header that it gets.
_LABELS = {
    "Area": "in_Domain.mRID",
    "Sequence": "classificationSequence_AttributeInstanceComponent.position",
    "Contract": "contract_MarketAgreement.type",
    "Currency": "currency_Unit.name",
}


def is_entsoe(root: Element) -> bool:
    """Its prices, or its reason for sending none."""
    return any(root.find(path) is not None for path in (".//{*}price.amount", "{*}Reason"))


def entsoe_table(root: Element, name: str) -> Table:
    rows: list[list[Cell]] = [["Start", "End", "Price", "Unit", "Resolution", *_LABELS]]
    try:
        for series in root.iterfind(".//{*}TimeSeries"):
            unit = (
                f"{_text(series, 'currency_Unit.name')}/{_text(series, 'price_Measure_Unit.name')}"
            )
            labels = [_text(series, tag) for tag in _LABELS.values()]
            for period in series.iterfind("{*}Period"):
                steps = _steps(period, _text(series, "curveType") == "A03", MOST_STEPS - len(rows))
                rows += ([*step, unit, _text(period, "resolution"), *labels] for step in steps)
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"{name} has a period that cannot be read: {error}. Download it again."
        ) from None
    if len(rows) == 1:
        reason = root.findtext(".//{*}Reason/{*}text")
        raise InputError(
            f"{name} is XML with no prices{f' ({reason[:200]})' if reason else ''}. Download it "
            "again, for days that have been published."
        )
    return table_of(name, rows)


def _text(element: Element, tag: str) -> str:
    return (element.findtext(f".//{{*}}{tag}") or "").strip()


def _steps(period: Element, omits_repeats: bool, room: int) -> Iterator[list[Cell]]:
    """Curve type A03 leaves out each point that repeats the one before, up to the period's end."""
    points = (point for point in period.iterfind("{*}Point") if _text(point, "price.amount"))
    prices = {int(_text(each, "position")): float(_text(each, "price.amount")) for each in points}
    if not prices:
        return
    if not (found := _RESOLUTION.fullmatch(resolution := _text(period, "resolution"))):
        raise ValueError(f"its resolution is '{resolution}', not minutes or hours")
    step = timedelta(minutes=int(found[1]) * (60 if found[2] == "H" else 1))
    start, end = (datetime.fromisoformat(_text(period, tag)) for tag in ("start", "end"))
    if (count := (end - start) // step) > room or not 1 <= min(prices) <= max(prices) <= count:
        raise ValueError(f"its points do not fit the time from {start:%Y-%m-%d %H:%M} on")
    price = None
    for position in range(1, count + 1):
        price = prices.get(position, price if omits_repeats else None)
        if price is not None:
            yield [start + (position - 1) * step, start + position * step, price]
