"""Finding the columns by which two tables refer to the same things."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.values import items_of
from sched_core.files.orders.vocabulary import says

MOST_KEY_COLUMNS = 25
_NAMING_ROLES = ("product", "family", "name", "machine", "tool")


class Match(NamedTuple):
    own: str  # A header of the table.
    of_orders: str
    share: float  # Of the orders' cells that the table has.


def naming_columns(table: TableProposal) -> list[str]:
    """Those that could name something: the ones that do by their roles, and then the free ones."""
    named = [table.roles[role] for role in _NAMING_ROLES if role in table.roles]
    return list(dict.fromkeys([*named, *table.free]))


def column_among(
    table: TableProposal, labels: Container[str], headers: Iterable[str]
) -> str | None:
    """The first of those with the most cells among `labels`."""
    shares = {header: table.count_among(header, labels) for header in headers}
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best is not None and shares[best] else None


def _could_be_key(table: TableProposal, header: str) -> bool:
    values = table.frame.values(header)
    is_measure = values.holds_figures and not values.holds_whole_numbers
    return bool(values.different) and not (values.holds_dates or is_measure)


def _is_no_chance(own: str, orders: TableProposal, theirs: str) -> bool:
    """Small numbers, yes and no, and units match by chance, unless the headers match too."""
    values, keys = orders.frame.values(theirs), (header_of(own).key, header_of(theirs).key)
    if any(says(header_of(each), "unit") for each in (own, theirs)):
        return False
    if not (values.holds_figures or values.holds_flags):
        return True
    if same_name(own) == same_name(theirs) or keys[0] == keys[1] != "":
        return True
    if values.holds_flags:
        return False
    is_long = values.known_figures.min() >= 100
    is_product = theirs in (orders.roles.get("product"), orders.roles.get("family"))
    is_naming = values.holds_codes or theirs in orders.used
    return bool(values.has_leading_zeros or is_product or (is_long and is_naming))


def shared_key(
    table: TableProposal, orders: TableProposal, own: Iterable[str], theirs: Iterable[str]
) -> Match | None:
    """The pair of columns that have the most values in common, if that is a fair share."""
    candidates = [each for each in theirs if _could_be_key(orders, each)]
    best, most = None, (0, 0.0)
    for header in [each for each in own if _could_be_key(table, each)][:MOST_KEY_COLUMNS]:
        labels = table.labels(header)
        for other in candidates:
            values = orders.frame.values(other)
            if common := len(values.labels & labels):
                share = orders.count_among(other, labels) / len(values.keys)
                # A value that all its rows have, such as a plant's code, joins nothing.
                is_constant = len(labels) == 1 and len(table.frame) > 1
                is_key = share >= 0.3 and not is_constant and _is_no_chance(header, orders, other)
                if is_key and (common, share) > most:
                    best, most = Match(header, other, share), (common, share)
    return best


def column_of_lines(table: TableProposal, known: set[str], *, as_lists: bool = False) -> str | None:
    """The free column, or one headed like a line, that mostly names known lines."""
    best, most = None, 0.49
    for header in dict.fromkeys([*table.fitting("machine"), *table.free]):
        values = table.frame.values(header)
        is_chance = values.holds_figures and values.known_figures.max() < 20
        if (
            is_chance
            and header not in table.fitting("machine")
            and not says(header_of(header), "line")
        ):
            continue
        names = values.labels
        if as_lists:
            names = {same_name(item) for cell in values.different for item in items_of(cell)}
        if names and (share := len(names & known) / len(names)) > most:
            best, most = header, share
    return best


def telling_apart(table: TableProposal, keys: list[str]) -> str | None:
    """Where rows repeat their `keys`, the column that makes each one different: likely its line."""
    some = table.frame.sample
    rows = list(zip(*map(some.keys, keys), strict=True))
    if len(set(rows)) == len(rows):
        return None
    candidates = []
    for header in table.free:
        values = table.frame.values(header)
        is_name = values.holds_whole_numbers or not (values.holds_figures or values.holds_dates)
        is_telling = len(set(zip(rows, some.keys(header), strict=True))) == len(rows)
        if is_name and is_telling and len(values.labels) < len(rows):
            is_named = says(header_of(header), "line")
            candidates.append((not is_named, values.holds_figures, len(values.labels), header))
    return min(candidates, key=lambda each: each[:3])[3] if candidates else None
