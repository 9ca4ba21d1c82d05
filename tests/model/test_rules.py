"""Every registered rule is checked, worded, relaxed, stored and exported."""

import json
import pickle
from dataclasses import FrozenInstanceError, dataclass, fields, replace
from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

import msgspec
import numpy as np
import pytest
from click.testing import CliRunner

import sched_core as sc
from sched_app.cli import greensched
from sched_core.files.orders.problem_tables import job_table, workbook_bytes
from sched_core.model.calendar import Calendar
from sched_core.model.rules.job_fields import TimeField
from sched_core.model.rules.registry import RULES, job_fields
from sched_core.model.rules.rule import Breach, Rule, amount
from sched_core.planning.breaches import describe_breaches, relaxed
from sched_core.plots.lanes import lanes_spec
from sched_core.reports.plan_sentences import describe_job
from sched_core.reports.tables import jobs_table
from sched_core.storage import format as stored
from sched_core.storage.packing import pack_instance
from sched_core.storage.unpacking import unpack_instance

A, B = sc.Job("a", 10, 100), sc.Job("b", 20, 25)
LINES = [sc.Line("L1"), sc.Line("L2")]
MONDAY = Calendar(datetime(2025, 5, 5, 6, tzinfo=ZoneInfo("Europe/Berlin")))


def shop(*, forbidden=None, **rules_of_b):
    return sc.Instance([A, replace(B, **rules_of_b)], forbidden=forbidden, lines=LINES)


def a_then_b(instance):
    """Both on L1: a from 0 to 10, and b from 10 to 30. With a resource, b overlaps a on L2."""
    if instance.capacities:
        return sc.Schedule(instance, [0, 1], starts=[0, 5], lines=["L1", "L2"])
    return sc.Schedule(instance, [0, 1], starts=[0, 10], lines=["L1", "L1"])


def hover_of_b(schedule):
    return lanes_spec(schedule)["data"][0]["hovertext"][1].split("<br>")


class Example(NamedTuple):
    """A problem in which `a_then_b` breaks one rule, with b."""

    rule: str
    instance: sc.Instance
    minutes: float
    words: str
    hover: str | None
    relaxed: sc.Instance = shop()


EXAMPLES = [
    Example(
        "release", shop(release=15), 5, "b starts 5 min before its release", "Released at 0.25 h"
    ),
    Example(
        "firm", shop(firm=True), 5, "b ends 5 min after its firm due time", "Due at 0.42 h, firm"
    ),
    Example(
        "pin", shop(fixed_start=0), 10, "b starts 10 min off its fixed start", "Pinned to this time"
    ),
    Example(
        "pin", shop(line="L2"), 0, "b leaves the line that it is pinned to", "Pinned to this line"
    ),
    Example(
        "forbidden",
        shop(forbidden=[[0, 1], [0, 0]]),
        0,
        "b follows a on L1, which is forbidden",
        None,
    ),
    Example(
        "running",
        shop(running=True),
        10,
        "b is running, and would be held up for 10 min",
        "Running at the start",
    ),
    Example(
        "freeze",
        shop(frozen_until=15),
        5,
        "b begins 5 min before the freeze ends",
        "Waits for the freeze to end, at 0.25 h",
    ),
    Example(
        "after",
        sc.Instance([replace(A, wait_after=5), replace(B, after="a", wait_after=1)], lines=LINES),
        5,
        "b starts 5 min before a and its wait have ended",
        "After a",
        sc.Instance([replace(A, wait_after=5), replace(B, wait_after=1)], lines=LINES),
    ),
    Example(
        "needs",
        sc.Instance([replace(A, needs="Die"), replace(B, needs="Die")], lines=LINES),
        5,
        "b needs Die, which a holds for 5 min more",
        "Needs Die",
        sc.Instance(
            [replace(A, needs="Die"), replace(B, needs="Die")], lines=LINES, resources={"Die": 2}
        ),
    ),
]
each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: each.words)


def fields_set_in(instance):
    return [each for each in job_fields() if each.is_set(instance.jobs[1])]


def test_every_rule_and_every_field_has_an_example():
    assert {each.rule for each in EXAMPLES} == set(RULES)
    assert {f for each in EXAMPLES for f in fields_set_in(each.instance)} == set(job_fields())


def test_the_job_and_the_stored_job_end_with_the_rules_fields():
    described = [(each.name, each.default) for each in job_fields()]
    for declared in (fields(sc.Job), msgspec.structs.fields(stored.Job)):
        last = declared[[each.name for each in declared].index("due_at") + 1 :]
        assert [(each.name, each.default) for each in last] == described


@each_example
def test_a_rule_is_checked_and_worded(example):
    schedule = a_then_b(example.instance)
    assert [name for name, rule in RULES.items() if rule.is_used(example.instance)] == [
        example.rule
    ]
    assert schedule.breaches == [Breach(1, example.rule, example.minutes)]
    assert describe_breaches(schedule) == [example.words]
    without = sc.Schedule(shop(), schedule.order, starts=schedule.starts, lines=schedule.lines)
    added = [row for row in hover_of_b(schedule) if row not in hover_of_b(without)]
    assert added == ([example.hover] if example.hover else [])


@each_example
def test_a_rule_sets_its_problem_apart_until_it_is_relaxed(example):
    assert example.instance.fingerprint != shop().fingerprint
    assert relaxed(a_then_b(example.instance)) == example.relaxed


