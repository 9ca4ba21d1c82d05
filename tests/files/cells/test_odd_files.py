"""Offsets, code pages, stray cells and other forms in which ordinary files come."""

import csv
import io
import zipfile
from datetime import datetime, timedelta, timezone

import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

import sched_core as sc
from sched_core.files.cells.dates import find_zone, parse_date
from sched_core.files.cells.export import Sheet, csv_from_rows, xlsx_bytes
from sched_core.files.cells.opening import File
from sched_core.files.cells.table import clean, parse_delimited
from sched_core.files.collection import read_uploads
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.reading import read_file
from tests.helpers import SHARED, needs_shared

JOBS = [["Job", "Minutes", "Due"], ["A", 5, 10], ["B", 6, 20]]


def minutes_of(data, name="jobs"):
    instance = read_file(File(name, data))
    return instance.minutes.tolist(), " ".join(instance.notes)


@pytest.mark.parametrize(
    ("zone", "hours"),
    [
        ("UTC+02:00", 2), ("GMT+0200", 2), ("UTC +2", 2), ("utc−3", -3),
        ("GMT-0500 (Eastern Time)", -5),
        ("(UTC+05:30)", 5.5), ("CET+1", 1), ("+02:00", 2), ("UTC", 0),
    ],
)  # fmt: skip
def test_an_offset_after_a_zones_name_counts_east(zone, hours):
    for text in (f"2025-05-05 14:00 {zone}", f"Mon May 05 2025 2:00:00 PM {zone}"):
        assert parse_date(text) == datetime(2025, 5, 5, 14, tzinfo=timezone(timedelta(hours=hours)))
    assert find_zone("GMT+2").utcoffset(None) == timedelta(hours=2)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("gbk", "红"), ("gbk", "红色 蓝色"), ("gbk", "甲 乙 丙"),
        ("gbk", "产品A 模具1"), ("cp932", "赤 青"),
        ("cp950", "紅色 藍色"), ("cp949", "두께㎜"), ("cp949", "라인① 라인②"), ("cp949", "ㄱ형강"),
        ("cp949", "주문 수량 납기 제품 빨강 파랑"), ("cp1251", "Белый"),
        ("cp1250", "Łódź Żółty"), ("cp1250", "Červená Žlutá"), ("cp1254", "Kırmızı Yeşil"),
        ("cp1252", "Crème Café"), ("cp1252", "Ä è"),
        ("cp1252", "Produção"), ("cp850", "Müller Größe"),
    ],
)  # fmt: skip
def test_short_names_in_a_code_page(page, names):
    text = "Job,Minutes,Due\n" + "".join(f"{name},5,9\n" for name in names.split())
    assert [job.name for job in read_file(File("jobs", text.encode(page))).jobs] == names.split()


def test_only_a_weak_guess_shows_its_rivals():
    weak, sure = (
        minutes_of(f"Job,Minutes,Due\n{name},5,9".encode(page))[1]
        for name, page in (("빨강", "cp949"), ("Müller", "cp1252"))
    )
    assert "weak guess" in weak and "cp949 gives '빨강'" in weak and "--encoding" in weak
    assert "cp1252" in sure and "weak" not in sure


def test_full_width_digits_are_numbers_and_dates_but_names_stay_as_typed():
    text = "Job,Duration（h）,Due,Weight\n００７,１．５,２０２５／０５／０６ １４：００,２\n"
    text += "b,２：３０,2025年5月6日,1"
    jobs = read_file(File("jobs", text.encode()), None, Recipe(start="2025-05-06 00:00")).jobs
    assert [(j.name, j.minutes, j.due, j.weight) for j in jobs] == [
        ("００７", 90, 840, 2),
        ("b", 150, 1440, 1),
    ]


