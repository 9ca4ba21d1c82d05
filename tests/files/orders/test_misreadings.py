"""Forms that were once misread with no doubt, or that no offered answer could read."""

import random
from datetime import timedelta

import pytest

from sched_core.files.cells.shifts import format_shifts
from sched_core.files.cells.weekdays import weekdays_in
from tests.files.orders.books import answer, dropped, problem, times

ORDERS = "Order,Duration (h),Due,Line\nA,2,2025-05-06,L1\nB,3,2025-05-07,L2\nC,1,2025-05-08,L1\n"
COUNTED = (
    "Order,Product,Qty,Due\nA,Cup,200,2025-05-06\nB,Lid,300,2025-05-07\nC,Cup,100,2025-05-08\n"
)


def hours(draft):
    return [format_shifts(line.shifts or ()) for line in problem(draft).lines]


def doubts(draft):
    return " ".join(doubt.text for doubt in draft.reading.doubts)


def minutes(draft):
    return [job.minutes for job in problem(draft).jobs]


@pytest.mark.parametrize(
    ("workdays", "saturday"),
    [
        ("Monday to Friday", "Sat"),
        ("Mo-Fr", "Sa"),
        ("du lundi au vendredi", "Samedi"),
        ("L-V", "S"),
        ("Seg a Sex", "Sáb"),
        ("segunda-feira a sexta-feira", "sábado"),
        ("ma t/m vr", "za"),
        ("mån–fre", "lör"),
        ("pn-pt", "sob"),
        ("周一至周五", "周六"),
    ],
)
def test_weekdays_are_read_in_the_language_of_their_column(workdays, saturday):
    shifts = f"Days;Start;End\n{workdays};6.30;14.45\n{saturday};6.00;12.00\n"
    draft = dropped(orders=ORDERS, shifts=shifts)
    assert hours(draft) == ["Mon-Fri 06:30-14:45; Sat 06:00-12:00"] * 2
    assert not doubts(draft)


def test_a_short_weekday_goes_by_its_neighbours_and_is_not_guessed_alone():
    assert weekdays_in(["ma", "wo"])["ma"] == (0,)
    assert weekdays_in(["ma", "je"])["ma"] == (1,)
    assert weekdays_in(["ma"]) == {}
    assert weekdays_in(["Early", "Late", "Mon-", "06:00"]) == {}


def test_any_range_of_weekdays_runs_forward_through_the_week():
    names, rng = ["lun", "mar", "mer", "gio", "ven", "sab", "dom"], random.Random(1)
    for _ in range(30):
        first, count = rng.randrange(7), rng.randrange(2, 8)
        cell = f"{names[first]}-{names[(first + count - 1) % 7]}"
        assert set(weekdays_in([cell, "gio"])[cell]) == {(first + n) % 7 for n in range(count)}


def test_a_shifts_end_may_stand_before_its_start():
    draft = dropped(orders=ORDERS, shifts="End,Start,Days\n14:00,06:00,Mon-Fri\n")
    assert hours(draft) == ["Mon-Fri 06:00-14:00"] * 2


def test_hours_that_name_no_days_are_doubted():
    draft = dropped(orders=ORDERS, shifts="Shift,Start,End\nEarly,06:00,14:00\n")
    assert "every day of the week" in doubts(draft)
    assert hours(answer(draft, "Monday to Friday")) == ["Mon-Fri 06:00-14:00"] * 2


@pytest.mark.parametrize(("day", "short"), [("06:00-14:00", "06:00-12:00"), ("8", "6")])
def test_a_column_for_each_weekday(day, short):
    rows = "".join(f"{line},{day},{day},{day},{day},{short}\n" for line in ("L1", "L2"))
    draft = dropped(orders=ORDERS, week=f"Press,Mon,Tue,Wed,Thu,Fri\n{rows}")
    assert hours(answer(draft, "each weekday")) == ["Mon-Thu 06:00-14:00; Fri 06:00-12:00"] * 2


def test_hours_by_a_line_that_only_the_products_name():
    draft = dropped(
        orders=COUNTED,
        items="Product,Rate (pcs/h),Linje\nCup,100,L10\nLid,100,L20\n",
        shifts="Linje,Days,Start,End\nL10,Mon-Fri,06:00,14:00\nL20,Mon-Fri,06:00,22:00\n",
    )
    answer(draft, "'Linje' is the line")
    assert hours(draft) == ["Mon-Fri 06:00-14:00", "Mon-Fri 06:00-22:00"]
    assert times(problem(draft)) == {"L10": [120, None, 60], "L20": [None, 180, None]}


