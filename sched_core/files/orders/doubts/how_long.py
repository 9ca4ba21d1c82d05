"""Doubts about how long the orders take."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from statistics import median_high

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of
from sched_core.files.cells.table import text_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role, clearing
from sched_core.files.orders.proposing.lines import holds_shares
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.steps import Compute
from sched_core.files.orders.roles import QUANTITIES
from sched_core.files.orders.values import Values
from sched_core.files.orders.vocabulary import says
from sched_core.model.calendar import DAY, Calendar

MOST_AT_ONCE = 128
_THOUSANDS = re.compile(r"(?<![0-9])(1[ ,.]?)?000s?\b|\b(thousands?|tsd|milliers)\b", re.IGNORECASE)
_TIME_WORDS = re.compile("time|zeit|temps|tiempo|tempo|dur|czas|tid|时间|時間")


def names_a_time(header: str) -> bool:
    words = header_of(header)
    return bool(words.minutes or _TIME_WORDS.search(words.key))


def doubts_about_times(evidence: Evidence) -> Iterator[Doubt]:
    yield from _time_of_a_piece(evidence)
    for table in evidence.proposal.tables.of_kind("orders", "products"):
        yield from _pieces_at_once(evidence, table)
    yield from _shares(evidence)
    yield from _other_times(evidence)
    yield from _assumed_unit(evidence)
    yield from _length_of_a_day(evidence)
    yield from _minutes_and_seconds(evidence)
    yield from _thousands(evidence)


def per_piece(evidence: Evidence) -> Answer | None:
    """The answer that the duration is one piece's."""
    orders, duration = evidence.orders, evidence.orders.roles.get("duration")
    if not (duration and evidence.quantity and orders.recipe.has_own_times):
        return None
    flags = (*orders.flags.role("duration"), *orders.flags.role("cycle", duration))
    if orders.fitting("rate"):
        flags += orders.flags.role("rate")
    return Answer("It is the time of one piece", flags)


def _time_of_a_piece(evidence: Evidence) -> Iterator[Doubt]:
    orders, quantity, answer = evidence.orders, evidence.quantity, per_piece(evidence)
    if not (answer and quantity):
        return
    some, duration = evidence.planned.sample, orders.roles["duration"]
    products = [orders.roles[role] for role in ("product", "family") if role in orders.roles]
    products += [h for h in evidence.unexplained(orders) if not evidence.values(h).holds_amounts]
    for product in products[:20]:
        groups: dict[str, tuple[set[str], set[str]]] = {}
        for key, count, time in zip(*map(some.keys, (product, quantity, duration)), strict=True):
            counts, times = groups.setdefault(key, (set(), set()))
            counts.add(count)
            times.add(time)
        are_same = [len(times) == 1 for counts, times in groups.values() if len(counts) > 1]
        needed = 1 if product in orders.roles.values() else 2
        if len(are_same) >= needed and sum(are_same) >= 0.8 * len(are_same):
            text = (
                f"Orders of one '{product}' have the same {some.shown(duration)} whatever their "
                f"'{quantity}'. Is it the time of a piece?"
            )
            yield from evidence.doubt(
                f"piece:{duration}", Impact.HOW_LONG, text, [answer], "It is the whole order's"
            )
            return


def holds_small_counts(values: Values, header: str) -> bool:
    """Such as a mould's cavities, or the size of a crew."""
    if not values.holds_amounts or names_a_time(header) or "%" in header + values.examples():
        return False
    figures = values.known_figures
    is_count = values.holds_whole_numbers or (figures.max() <= 30 and (figures * 2 % 1 == 0).all())
    return bool(is_count and figures.min() >= 1 and 1 < figures.max() <= MOST_AT_ONCE)