@each_example
def test_a_rule_is_stored(example):
    data = msgspec.json.encode(pack_instance(example.instance))
    assert unpack_instance(msgspec.json.decode(data, type=stored.Instance)) == example.instance


@each_example
@pytest.mark.parametrize("calendar", [None, MONDAY], ids=["in minutes", "on the clock"])
def test_a_rule_is_exported_read_back_and_inspected(example, calendar, tmp_path):
    instance, path = example.instance.changed(calendar=calendar), tmp_path / "shop.xlsx"
    path.write_bytes(workbook_bytes(instance))
    assert a_then_b(sc.read(path)).breaches == [Breach(1, example.rule, example.minutes)]
    printed = json.loads(CliRunner().invoke(greensched, ["inspect", str(path), "--json"]).stdout)
    for each in job_fields():
        assert printed["jobs"][1][each.name] == each.as_json(instance.jobs[1])


@each_example
def test_a_rule_has_a_column_only_where_it_is_used(example):
    added = jobs_table(example.instance).columns.difference(jobs_table(shop()).columns)
    titles = [each.title or each.header for each in fields_set_in(example.instance)]
    assert [title.removesuffix(" (min)") for title in added] == [
        title.removesuffix(" (min)") for title in titles
    ]


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"release": None}, "the release must be a number"),
        ({"firm": 1}, "firm must be true or false"),
        ({"fixed_start": -1}, "the fixed start must be at least 0"),
        ({"line": "L3"}, "is pinned to the line L3, which does not exist"),
        ({"release": 30, "firm": True}, "has its release after its firm due time"),
        ({"release": 10, "fixed_start": 5}, "has a fixed start before its release"),
    ],
)
def test_a_wrong_value_or_a_contradiction_names_the_job(rules, words):
    with pytest.raises(sc.InputError, match=f"^Job b:? {words}"):
        shop(**rules)


def test_fixed_starts_may_overlap_only_if_there_is_another_line():
    jobs = [replace(A, fixed_start=0), replace(B, fixed_start=5)]
    assert sc.Instance(jobs, lines=LINES).allowed.all()
    with pytest.raises(sc.InputError, match="The fixed starts of a and b overlap on L1"):
        sc.Instance(jobs, lines=LINES[:1])


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"due": 15}, "it is due too soon"),
        ({"release": 15}, "it is released too late, at 0.25 h"),
        ({"release": 15, "fixed_start": 15}, "it is pinned to start at 0.25 h"),
    ],
)
def test_the_rule_that_makes_a_job_late_is_named(rules, cause):
    schedule = sc.Schedule(shop(**rules), [0, 1], lines=["L1", "L2"])
    assert f"late because {cause}:" in describe_job(schedule, 1)


LATEST_START = TimeField("latest_start", default=None, header="Latest start", least=0)


class LatestStart(Rule):
    """A rule that the library does not know, with only what a rule must have."""

    name = "latest start"
    job_fields = (LATEST_START,)

    def breaches(self, schedule):
        limits = np.array([LATEST_START.of(job) for job in schedule.instance.jobs], float)
        return self.breaches_by(schedule.starts - limits[schedule.order])

    def describe_breach(self, schedule, breach):
        return f"starts {amount(breach)} too late{schedule.on_line(breach.position)}"


def test_a_new_rule_needs_only_its_class_the_registry_and_its_fields(monkeypatch):
    @dataclass(frozen=True)
    class Job(sc.Job):
        latest_start: float | None = None

    class StoredJob(stored.Job):
        latest_start: float | None = None

    monkeypatch.setitem(RULES, LatestStart.name, LatestStart())
    monkeypatch.setattr(stored, "Job", StoredJob)
    monkeypatch.setattr("sched_core.storage.unpacking.Job", Job)

    with pytest.raises(sc.InputError, match="Job b: the latest start must be at least 0"):
        Job("b", 20, 25, latest_start=-1)
    instance = sc.Instance([Job("a", 10, 100), Job("b", 20, 25, latest_start=np.int64(4))])
    schedule = sc.Schedule(instance, [0, 1])
    assert describe_breaches(schedule) == ["b starts 6 min too late"]
    assert not instance.is_plain and relaxed(schedule).is_plain
    assert jobs_table(instance)["Latest start (min)"][1] == 4
    header, *rows = job_table(instance).rows
    assert [row.at(header.cells.index("Latest start (min)")) for row in rows] == ["", 4]
    packed = pack_instance(instance)
    assert msgspec.json.encode(packed.jobs[1]).endswith(b",4.0]")
    assert unpack_instance(packed) == instance


def test_an_instance_builds_its_squares_on_demand_and_stays_frozen():
    jobs = [sc.Job(f"j{at}", 1, 1, family="xy"[at % 2]) for at in range(200)]
    changes = np.add.outer(range(200), range(200)) % 2
    instance = sc.Instance(jobs, 5 * changes, setup_kwh=changes).changed(name="lean")
    assert len(pickle.dumps(instance)) < 200 * 200
    assert np.array_equal(instance.setups, 5 * changes) and instance.setups is instance.setups
    assert pickle.loads(pickle.dumps(instance)) == replace(instance, name="other") == instance
    schedule = sc.Schedule(instance, range(200))
    for value, name in ((instance, "setups"), (instance, "table"), (schedule, "order")):
        with pytest.raises(FrozenInstanceError):
            setattr(value, name, None)
