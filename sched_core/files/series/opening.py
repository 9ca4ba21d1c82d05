"""From the file of a series to its tables."""

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.opening import File, document_kind, open_tables, unwrapped
from sched_core.files.cells.table import Table
from sched_core.files.cells.text import decode
from sched_core.files.series.documents.entsoe import entsoe_table, is_entsoe
from sched_core.files.series.documents.records import parse_json, record_tables
from sched_core.files.series.documents.xml_records import parse_xml, plain_data
from sched_core.files.series.finding import find_layout


def open_series(file: File, findings: Findings, encoding: str | None = None) -> list[Table]:
    """As `open_tables`, and JSON and XML too."""
    file = unwrapped(file)
    if not (kind := document_kind(file.data)):
        return open_tables(file, findings, encoding)
    text = decode(file.data, encoding)[0]
    if kind == "JSON":
        document = parse_json(text, file.name)
    elif is_entsoe(root := parse_xml(text, file.name)):
        return [entsoe_table(root, file.name)]
    else:
        document = plain_data(root)
    for table in record_tables(document, file.name, kind)[:20]:
        if (layout := find_layout(table)) and layout.value_columns:
            return [table]
    raise InputError(
        f"{file.name} is {kind} with no list of times and values. Export it as xlsx or CSV."
    )
