"""Each option and each rule of the release's docs/files.md, with the problem that it gives."""

from typing import NamedTuple


class Reading(NamedTuple):
    """`files` are "jobs" and those beside it, by their keywords. `flags` say what `options` say."""

    files: dict
    expected: dict
    options: dict = {}  # noqa: RUF012 (never changed)
    flags: str = ""


def jobs(text, **beside):
    return {"jobs": text, **beside}


def dated(files, flags="", options=None, **expected):
    """The plan starts on Monday 5 May 2025 at 06:00."""
    start = "2025-05-05 06:00"
    return Reading(
        files, expected, {"start": start, **(options or {})}, f"--start '{start}' {flags}"
    )


def plain(files, flags="", options=None, **expected):
    return Reading(files, expected, options or {}, flags)


COLOURS = "Job,Family,Minutes,Due\nA,White,10,50\nB,Red,20,60\nC,Red,30,70\n"
CUPS = "Job,Product,Qty,Due (min)\nA,Cup,600,500\nB,Lid,300,600\n"
OWN_SETUPS = "Job,Family,Minutes,Due,Setup (min)\nA,White,10,50,5\nB,Red,20,60,7\nC,Red,30,70,9\n"
DATED = "Job,Minutes,Due\nA,10,2025-05-05 12:00\nB,20,2025-05-07 12:00\n"
REPEATED = "Job,Line,Minutes,Due\nA,East,10,50\nA,West,15,50\nB,East,20,60\n"
STATUSES = "Job,Minutes,Due,Status\nA,10,50,Released\nB,20,60,Finished\nC,30,70,Cancelled\n"
OPERATIONS = (
    "Order,Operation,Work center,Minutes,Due\n"
    "A,10,Saw,10,50\nA,20,Mill,15,50\nB,10,Saw,20,60\nB,20,Mill,25,60\n"
)
SQUARE = "From / to,White,Red\nWhite,0,10\nRed,45,0\n"
BY_JOB = [[0, 10, 10], [45, 0, 0], [45, 0, 0]]
TWO_LINES = "Line,Idle power (kW)\nEast,5\nWest,6\n"

