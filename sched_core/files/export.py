"""Tables as CSV that a spreadsheet opens safely."""

import csv
import io
import re
from collections.abc import Iterable
from datetime import datetime

import pandas as pd

from sched_core.files.table import text_of

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def _written(cell: object) -> object:
    if isinstance(cell, str):  # An apostrophe keeps a name from being taken for a formula.
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if isinstance(cell, float):
        return "" if cell != cell else repr(float(cell)).removesuffix(".0")
    return text_of(cell) if isinstance(cell, datetime) else cell


def csv_from_rows(rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel assumes a code page."""
    stream = io.StringIO()
    csv.writer(stream).writerows(map(_written, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def csv_bytes(table: pd.DataFrame) -> bytes:
    return csv_from_rows([table.columns, *table.itertuples(index=False)])
