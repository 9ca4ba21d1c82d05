"""The lanes, days, folds and stops that a board shows."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import sched_core as sc
from benchmarks.shop_sets import START, made_up_book
from sched_core.files.cells.shifts import parse_shifts
from sched_core.model.calendar import Calendar
from sched_core.plots.board.days import ALL, BUSY_DAYS, DAY, WEEK, PlanDays, Window
from sched_core.plots.board.figure import board_spec, folds_of
from sched_core.plots.board.lane_list import LaneChoice, lanes_of
from sched_core.plots.lanes import lanes_spec
from sched_core.plots.time_axis import TimeAxis

EARLY, LONG = parse_shifts("Mon-Fri 06:00-14:00"), parse_shifts("Mon-Fri 06:00-22:00")


def by_due_time(book):
    return sc.Schedule(book, np.argsort(book.due))


def two_lines(start=START, **short):
    """A runs 20 h on Short, and B 40 h on Long. Idle has no job."""
    jobs = [sc.Job("A", 1200, 600), sc.Job("B", 2400, None)]
    lines = [
        sc.Line("Short", shifts=EARLY, **short),
        sc.Line("Long", shifts=LONG),
        sc.Line("Idle", shifts=EARLY),
    ]
    instance = sc.Instance(jobs, calendar=Calendar(start), lines=lines)
    return sc.Schedule(instance, [0, 1], lines=[0, 1])


def axis_of(plan):
    return TimeAxis(plan.instance.calendar, plan.end)


def spans(spec, name, lane):
    (trace,) = [each for each in spec["data"] if each["name"] == name]
    return [
        f"{(begin := pd.Timestamp(base)):%a %H:%M} to {begin + timedelta(0, ms / 1000):%a %H:%M}"
        for y, base, ms in zip(trace["y"], trace["base"], trace["x"], strict=True)
        if y == lane
    ]


@pytest.mark.parametrize(
    ("choice", "rows"),
    [
        (LaneChoice(), [0, 1, 2]),
        (LaneChoice(sorting="Most load"), [1, 0, 2]),
        (LaneChoice(sorting="Least load"), [2, 0, 1]),
        (LaneChoice("With jobs", "Most lateness"), [0, 1]),
        (LaneChoice("With late jobs"), [0]),
        (LaneChoice(names=("Idle", "Long")), [1, 2]),
        (LaneChoice("With late jobs", names=("Idle",)), []),
    ],
)
def test_lanes_are_filtered_and_sorted(choice, rows):
    assert choice.rows(lanes_of(two_lines())) == rows


def test_the_lanes_add_up_to_the_plan():
    plan = by_due_time(made_up_book(200, 12))
    lanes = lanes_of(plan)
    assert sum(lane.late_jobs for lane in lanes) == plan.late_jobs > 0
    assert sum(lane.late_minutes for lane in lanes) == pytest.approx(plan.tardiness.sum())
    assert sum(lane.busy_minutes for lane in lanes) == plan.minutes.sum() + plan.setup_minutes


def test_downtime_is_drawn_apart_from_closed_hours_and_jobs_go_around_it():
    stop = START + timedelta(hours=2), START + timedelta(hours=26)
    past = START - timedelta(days=3), START - timedelta(days=2)
    spec = lanes_spec(two_lines(downtime=[past, stop]))
    assert spans(spec, "Down", 0) == ["Mon 08:00 to Tue 08:00"]
    assert spans(spec, "Jobs", 0)[:2] == ["Mon 06:00 to Mon 08:00", "Tue 08:00 to Tue 14:00"]
    assert spans(spec, "Closed", 0)[:2] == ["Mon 14:00 to Mon 22:00", "Tue 14:00 to Tue 22:00"]
    assert spans(spec, "Closed", 1) == spans(spec, "Down", 1) == []


def test_the_end_of_a_freeze_is_a_line():
    def lines(frozen_until):
        jobs = [sc.Job("A", 60, None, frozen_until=frozen_until)]
        plan = sc.Schedule(sc.Instance(jobs, calendar=Calendar(START, EARLY)), [0])
        specs = lanes_spec(plan), board_spec(plan, axis_of(plan), [], with_curves=False)
        shapes = [shape for spec in specs for shape in spec["layout"]["shapes"]]
        return [shape["x0"] for shape in shapes if shape["type"] == "line"]

    assert lines(600) == ["2025-05-06 08:00:00"] * 2
    assert lines(0) == []


def test_time_is_folded_where_all_lanes_in_view_are_closed():
    plan = two_lines(downtime=[(START, START + timedelta(hours=3))])
    short, long, _ = lanes_of(plan)
    assert folds_of(axis_of(plan), [short, long])[0] == (
        "2025-05-05 22:00:01",
        "2025-05-06 05:59:59",
    )
    assert folds_of(axis_of(plan), [short])[0] == ("2025-05-05 14:00:01", "2025-05-06 05:59:59")
    plain = sc.Schedule(sc.generate(5), range(5))
    assert folds_of(axis_of(plain), lanes_of(plain)) == []


@pytest.mark.parametrize("day", [datetime(2025, 3, 28, 6), datetime(2025, 10, 24, 6)])
def test_a_fold_follows_the_clock_when_it_changes(day):
    plan = two_lines(day.replace(tzinfo=START.tzinfo))
    weekend = folds_of(axis_of(plan), lanes_of(plan))[0]
    assert [f"{pd.Timestamp(edge):%a %H:%M}" for edge in weekend] == ["Fri 22:00", "Mon 05:59"]


@pytest.mark.parametrize("seed", range(4))
def test_no_fold_hides_a_job_in_view_or_a_step_of_a_curve(seed):
    plan = by_due_time(made_up_book(60, 9, seed))
    plan = plan.under(plan.machine, sc.Pricing(sc.Prices(sc.Tariff(0.2))))
    rows = np.random.default_rng(seed).choice(9, 2, replace=False)
    folds = folds_of(axis_of(plan), [lanes_of(plan)[row] for row in rows])
    jobs, *_, power, price = board_spec(plan, axis_of(plan), folds, with_curves=True)["data"]
    shown = np.isin(jobs["y"], rows)
    begins = np.array(jobs["base"], "datetime64[ms]")[shown]
    ends = begins + jobs["x"][shown].astype("timedelta64[ms]")
    steps = np.array([*power["x"], *price["x"]], "datetime64[s]")
    assert len(folds) > 10
    for closes, opens in np.array(folds, "datetime64[s]"):
        assert not ((begins < opens) & (ends > closes)).any()
        assert not ((closes <= steps) & (steps <= opens)).any()


def test_a_small_plan_and_the_papers_problem_open_whole():
    for plan in (two_lines(), by_due_time(sc.generate(60))):
        assert PlanDays.of(plan).opening.span == ALL


def test_a_few_far_out_orders_do_not_squeeze_the_rest():
    days = PlanDays.of(by_due_time(made_up_book()))
    first, after = days.bounds(days.opening)
    assert (days.opening.span, first) == (BUSY_DAYS, 0)
    assert np.mean(days.ends <= after) >= 0.9
    assert after < days.lengths[ALL] / 5


def test_a_stray_early_job_does_not_decide_the_opening_day():
    jobs = [sc.Job(f"J{at}", 30, None, release=30 * 1440 * bool(at)) for at in range(200)]
    days = PlanDays.of(sc.Schedule(sc.Instance(jobs, calendar=Calendar(START)), range(200)))
    assert days.opening == Window(DAY, 30)


def test_stepping_passes_over_days_without_work():
    plan = two_lines(START + timedelta(days=4))  # From a Friday to the Tuesday.
    days = PlanDays.of(plan)
    assert days.later(Window(DAY, 0)) == Window(DAY, 3)
    assert days.earlier(Window(DAY, 3)) == Window(DAY, 0)
    assert days.earlier(Window(DAY, 0)) is days.later(Window(DAY, 4)) is None
    assert axis_of(plan).places_of_days([3]) == ["2025-05-12 00:00:00"]


@pytest.mark.parametrize("span", [DAY, WEEK, BUSY_DAYS])
@pytest.mark.parametrize("has_calendar", [True, False])
def test_every_job_is_reached_by_stepping_and_by_searching(span, has_calendar):
    book = made_up_book(120, 9)
    if not has_calendar:
        lines = [replace(line, shifts=None, downtime=()) for line in book.lines]
        book = book.changed(calendar=None, lines=lines)
    days = PlanDays.of(by_due_time(book))

    def in_view(window):
        first, after = days.bounds(window)
        return (days.starts < after) & (days.ends > first)

    window, seen = Window(span, 0), np.zeros(len(book), bool)
    while window:
        seen |= in_view(window)
        window = days.later(window)
    assert seen.all()
    assert all(in_view(days.showing(Window(span, 0), job))[job] for job in range(len(book)))
