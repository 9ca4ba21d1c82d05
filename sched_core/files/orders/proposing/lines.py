"""Proposing the roles in a table of lines."""

from collections.abc import Collection

from sched_core.files.cells import numbers
from sched_core.files.cells.headers import header_of
from sched_core.files.cells.table import text_of
from sched_core.files.orders.proposing.keys import column_among, naming_columns
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.tidy.lines import products_in
from sched_core.files.orders.values import items_of


def propose_lines(lines: TableProposal) -> None:
    """By the table alone."""
    frame = lines.frame
    lines.fill_by_headers()
    for title in lines.fitting("restart"):
        header = header_of(title)
        if {"kwh", "energy", "energie"} & set(header.words):
            lines.fill("switch_kwh", title)
        elif header.minutes or {"time", "zeit", "dauer"} & set(header.words):
            lines.fill("switch_minutes", title)
    for role in lines.roles.keys() & {"shifts", "closed"}:
        title = lines.roles[role]
        if frame.values(title).holds_figures:
            lines.withdraw(role)
            is_hours = role == "shifts" and header_of(title).minutes == 60
            if is_hours and frame.values(title).known_figures.max() <= 24:
                lines.fill("day_hours", title)
    if "count" in lines.roles and not frame.values(lines.roles["count"]).holds_whole_numbers:
        lines.withdraw("count")
    if "availability" in lines.roles and not holds_shares(lines, lines.roles["availability"]):
        lines.withdraw("availability")
    names = name_columns(lines)
    if names and lines.roles.get("machine") not in names:
        repeated = lines.roles.get("machine")
        if not repeated or set(names) & set(lines.fitting("machine")):
            lines.withdraw("machine")
            lines.fill("machine", names[0])


def holds_shares(table: TableProposal, header: str) -> bool:
    """Such as 0.85 or 85."""
    values = table.frame.values(header)
    if not values.holds_figures or values.holds_flags or header_of(header).minutes:
        return False
    if values.has_leading_zeros:
        return False
    figures = values.known_figures
    are_fractions = (figures > 0.05).all() and (figures <= 1.2).all()
    return bool(are_fractions or ((figures > 24).all() and (figures <= 100).all()))


def name_columns(lines: TableProposal) -> list[str]:
    """Those that could name each row's line, the likeliest first."""
    headers = dict.fromkeys([*lines.fitting("machine"), *lines.free])
    if machine := lines.roles.get("machine"):
        headers = {machine: None} | headers

    def could_name(header: str) -> bool:
        values = lines.frame.values(header)
        is_named = header == machine or header in lines.fitting("machine")
        is_text = not (values.holds_amounts or values.holds_dates or values.holds_flags)
        return len(values.labels) == len(values.filled) > len(values.cells) - 2 and (
            is_named or is_text
        )

    return [
        header for header in headers if lines.frame.values(header).filled and could_name(header)
    ]


def labels_for_lines(lines: TableProposal) -> set[str]:
    """All by which other tables might call its lines or their groups."""
    headers = {*name_columns(lines), *lines.fitting("machine")}
    headers |= {lines.roles[role] for role in ("machine", "alias", "group") if role in lines.roles}
    return {label for header in headers for label in lines.labels(header)}


def fit_lines_to_others(lines: TableProposal, named: set[str], of_orders: Collection[str]) -> None:
    """`named` is what all other tables call lines, and `of_orders` what the orders do."""
    names, machine = name_columns(lines), lines.roles.get("machine")
    usual = column_among(lines, of_orders, names)
    if usual and usual != machine and "machine" not in lines.given.roles:
        lines.roles["machine"] = usual
    rest = named - lines.labels(lines.roles.get("machine"))
    others = [header for header in names if header != lines.roles.get("machine")]
    lines.fill("alias", column_among(lines, rest, others))
    rest -= lines.labels(lines.roles.get("alias"))
    lines.fill("group", column_among(lines, rest, lines.free))


def propose_allowed_products(lines: TableProposal, orders: TableProposal) -> None:
    products = [each for each in naming_columns(orders) if each != orders.roles.get("machine")]
    for title in lines.free if lines.is_open("allowed") else ():
        cells = lines.frame.values(title).different
        if any(len(items_of(cell)) > 1 for cell in cells) and not lines.frame.values(title).numbers:
            listed = {name for key in lines.labels(title) for name in products_in(key)}
            column = column_among(orders, listed, products)
            if column and orders.count_among(column, listed) > len(orders.frame.sample) / 2:
                lines.fill("allowed", title)
    if "allowed" in lines.roles and lines.by is None:
        keys = lines.labels(lines.roles["allowed"])
        lines.by = column_among(
            orders, {name for key in keys for name in products_in(key)}, products
        )
        orders.fill("product", lines.by)


def propose_speed_factors(lines: TableProposal, has_other_times: bool) -> None:
    """Speeds such as 1.5 or 80 % say how much faster than the stated times each line is."""
    title = lines.roles.get("rate")
    if not title or "rate" in lines.given.roles or header_of(title).minutes or not has_other_times:
        return
    values = lines.frame.values(title)
    in_per_cent = "%" in title + "".join(map(text_of, values.different))
    has_unit = any("/" in text_of(cell) for cell in values.different)
    are_small = values.holds_figures and values.known_figures.max() <= numbers.LARGEST_FACTOR
    if title not in lines.units and not has_unit and (in_per_cent or are_small):
        lines.withdraw("rate")
        lines.fill("speed", title)
