"""Excel's xlsx, also in its Strict Open XML form: which of its parts are the sheets."""

import io
import posixpath
from zipfile import ZipFile

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from sched_core.files.cells.workbooks.markup import tags_until
from sched_core.files.cells.workbooks.rows import MOST_CELLS, Sheets, TooLargeError
from sched_core.files.cells.workbooks.xlsx_rows import sheet_rows
from sched_core.files.cells.workbooks.xlsx_values import Values, read_formats, read_strings

_SAMPLE = 2**20


def xlsx_sheets(data: bytes) -> Sheets:
    with ZipFile(io.BytesIO(data)) as archive:
        with archive.open("xl/workbook.xml") as stream:
            book = list(tags_until("sheets", stream))
        kinds, paths = _parts(archive)
        values = Values([], {}, WINDOWS_EPOCH)
        if any(attributes.get("date1904") in ("1", "true") for _, attributes in book):
            values.epoch = MAC_EPOCH
        if "sharedStrings" in kinds:
            with archive.open(kinds["sharedStrings"]) as stream:
                values.strings = read_strings(stream)
        if "styles" in kinds:
            with archive.open(kinds["styles"]) as stream:
                values.formats = read_formats(stream)
        unread = set(archive.namelist())  # Each only once, or the limit on the size would not hold.
        for tag, sheet in book:
            if tag == "sheet" and sheet.get("state", "visible") == "visible":
                path = next((paths.get(sheet[key]) for key in sheet if key.endswith(":id")), None)
                if path in unread:
                    unread.remove(path)
                    _check_cells(archive, path)
                    with archive.open(path) as stream:
                        yield sheet["name"], sheet_rows(stream, values)


def _check_cells(archive: ZipFile, path: str) -> None:
    """Counting is ten times as fast as reading, so a sheet that looks too full is counted first."""
    size = archive.getinfo(path).file_size
    with archive.open(path) as stream:
        cells = stream.read(_SAMPLE).count(b"</c>")
        if cells * size / _SAMPLE > 0.8 * MOST_CELLS:
            while data := stream.read(_SAMPLE):
                if (cells := cells + data.count(b"</c>")) > MOST_CELLS:
                    raise TooLargeError


def _parts(archive: ZipFile) -> tuple[dict[str, str], dict[str, str]]:
    """The paths of the workbook's parts: by their kind, and the worksheets' by their id."""
    kinds = {kind: f"xl/{kind}.xml" for kind in ("sharedStrings", "styles")}
    paths, present = {}, set(archive.namelist())
    with archive.open("xl/_rels/workbook.xml.rels") as stream:
        for tag, link in tags_until("Relationships", stream):
            if tag == "Relationship":
                path = posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")
                kind = posixpath.basename(link["Type"])
                if kind == "worksheet":
                    paths[link["Id"]] = path
                elif path in present:
                    kinds[kind] = path
    return {kind: path for kind, path in kinds.items() if path in present}, paths
