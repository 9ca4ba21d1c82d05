import io
from datetime import date, datetime, time

import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

import sched_core as sc
from sched_core.files.cells.opening import File
from sched_core.files.examples import PLANT
from sched_core.files.orders import editing
from sched_core.files.orders import problem_tables as tables
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.order_book import open_file
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.reading import read_file
from tests.helpers import SHARED, front_of, needs_shared, random_problem

START = "2025-05-05 06:00"
JOBS = """job,family,duration_min,due,weight,power_kw
007,Weiß,90,2025-05-05 14:00,3,42.5
NA,Red,150,2025-05-14 06:00,1,30
Müller,Weiß,45,2025-05-07 00:00,2,55
"""
SQUARE = "from/to,Weiß,Red\nRed,45,0\nWeiß,0,10\n"
ROWS = [
    ["Week 19"],
    [],
    ["Job", "Family", "Duration (h)", "Due", "Weight", "Power (kW)"],
    ["007", "Weiß", 1.5, datetime(2025, 5, 5, 14), 3, 42.5],
    ["NA", "Red", 2.5, datetime(2025, 5, 14, 6), 1, 30],
    ["Müller", "Weiß", 0.75, date(2025, 5, 6), 2, 55],
]
SQUARE_ROWS = [["", "Weiß", "Red"], ["Weiß", 0, 10], ["Red", 45, 0]]


def read(jobs=JOBS, setups=SQUARE, **options):
    files = [
        File(name, data.encode() if isinstance(data, str) else data) if data else None
        for name, data in (("jobs", jobs), ("setups", setups))
    ]
    return read_file(
        files[0],
        {"setups": files[1]} if setups else {},
        Recipe.from_mapping({"start": START} | options),
    )