def xlsx(*strays):
    book = openpyxl.Workbook()
    for row in JOBS:
        book.active.append(row)
    for row, column in strays:
        book.active.cell(row, column, "x")
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def xls(*strays):
    sheet = (book := xlwt.Workbook()).add_sheet("Jobs")
    for row, cells in enumerate(JOBS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    for row, column in strays:
        sheet.write(min(row, 65536) - 1, min(column, 256) - 1, "x")
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def ods(*strays, filled=""):
    def row(cells, skipped=0):
        blank = f'<t:table-cell t:number-columns-repeated="{skipped}"/>' * bool(skipped)
        texts = "".join(
            f"<t:table-cell{filled * (c == 'x')}><x:p>{c}</x:p></t:table-cell>" for c in cells
        )
        repeats = filled.replace("columns", "rows") * (cells == "x")
        return f"<t:table-row{repeats}>{blank}{texts}</t:table-row>"

    body = "".join(map(row, JOBS))
    for number, column in strays:
        body += f'<t:table-row t:number-rows-repeated="{number - 4}"/>' + row("x", column - 1)
    spaces = " ".join(
        f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for key, name in (("t", "table"), ("x", "text"))
    )
    return zipped({"content.xml": f'<a {spaces}><t:table t:name="Jobs">{body}</t:table></a>'})


@pytest.mark.parametrize("book", [xlsx, xls, ods])
@pytest.mark.parametrize("stray", [(1_048_576, 16_384), (60_000, 1), (4, 250)])
def test_a_stray_cell_is_left_out_and_named(book, stray):
    minutes, notes = minutes_of(book(stray))
    assert minutes == [5, 6] and "as stray cells" in notes


def test_a_sheet_that_is_filled_to_its_end_is_refused():
    with pytest.raises(sc.InputError, match="a workbook may fill"):
        minutes_of(ods((5, 1), filled=' t:number-columns-repeated="1000000"'))


def test_a_binary_workbook_that_ends_its_reader_is_refused():
    with pytest.raises(sc.InputError, match="cannot be opened"):
        minutes_of(zipped({"xl/workbook.bin": b"\xff" * 99}))


def test_an_uncompressed_zip_that_holds_a_workbook():
    data = zipped({"jobs.xlsx": xlsx()})
    assert [each.file.name for each in read_uploads([File("all.zip", data)]).job_lists] == [
        "jobs.xlsx"
    ]
    assert minutes_of(data)[0] == [5, 6]


@needs_shared
@pytest.mark.parametrize(
    ("name", "due"),
    [
        ("stray_cell.ods", [10, 20, 5]), ("stray_cell.xls", [10, 20]),
        ("strict_open_xml.xlsx", [0, 10, 20]), ("rubin_negative_due.txt", [-15, 70, 200]),
    ],
)  # fmt: skip
def test_shared_files(name, due):
    assert sc.read(SHARED / "orders" / name).due.tolist() == due


@given(st.lists(st.text(";,\t\n =+-@'\"a2", min_size=1, max_size=8), min_size=2, max_size=3))
def test_no_csv_cell_is_a_formula_at_any_separator_and_all_read_back(texts):
    data = csv_from_rows([texts]).decode("utf-8-sig")
    for separator in ",;\t":
        cells = [
            cell
            for row in csv.reader(io.StringIO(data, newline=""), delimiter=separator)
            for cell in row
        ]
        assert not [cell for cell in cells if cell.lstrip(" ").startswith(tuple("=+-@"))]
    (row,) = parse_delimited(f"sep=,\n{data.strip()},end".replace("\r", ""), "").rows
    assert row.cells[:-1] == list(map(clean, texts))


@pytest.mark.parametrize("word", ["Order-000123 ", "x", "😀 "])
def test_a_text_too_long_for_a_cell_goes_on_in_the_next(word):
    text = word * (70_000 // len(word))
    sheet = Sheet("Front", [["Sequence", "No."], [text, 1], ["short", 2]])
    header, long, short = openpyxl.load_workbook(io.BytesIO(xlsx_bytes([sheet]))).active.values
    assert (
        "".join(long[:-1]) == text
        and max(len(c.encode("utf-16-le")) for c in long[:-1]) < 2**16 - 2
    )
    assert (header[1], header[-1], long[-1], short[-1]) == ("Sequence (continued)", "No.", 1, 2)
