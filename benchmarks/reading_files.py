"""Generated files that are hard to read: large exports, and workbooks that unpack to much."""

import csv
import io
import random
import zipfile
from collections.abc import Callable, Iterable
from datetime import date, timedelta

from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

Value = str | float | date
COLUMNS = 80
JOBS: list[list[Value]] = [["Job", "Minutes", "Due"], ["A", 5, 10], ["B", 6, 20]]
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def export(count: int) -> list[list[Value]]:
    """One order in twelve is open. The other columns hold codes, dates, amounts, texts and gaps."""
    draw = random.Random(1)

    def day() -> date:
        return date(2025, 5, 6) + timedelta(draw.randrange(300))

    kinds: list[Callable[[], Value]] = [
        lambda: f"C{draw.randrange(20)}",
        day,
        lambda: draw.randrange(1000),
        lambda: draw.choice(["", "", "X"]),
        lambda: f"Müller & Söhne {draw.randrange(2000)}",
        lambda: round(draw.uniform(0, 10_000), 2),
        lambda: draw.choice(["EA", "KG", "M"]),
        lambda: "",
        lambda: f"{draw.randrange(300):04}-A",
        lambda: draw.randrange(10),
    ]
    others = range(COLUMNS - 5)
    header: list[Value] = ["Order", "Status", "Duration (min)", "Due", "Text"]
    rows = [header + [f"Field {at + 1}" for at in others]]
    for at in range(count):
        status, text = "Finished" if at % 12 else "Open", f"Part {draw.randrange(10**6)}, coated"
        order: list[Value] = [f"PO-{at:07}", status, draw.randrange(5, 90), day(), text]
        rows.append(order + [kinds[other % len(kinds)]() for other in others])
    return rows


def as_csv(rows: list[list[Value]]) -> bytes:
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


def as_xlsx(
    rows: list[list[Value]],
    *,
    padding: Iterable[int] = (),
    styles: int = 0,
    names: int = 0,
    merged: int = 0,
    notes: int = 0,
) -> bytes:
    """As Excel saves it. `padding` are columns of styled empty cells; `notes` are more sheets."""
    strings: dict[str, int] = {}
    letters = [get_column_letter(at + 1) for at in range(16_384)]
    padded = "".join(f'<c r="{letters[at]}@" s="1"/>' for at in padding)

    def cell(place: str, value: Value) -> str:
        if isinstance(value, str):
            index = strings.setdefault(value.replace("&", "&amp;"), len(strings))
            return f'<c r="{place}" t="s"><v>{index}</v></c>' if value else ""
        if isinstance(value, date):
            return f'<c r="{place}" s="1"><v>{to_excel(value):.0f}</v></c>'
        return f'<c r="{place}"><v>{value}</v></c>'

    def sheet(rows: list[list[Value]]) -> str:
        body = "".join(
            f'<row r="{number}">'
            + "".join(cell(f"{letters[at]}{number}", value) for at, value in enumerate(row))
            + f"{padded.replace('@', str(number))}</row>"
            for number, row in enumerate(rows, start=1)
        )
        merges = "".join(f'<mergeCell ref="E{at + 9}:XFD{at + 9}"/>' for at in range(merged))
        return (
            f'<worksheet {_MAIN}><dimension ref="A1"/><sheetData>{body}</sheetData>'
            f"<mergeCells>{merges}</mergeCells></worksheet>"
        )

    sheets = [sheet(rows), *(sheet([[f"Note {at}"]]) for at in range(notes))]
    numbers = range(len(sheets))
    listed = "".join(f'<sheet name="S{at}" sheetId="{at + 1}" r:id="sheet{at}"/>' for at in numbers)
    defined = "".join(f'<definedName name="n_{at}">S0!$A$1</definedName>' for at in range(names))
    fonts = "".join(f'<font><sz val="9"/><color rgb="{at:08}"/></font>' for at in range(styles + 1))
    formats = "".join(f'<xf numFmtId="0" fontId="{at}"/>' for at in range(styles))
    texts = "".join(f"<si><t>{text}</t></si>" for text in strings)
    parts = {f"sheet{at}": ("worksheet", sheets[at]) for at in numbers}
    parts["sharedStrings"] = "sharedStrings", f"<sst {_MAIN}>{texts}</sst>"
    parts["styles"] = (
        "styles",
        f"<styleSheet {_MAIN}><fonts>{fonts}</fonts>"
        f'<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/>{formats}</cellXfs></styleSheet>',
    )
    links = "".join(
        f'<Relationship Id="{name}" Type="{_RELATIONS}/{kind}" Target="{name}.xml"/>'
        for name, (kind, _) in parts.items()
    )
    parts["workbook"] = (
        "sheet.main",
        f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><sheets>{listed}</sheets>'
        f"<definedNames>{defined}</definedNames></workbook>",
    )
    types = "".join(
        f'<Override PartName="/xl/{name}.xml" ContentType="{_TYPES}.{kind}+xml"/>'
        for name, (kind, _) in parts.items()
    )
    package = f"{_SCHEMAS}/package/2006"
    relations = f'<Relationships xmlns="{package}/relationships">{{}}</Relationships>'
    start = f'<Relationship Id="a" Type="{_RELATIONS}/officeDocument" Target="xl/workbook.xml"/>'
    return _zipped(
        {
            "[Content_Types].xml": f'<Types xmlns="{package}/content-types">{types}</Types>',
            "_rels/.rels": relations.format(start),
            "xl/_rels/workbook.xml.rels": relations.format(links),
            **{f"xl/{name}.xml": xml for name, (_, xml) in parts.items()},
        }
    )


