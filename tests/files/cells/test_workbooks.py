"""The cells of workbooks: errors, number formats, the ways to spell a sheet, and the limits."""

import io
import struct
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import MAC_EPOCH

import sched_core as sc
from sched_core.files.cells.opening import File, read_tables
from sched_core.files.cells.workbooks import markup, sheets, xlsx

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
SHEET = "xl/worksheets/sheet1.xml"


def rows_of(data):
    (table,), _ = read_tables(File("book", data))
    return dict(table.rows)


def saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def xlsx_with(parts):
    with zipfile.ZipFile(io.BytesIO(saved(openpyxl.Workbook()))) as archive:
        return zipped({name: archive.read(name) for name in archive.namelist()} | parts)


def sheet_of(rows):
    return f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>'


def ods_of(cells, prolog=""):
    spaces = " ".join(
        f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for key, name in (("t", "table"), ("x", "text"), ("o", "office"))
    )
    table = f'<t:table t:name="S"><t:table-row>{cells}</t:table-row></t:table>'
    return zipped({"content.xml": f"{prolog}<a {spaces}>{table}</a>"})


def test_errors_and_formulas_in_xlsx():
    cells = {
        '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>': "#DIV/0!",
        "<c><f>A1+3</f><v/></c>": "#NO VALUE (=A1+3)",
        '<c t="str"><f>IF(A1&gt;1,"done","")</f></c>': "#NO VALUE (=IF(A1>1,…)",
        '<c><f t="shared" si="0"/></c>': "#NO VALUE (=…)",
        '<c t="str"><f>""</f><v></v></c>': "",
        "<c><v/></c>": "",
        "<c><f>1-1</f><v>0</v></c>": 0,
    }
    data = xlsx_with({SHEET: sheet_of(f"<row>{''.join(cells)}</row>")})
    assert rows_of(data) == {1: list(cells.values())}


def test_errors_and_formulas_in_ods():
    cells = {
        'o:value-type="string" o:string-value=""><x:p>#N/A</x:p>': "#N/A",
        'o:value-type="float" o:value="0"><x:p>#DIV/0!</x:p>': "#DIV/0!",
        'o:value-type="date" o:date-value="1899-12-30"><x:p>Err:502</x:p>': "Err:502",
        ">": "#NO VALUE (=[.A1]+3)",
        "><x:p/>": "",
        'o:value-type="string" o:string-value="">': "",
        'o:value-type="float" o:value="7"><x:p>###</x:p>': 7,
    }
    xml = "".join(f'<t:table-cell t:formula="of:=[.A1]+3" {cell}</t:table-cell>' for cell in cells)
    assert rows_of(ods_of(xml)) == {1: list(cells.values())}


def test_errors_in_xls():
    row = (book := xlwt.Workbook()).add_sheet("S").row(0)
    row.set_cell_error(0, 0x2A)
    row.set_cell_error(1, 0x17)
    assert rows_of(saved(book)) == {1: ["#N/A", "#REF!"]}