OPTIONS = {
    "start": dated(jobs(DATED), due=[360, 3240]),
    "timezone": dated(
        jobs("Job,Minutes,Due\nA,10,2025-05-05T12:00Z\n"),
        "--timezone Europe/Berlin", {"timezone": "Europe/Berlin"}, due=[480],
    ),
    "shifts": dated(
        jobs(DATED), "--shifts 'Mon-Fri 06:00-10:00, 11:00-14:00'",
        {"shifts": "Mon-Fri 06:00-10:00, 11:00-14:00"}, due=[300, 1140],
    ),
    "a night shift": dated(
        jobs(DATED), "--shifts 'Mon 06:00-14:00; Tue 22:00-06:00'",
        {"shifts": "Mon 06:00-14:00; Tue 22:00-06:00"}, due=[360, 960],
    ),
    "closed days": dated(
        jobs(DATED), "--closed '2025-05-06 to 2025-05-07'",
        {"closed": "2025-05-06 to 2025-05-07"}, due=[360, 1080],
    ),
    "closed hours": dated(
        jobs(DATED), "--closed '2025-05-06 10:00-14:00'", {"closed": "2025-05-06 10:00-14:00"},
        due=[360, 3000],
    ),
    "an option wins over a labelled cell": dated(
        jobs(f"Plan start,2025-05-04 06:00\n\n{DATED}"), due=[360, 3240]
    ),
    "keep": plain(
        jobs("Job,Minutes,Due,Plant,Hall\nA,1,5,10,N\nB,2,6,20,N\nC,3,7,30,N\nD,4,8,10,S\n"),
        "--keep Plant=10 --keep Plant=20 --keep Hall=N",
        {"keep": {"Plant": ["10", "20"], "Hall": "N"}}, name=["A", "B"],
    ),
    "keep a finished status": plain(
        jobs(STATUSES), "--keep Status=Released --keep Status=Finished",
        {"keep": {"Status": ["Released", "Finished"]}}, name=["A", "B"],
    ),
    "keep an operation": plain(
        jobs(OPERATIONS), "--keep Operation=20", {"keep": {"Operation": ["20"]}},
        name=["A", "B"], minutes=[15, 25],
    ),
    "only_machine": plain(
        jobs(OPERATIONS), "--only-machine Saw", {"only_machine": "Saw"},
        name=["A", "B"], minutes=[10, 20], lines=None,
    ),
    "repeats first": plain(
        jobs("Job,Minutes,Due\nA,10,50\nA,15,50\nB,20,60\n"), "--repeats first",
        {"repeats": "first"}, name=["A", "B"], minutes=[10, 20],
    ),
    "repeats add": plain(
        jobs("Job,Minutes,Due\nA,10,50\nA,15,50\nB,20,60\n"), "--repeats add", {"repeats": "add"},
        name=["A", "B"], minutes=[25, 20],
    ),
    "repeats separate": plain(
        jobs("Job,Minutes,Due\nA,10,50\nA,15,50\nB,20,60\n"), "--repeats separate",
        {"repeats": "separate"}, name=["A (1)", "A (2)", "B"], minutes=[10, 15, 20],
    ),
    "repeats lines": plain(
        jobs(REPEATED), "--repeats lines", {"repeats": "lines"},
        name=["A", "B"], lines={"East": [10, 20], "West": [15, None]},
    ),
    "rate": plain(jobs(CUPS), "--rate 300", {"rate": 300}, minutes=[120, 60]),
    "rates before rate": plain(
        jobs(CUPS), "--rate 300 --product-rate Cup=1200", {"rate": 300, "rates": {"Cup": 1200}},
        minutes=[30, 60],
    ),
    "rates before the products": plain(
        jobs(CUPS, products="Product,Rate (pcs/h)\nCup,100\nLid,200\n"),
        "--product-rate Cup=1200", {"rates": {"Cup": 1200}}, minutes=[30, 90],
    ),
    "efficiency": plain(
        jobs(CUPS), "--rate 300 --efficiency 80", {"rate": 300, "efficiency": 80},
        minutes=[150, 75],
    ),
    "efficiency of durations": plain(
        jobs(COLOURS), "--efficiency 50", {"efficiency": 50}, minutes=[20, 40, 60]
    ),
    "line_columns": plain(
        jobs("Job,Anna,Berta,Due (min)\nA,1,2,50\nB,,3,60\n"),
        "--line-column Anna --line-column Berta --duration-unit hours",
        {"line_columns": ["Anna", "Berta"], "duration_unit": "hours"},
        minutes=[60, 180], lines={"Anna": [60, None], "Berta": [120, 180]},
    ),
    "family_setup": plain(
        jobs(COLOURS), "--family-setup 25", {"family_setup": 25},
        setups=[[0, 25, 25], [25, 0, 0], [25, 0, 0]], first_setups=[0, 0, 0],
    ),
    "no_setup_within_family": plain(
        jobs(OWN_SETUPS), "--no-setup-within-family", {"no_setup_within_family": True},
        setups=[[0, 7, 9], [5, 0, 0], [5, 0, 0]], first_setups=[5, 7, 9],
    ),
    "current": plain(
        jobs(COLOURS, setups=SQUARE), "--current Red", {"current": "Red"}, first_setups=[45, 0, 0]
    ),
    **{
        f"duration_unit {unit}": plain(
            jobs("Job,Duration,Due\nA,30,120\n"), f"--duration-unit {unit}",
            {"duration_unit": unit}, minutes=[30 * factor], due=[120 * factor],
        )
        for unit, factor in {"seconds": 1 / 60, "minutes": 1, "hours": 60, "days": 1440}.items()
    },
    **{
        f"setup_unit {unit}": plain(
            jobs(COLOURS, setups="From,To,Time\nWhite,Red,30\nRed,White,0\n"),
            f"--setup-unit {unit}", {"setup_unit": unit},
            setups=[[0, 30 * factor, 30 * factor], [0, 0, 0], [0, 0, 0]],
        )
        for unit, factor in {"seconds": 1 / 60, "minutes": 1, "hours": 60, "days": 1440}.items()
    },
    **{
        f"decimal {mark}": plain(
            jobs("Job;Minutes;Due\nA;1.200;50\n"), f"--decimal {mark}", {"decimal": mark},
            minutes=[minutes],
        )
        for mark, minutes in {"point": 1.2, "comma": 1200}.items()
    },
    **{
        f"dates {order}": dated(
            jobs("Job,Minutes,Due\nA,10,06/05/2025 06:00\n"), f"--dates {order}", {"dates": order},
            due=[days * 1440],
        )
        for order, days in {"day-first": 1, "month-first": 31}.items()
    },
    **{
        f"encoding {page}": plain(
            jobs(b"Job,Minutes,Due\nK\xe8s,10,50\n"), f"--encoding {page}", {"encoding": page},
            name=[name],
        )
        for page, name in {"cp1250": "Kčs", "cp1252": "Kès"}.items()
    },
    "columns of a job": dated(
        jobs(
            "Ka,Kb,Kc,Kd,Ke,Kf,Kg,Kh,Ki,Kj,Kk,Kl\n"
            "A,10,2025-05-05,12:00,3,Red,40,5,East,2025-05-05 07:00,yes,2025-05-05 08:00\n"
            "B,20,2025-05-06,06:00,2,Tan,50,6,West,,no,\n"
        ),
        """--map name=Ka --map duration=Kb --map due=Kc --map due_time=Kd --map weight=Ke
        --map family=Kf --map power=Kg --map setup=Kh --map machine=Ki --map release=Kj
        --map firm=Kk --map fixed_start=Kl --duration-unit minutes --setup-unit minutes""",
        {
            "columns": {
                "name": "Ka", "duration": "Kb", "due": "Kc", "due_time": "Kd", "weight": "Ke",
                "family": "Kf", "power": "Kg", "setup": "Kh", "machine": "Ki", "release": "Kj",
                "firm": "Kk", "fixed_start": "Kl",
            },
            "duration_unit": "minutes", "setup_unit": "minutes",
        },
        name=["A", "B"], minutes=[10, 20], due=[360, 1440], weight=[3, 2], family=["Red", "Tan"],
        power_kw=[40, 50], first_setups=[5, 6], release=[60, 0], firm=[True, False],
        fixed_start=[120, None], lines={"East": [10, None], "West": [None, 20]},
    ),
    "columns of rows and amounts": plain(
        jobs(
            "Job,Due (min),Ka,Kb,Kc,Kd,Ke,Kf\nA,500,900,300,600,open,,high\n"
            "B,600,100,0,50,closed,,low\nC,700,100,0,50,open,2025-05-01,low\n"
            "D,800,100,0,50,open,,low\n"
        ),
        """--map quantity=Ka --map done=Kb --map rate=Kc --map status=Kd --map finished=Ke
        --map priority=Kf --duration-unit hours""",
        {
            "columns": {
                "quantity": "Ka", "done": "Kb", "rate": "Kc", "status": "Kd", "finished": "Ke",
                "priority": "Kf",
            },
            "duration_unit": "hours",
        },
        name=["A", "D"], minutes=[60, 120], weight=[3, 1],
    ),
    "columns of a cycle": plain(
        jobs("Job,Due (min),Ka,Kb\nA,500,40,30\n"),
        "--map remaining=Ka --map cycle=Kb --duration-unit seconds",
        {"columns": {"remaining": "Ka", "cycle": "Kb"}, "duration_unit": "seconds"}, minutes=[20],
    ),
    "columns of a product and an operation": plain(
        jobs("Job,Qty,Due (min),Ka,Kb\nA,60,500,Cup,10\nB,60,500,Lid,10\n"),
        "--map product=Ka --map operation=Kb --product-rate Cup=60 --product-rate Lid=30",
        {"columns": {"product": "Ka", "operation": "Kb"}, "rates": {"Cup": 60, "Lid": 30}},
        minutes=[60, 120],
    ),
    "no column": plain(
        jobs("Job,Minutes,Due,Weight,Line\nA,10,50,3,East\nB,20,60,2,West\n"),
        "--map weight= --map machine=", {"columns": {"weight": "", "machine": ""}},
        weight=[1, 1], line=[None, None], lines=None,
    ),
    "the whole quantity": plain(
        jobs("Job,Qty,Remaining qty,Due (min)\nA,600,150,500\n"),
        "--map quantity=Qty --map remaining= --rate 300",
        {"columns": {"quantity": "Qty", "remaining": ""}, "rate": 300}, minutes=[120],
    ),
    "priorities": plain(
        jobs("Job,Minutes,Due,Priority\nA,10,50,Gold\nB,20,60,Tin\n"),
        "--priority Gold=7 --priority Tin=0.5", {"priorities": {"Gold": 7, "Tin": 0.5}},
        weight=[7, 0.5],
    ),
}  # fmt: skip