def _pieces_at_once(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    orders, frame = evidence.orders, evidence.frame_of(table)
    is_counted = {*QUANTITIES} & orders.roles.keys() and not orders.recipe.has_own_times
    if not is_counted or any("at_once" in each.roles for each in evidence.proposal.tables.used):
        return

    def answers(header: str) -> list[Answer]:
        inverse = table.flags.step(Compute(header, f"1 ÷ [{header}]"))
        packed = as_role(table, "at_once", header, "is the pieces in each unit that is ordered")
        return [as_role(table, "at_once", header, "multiplies the rate"), packed.with_(*inverse)]

    yield from evidence.about_columns(
        "at once",
        Impact.HOW_LONG,
        table,
        [h for h in evidence.unexplained(table) if holds_small_counts(frame.values(h), h)],
        "Small whole numbers beside a rate could be cavities, pieces on a sheet or in a case, or "
        "the size of the crew, which would change the time.",
        answers,
    )


def _shares(evidence: Evidence) -> Iterator[Doubt]:
    orders = evidence.orders

    def could_be(header: str) -> bool:
        values = evidence.values(header)
        has_sign = "%" in header + text_of(values.different[0])
        is_full = len(values.filled) == len(values.cells)
        return (
            is_full
            and holds_shares(orders, header)
            and (has_sign or values.known_figures.max() <= 1)
        )

    yield from evidence.about_columns(
        "efficiency",
        Impact.HOW_LONG,
        orders,
        list(filter(could_be, evidence.unexplained(orders)))
        if orders.is_open("efficiency")
        else [],
        "Such shares could be the part of the speed that is reached.",
        lambda header: [as_role(orders, "efficiency", header)],
    )


def _other_times(evidence: Evidence) -> Iterator[Doubt]:
    orders = evidence.orders

    def could_be(header: str) -> bool:
        words, values = header_of(header), evidence.values(header)
        is_moment = any(says(words, word) for word in ("start", "end", "actual"))
        is_named = names_a_time(header) or says(words, "setup")
        return values.holds_amounts and is_named and not (is_moment or values.holds_clocks)

    def answers(header: str) -> Iterator[Answer]:
        if "setup" in orders.roles or not says(header_of(header), "setup"):
            yield as_duration(orders, header)
            if evidence.quantity:
                piece = as_role(orders, "cycle", header, "is the time of a piece")
                yield piece.with_(*clearing(orders, "duration", "rate"))
        if "setup" not in orders.roles:
            yield as_role(orders, "setup", header)

    known = orders.fitting("rate", "cycle", "release")
    columns = [h for h in evidence.unexplained(orders) if h not in known and could_be(h)]
    text = "The header speaks of a time."
    yield from evidence.about_columns("time", Impact.HOW_LONG, orders, columns, text, answers)


def as_duration(orders: TableProposal, header: str) -> Answer:
    label = "is how long the order takes"
    return as_role(orders, "duration", header, label).with_(*clearing(orders, "rate", "cycle"))


def time_columns(evidence: Evidence) -> tuple[TableProposal, list[str]] | None:
    """The table and the columns from which the orders' times come."""
    orders, tables = evidence.orders, evidence.proposal.tables
    roles = ("duration",) if orders.recipe.has_own_times else ("rate", "cycle", "duration")
    for table in [orders, *tables.of_kind("products"), *tables.of_kind("lines")]:
        if table.recipe.has_line_times:
            return table, list(table.line_columns)
        if header := next((table.roles[role] for role in roles if role in table.roles), None):
            return table, [header]
    return None


def unit_answers(table: TableProposal, headers: list[str], choices: Iterable[str]) -> list[Answer]:
    """For each of `choices` but the unit that they have."""
    answers = []
    for unit in choices:
        words = f"pieces {unit}" if units.is_rate(unit) else unit
        if unit != table.units.get(headers[0]):
            flags = flags_of(table.flags.unit(header, unit) for header in headers)
            answers.append(Answer(f"'{listing(headers, 3)}' is in {words}", flags))
    return answers


def _assumed_unit(evidence: Evidence) -> Iterator[Doubt]:
    orders, source = evidence.orders, time_columns(evidence)
    if source and source[0] is orders and source[1][0] in orders.assumed_units:
        headers = source[1]
        yield Doubt(
            f"{evidence.planned.shown(headers[0])} has no unit, and is read as minutes.",
            tuple(
                Answer(unit.capitalize(), ("--duration-unit", unit))
                for unit in ("hours", "days", "seconds", "minutes")
            ),
            Impact.HOW_LONG,
        )


def _minutes_and_seconds(evidence: Evidence) -> Iterator[Doubt]:
    if (source := time_columns(evidence)) is None:
        return
    table, headers = source
    is_short = header_of(headers[0]).minutes in (1, 1 / 60) or "ss" in header_of(headers[0]).words
    values = table.frame.values(headers[0])
    has_two_parts = values.share(lambda cell: text_of(cell).count(":") == 1) == 1
    if is_short and has_two_parts:
        steps = (table.flags.step(Compute(header, f"[{header}] ÷ 60")) for header in headers)
        flags = flags_of([*steps, *(table.flags.unit(header, "minutes") for header in headers)])
        yield from evidence.doubt(
            f"seconds:{headers[0]}",
            Impact.HOW_LONG,
            f"{table.frame.shown(headers[0])} is read as hours and minutes.",
            [Answer("They are minutes and seconds", flags)],
            "They are hours and minutes",
        )


def _thousands(evidence: Evidence) -> Iterator[Doubt]:
    """It makes no difference if both the quantity and the rate count them."""
    orders = evidence.orders
    counts = [(orders, orders.roles[role]) for role in QUANTITIES if role in orders.roles]
    rates = [(t, t.roles["rate"]) for t in evidence.proposal.tables.used if "rate" in t.roles]
    sides = [[each for each in side if _THOUSANDS.search(each[1])] for side in (counts, rates)]
    columns = [*sides[0], *sides[1]]
    is_scaled = any(f"[{header}]" in "".join(table.given.steps) for table, header in columns)
    if columns and counts and rates and not (all(sides) or is_scaled):
        steps = (table.flags.step(Compute(h, f"[{h}] × 1000")) for table, h in columns)
        yield from evidence.doubt(
            f"thousands:{columns[0][1]}",
            Impact.HOW_LONG,
            f"'{columns[0][1]}' speaks of thousands, yet its figures are read as they stand.",
            [Answer("They are thousands", flags_of(steps))],
            "They are single pieces",
        )


def _hours_a_day(calendar: Calendar) -> float:
    """The most usual among its working days."""
    minutes = Counter[int]()
    for weekday, begin, end in calendar.shifts:
        minutes[weekday] += end - begin
    return median_high(minutes.values()) / 60


def _length_of_a_day(evidence: Evidence) -> Iterator[Doubt]:
    source, calendar = time_columns(evidence), evidence.instance and evidence.instance.calendar
    if not (source and calendar):
        return
    table, headers = source
    unit = table.units.get(headers[0])
    hours = [_hours_a_day(each) for each in calendar.lines or [calendar] if each.shifts]
    if units.minutes_in(unit) == DAY and hours and (day := round(median_high(hours), 2)) < 24:
        working = f"per {day:g} hours" if units.is_rate(unit) else f"{day:g} hours"
        flags = flags_of(table.flags.unit(header, working) for header in headers)
        yield from evidence.doubt(
            f"day:{headers[0]}",
            Impact.HOW_LONG,
            f"A day in '{headers[0]}' is read as 24 hours of work, but the plant works {day:g} "
            "hours a day.",
            [Answer(f"A day is {day:g} hours", flags)],
            "A day is 24 hours",
        )
