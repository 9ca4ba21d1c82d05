"""Seeded runs of moves, events, re-plans and updates. After each step the plan is set against the
plain evaluator, its events, and what the page would say."""

import re
from dataclasses import replace
from datetime import UTC, timedelta
from functools import partial

import msgspec
import numpy as np
import pytest

import sched_core as sc
from sched_core.model.calendar import Calendar, clock
from sched_core.model.rules.needs import uses_of
from sched_core.planning import editing
from sched_core.planning.carrying import carried_over
from sched_core.planning.deriving import derive
from sched_core.planning.events import Done, Downtime, Freeze, Pin, RushOrder, Situation
from sched_core.planning.named_plan import NamedPlan
from sched_core.planning.openings import sequences_of
from sched_core.planning.placing import rearranged
from sched_core.planning.promising import offer_for, order_like
from sched_core.reports.plan_sentences import describe_job, describe_outcome, describe_promise
from sched_core.storage.event_format import Events
from sched_core.storage.events import pack_events, unpack_events
from sched_core.wording.amounts import length, moments
from sched_core.wording.carrying import noted_start
from sched_core.wording.time_objective import what_can_be_late
from tests.shops import BERLIN, START, PlainShop, random_shop
from tests.tied_shops import PlainTiedShop, random_tied_shop


def later(moment, minutes):
    return (moment.astimezone(UTC) + timedelta(minutes=int(minutes))).astimezone(BERLIN)


def rows_of(schedule):
    return schedule.to_frame().set_index("job")


def users_of_the_mould(plan, but):
    jobs = [plan.order[use.position] for use in uses_of(plan).get("Mould", [])]
    return [job for job in jobs if job != but and not plan.instance.is_timed[job]]


def in_whole_minutes(order):
    minutes = tuple((line, max(round(each), 1)) for line, each in order.minutes)
    return replace(order, minutes=minutes, earlier=tuple(map(in_whole_minutes, order.earlier)))


def export_for(seed, is_tied):
    """Every fourth has durations in seconds, which the plain evaluator cannot follow."""
    make_shop = partial(random_tied_shop, makespan=seed % 5 == 2) if is_tied else random_shop
    shop = make_shop(3 * seed + 1, 9, 1 + seed % 3, hours=seed % 2 == 1, strict=0)
    seconds = np.random.default_rng(seed).integers(0, 60, len(shop)) / 60 * (seed % 4 == 3)
    lines = [replace(line, minutes=line.times + seconds) for line in shop.lines]
    shop = shop.changed(lines=lines, calendar=Calendar(START))
    due = zip(shop.jobs, shop.due_times, strict=True)
    return shop.changed(jobs=[replace(job, due_at=at) for job, at in due])