def workbook(kind, sheets):
    stream = io.BytesIO()
    if kind == "xls":
        book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    sheet.write(r, c, value, *[dated] * isinstance(value, date))
        book.save(stream)
    else:
        with pd.ExcelWriter(stream, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as writer:
            for name, rows in sheets.items():
                pd.DataFrame(dict(enumerate(row)) for row in rows).to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
    return stream.getvalue()


def test_the_clean_list():
    instance = read(current="red")
    assert [job.name for job in instance.jobs] == ["007", "NA", "Müller"]
    assert instance.minutes.tolist() == [90, 150, 45]
    assert instance.due.tolist() == [480, 12960, 2520]
    assert instance.own_powers.tolist() == [42.5, 30, 55]
    assert instance.setups.tolist() == [[0, 10, 0], [45, 0, 45], [0, 10, 0]]
    assert instance.first_setups.tolist() == [45, 0, 45]


GERMAN = """Plan KW 19, Linie 2

Auftrags-Nr.;Produkt; DAUER [Std.] ;Fällig am;Gewichtung;Leistung in W
007;Weiß;1,5;5.5.25 14:00 Uhr;3;42.500
;;;;;
NA; Red ;2:30;Mi, 14. Mai 2025 06:00;1,0;30 000
Müller;WEISS;45 min;06.05.2025;2;55.000,0
Summe;;4,75;;;
"""


@pytest.mark.parametrize(
    "jobs",
    [
        *(GERMAN.encode(page) for page in ("cp1252", "cp850", "mac_roman", "utf-16", "utf-8-sig")),
        "sep=|\r\n" + JOBS.replace(",", "|").replace("\n", "\r\n"),
        "Order No.\tMaterial\tQty\tRate (pcs/h)\tDue Date\tDue Time\tPenalty\tkW\n"
        '="007"\tWeiß\t1,800\t1,200\t5/5/2025\t2:00 PM\t3\t42.5\n'
        "NA\tRed\t3,000\t1,200\t5/14/2025\t6:00 AM\t1\t30\n"
        "Müller\tWeiß\t900\t1,200\t5/6/2025\t24:00\t2\t55\n",
        JOBS.replace("2025-05-05 14:00", "45782.583333")
        .replace("2025-05-14 06:00", "45791.25")
        .replace("2025-05-07 00:00", "45783"),
        JOBS.replace("duration_min,due,weight,power_kw", "duration,due,weight,power\n,,min,,-,kW"),
        JOBS.replace("2025-05-05 14:00", "2025-05-05T16:00+02:00"),
    ],
)
def test_forms_of_one_list(jobs):
    assert read(jobs) == read()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks_with_a_second_sheet(kind):
    data = workbook(kind, {"Read me": [["Hello"]], "Orders": ROWS, "Sheet3": SQUARE_ROWS})
    assert read(data, None) == read()


def test_excels_formats_decide_what_midnight_and_zeros_mean():
    book = openpyxl.Workbook()
    for row in (["Job", "Duration", "Due"], [7, time(1, 30), datetime(2025, 5, 6)]):
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.save(stream := io.BytesIO())
    job = read(stream.getvalue(), None).jobs[0]
    assert (job.name, job.minutes, job.due) == ("007", 90, 18 * 60)


@pytest.mark.parametrize(
    "setups",
    [
        "From,To,Changeover (min)\nweiß,red,10\nRED,Weiß,45\n",
        "Rüstzeiten\nNach;Von;Zeit (s)\nRed;Weiß;600\nWeiß;Red;2700\nRed;Red;0\n",
        "Weiß,Red,10\nRed,Weiß,45\n",
        "From,To,Time\n,,[s]\nWeiß,Red,600\nRed,Weiß,2700\nTotal,,3300\n",
        "Line D\n,Weiß,Red,Remarks\nWeiß,0,10,ok\nRed,45,0,ok\nSum,45,10\n",
        "Red,Weiß,from/to\n10,0,Weiß\n0,45,Red\n",
        "to/from,Weiß,Red\nWeiß,-,45\nRed,10,\n",
        "Changeovers in hours\n\n;Red;Weiß\nWeiß;0:10;x\nRed;x;0,75\n",
        ",NA,007,Müller\n007,10,0,0\nMüller,10,0,0\nNA,0,45,45\n",
    ],
)
def test_forms_of_one_changeover_table(setups):
    assert read(setups=setups) == read()


def test_one_setup_time_a_job():
    apart = read(setups="Job,Setup (min)\n007,5\nNA,6\nMüller,7\n")
    own = read("job,minutes,due,setup\n007,1,1,5\nNA,1,1,6\nM,1,1,7\n", None)
    for instance in (apart, own):
        assert instance.setups.tolist() == [[0, 6, 7], [5, 0, 7], [5, 6, 0]]
        assert instance.first_setups.tolist() == [5, 6, 7]


def test_a_number_is_due_in_the_durations_unit():
    assert read("job,hours,due\na,2,10\n", None, start=None).jobs == (sc.Job("a", 120, 600),)


@pytest.mark.parametrize(
    ("values", "options", "weights"),
    [
        ("1 3 2", {}, [3, 1, 2]),
        ("HIGH low Med", {}, [3, 1, 2]),
        ("HIGH odd Med", {"priorities": {"high": 10, "ODD": 0}}, [10, 0, 2]),
    ],
)
def test_priorities_become_weights_in_plain_sight(values, options, weights):
    rows = "".join(f"j{at},1,1,{value}\n" for at, value in enumerate(values.split()))
    instance = read("job,minutes,due,priority\n" + rows, None, **options)
    assert instance.weights.tolist() == weights
    assert any("→" in note for note in instance.notes)


@pytest.mark.parametrize(
    ("jobs", "question", "answer", "expected"),
    [
        ("job;minutes;due\na;1.200;5", "--decimal", {"decimal": "comma"}, (1200, 5)),
        ("job,minutes,due\na,1,06/05/2025", "--dates", {"dates": "day-first"}, (1, 2520)),
        (
            "job,duration,due\na,2,2025-05-05",
            "--duration-unit",
            {"duration_unit": "hours"},
            (120, 1080),
        ),
        (
            "job,line,minutes,due\na,L1,1,2\na,L2,3,4",
            "--only-machine",
            {"only_machine": "l2"},
            (3, 4),
        ),
        ("job,minutes,by\na,1,2", "--map due=", {"columns": {"due": "By"}}, (1, 2)),
    ],
)
def test_what_the_file_cannot_tell_is_asked(jobs, question, answer, expected):
    with pytest.raises(sc.InputError, match=question):
        read(jobs, None)
    (job,) = read(jobs, None, **answer).jobs
    assert (job.minutes, job.due) == expected


def test_all_faults_are_listed_with_row_column_and_value():
    jobs = JOBS.replace("90", "9o").replace("05-14", "14-14").replace("Müller", "")
    with pytest.raises(sc.InputError) as caught:
        read(jobs.replace(",55", ",-55"), "From,To,Minutes\nWeiß,Red,10\n")
    expected = [
        "jobs, row 4, column 'job': the cell is empty",
        "jobs, row 2, column 'duration_min': '9o' is not",
        "jobs, row 3, column 'due': '2025-14-14 06:00' is not",
        "jobs, row 4, column 'power_kw': '-55' is negative",
        "setups has no time from Red to Weiß",
    ]
    assert [f[: len(e)] for f, e in zip(caught.value.faults, expected, strict=True)] == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": None}, "needs a start.*2025-05-05 06:00"),
        ({"timezone": "Mars/Olympus"}, "no time zone"),
        ({"current": "Green"}, "does not know 'Green'"),
        ({"setups": ",Weiß,Blue\nWeiß,0,1\nBlue,1,0"}, "no changeovers to or from Red"),
        ({"setups": "From,To,Min\nRed,Weiß,1\nWeiß,Red,1\nRed,Weiß,2"}, "row 4.*differs"),
        ({"jobs": JOBS.replace("42.5", "42,5")}, "row 2: '5' stands beyond the last header"),
        ({"jobs": JOBS.replace("NA,", '"NA,')}, "row 3: a quotation mark"),
        (
            {"jobs": JOBS.replace("05-14 06:00", "10-26 02:30"), "timezone": "Europe/Berlin"},
            "clock change",
        ),
        (
            {"jobs": "job,minutes,due\n" + "".join(f"{at},1,1\n" for at in range(5001))},
            "more than 5,000 jobs",
        ),
        ({"jobs": "job,minutes,due\n" + "a,1,1\n" * 103_000 + '"never read'}, "up to 5,000 jobs"),
        ({"jobs": JOBS.replace("Müller", "na")}, "row 4, column 'job': 'na' is also in row 3"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(sc.InputError, match=message):
        read(**arguments)


VALID = [
    JOBS.encode(),
    GERMAN.encode("cp1252"),
    workbook("xlsx", {"a": ROWS}),
    workbook("ods", {"a": ROWS}),
]
NOISE = st.binary(max_size=4) | st.text('0123456789,;.:-/"\n eE', max_size=12).map(str.encode)


@settings(max_examples=300)
@given(st.sampled_from(VALID), st.booleans(), st.floats(0, 1), st.integers(0, 20), NOISE)
def test_damage_gives_an_instance_or_our_error(jobs, in_setups, share, length, noise):
    files = [jobs, SQUARE.encode()]
    at = int(share * len(files[in_setups]))
    files[in_setups] = files[in_setups][:at] + noise + files[in_setups][at + length :]
    try:
        assert len(read(*files)) >= 1
    except sc.InputError as error:
        assert error.faults


def exported():
    names = ["=1+1", "'=x", "007", "<b>x</b>", "a,b", "Total"]
    awkward = [sc.Job(name, 1.125, -3.5) for name in names]
    yield sc.Instance(awkward, sc.generate(6).setups)
    yield from (
        sc.read(PLANT.path, PLANT.setups),
        read(current="Red"),
        sc.generate(1),
        sc.generate(2),
    )
    yield read(timezone="America/New_York", shifts="Mon-Wed 22-6", closed="2025-05-06")
    yield from (random_problem(seed, 7)[0] for seed in range(3))


@pytest.mark.parametrize("instance", list(exported()))
def test_what_we_export_reads_back_the_same(instance):
    changeovers = tables.sides_of(instance).get("setups")
    setups = changeovers and tables.table_csv(changeovers)
    assert read(tables.table_csv(tables.job_table(instance)), setups, start=None) == instance
    assert read(tables.workbook_bytes(instance), None, start=None) == instance
    assert Draft.from_instance(instance).reading.instance == instance


def test_a_draft_keeps_its_last_good_problem_while_it_is_mended():
    draft = Draft.from_files(
        {
            name: open_file(File(name, text.encode()))
            for name, text in (("jobs", JOBS), ("setups", SQUARE))
        }
    )
    assert (draft.instance, draft.is_start_proposed) == (read(), True)
    new_job = {0: "new", 1: "Blue", 2: "10", 3: "2025-05-06"}
    editing.edit_cells(draft, "jobs", {0: {2: "1:00"}}, [new_job], [1])
    assert (draft.instance, editing.missing_products(draft)) == (read(), ["Blue"])
    editing.add_missing_products(draft)
    editing.edit_cells(draft, "Setups", {0: {3: "7"}, 2: {1: "8"}}, [], [])
    assert draft.instance.minutes.tolist() == [60, 45, 10]
    assert draft.instance.setups.tolist() == [[0, 0, 7], [0, 0, 7], [8, 8, 0]]
    draft.undo_edits()
    assert draft.instance == read()


@needs_shared
@pytest.mark.parametrize("jobs", ["clean", "excel_de", "erp"])
@pytest.mark.parametrize("setups", ["clean", "erp"])
def test_the_worked_week(jobs, setups):
    paths = SHARED / "jobs" / f"{jobs}_jobs.csv", SHARED / "jobs" / f"{setups}_setups.csv"
    instance = sc.read(*paths, start=START, timezone="Europe/Berlin")
    machine = sc.Machine(idle_kw=12, switch_kwh=6, switch_minutes=10)
    listed = sc.Schedule(instance, range(8), machine)
    assert listed.sequence[:4] == ["0071", "0072", "NA", "Müller 12"]
    assert (listed.twt, listed.energy_kwh) == (5542, 995.525)
    front = sc.solve(instance, "exact", machine=machine).to_frame()
    assert front["twt"].tolist() == [0, 160, 2095, 4155]
    assert front["energy_kwh"].tolist() == [980.725, 978.725, 977.125, 975.525]


@needs_shared
def test_or_library_and_rubin_are_told_by_content():
    with pytest.raises(sc.InputError, match="--number"):
        sc.read(SHARED / "orlib" / "wt40.txt")
    second = sc.read(SHARED / "orlib" / "wt40.txt", number=2)
    assert front_of(sc.solve(second, iterations=100)) == [(1225, 0)]
    assert sc.solve(sc.read(SHARED / "rubin" / "PROB401.TXT"), "exact").front[0].twt == 90
    with pytest.raises(sc.InputError, match="cut short"):
        read((SHARED / "orlib" / "wt40.txt").read_bytes()[:-300], None, number=1)


@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        ("Run Time (min/pc)", 200),
        ("Run time per piece (min)", 200),
        ("Minutes per bottle", 200),
        ("Zeit pro Stück (min)", 200),
        ("Unit time (min)", 200),
        ("Cycle time per unit (s)", 200 / 60),
        ("Cases/hr", 3000),
        ("Units per hour", 3000),
        ("Stk./Std.", 3000),
        ("Duration per job (min)", 2),
        ("Duration (min) / Dauer", 2),
    ],
)
def test_a_time_is_for_the_job_or_for_a_piece(header, minutes):
    instance = read(f"Job,Qty,{header},Due\na,100,2,2025-05-07\n", None)
    assert instance.minutes.tolist() == [pytest.approx(minutes)]