def test_errors_in_xlsb():
    def record(kind, content=b""):
        return b"".join(map(seven_bits, (kind, len(content)))) + content

    def seven_bits(number):
        return bytes([number] if number < 128 else [number % 128 + 128, number // 128])

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(kind, column, content):
        return record(kind, struct.pack("<II", column, 0) + content)

    sheet = [
        record(129), record(148, struct.pack("<4I", 0, 0, 0, 3)), record(145), record(0, bytes(17)),
        cell(3, 0, b"\x2a"), cell(6, 1, text("x" * 99)), cell(11, 2, b"\x17" + bytes(200)),
        cell(5, 3, struct.pack("<d", 1.5)), record(146), record(130),
    ]  # fmt: skip
    listed = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("S"))
    link = '<Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
    book = {
        "xl/workbook.bin": record(131) + record(143) + listed + record(144) + record(132),
        "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
        "xl/worksheets/sheet1.bin": b"".join(sheet),
    }
    assert rows_of(zipped(book)) == {1: ["#N/A", "x" * 99, "#REF!", 1.5]}


@pytest.mark.parametrize("bad", ["=C2+3", "#N/A"])
def test_a_cell_without_a_value_is_a_fault_only_where_it_is_used(bad, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Job", "Minutes", "Due", "Remark"], ["A", 5, 10, bad], ["B", 6, 20, bad]):
        book.active.append(row)
    book.save(path := tmp_path / "jobs.xlsx")
    assert sc.read(path).due.tolist() == [10, 20]
    book.active["C3"] = bad
    book.save(path)
    with pytest.raises(sc.InputError, match=r"row 3, column 'Due'.*#N"):
        sc.read(path)


@pytest.mark.parametrize("form", ["usual", "1904", "iso"])
def test_number_formats_decide_midnight_and_leading_zeros(form):
    midnight = datetime(2025, 5, 6)
    cases = [
        (midnight, "yyyy-mm-dd", midnight.date()),
        (midnight, "yyyy-mm-dd hh:mm", midnight),
        (midnight, '[$-th-TH]d "the" mmm', date(2025, 5, 6)),
        (datetime(2025, 5, 6, 14), "mm-dd-yy", datetime(2025, 5, 6, 14)),
        (time(1, 30), "h:mm", time(1, 30)),
        (timedelta(hours=30), "[h]:mm", timedelta(hours=30)),
        (7, "000", "007"),
        (7.5, "000", 7.5),
        (1e9, "yyyy-mm-dd", "#VALUE!"),
        (True, "General", "True"),
        (" a  <&> b ", "@", "a <&> b"),
    ]
    book = openpyxl.Workbook(iso_dates=form == "iso")
    if form == "1904":
        book.epoch = MAC_EPOCH
    for column, (value, shown, _) in enumerate(cases, start=1):
        book.active.cell(1, column, value).number_format = shown
    book.create_sheet("Hidden").append(["x"])
    book["Hidden"].sheet_state = "hidden"
    assert rows_of(saved(book)) == {1: [read for *_, read in cases]}


PLAIN = sheet_of(
    '<row r="1"/><row r="2"><c r="A2"><v>1</v></c><c r="B2" s="0"/><c r="C2" t="inlineStr">'
    '<is><t>é &lt;c</t></is></c><c r="XFD2" s="0"/></row><row r="3"><c r="A3" t="s"><v>1</v></c>'
    "</row>"
)
SPELLINGS = {
    "plain": PLAIN,
    "prefix": PLAIN.replace("<", "<x:").replace("<x:/", "</x:").replace("xmlns", "xmlns:x"),
    "own namespace": PLAIN.replace("<v>", f'<v xmlns="{MAIN}">'),
    "single quotes": PLAIN.replace('"', "'"),
    "indented": PLAIN.replace("><", ">\r\n  <").replace("</c>", "</c >"),
    "place last": PLAIN.replace('r="C2" t="inlineStr"', 't="inlineStr" r="C2"'),
    "some places": PLAIN.replace(' r="C2"', "").replace(' r="A3"', ""),
    "no row numbers": PLAIN.replace(' r="1"', "").replace(' r="2"', "").replace(' r="3"', ""),
    "cdata": PLAIN.replace("é &lt;c", "<![CDATA[é <c]]>"),
    "comment": PLAIN.replace('<row r="3">', '<!-- <row><c><v>9</v></c></row> --><row r="3">'),
    "runs": PLAIN.replace("<t>é ", "<r><rPr><color></color></rPr><t>é</t></r><r><t> ").replace(
        "</is>", "</r></is>"
    ),
    "utf-16": PLAIN.encode("utf-16"),
    "latin-1": f'<?xml version="1.0" encoding="ISO-8859-1"?>{PLAIN}'.encode("latin-1"),
}


@pytest.mark.parametrize("step", [1, 7, 2**16])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_of_a_sheet_reads_alike_wherever_it_is_cut(spelling, step, monkeypatch):
    monkeypatch.setattr(markup, "_STEP", step)
    strings = f'<sst xmlns="{MAIN}"><si/><si><t>東京</t><rPh><t>トウキョウ</t></rPh></si></sst>'
    data = xlsx_with({SHEET: SPELLINGS[spelling], "xl/sharedStrings.xml": strings})
    assert rows_of(data) == {2: [1, "", "é <c"], 3: ["東京"]}


ENTITY = '<!DOCTYPE a [<!ENTITY e "x">]>'


@pytest.mark.parametrize(
    "data",
    [
        xlsx_with({SHEET: PLAIN[:-30]}),
        xlsx_with({SHEET: sheet_of("<row><c><v>1</c></row>")}),
        xlsx_with({SHEET: ENTITY + sheet_of('<row><c t="str"><v>&e;</v></c></row>')}),
        xlsx_with({"xl/styles.xml": f"{ENTITY}<a/>"}),
        ods_of("<t:table-cell><x:p>&e;</x:p></t:table-cell>", ENTITY),
    ],
    ids=["cut short", "unclosed", "entity in a sheet", "entity in the styles", "entity in ods"],
)
def test_damage_is_refused(data):
    with pytest.raises(sc.InputError, match="cannot be opened"):
        rows_of(data)


def test_styled_empty_cells_count_for_nothing(monkeypatch):
    monkeypatch.setattr(sheets, "MOST_CELLS", 1)
    styled = '<c s="0"/>' * 100
    rows = f"<row><c><v>1</v></c>{styled}</row>" + f"<row>{styled}</row>" * 1000
    assert rows_of(xlsx_with({SHEET: sheet_of(rows)})) == {1: [1]}


def test_too_many_cells_are_refused_before_they_are_read(monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_CELLS", 100_000)
    data = xlsx_with({SHEET: sheet_of("<row><c><v>1</v></c></row>" * 100_100)})
    with pytest.raises(sc.InputError, match="book holds too much: a workbook may fill"):
        rows_of(data)