class Planner:
    """Each step returns what the page would say, or raises InputError if it is refused."""

    def __init__(self, seed, is_tied):
        self.random, self.has_whole_minutes = np.random.default_rng(seed), seed % 4 != 3
        export = export_for(seed, is_tied)
        self.edit = editing.Edit(sc.solve(export, iterations=5).front[0], 0, Situation(export))
        self.promises, self.orders = {}, 0

    @property
    def plan(self):
        return self.edit.schedule

    def job(self):
        return int(self.random.integers(len(self.plan.instance)))

    def line(self):
        return int(self.random.integers(len(self.plan.instance.all_lines)))

    def soon(self, minutes):
        return later(self.plan.instance.calendar.start, self.random.integers(1, minutes))

    def take(self, edit):
        before, self.edit = self.plan, edit
        said = describe_outcome(before, self.plan)
        was_late = set(np.array(before.sequence)[before.tardiness > 0])
        is_late = set(np.array(self.plan.sequence)[self.plan.tardiness > 0])
        _, noun = what_can_be_late(self.plan.instance)
        assert (f"No other {noun} becomes late" in said) == (is_late <= was_late)
        return said

    def move(self):
        line = self.line()
        before = [*sequences_of(self.plan)[line], None]
        job = self.job()
        moved = editing.moved(self.plan, [job], line, self.random.choice(before))
        assert users_of_the_mould(moved, job) == users_of_the_mould(self.plan, job)
        return self.take(replace(self.edit, schedule=moved))

    def stays(self, edit):
        assert rows_of(edit.schedule)["end"].to_dict() == pytest.approx(
            rows_of(self.plan)["end"].to_dict(), abs=1e-4
        )
        return self.take(edit)

    def pin(self):
        return self.stays(
            editing.pinned(self.edit, [self.job()], with_time=self.random.random() < 0.7)
        )

    def unpin(self):
        return self.take(editing.unpinned(self.edit, [self.job()]))

    def freeze(self):
        frozen = editing.frozen(self.edit, self.soon(300))
        return self.take(frozen) if self.edit.situation.all_of(Freeze) else self.stays(frozen)

    def take_down(self):
        begin, label = self.soon(400), self.plan.instance.line_labels[self.line()]
        stop = Downtime(label, begin, later(begin, self.random.integers(10, 200)))
        return self.take(editing.with_events(self.edit, [stop]))

    def promise(self):
        self.orders += 1
        name, before = f"rush{self.orders}", self.plan
        order = order_like(self.edit, self.job(), name, 30, 2.0, self.soon(500))
        harmless, rushed = offer_for(self.edit, in_whole_minutes(order))
        assert not harmless.schedule.breaches and not rushed.schedule.breaches
        old, new = rows_of(before), rows_of(harmless.schedule)
        assert (new["end"][old.index] <= np.maximum(old["end"], old["due"]) + 1e-5).all()
        assert [each for each in harmless.schedule.sequence if each in old.index] == before.sequence
        assert new["end_at"][name] <= new["due_at"][name]
        assert clock(new["due_at"][name]) in describe_promise(before, harmless.schedule)
        said = self.take(harmless if self.random.random() < 0.5 else rushed)
        self.promises[name] = rows_of(self.plan)["due_at"][name]
        return said

    def finish(self):
        return self.take(editing.marked_done(self.edit, [self.job()]))

    def run(self):
        return self.take(editing.marked_running(self.edit, self.job(), self.line(), 17.0))

    def take_back(self):
        events = self.edit.situation.events
        if not events:
            return ""
        event = events[self.random.integers(len(events))]
        said = self.take(editing.taken_back(self.edit, [event]))
        assert isinstance(event, RushOrder) or len(self.edit.situation.events) == len(events) - 1
        return said

    def replan(self):
        front = sc.solve(self.plan.instance, iterations=3, start_from=self.plan).front
        self.edit = replace(self.edit, schedule=front[self.random.integers(len(front))])
        assert not self.plan.breaches
        return ""

    def update(self):
        """The export starts later, and has lost what was finished by then."""
        export, rows = self.edit.situation.export, rows_of(self.plan)
        start = self.soon(90) if self.random.random() < 0.7 else export.calendar.start
        finished = rows.index[rows["end_at"] <= start]
        done = [Done(name, wait_until=0.0) for name in finished]  # An export knows no waits.
        handovers = {
            later.name: rows["end"][job.name] + job.wait_after
            for job in self.plan.instance.jobs
            for later in self.plan.instance.jobs
            if job.name in finished and job.name in later.after and not later.running
        }
        old_calendar = self.plan.instance.calendar
        export = derive(Situation(export, tuple(done))).instance
        ready = export.calendar.to_clock(export.releases).to_pydatetime()
        hours = replace(export.calendar, start=start, lines=())
        bare = [replace(job, release=0.0, due=None) for job in export.jobs]
        calendar = export.changed(jobs=bare, calendar=hours).calendar
        jobs = [
            replace(
                job,
                due=job.due_at and calendar.to_minutes([job.due_at])[0],
                release=max(calendar.to_minutes([at])[0], 0.0),
            )
            for job, at in zip(export.jobs, ready, strict=True)
        ]
        export = export.changed(jobs=jobs, calendar=hours)
        earlier, was_valid = self.edit.situation, not self.plan.breaches
        carried = carried_over(NamedPlan.of(self.plan, earlier), export, self.plan.machine)
        self.edit = editing.Edit(carried.schedule, 0, carried.situation)
        now = rows_of(self.plan)
        for job in self.plan.instance.jobs:
            if job.name in handovers and not job.running:
                begins = old_calendar.to_minutes([now["start_at"][job.name]])[0]
                assert begins > handovers[job.name] - 0.02
        for name in rows.index[(rows["start_at"] < start) & (rows["end_at"] > start)]:
            job = self.plan.instance.jobs[self.plan.order[self.plan.sequence.index(name)]]
            assert job.running and now["setup"][name] == 0
            assert now["end_at"][name] == rows["end_at"][name] or not was_valid
        for stop in earlier.all_of(Downtime):
            assert (stop in self.edit.situation.events) == (
                stop.end.timestamp() > start.timestamp()
            )
        for freeze in earlier.all_of(Freeze):
            assert bool(self.edit.situation.all_of(Freeze)) == (
                freeze.until.timestamp() > start.timestamp()
            )
        return " ".join(noted_start(carried).notes)

    def start_from(self):
        """From the plan itself, and from it by names as a run file gives it."""
        situation, machine = self.edit.situation, self.plan.machine
        for plan, export in (
            (self.plan, self.plan.instance),
            (NamedPlan.of(self.plan, situation), situation.export),
        ):
            again = carried_over(plan, export, machine).schedule
            assert again.sequence == self.plan.sequence
            assert again.starts == pytest.approx(self.plan.starts, abs=1e-4)
        return ""

    def reload(self):
        situation = self.edit.situation
        data = msgspec.json.decode(msgspec.json.encode(pack_events(situation)), type=Events)
        again = unpack_events(data, situation.export)
        assert derive(again).instance.fingerprint == self.plan.instance.fingerprint
        return ""


STEPS = (
    *(Planner.move, Planner.pin, Planner.unpin, Planner.freeze, Planner.take_down),
    *(Planner.promise, Planner.finish, Planner.run, Planner.take_back, Planner.replan),
    *(Planner.update, Planner.update, Planner.reload, Planner.start_from),
)