def test_numbered_headers_and_short_dates():
    (job,) = read("WO #,Part Number,Hours,Due\nW1,Lid,2,7-May-25\n", None).jobs
    assert (job.name, job.family, job.due) == ("W1", "Lid", 3 * 1440 - 360)


@pytest.mark.parametrize(
    ("jobs", "question"),
    [
        ("Job,Qty,Run time (min/100 pcs),Due\na,100,2,2025-05-07", "no rate"),
        (
            "Auftrag;Dauer (h);Termin (Wochen)\na;2;19",
            "no unit of time for 'Termin .*7 days.*Calendar weeks",
        ),
        ("Job,Hours,Due,Weight,Priority\na,2,2025-05-07,12500,Low", "could be a mass"),
    ],
)
def test_columns_that_look_like_others_are_asked_about(jobs, question):
    with pytest.raises(sc.InputError, match=question):
        read(jobs, None)


def test_a_mass_beside_a_priority_can_be_kept_or_dropped():
    jobs = "Job,Hours,Due,Weight,Prio\na,2,2025-05-07,900,2\nb,2,2025-05-07,300,1"
    for header, weights in (("Weight", [900, 300]), ("", [1, 2])):
        assert [job.weight for job in read(jobs, None, columns={"weight": header}).jobs] == weights