def test_due_times_that_are_all_midnight_are_doubted():
    orders = "Order,Duration (h),Due\nA,2,2025-05-06 00:00:00\nB,3,2025-05-07 00:00:00\n"
    draft = dropped(orders=orders)
    assert [job.due / 60 for job in problem(draft).jobs] == [18, 42]
    assert [job.due / 60 for job in problem(answer(draft, "end of that day")).jobs] == [42, 66]
    assert not doubts(draft)
    assert not doubts(dropped(orders=orders.replace("07 00:00", "07 10:00")))


def test_an_empty_duration_is_computed_from_the_quantity():
    own = "Order,Qty,Rate (pcs/h),Duration (h),Due\nA,100,50,3,2025-05-06\nB,100,25,,2025-05-07\n"
    assert minutes(dropped(orders=own)) == [180, 240]
    assert (
        "the cell is empty" in dropped(orders=own.replace(",25,", ",,")).reading.findings.faults[0]
    )
    listed = "Order,Product,Qty,Duration (h),Due\nA,Cup,100,3,2025-05-06\nB,Cup,100,,2025-05-07\n"
    assert minutes(dropped(orders=listed, rates="Product,Rate (pcs/h)\nCup,50\n")) == [180, 120]
    assert dropped(orders=listed, rates="Product,Rate\nCup,50\n").reading.instance is None


def test_columns_of_times_are_not_silently_lines():
    routing = "Product,Maszyna,Tj [min/szt],Tpz [min]\nCup,M1,2,20\nCup,M2,3,20\nLid,M1,1,30\n"
    assert list(times(problem(dropped(orders=COUNTED, routing=routing)))) == ["M1", "M2"]
    draft = dropped(orders=COUNTED, routing="Product,Tj [min],Tpz [min]\nCup,2,20\nLid,1,30\n")
    assert minutes(answer(draft, "'Tj [min]' is the time of a piece")) == [400, 300, 200]


def test_the_times_of_whole_orders_by_line():
    draft = dropped(orders=COUNTED, cycles="Product,L1 (h),L2 (h)\nCup,2,3\nLid,,4\n")
    answer(draft, "whole order on each line")
    assert times(problem(draft)) == {"L1": [120, None, 120], "L2": [180, 240, 180]}


def test_a_word_in_a_lines_column_can_mean_that_it_cannot_run():
    rates = "Product,L1 (pcs/h),L2 (pcs/h)\nCup,100,200\nLid,n.v.t.,100\n"
    draft = answer(dropped(orders=COUNTED, rates=rates), "cannot run it")
    assert list(times(problem(draft)).values()) == [[120, None, 60], [60, 180, 30]]


def test_a_list_among_the_names_of_lines_is_doubted():
    draft = dropped(orders=ORDERS.replace("L2", "North / South").replace("L1", "East"))
    assert times(problem(answer(draft, "It lists lines")))["South"] == [None, 180, None]


def test_a_products_setup_is_doubted_between_its_own_orders():
    items = "Product,Rate (pcs/h),Setup (min)\nCup,100,30\nLid,100,45\n"
    draft = dropped(orders=COUNTED, items=items)
    assert problem(draft).setups[0, 2] == 30
    assert problem(answer(draft, "No setup after")).setups[0].tolist()[1:] == [45, 0]


@pytest.mark.parametrize(
    ("columns", "cells", "label", "expected"),
    [
        ("Duration (mm:ss)", "12:30", "minutes and seconds", 12.5),
        ("Qty,Cycle time (min)", "100,0:45", "minutes and seconds", 75),
        ("Qty (000s),Rate (pcs/h)", "3,1500", "are thousands", 120),
        ("Qty,Rate (1000 pcs/h)", "3000,2", "are thousands", 90),
    ],
)
def test_a_scale_in_a_header_is_doubted(columns, cells, label, expected):
    draft = answer(dropped(orders=f"Order,{columns},Due\nA,{cells},2025-05-06\n"), label)
    assert minutes(draft) == [expected]
    assert not doubts(draft)


def test_a_column_taken_for_the_operation_can_name_the_orders():
    draft = dropped(orders="OP,Duration (h),Due\n0931,2,2025-05-06\n0932,3,2025-05-07\n")
    assert [job.name for job in problem(answer(draft, "names the orders")).jobs] == ["0931", "0932"]


def test_priorities_that_a_data_frame_wrote_with_a_point():
    orders = "Order,Duration (h),Due,Priority\nA,2,2025-05-06,2.0\nB,3,2025-05-07,1.0\n"
    assert [job.weight for job in problem(dropped(orders=orders)).jobs] == [1, 2]


def due_days(draft):
    return [str((job.due_at - timedelta(seconds=1)).date()) for job in problem(draft).jobs]


def with_dues(*dues):
    rows = (f"J{at};1;{due}\n" for at, due in enumerate(dues))
    return dropped(orders="Job;Duration (h);Due\n" + "".join(rows))


