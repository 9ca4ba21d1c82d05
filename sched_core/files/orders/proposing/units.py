"""Proposing each column's unit: from the planner's answer, its header, or a column beside it."""

import re
from collections.abc import Iterator
from datetime import date

from sched_core.files.cells.dates import EXCEL_EPOCH
from sched_core.files.cells.headers import header_of
from sched_core.files.cells.numbers import KWH_IN
from sched_core.files.cells.table import Cell, narrow, text_of
from sched_core.files.orders.proposing.line_columns import holds_marks, is_rate_header, line_unit
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.recipe import ORDERS, Recipe
from sched_core.files.orders.roles import MOMENTS, QUANTITIES, ROLES, Holds
from sched_core.files.orders.tidy.changeovers import figures_header
from sched_core.files.orders.tidy.table import is_bare_number, time_unit_of
from sched_core.files.orders.values import CENTURY_DATE, YEAR_AND_PART
from sched_core.files.orders.vocabulary import says

_DATE_WORDS = ("date", "datum", "termin", "deadline")
_POWER_UNITS = {1e-3: "W", 1.0: "kW", 1e3: "MW"}
_MONTH = re.compile(r"[^\W\d]{3,9}[ ./-]+20[0-9]{2}")


def propose_units(table: TableProposal, answers: Recipe, today: date | None) -> None:
    if table.kind in ("setups", "setup_energy"):
        _of_changeovers(table, answers)
        return
    roles = ROLES[table.kind]
    for role, header in table.roles.items():
        if roles[role].holds is Holds.MOMENT:
            _set(table, header, _date_unit(table, header, today))
    for role, header in table.roles.items():
        holds = roles[role].holds
        if holds in (Holds.LENGTH, Holds.RATE) and (role, table.kind) != ("setup", ORDERS):
            _set(table, header, _time_unit(table, role, header, answers))
        else:
            _set(table, header, _other_unit(table, role, header))
    for header in table.line_columns:
        _set(table, header, _unit_of_line(table, header, answers))
    if table.kind == ORDERS:
        _of_orders(table, answers)
    else:
        for role, header in table.roles.items():
            if roles[role].holds is Holds.MOMENT:
                _set(table, header, units.time_unit(header_of(header).minutes))


def _set(table: TableProposal, header: str, unit: str | None) -> None:
    if unit:
        table.units.setdefault(header, unit)


def _assume(table: TableProposal, header: str, unit: str) -> None:
    if header not in table.units and _has_bare_numbers(table, header):
        table.units[header] = unit
        table.assumed_units.add(header)


def _has_bare_numbers(table: TableProposal, header: str) -> bool:
    return any(map(is_bare_number, set(table.frame.cells(header))))


def _time_unit(table: TableProposal, role: str, header: str, answers: Recipe) -> str | None:
    stated = header_of(header).minutes
    answered = units.minutes_in(answers.setup_unit if role == "setup" else answers.duration_unit)
    if role not in ("duration", "rate", "cycle", "setup"):
        answered = None
    # The answer is about the orders. In other tables it only fills in.
    minutes = (answered or stated) if table.kind == ORDERS else (stated or answered)
    if minutes is None and role == "switch_minutes":
        minutes = 1
    return units.time_unit(minutes, of_rate=role == "rate") or _column_of_units(table, header)


def _column_of_units(table: TableProposal, header: str) -> str | None:
    """The nearest that holds units of time, and rather the one after it."""
    if header in table.units or not _has_bare_numbers(table, header):
        return None
    headers = table.frame.headers
    quantities = table.fitting(*QUANTITIES)
    taken = {*table.roles.values(), *table.line_columns, *table.given.ignore}

    def holds_units(title: str) -> bool:
        values = table.frame.values(title)
        if title in taken or values.share(time_unit_of) <= 0.5:
            return False
        # S and M could be sizes, and M after a quantity is metres.
        is_named = (
            says(header_of(title), "unit") and headers[headers.index(title) - 1] not in quantities
        )
        return is_named or any(len(text_of(cell)) > 1 for cell in values.different)

    at = headers.index(header)
    found = [headers.index(title) for title in table.frame.first_headers if holds_units(title)]
    nearest = min(found, key=lambda other: (other < at, abs(other - at)), default=None)
    return None if nearest is None else units.as_in(headers[nearest])


def _other_unit(table: TableProposal, role: str, header: str) -> str | None:
    holds, words, values = (
        ROLES[table.kind][role].holds,
        header_of(header),
        table.frame.values(header),
    )
    if holds is Holds.POWER:
        return _POWER_UNITS.get(words.kilowatts or 0)
    if holds is Holds.ENERGY:
        return next((word for word in words.words if word in KWH_IN), None)
    if role == "progress" and values.known_figures.any():
        return units.FRACTION if values.known_figures.max() <= 1 else units.PERCENT
    if role == "machine" and table.kind in (ORDERS, "products") and values.holds_lists:
        return units.LIST
    return None


def _unit_of_line(table: TableProposal, header: str, answers: Recipe) -> str | None:
    has_other_times = table.kind != ORDERS or {"duration", *QUANTITIES} & table.roles.keys()
    if has_other_times and all(holds_marks(table, each) for each in table.line_columns):
        return units.FLAG
    stated, answered = line_unit(header), units.minutes_in(answers.duration_unit)
    if table.kind == ORDERS:
        return units.time_unit(answered or stated, of_rate=is_rate_header(header))
    # With no unit they are rates, which is what such a matrix mostly holds.
    return units.time_unit(stated or answered, of_rate=is_rate_header(header) or not stated)