JOB_LISTS = {
    "the example": dated(
        jobs(
            "Order,Family,Duration (h),Due,Weight,Power (kW)\n"
            "007,White,1.5,2025-05-05 14:00,3,42.5\n008,Red,2:30,2025-05-06,1,30\n"
        ),
        name=["007", "008"], minutes=[90, 150], due=[480, 2520], weight=[3, 1],
        power_kw=[42.5, 30], family=["White", "Red"],
    ),
    "no names": plain(jobs("Minutes,Due\n10,50\n20,60\n"), name=["1", "2"]),
    "durations with units": plain(
        jobs("Job,Duration,Due (min)\nA,1:30,50\nB,90 min,60\nC,1 h 30,70\n"), minutes=[90, 90, 90]
    ),
    "a unit column": plain(
        jobs("Job,Duration,Unit,Due (min)\nA,2,h,50\nB,2,min,60\n"), minutes=[120, 2]
    ),
    "a week and a stock order": dated(
        jobs("Job,Minutes,Due\nA,10,2025-W19\nB,10,KW 20\nC,10,\n"), due=[9720, 19800, None]
    ),
    "a due time of day": dated(
        jobs("Job,Minutes,Due,Due time\nA,10,2025-05-06,07:30\n"), due=[1530]
    ),
    "Excel's day numbers": dated(jobs("Job,Minutes,Due date\nA,10,45783.5\n"), due=[1800]),
    "offsets": dated(
        jobs("Job,Minutes,Due\nA,10,2025-05-05 12:00 UTC+2\nB,10,2025-05-05 12:00 GMT+0100\n"),
        due=[240, 300],
    ),
    "one date tells the order": dated(
        jobs("Job,Minutes,Due\nA,10,05/06/2025 06:00\nB,10,05/13/2025 06:00\n"), due=[1440, 11520]
    ),
    "dots have the day first": dated(
        jobs("Job;Minutes;Due\nA;1,5;06.05.2025 06:00\n"), minutes=[1.5], due=[1440]
    ),
    "releases, firm times and fixed starts": dated(
        jobs(
            "Job,Minutes,Due,Material available,Fixtermin,Fixed start\n"
            "A,10,2025-05-09,2025-05-06,yes,\nB,10,2025-05-09,,no,2025-05-05 09:00\n"
        ),
        release=[1080, 0], firm=[True, False], fixed_start=[None, 180],
    ),
    "a planned start is no release": dated(
        jobs("Job,Minutes,Due,Planned start\nA,10,2025-05-09,2025-05-06\n"),
        release=[0], fixed_start=[None],
    ),
    "kilograms are no weight": plain(jobs("Job,Minutes,Due,Weight (kg)\nA,10,50,80\n"), weight=[1]),
    "numbered priorities": plain(
        jobs("Job,Minutes,Due,Prio\nA,1,5,10\nB,1,5,30\nC,1,5,20\n"), weight=[3, 1, 2]
    ),
    "named priorities": plain(
        jobs("Job,Minutes,Due,Priority\nA,1,5,urgent\nB,1,5,high\nC,1,5,medium\nD,1,5,low\n"),
        weight=[4, 3, 2, 1],
    ),
    "watts": plain(
        jobs("Job,Minutes,Due,Power (W)\nA,10,50,2500\nB,10,50,\n"), power_kw=[2.5, None]
    ),
    "a setup column": plain(
        jobs(OWN_SETUPS), setups=[[0, 7, 9], [5, 0, 9], [5, 7, 0]], first_setups=[5, 7, 9]
    ),
    "a line column": plain(
        jobs("Job,Minutes,Due,Line\nA,10,50,East\nB,20,60,West\nC,30,70,\n"),
        line=[None] * 3, lines={"East": [10, None, 30], "West": [None, 20, 30]},
    ),
    "a column for each line": plain(
        jobs("Job,L1 (min),L2 (min),Due (min)\nA,10,15,50\nB,,20,60\n"),
        minutes=[10, 20], lines={"L1": [10, None], "L2": [15, 20]},
    ),
    "what is left counts": plain(
        jobs("Job,Qty,Remaining qty,Rate (pcs/h),Due (min)\nA,600,150,300,500\nB,60,0,300,500\n"),
        name=["A"], minutes=[30],
    ),
    "what is done does not": plain(
        jobs("Job,Qty,Qty done,Cycle time (s),Due (min)\nA,600,200,6,500\n"), minutes=[40]
    ),
    "a duration before a rate": plain(
        jobs("Job,Duration (min),Qty,Rate (pcs/h),Due (min)\nA,7,600,300,500\n"), minutes=[7]
    ),
    "statuses": plain(jobs(STATUSES), name=["A"]),
    "an actual finish": plain(
        jobs("Job,Minutes,Due,Actual finish\nA,10,50,2025-05-01\nB,20,60,\n"), name=["B"]
    ),
    "like rows count once": plain(
        jobs("Job,Minutes,Due,Component\nA,10,50,Bolt\nA,10,50,Nut\nB,20,60,Nut\n"),
        name=["A", "B"], minutes=[10, 20],
    ),
    "titles, units and totals": plain(
        jobs("sep=;\nOpen orders\n\nJob;Duration;Due\n;h;h\nA;1;5\nB;2;6\n\nTotal;3;\n"),
        name=["A", "B"], minutes=[60, 120], due=[300, 360],
    ),
    "labelled cells": plain(
        jobs(
            "Plan start,2025-05-05 06:00\nTime zone,Europe/Berlin\nShifts,Mon-Fri 06:00-14:00\n"
            "Closed days,2025-05-06\n\nJob,Minutes,Due\nA,10,2025-05-07T06:00Z\n"
        ),
        due=[600],
    ),
    "German in UTF-16": dated(
        jobs(
            "Auftrag\tDauer (h)\tTermin\tRüstzeit (min)\nÄ1\t1,5\t06.05.2025\t5\n".encode("utf-16")
        ),
        name=["Ä1"], minutes=[90], due=[2520], first_setups=[5],
    ),
    "full-width digits": plain(jobs("Job,Minutes,Due\n１,１０,５０\n"), name=["１"], minutes=[10]),
}  # fmt: skip

