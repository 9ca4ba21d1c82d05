"""What plants keep beside their orders: what may run where, working hours, and downtime."""

import random
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest

from tests.files.orders.books import answer, dropped, problem, times

ORDERS = "Order,Item,Duration (h),Due\nA,Cup,1,2025-05-06\nB,Lid,2,2025-05-07"
ON_TWO = "Order,Line,Duration (h),Due\nA,L1,1,2025-05-06\nB,L2,2,2025-05-07"
CUP_ON_ONE = {"L1": [60, 120], "L2": [None, 120]}


@pytest.mark.parametrize(
    "table",
    [
        "Item,Line,Capable\nCup,L1,1\nCup,L2,0\nLid,L1,1\nLid,L2,1",
        "Item,Line,Allowed\nCup,L1,x\nCup,L2,\nLid,L1,x\nLid,L2,x",
        "Item,Line,Rate (pcs/h)\nCup,L1,5\nCup,L2,0\nLid,L1,5\nLid,L2,5",
        'Item,Eligible machines\nCup,L1\nLid,"L1, L2"',
        "Item,L1,L2\nCup,yes,no\nLid,yes,yes",
        "Line,Allowed products\nL1,Cup|Lid\nL2,Lid",
    ],
)
def test_forms_of_what_may_run_where(table):
    assert times(problem(dropped(orders=ORDERS, table=table))) == CUP_ON_ONE


def test_two_tables_of_products_and_two_of_lines_add_up():
    instance = problem(
        dropped(
            orders="Order,Item,Qty,Due\nA,Cup,60,2025-05-06\nB,Lid,60,2025-05-07",
            rates="Item,Rate (pcs/h),Setup (min)\nCup,60,5\nLid,30,9",
            where="Item,Line,Capable\nCup,L1,yes\nLid,L1,yes\nLid,L2,yes",
            powers="Line,Idle power (kW)\nL1,3\nL2,4",
            uptime="Line,Availability\nL2,50%\nL1,100%",
        )
    )
    assert times(instance) == {"L1": [60, 120], "L2": [None, 240]}
    assert [line.idle_kw for line in instance.lines] == [3, 4]
    assert instance.first_setups.tolist() == [5, 9]


@pytest.mark.parametrize(
    ("columns", "cells", "minutes"),
    [
        ("Status", ["On hold", "Open"], [120]),
        ("Status", ["Not on hold", "Blocked"], [60]),
        ("On hold", ["", "x"], [60]),
        ("Progress", ["25%", "100%"], [45]),
        ("Progress", ["0.5", "0"], [30, 120]),
    ],
)
def test_orders_on_hold_and_shares_done(columns, cells, minutes):
    lines = zip(ORDERS.split("\n"), [columns, *cells], strict=True)
    orders = "\n".join(map(",".join, lines))
    assert problem(dropped(orders=orders)).minutes.tolist() == minutes


def open_at(instance, line, *moments):
    calendar = instance.calendar.lines[line] if instance.calendar.lines else instance.calendar
    times = [datetime.fromisoformat(f"2025-{each}").replace(tzinfo=UTC) for each in moments]
    later = [each + timedelta(minutes=1) for each in times]
    return (calendar.to_minutes(later) > calendar.to_minutes(times)).tolist()


@pytest.mark.parametrize(
    "stops",
    [
        "Line,Start,End,Reason\nL2,2025-05-06 08:00,2025-05-06 10:00,Cleaning",
        "Machine,Date,From,To,Reason\nL2,06.05.2025,08:00,10:00,Cleaning",
        "Machine,Down from,Duration (min)\nL2,2025-05-06 08:00,120",
        "line,start_hour,end_hour,reason\nL2,26,28,Down",
        "Qwe,Rty,Uio\nL2,2025-05-06 08:00,2025-05-06 10:00\nL1,2025-04-01 08:00,2025-04-01 09:00",
    ],
)
def test_forms_of_downtime(stops):
    instance = problem(dropped(orders=ON_TWO, downtime=stops))
    moments = "05-06 07:59", "05-06 08:00", "05-06 09:59", "05-06 10:00"
    assert open_at(instance, 1, *moments) == [True, False, False, True]
    assert open_at(instance, 0, *moments) == [True] * 4


def test_a_list_of_stops_is_not_the_orders_though_it_has_more_rows():
    stops = "ID,Machine,Start date,End date,Duration (h),Reason\n" + "".join(
        f"{at},L1,2025-05-{at:02} 08:00,2025-05-{at:02} 09:00,1,Service\n" for at in range(5, 25)
    )
    instance = problem(dropped(a=stops, b=ON_TWO))
    assert (len(instance), len(instance.lines[0].downtime)) == (2, 20)


def test_holidays_close_the_plant():
    instance = problem(dropped(orders=ORDERS, holidays="Date,Name\n2025-05-06,Feast"))
    assert (instance.calendar.closed_days, instance.due.tolist()) == (
        (date(2025, 5, 6),),
        [1080, 2520],
    )