def pinned_starts(edit):
    freezes = edit.situation.all_of(Freeze)
    pins = [*edit.situation.all_of(Pin), *(pin for each in freezes for pin in each.held)]
    rows, running = (
        rows_of(edit.schedule),
        {j.name for j in edit.schedule.instance.jobs if j.running},
    )
    names = {pin.job for pin in pins if pin.start is not None} - running
    return rows["start_at"][list(names.intersection(rows.index))].to_dict()


def firm_jobs(plan):
    return {job.name for job in plan.instance.jobs if job.firm}


def check_plan(planner):
    plan, situation, rows = planner.plan, planner.edit.situation, rows_of(planner.plan)
    assert plan.instance == derive(situation).instance
    if plan.breaches:  # The page says so, and the planner takes something back.
        return
    if planner.has_whole_minutes:
        evaluator = PlainTiedShop if situation.export.is_tied else PlainShop
        twt, kw_minutes, _, setups, _ = evaluator(plan.instance).figures(plan)
        assert (plan.time_score, plan.energy_kwh, plan.setup_minutes) == pytest.approx(
            (twt, kw_minutes / 60, setups)
        )
    for stop in situation.all_of(Downtime):
        line = plan.instance.lines[plan.instance.line_labels.index(stop.line)]
        assert (stop.begin, stop.end) in line.downtime
    for freeze in situation.all_of(Freeze):
        free = ~plan.instance.is_timed[plan.order]
        begins = plan.instance.calendar.to_clock(plan.setup_starts[free])
        assert all(each.timestamp() >= freeze.until.timestamp() for each in begins)
    for order in situation.all_of(RushOrder):
        if order.job in rows.index:
            is_kept = rows["end_at"][order.job] <= planner.promises[order.job]
            assert is_kept == (order.job in firm_jobs(plan))


def check_why_late(plan, job):
    said, rows = describe_job(plan, job), rows_of(plan)
    about = plan.instance.jobs[job]
    assert f"{about.name} is {length(rows['tardiness'][about.name])} late" in said
    if "released too late" in said:
        assert about.release >= about.frozen_until and about.fixed_start is None
    if "down for too long" in said:
        assert any(line.downtime for line in plan.instance.lines)
    for resource, holder, until in re.findall(r"for (\w+), which (\S+) holds until (.+?)\.", said):
        uses = uses_of(plan)[resource]
        ends = [use.end for use in uses if plan.sequence[use.position] == holder]
        assert until in moments(plan.instance.calendar, ends, ending=True)
    for line, other, until in re.findall(r"for (\w+), where (\S+) runs until (.+?)\.", said):
        assert plan.lines[plan.sequence.index(other)] == line
        assert until == clock(rows["end_at"][other])
    if move := re.search(r"oving it (?:after (\S+)|to the front)(?: on (\w+))? would", said):
        sequences = [[each for each in jobs if each != job] for jobs in sequences_of(plan)]
        jobs = sequences[plan.instance.line_labels.index(move[2])]
        names = [plan.instance.jobs[each].name for each in jobs]
        jobs.insert(names.index(move[1]) + 1 if move[1] else 0, job)
        after = rearranged(plan, sequences, [job], np.zeros(len(plan.instance)))
        more = (rows_of(after)["tardiness"] - rows["tardiness"]).drop(about.name).clip(0).sum()
        assert rows_of(after)["tardiness"][about.name] == 0
        assert ("lateness to other jobs" in said) == (more > 1e-6)
        assert not more or f"add {length(more)} of lateness" in said


def run_steps(seed, count, is_tied):
    planner, taken = Planner(seed, is_tied), 0
    for _ in range(count):
        step, before = STEPS[planner.random.integers(len(STEPS))], planner.edit
        try:
            said = step(planner)
        except sc.InputError:
            assert (
                step not in (Planner.pin, Planner.freeze, Planner.take_down, Planner.reload)
                or before.schedule.breaches
            )
            planner.edit = before
            continue
        taken += 1
        check_plan(planner)
        was, now = pinned_starts(before), pinned_starts(planner.edit)
        for name in was.keys() & now.keys():
            assert was[name] == now[name] or re.search(
                rf"{name} (from|starts at)|(frozen|moved): .*{name}", said
            )
        for name in firm_jobs(before.schedule).intersection(planner.plan.sequence):
            is_named = f"{name} can no longer end by its firm due time" in said
            assert is_named != (name in firm_jobs(planner.plan))
        for job in planner.plan.order[planner.plan.tardiness > 0][:2].tolist():
            check_why_late(planner.plan, job)
        if planner.plan.breaches:
            planner.edit = before
    assert taken > count / 3


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("is_tied", [False, True])
def test_a_plan_keeps_its_word(seed, is_tied):
    run_steps(seed, 25, is_tied)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8, 32))
@pytest.mark.parametrize("is_tied", [False, True])
def test_a_plan_keeps_its_word_for_longer(seed, is_tied):
    run_steps(seed, 60, is_tied)