@pytest.mark.parametrize(
    "header", ["Duration (h.mm);Due", "Dauer [Std.Min];Termin", "Duration;Due\n;hh.mm;"]
)
def test_hours_and_minutes_with_a_point(header):
    rows = (f"{at};{time};2025-05-06\n" for at, time in enumerate(["1.30", "2,05", "0.3", "2"]))
    draft = dropped(orders=f"Job;{header}\n" + "".join(rows))
    assert minutes(draft) == [90, 125, 30, 120]
    assert not doubts(draft)


def test_decimal_hours_under_h_mm_are_a_fault():
    draft = dropped(orders="Job,Duration (h.mm),Due\nA,1.75,2025-05-06\n")
    assert "row 2, column 'Duration (h.mm)'" in draft.reading.findings.faults[0]


def test_a_year_of_two_digits_may_come_first():
    dues = ("25-05-06", "25-05-17 14:00")
    assert "could have the year or the day first" in doubts(with_dues(*dues))
    assert due_days(answer(with_dues(*dues), "year comes")) == ["2025-05-06", "2025-05-17"]
    assert due_days(answer(with_dues(*dues), "day comes")) == ["2006-05-25", "2017-05-25"]


@pytest.mark.parametrize("dues", [("25.05.25",), ("24-05-25", "26-05-25"), ("05/13/25",)])
def test_a_year_of_two_digits_that_fits_at_the_end_is_not_asked(dues):
    draft = with_dues(*dues)
    assert all(day.startswith("2025-05") for day in due_days(draft))
    assert not doubts(draft)


@pytest.mark.parametrize(
    ("due", "day"),
    [
        ("7 juin 2025", "2025-06-07"),
        ("le 1er août 2025 à 14:00", "2025-08-01"),
        ("3 juil. 2025", "2025-07-03"),
        ("05-déc-25", "2025-12-05"),
        ("6 de mayo de 2025", "2025-05-06"),
        ("9 giugno 2025", "2025-06-09"),
    ],
)
def test_months_are_read_in_other_languages(due, day):
    assert due_days(with_dues(due)) == [day]


def test_a_line_that_is_spelt_in_several_ways():
    draft = dropped(orders=ORDERS.replace("07,L2", "07,L 1") + "D,1,2025-05-08,L-01\n")
    assert "nearly the same" in doubts(draft)
    assert len(problem(answer(draft, "one line")).all_lines) == 1
    rates = "Product,Line,Rate (pcs/h)\nCup,Line 1,100\nLid,Line1,100\nLid,Line 2,50\n"
    draft = answer(dropped(orders=COUNTED, rates=rates), "one line")
    assert times(problem(draft)) == {"Line 1": [120, 180, 60], "Line 2": [None, 360, None]}
    assert not doubts(dropped(orders=ORDERS.replace("L1", "L1-1").replace("L2", "L11")))


def with_status(status):
    return dropped(
        orders=f"Job,Duration (h),Due,Status\nA,1,2025-05-06,Open\nB,2,2025-05-07,{status}\n"
    )


@pytest.mark.parametrize(
    "status", ["Printing done", "Druck fertig", "Découpe terminée", "印刷完成"]
)
def test_one_finished_step_does_not_finish_the_order(status):
    draft = with_status(status)
    assert minutes(draft) == [60, 120] and status in doubts(draft)
    assert minutes(answer(draft, "Leave out")) == [60]


@pytest.mark.parametrize(
    "status", ["90 - Done", "Technically completed", "Cancelled by customer", "REL CNF", "已完成"]
)
def test_a_finished_order_is_left_out_with_no_doubt(status):
    draft = with_status(status)
    assert minutes(draft) == [60] and not doubts(draft)


@pytest.mark.parametrize(
    "units", [",h,date,,date", ",Std.,TT.MM.JJJJ,,TT.MM.JJJJ hh:mm", "No.,hours,Date,Name,Time"]
)
def test_a_row_of_units_may_give_the_form_of_dates(units):
    rows = "A,2,2025-05-06,L1,2025-05-05 05:00\nB,3,2025-05-07,L2,\n"
    draft = dropped(orders=f"Order,Duration,Due,Line,Actual start\n{units}\n{rows}")
    assert minutes(draft) == [60, 180] and not doubts(draft)


@pytest.mark.parametrize("units", ["Unit,,,,hh:mm", "Text,,,yyyy-mm-dd,yyyy-mm-dd hh:mm"])
def test_a_row_of_units_is_no_job_without_a_line(units):
    rows = "A,2,,2025-05-06,2025-05-05 05:00\nB,3,4,2025-05-07,\n"
    draft = dropped(orders=f"Order,L1 (h),L2 (h),Due,Actual start\n{units}\n{rows}")
    assert times(problem(draft)) == {"L1": [60, 180], "L2": [None, 240]}