@pytest.mark.parametrize(
    "hours",
    [
        "Weekday,Start,End\nMon-Thu,06:00,14:00\nFri,06:00,12:00",
        "Day,Working hours\nMon-Thu,06:00-14:00\nFri,06:00-12:00\nSat,closed",
        "Date,Hours\n"
        + "".join(f"2025-05-{5 + at:02},{h}\n" for at, h in enumerate([8] * 4 + [6])),
    ],
)
def test_forms_of_working_hours(hours):
    instance = problem(dropped(orders=ORDERS, calendar=hours))
    moments = "05-08 13:59", "05-08 14:00", "05-09 12:00", "05-10 08:00", "05-16 11:59"
    assert open_at(instance, 0, *moments) == [True, False, False, False, True]


@pytest.mark.parametrize("seed", range(6))
def test_hours_by_date_are_the_minutes_that_are_listed(seed):
    chance, rows, days = random.Random(seed), ["Date,Line,Shift start,Shift end"], 12
    listed = np.zeros((2, (days + 1) * 24), bool)
    for day in range(days):
        for line in range(2):
            spans = chance.sample([(6, 14), (14, 22), (22, 30), (8, 13)], chance.randrange(3))
            for begin, end in spans or ([(6, 14)] if day in (0, days - 1) else []):
                rows.append(f"2025-05-{5 + day:02},L{line + 1},{begin}:00,{end % 24}:00")
                listed[line, 24 * day + begin : 24 * day + end] = True
    instance = problem(dropped(orders=ON_TWO, shifts="\n".join(rows)))
    hours = range(6, days * 24)
    moments = [f"05-{5 + hour // 24:02} {hour % 24:02}:30" for hour in hours]
    for line in range(2):
        assert open_at(instance, line, *moments) == listed[line, hours].tolist()


def test_one_saturdays_overtime_does_not_recur():
    hours = "Date,Start,End\n2025-05-10,06:00,12:00"
    instance = problem(dropped({"shifts": "Mon-Fri 06:00-14:00"}, orders=ORDERS, shifts=hours))
    assert open_at(instance, 0, "05-09 08:00", "05-10 08:00", "05-17 08:00") == [True, True, False]


def test_a_triangle_of_changeovers_can_hold_both_ways():
    draft = dropped(orders=ORDERS, changes=",Cup,Lid\nCup,0,15\nLid,,0")
    assert problem(answer(draft, "both ways")).setups.tolist() == [[0, 15], [15, 0]]


@pytest.mark.parametrize(
    "orders",
    [
        "Job,L1 (min),L2 (min),Due (min)\nA,5,7,60\nB,,9,90\nTotal,5,16,150",
        "Job,L1 (min),L2 (min),Due\nA,5,7,2025-05-06\nB,x,9,2025-05-06\nTotal,5,16,",
        "Job,L1,L2,Due\n,min,min,min\nA,5,7,60\nB,,9,90",
        "Job,L1,L2,Due\n,（min）,（min）,\nA,5,7,2025-05-06\nB,,9,2025-05-06",
        "Job,L1（min）,L2（min）,Due\nA,5,7,2025-05-06\nB,,9,2025-05-06",
        "工单,产线1（分钟）,产线2（分钟）,交期\nA,5,7,2025-05-06\nB,,9,2025-05-06\n合计,5,16,",
    ],
)
def test_a_column_for_each_line_with_totals_units_and_wide_brackets(orders):
    assert list(times(problem(dropped(orders=orders))).values()) == [[5, None], [7, 9]]


@pytest.mark.parametrize(
    "rates",
    [
        "Item,L1 (pcs/h),L2 (pcs/h)\nCup,60,30\nLid,,20\nTotal,60,50",
        "Item,L1,L2\n,pcs/h,pcs/h\nCup,60,30\nLid,,20",
        "Item,L1（pcs/h）,L2（pcs/h）\nCup,60,30\nLid,0,20",
    ],
)
def test_the_same_in_a_table_of_rates(rates):
    orders = "Order,Item,Qty,Due\nA,Cup,60,2025-05-06\nB,Lid,60,2025-05-07"
    assert times(problem(dropped(orders=orders, rates=rates))) == {
        "L1": [60, None],
        "L2": [120, 180],
    }


@pytest.mark.parametrize(("week", "sunday"), [(30, date(2026, 7, 26)), (50, date(2025, 12, 14))])
def test_a_week_with_no_year_is_ahead_or_just_past(week, sunday):
    draft = dropped({"start": "2026-01-12 06:00"}, orders=f"Job,Hours,Due\nA,1,KW {week}")
    assert problem(draft).jobs[0].due_at.date() == sunday + timedelta(1)


@pytest.mark.parametrize(
    ("due", "day"),
    [("1250506", 7), ("06.05.2568", 7), ("1753-01-01", None), ("31.12.9999", None), ("202505", 1)],
)
def test_dates_as_systems_write_them(due, day):
    (job,) = problem(dropped(orders=f"Job,Hours,Due\nA,1,{due}")).jobs
    assert (job.due_at and job.due_at.day) == day