def _date_unit(table: TableProposal, header: str, today: date | None) -> str | None:
    values, words = table.frame.values(header), header_of(header)
    if says(words, "week") and not words.minutes:
        return units.WEEKS
    if values.share(lambda cell: _MONTH.fullmatch(text_of(cell))) == 1:
        return units.MONTHS
    if values.dates >= 0.5:
        return units.DATES
    if words.minutes or not values.different:
        return None
    if values.share(lambda cell: CENTURY_DATE.fullmatch(text_of(cell))) == 1:
        return units.DATES
    parts = [YEAR_AND_PART.fullmatch(narrow(text_of(cell))) for cell in values.different]
    if all(parts):
        if max(int(found[2] or found[3]) for found in filter(None, parts)) > 12:
            return units.WEEKS
        if header not in table.units and not {"month", "yyyymm", "monat"} & set(words.words):
            table.assumed_units.add(header)
        return units.MONTHS
    # Excel's dates lose their format easily, and then are days since 1900.
    if values.numbers < 1 or not all(map(is_bare_number, values.different)):
        return None
    days = values.known_figures
    if today:
        is_near = abs(days - (today - EXCEL_EPOCH.date()).days) < 1100
    else:
        is_named = any(word in words.key for word in _DATE_WORDS)
        is_near = is_named & (days > 40_000) & (days < 55_000)
    return units.DATES if len(days) and is_near.all() else None


def _of_orders(orders: TableProposal, answers: Recipe) -> None:
    roles = orders.roles
    due = roles.get("due", "")
    has_dates = orders.units.get(due) in units.DATE_UNITS
    lengths = [roles["duration"]] if "duration" in roles else []
    lengths += [header for header in orders.line_columns if not is_rate_header(header)]
    # Beside due times in the same unit, a wrong guess would change no order.
    if not has_dates and not header_of(due).minutes and due not in orders.units:
        for header in lengths:
            _assume(orders, header, "minutes")
    usual = _unit_of_durations(orders, answers)
    if setup := roles.get("setup"):
        _set(orders, setup, _time_unit(orders, "setup", setup, answers))
        if usual in (None, 1):
            _assume(orders, setup, "minutes")
    if usual == 1 and (wait := roles.get("wait_after")):
        _set(orders, wait, "minutes")  # As the durations are.
    for role in MOMENTS:
        header = roles.get(role, "")
        if not header or header in orders.units:
            continue
        if stated := header_of(header).minutes:
            _set(orders, header, units.time_unit(stated))
        elif has_dates and _has_bare_numbers(orders, header):
            del roles[role]  # Numbers beside dates could be anything, so a doubt asks.
            orders.assumed_roles.add(role)
        elif usual and not {"weeks", "wochen"}.intersection(header_of(header).words):
            _assume(orders, header, units.time_unit(usual) or "")


def _unit_of_durations(orders: TableProposal, answers: Recipe) -> float | None:
    """Bare due times share it."""
    order = ("duration",) if orders.recipe.has_own_times else ("rate", "cycle")
    own = [orders.roles[role] for role in order if role in orders.roles]
    timed = [header for header in orders.line_columns if orders.units.get(header) != units.FLAG]
    if not (timed or own):
        return units.minutes_in(answers.duration_unit)
    header = timed[-1] if timed else own[0]
    unit, cells = orders.units.get(header), orders.frame.cells(header)
    if column := orders.frame.find(units.unit_column(unit)):
        return next(filter(None, map(time_unit_of, orders.frame.cells(column))), None)
    is_clock = bool(cells) and ":" in text_of(cells[0])
    return units.minutes_in(unit) or (60.0 if is_clock else 1.0)


def _of_changeovers(table: TableProposal, answers: Recipe) -> None:
    header = figures_header(table.recipe, energy=True)
    if header and (table.kind == "setup_energy" or "energy" in table.roles):
        words = header_of(header).words
        _set(table, header, next((word for word in words if word in KWH_IN), "kWh"))
    header = figures_header(table.recipe, energy=False)
    if header and table.kind == "setups":
        stated = (header_of(cell).minutes for cell in _places_of_unit(table, header))
        _set(table, header, answers.setup_unit or units.time_unit(next(filter(None, stated), None)))
        if header not in table.units:
            table.units[header] = "minutes"
            some = (cell for row in table.frame.sample.rows[:20] for cell in row.cells[:20])
            cells = table.frame.cells(header) if "time" in table.roles else some
            if any(is_bare_number(cell) and text_of(cell).strip("0") for cell in set(cells)):
                table.assumed_units.add(header)


def _places_of_unit(table: TableProposal, header: str) -> Iterator[Cell]:
    frame = table.frame
    yield header
    titles = [cell for row in frame.table.rows[: max(frame.header, 0)] for cell in row.cells[:5]]
    for title in map(text_of, [*titles, frame.table.sheet or ""]):
        # In a title, a word is a unit only where one is expected: 'Line D' is not in days.
        yield from re.findall(
            r"[(\[]\w+[)\]]|\bin \w+|\b(?i:hours|stunden|sekunden|seconds)", title
        )
