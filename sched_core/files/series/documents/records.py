"""Nested data to tables: arrays of records, parallel arrays, pairs, or values under their times."""

import json
import re
from collections.abc import Iterator
from datetime import date
from itertools import islice
from typing import Any

from sched_core.errors import InputError
from sched_core.files.cells.table import Cell, Row, Table, clean, text_of
from sched_core.files.series.reshaping import MOST_COLUMNS, VALIDITY
from sched_core.files.series.timing.stamps import stamp_of

MOST_DEPTH = 12
Record = dict[str, Cell]
# Keys that hold for the whole document, wherever they stand.
_FACTS = re.compile(r"peak_?power|kwp|time_?zone|longitude", re.IGNORECASE)


def parse_json(text: str, name: str) -> object:
    try:
        return json.loads(text, parse_constant=lambda _: None, parse_int=float)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid JSON: {error}. Download it again.") from None


def record_tables(document: object, name: str, language: str) -> list[Table]:
    """A table for each kind of record, the longest first. What stands around it is its title."""
    kinds: dict[frozenset[str], list[tuple[Record, list[Record]]]] = {}
    for around, records in _arrays(document, {}, MOST_DEPTH):
        kinds.setdefault(_kind_of(records), []).append((around, records))
    about = "; ".join([language, *_facts(document, MOST_DEPTH)])
    tables = [_table(name, about, parts) for parts in kinds.values()]
    return sorted(tables, key=lambda table: -len(table.rows))


def _kind_of(records: list[Record]) -> frozenset[str]:
    """The keys of all, as one may omit its value or have null where the others have an object."""
    keys = list(dict.fromkeys(key for record in records for key in record))[:MOST_COLUMNS]
    return frozenset(key for key in keys if not any(each.startswith(f"{key} ") for each in keys))


def _facts(node: object, depth: int) -> Iterator[str]:
    if depth and isinstance(node, dict):
        for key, value in node.items():
            if isinstance(value, str | float) and _FACTS.fullmatch(key):
                yield f"{key} {text_of(value)}"
            yield from _facts(value, depth - 1)


def _fields(node: dict[str, Any], prefix: str = "", depth: int = 3) -> Record:
    found: Record = {}
    for key, value in node.items():
        if isinstance(value, dict) and depth and not _is_by_time(value):
            found |= _fields(value, f"{prefix}{key} ", depth - 1)
        elif not isinstance(value, dict | list):
            found[prefix + key] = clean(value)
    return found


def _is_by_time(node: dict[str, Any]) -> bool:
    return len(node) > 1 and all(map(stamp_of, islice(node, 3)))


def _is_flat(node: object) -> bool:
    return (
        isinstance(node, list) and bool(node) and not any(isinstance(e, dict | list) for e in node)
    )


def _arrays(node: object, around: Record, depth: int) -> Iterator[tuple[Record, list[Record]]]:
    """Each list of records in the node, with the fields of the objects that hold it."""
    if not depth:
        return
    if (
        isinstance(node, dict)
        and _is_by_time(node)
        and not any(isinstance(v, list) for v in node.values())
    ):
        rows = [
            {"Time": key, **(v if isinstance(v, dict) else {"Value": v})} for key, v in node.items()
        ]
        yield around, list(map(_fields, rows))
    elif isinstance(node, dict):
        around = around | _fields(node, depth=0)
        columns = {key: value for key, value in node.items() if _is_flat(value)}
        longest = max(map(len, columns.values()), default=0)
        columns = {key: value for key, value in columns.items() if len(value) == longest}
        if len(columns) > 1:
            yield (
                around,
                [
                    dict(zip(columns, map(clean, row), strict=True))
                    for row in zip(*columns.values(), strict=True)
                ],
            )
        for key, value in node.items():
            yield from _arrays(value, around | {f"Level {MOST_DEPTH - depth + 1}": key}, depth - 1)
    elif isinstance(node, list) and node:
        if all(map(_is_flat, node)):
            yield (
                around,
                [{f"Column {at}": clean(v) for at, v in enumerate(row, 1)} for row in node],
            )
        elif all(isinstance(each, dict) for each in node):
            yield around, list(map(_fields, node))
            for each in node:
                if any(isinstance(value, dict | list) for value in each.values()):
                    yield from _arrays(each, around, depth - 1)


def _table(name: str, about: str, parts: list[tuple[Record, list[Record]]]) -> Table:
    """Fields around the records that differ from part to part become columns."""
    first = {key: value for key, value in parts[0][0].items() if not stamp_of(value)}
    differing = [key for key in first if any(around.get(key) != first[key] for around, _ in parts)]
    if not any(map(stamp_of, parts[0][1][0].values())):  # Their day may stand around them.
        days = (key for key, value in parts[0][0].items() if isinstance(stamp_of(value), date))
        differing += [key for key in days if not VALIDITY.search(key)]
    records = [
        {key: around.get(key, "") for key in differing} | r for around, each in parts for r in each
    ]
    keys = list(dict.fromkeys(key for record in records for key in record))[:MOST_COLUMNS]
    title = "; ".join(
        f"{key} {text_of(v)}"
        for key, v in first.items()
        if key not in differing and isinstance(v, str)
    )
    rows = [Row(at, [record.get(key, "") for key in keys]) for at, record in enumerate(records, 1)]
    return Table(name, [Row(-1, [f"{about}; {title}"]), Row(0, [*keys]), *rows])
