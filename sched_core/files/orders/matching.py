"""Knowing a plant's tables again by their headers, and fitting their recipes to a new export."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Table
from sched_core.files.orders.frame import MOST_NAMED_COLUMNS, headers_of
from sched_core.files.orders.order_book import OrderBook
from sched_core.files.orders.proposing.headers import find_header
from sched_core.files.orders.recipe.flags import OF_TABLE
from sched_core.files.orders.recipe.recipe import TableRecipe
from sched_core.files.orders.recipe.step_sentences import parse_step
from sched_core.files.orders.recipe.steps import LookUp
from sched_core.files.orders.roles import CHANGEOVERS

LEAST_SHARED_HEADERS = 0.8


def own_headers(table: Table, header: int) -> tuple[str, ...]:
    return tuple(headers_of(table, header)[:MOST_NAMED_COLUMNS])


def _headers_for(table: Table, recipe: TableRecipe) -> tuple[str, ...]:
    return own_headers(table, find_header(table, recipe.roles.values(), recipe.kind))


def _shared(headers: Sequence[str], others: Sequence[str]) -> float:
    own, theirs = set(map(same_name, headers)), set(map(same_name, others))
    return len(own & theirs) / len(own | theirs)


def has_like_headers(one: Table, other: Table) -> bool:
    headers = (_headers_for(each, TableRecipe()) for each in (one, other))
    return _shared(*headers) >= LEAST_SHARED_HEADERS


def likenesses(headers: Sequence[str], book: OrderBook, recipe: TableRecipe) -> dict[str, float]:
    """By key, for the export's own tables that share enough of those headers."""
    found = {}
    for key, source in book.sources.items():
        share = _shared(headers, _headers_for(source.table, recipe))
        if share >= LEAST_SHARED_HEADERS and not source.is_remembered:
            found[key] = share
    return found


def with_keys(recipe: TableRecipe, keys: Mapping[str, str]) -> TableRecipe:
    """With the other tables called as this export calls them."""
    steps = []
    for step in map(parse_step, recipe.steps):
        if isinstance(step, LookUp):
            step = replace(step, table=keys.get(step.table, step.table))
        steps.append(str(step))
    by = recipe.by
    if by and OF_TABLE in by:
        other, header = by.split(OF_TABLE, 1)
        by = f"{keys.get(other, other)}{OF_TABLE}{header}"
    return recipe.with_(steps=tuple(steps), by=by)


def without_lost_columns(recipe: TableRecipe, table: Table) -> TableRecipe:
    """A role or a unit whose column this export lacks is proposed anew."""
    if recipe.kind in CHANGEOVERS:  # Their headers are found by their shape.
        return recipe
    present, steps = {"", *map(same_name, _headers_for(table, recipe))}, " ".join(recipe.steps)

    def is_there(header: str) -> bool:
        return same_name(header) in present or f"[{header.split(' (')[0]}" in steps

    return recipe.with_(
        roles={role: header for role, header in recipe.roles.items() if is_there(header)},
        units={header: unit for header, unit in recipe.units.items() if is_there(header)},
        ignore=tuple(filter(is_there, recipe.ignore)),
    )