TABLES_BESIDE = {
    "a square": plain(jobs(COLOURS, setups=SQUARE), setups=BY_JOB, first_setups=[0, 0, 0]),
    "a square turned round, in hours": plain(
        jobs(COLOURS, setups="to/from (h),White,Red\nRed,0.5,\nWhite,,2\n"),
        setups=[[0, 30, 30], [120, 0, 0], [120, 0, 0]],
    ),
    "a list with a start": plain(
        jobs(
            COLOURS,
            setups="From,To,Minutes\nWhite,Red,10\nRed,White,45\n(start),White,3\n(start),Red,4\n",
        ),
        setups=BY_JOB, first_setups=[3, 4, 4],
    ),
    "a time for each family": plain(
        jobs(COLOURS, setups="Family,Setup (min)\nWhite,45\nRed,10\n"),
        setups=[[0, 10, 10], [45, 0, 10], [45, 10, 0]], first_setups=[45, 10, 10],
    ),
    "by job": plain(
        jobs(COLOURS, setups="From / to,A,B,C\nA,,1,2\nB,3,,4\nC,5,6,\n"),
        setups=[[0, 1, 2], [3, 0, 4], [5, 6, 0]],
    ),
    **{
        f"{word} forbids": plain(
            jobs(COLOURS, setups=SQUARE.replace("45", word)),
            setups=[[0, 10, 10], [None, 0, 0], [None, 0, 0]],
        )
        for word in ("x", "No", "forbidden")
    },
    "only what is allowed, with a setup column": plain(
        jobs(OWN_SETUPS, setups="From / to,White,Red\nWhite,Yes,Yes\nRed,No,Yes\n"),
        setups=[[0, 7, 9], [None, 0, 9], [None, 7, 0]],
    ),
    "any other product": plain(
        jobs(COLOURS, setups="From,To,Minutes\nWhite,*,10\nRed,*,20\n*,White,45\n"), setups=BY_JOB
    ),
    "a list with energy and what is allowed": plain(
        jobs(
            COLOURS,
            setups="From,To,Minutes,Energy (kWh),Allowed\nWhite,Red,10,2,yes\nRed,White,45,0,no\n",
        ),
        setups=[[0, 10, 10], [None, 0, 0], [None, 0, 0]],
        setup_kwh=[[0, 2, 2], [0, 0, 0], [0, 0, 0]],
    ),
    "setup_energy": plain(
        jobs(COLOURS, setups=SQUARE, setup_energy="From,To,kWh\nRed,White,6.5\n"),
        setups=BY_JOB, setup_kwh=[[0, 0, 0], [6.5, 0, 0], [6.5, 0, 0]],
    ),
    "products with rates, families and powers": plain(
        jobs(
            CUPS, setups=SQUARE,
            products="Product,Rate (pcs/h),Family,Power (kW),Efficiency (%)\n"
            "Cup,600,White,40,50\nLid,900,Red,30,100\n",
        ),
        minutes=[120, 20], family=["White", "Red"], power_kw=[40, 30], setups=[[0, 10], [45, 0]],
    ),
    "products with cycles": plain(
        jobs(CUPS, products="Product,Cycle time (s)\nCup,3\nLid,12\n"), minutes=[30, 60]
    ),
    "products by line": plain(
        jobs(
            CUPS, products="Product,Line,Rate (pcs/h)\nCup,East,600\nCup,West,300\nLid,West,900\n"
        ),
        lines={"East": [60, None], "West": [120, 20]},
    ),
    "products with a column for each line": plain(
        jobs(
            CUPS, lines=TWO_LINES,
            products="Product,East (pcs/h),West (pcs/h)\nCup,600,300\nLid,,900\n",
        ),
        lines={"East": [60, None], "West": [120, 20]},
    ),
    "lines with rates and allowed products": plain(
        jobs(CUPS, lines="Line,Rate (pcs/h),Allowed products\nEast,600,Cup\nWest,300,Cup|Lid\n"),
        lines={"East": [60, None], "West": [120, 60]},
    ),
    "lines with speeds and efficiencies": plain(
        jobs(COLOURS, lines="Line,Speed,Efficiency (%)\nEast,2,100\nWest,1,50\n"),
        lines={"East": [5, 10, 15], "West": [20, 40, 60]},
    ),
    "columns named in the table of lines": plain(
        jobs("Job,East (min),West (min),Due (min)\nA,10,15,50\nB,,20,60\n", lines=TWO_LINES),
        lines={"East": [10, None], "West": [15, 20]},
    ),
}  # fmt: skip

READINGS = OPTIONS | JOB_LISTS | TABLES_BESIDE

# What a file cannot tell: the job list, and the flag that the refusal names.
QUESTIONS = {
    "--decimal": "Job;Minutes;Due\nA;1.200;50\n",
    "--dates": "Plan start,2025-05-05 06:00\n\nJob,Minutes,Due\nA,10,06/05/2025\n",
    "--duration-unit": "Plan start,2025-05-05 06:00\n\nJob,Duration,Due\nA,10,2025-05-06\n",
    "--start": DATED,
    "--repeats": "Job,Minutes,Due\nA,10,50\nA,15,50\n",
    "--rate": CUPS,
    "--keep": OPERATIONS,
}