def as_ods(more: str) -> bytes:
    """The two jobs, and more rows as XML."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    rows = "".join(ods_row("".join(map(ods_cell, row))) for row in JOBS)
    table = f'<table:table table:name="Jobs">{rows}{more}</table:table>'
    return _zipped({"content.xml": f"<office:body {spaces}>{table}</office:body>"})


def ods_row(cells: str, repeats: int = 1) -> str:
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods_cell(value: Value, repeats: int = 1) -> str:
    start = f'<table:table-cell table:number-columns-repeated="{repeats}"'
    return f"{start}><text:p>{value}</text:p></table:table-cell>" if value else f"{start}/>"


def _zipped(members: dict[str, str]) -> bytes:
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return stream.getvalue()


def _below_jobs(count: int, row: list[Value]) -> list[list[Value]]:
    return JOBS + [row] * count


AWKWARD: dict[str, Callable[[], bytes]] = {
    "styled_range.xlsx": lambda: as_xlsx(_below_jobs(20_000, []), padding=range(3, 100)),
    "styled_last_column.xlsx": lambda: as_xlsx(_below_jobs(20_000, []), padding=[16_383]),
    "styled_whole_rows.xlsx": lambda: as_xlsx(_below_jobs(100, []), padding=range(3, 16_384)),
    "empty_rows.xlsx": lambda: as_xlsx(_below_jobs(1_000_000, [])),
    "styles.xlsx": lambda: as_xlsx(JOBS, styles=60_000),
    "defined_names.xlsx": lambda: as_xlsx(JOBS, names=150_000),
    "merged_cells.xlsx": lambda: as_xlsx(JOBS, merged=150_000),
    "sheets.xlsx": lambda: as_xlsx(JOBS, notes=1500),
    "too_many_rows.xlsx": lambda: as_xlsx(_below_jobs(450_000, [1])),
    "too_many_cells.xlsx": lambda: as_xlsx(_below_jobs(8200, [1] * 1000)),
    "styled_range.ods": lambda: as_ods(ods_row(ods_cell("") * 80) * 20_000),
    "equal_rows.ods": lambda: as_ods(ods_row(ods_cell(1) * 80) * 12_000),
    "too_many_rows.ods": lambda: as_ods(ods_row(ods_cell(1), 10**6)),
    "too_many_cells.ods": lambda: as_ods(ods_row(ods_cell(1, 16_000), 10**6)),
}
