"""From a price file to its tables."""

from sched_core.errors import InputError
from sched_core.files.cells.opening import File, document_kind, read_tables, unwrapped
from sched_core.files.cells.table import Table
from sched_core.files.cells.text import decode
from sched_core.files.prices.documents.entsoe import entsoe_table
from sched_core.files.prices.documents.json_tables import json_tables
from sched_core.files.prices.finding import find_price_layout


def read_price_tables(file: File, encoding: str | None = None) -> tuple[list[Table], list[str]]:
    """As `read_tables`, and JSON and XML too."""
    file = unwrapped(file)
    if not (kind := document_kind(file.data)):
        return read_tables(file, encoding)
    text = decode(file.data, encoding)[0]
    if kind == "XML":
        return [entsoe_table(text, file.name)], []
    for table in json_tables(text, file.name)[:20]:
        if (layout := find_price_layout(table)) and layout.value_columns:
            return [table], []
    raise InputError(
        f"{file.name} is JSON with no list of times and prices. Export it as xlsx or CSV."
    )
