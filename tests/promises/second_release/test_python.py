"""The release's new names and arguments, in their order and by their names."""

from dataclasses import FrozenInstanceError, fields, replace
from datetime import date, datetime
from importlib import import_module
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import sched_core as sc

HOMES = {
    "model.line": "Line",
    "files.orders.profile": "read_plant",
    "storage.run_file": "read_plan",
}
BERLIN = ZoneInfo("Europe/Berlin")
MACHINE = sc.Machine(6, 6, 1, 5, True)
JOBS = [
    sc.Job("a", 30, 40, 2, 12.0, "White", None, 5, True, "East", 10),
    sc.Job("b", 20, 50, release=60),
    sc.Job("c", 10, None),
]
SETUPS = [[0, 15, 4], [5, 0, 6], [7, 8, 0]]
KWH = [[0, 2, 0], [0, 0, 0], [1, 0, 0]]
FORBIDDEN = [[False, False, False], [True, False, False], [False, False, False]]
LINES = [sc.Line("East"), sc.Line("West", [None, 40, 20], run_kw=3)]
SHOP = sc.Instance(JOBS, SETUPS, [4, 8, 2], "shop", (), None, KWH, FORBIDDEN, LINES)
PLAN = sc.Schedule(SHOP, [0, 1, 2], MACHINE, [10, 60, 2], None, ["East", "East", "West"])


def test_each_new_name_is_in_the_package_and_in_its_module():
    for module, name in HOMES.items():
        assert name in sc.__all__
        assert getattr(import_module(f"sched_core.{module}"), name) is getattr(sc, name)


def test_a_job_takes_its_rules_by_position_and_by_name():
    job = sc.Job("a", 30, 40, 2, 12, "White", release=5, firm=True, line="East", fixed_start=10)
    assert (job, hash(job)) == (JOBS[0], hash(JOBS[0]))
    rules = [(each.release, each.firm, each.line, each.fixed_start) for each in JOBS]
    assert rules == [(5, True, "East", 10), (60, False, None, None), (0, False, None, None)]
    assert replace(job, release=0, firm=False, line=None, fixed_start=None) == sc.Job(
        "a", 30, 40, 2, 12, "White"
    )


def test_a_line_takes_its_arguments_by_position_and_by_name():
    closed = tuple(datetime(2025, 5, 6, hour, tzinfo=BERLIN) for hour in (8, 10))
    given = {
        "name": "East", "minutes": [1, None], "run_kw": 2, "idle_kw": 3, "switch_kwh": 4,
        "switch_minutes": 5, "switches_off": False, "setups": [[0, 6], [7, 0]],
        "first_setups": [8, 9], "job_kw": [10, None], "shifts": [(0, 360, 840)],
        "closed_days": [date(2025, 5, 7)], "closed_periods": [closed],
    }  # fmt: skip
    for line in (sc.Line(*given.values()), sc.Line(**given), replace(sc.Line("Other"), **given)):
        assert {name: getattr(line, name) for name in given} == given


def test_an_instance_takes_its_rules_by_position_and_by_name():
    assert sc.Instance(
        JOBS, SETUPS, [4, 8, 2], setup_kwh=KWH, forbidden=FORBIDDEN, lines=LINES
    ) == SHOP  # fmt: skip
    assert (SHOP.setup_kwh.tolist(), SHOP.forbidden.tolist()) == (KWH, FORBIDDEN)
    assert [(line.name, line.run_kw) for line in SHOP.lines] == [("East", None), ("West", 3)]
    assert np.array_equal(SHOP.lines[1].minutes, [np.nan, 40, 20], equal_nan=True)
    assert SHOP.due.tolist() == [40, 50, np.inf]
    bare = sc.Instance(JOBS[1:])
    assert (bare.setup_kwh, bare.forbidden, bare.lines, bare.setups.any()) == (
        None,
        None,
        (),
        False,
    )


def test_stored_studies_know_a_shop_by_its_fingerprint():
    assert SHOP.fingerprint == "750fed3aaeb78f24"


def test_dataclasses_replace_changes_one_part_of_a_problem():
    assert [each.name for each in fields(SHOP)][:9] == [
        "jobs", "setups", "first_setups", "name", "notes", "calendar", "setup_kwh", "forbidden",
        "lines",
    ]  # fmt: skip
    renamed = replace(SHOP, name="other", notes=["Note."])
    assert (renamed, renamed.name, renamed.notes) == (SHOP, "other", ("Note.",))
    free = replace(SHOP, jobs=[replace(job, line=None) for job in SHOP.jobs], lines=())
    assert (free.lines, free.forbidden.tolist(), free.setup_kwh.tolist()) == ((), FORBIDDEN, KWH)
    assert replace(free, forbidden=None).forbidden is None
    doubled = replace(free, setups=2 * free.setups, first_setups=[1, 2, 3], setup_kwh=None)
    assert sc.Schedule(doubled, [0, 1, 2]).setups.tolist() == [1, 30, 12]
    thirsty = replace(SHOP, lines=[SHOP.lines[0], replace(SHOP.lines[1], run_kw=9)])
    plan = sc.Schedule(thirsty, PLAN.order, MACHINE, PLAN.starts, lines=PLAN.lines)
    assert plan.energy_kwh == pytest.approx(PLAN.energy_kwh + 2)
    assert replace(MACHINE, idle_kw=2) == sc.Machine(6, 2, 1, 5, True)


@pytest.mark.parametrize(
    ("value", "name"), [(JOBS[0], "release"), (LINES[0], "name"), (SHOP, "lines"), (PLAN, "order")]
)
def test_values_are_frozen(value, name):
    with pytest.raises(FrozenInstanceError):
        setattr(value, name, None)


def test_a_schedule_on_lines_derives_its_figures():
    by_index = sc.Schedule(instance=SHOP, order=[2, 0, 1], machine=MACHINE, lines=[1, 0, 0])
    for plan in (PLAN, by_index):
        assert (plan.sequence, plan.lines) == (["a", "b", "c"], ["East", "East", "West"])
        arrays = plan.starts, plan.ends, plan.setups, plan.setup_kwh, plan.minutes, plan.powers
        assert np.array(arrays).T.tolist() == [
            [10, 40, 4, 0, 30, 12], [60, 80, 15, 2, 20, 6], [2, 22, 2, 0, 20, 3],
        ]  # fmt: skip
        assert (plan.twt, plan.late_jobs, plan.setup_minutes, plan.end) == (30, 1, 21, 80)
        assert (plan.gap_kwh, plan.energy_kwh, plan.spent) == pytest.approx((3.6, 12.6, 12.6))
        assert (plan.breaches, plan.to_frame()["line"].tolist()) == ([], plan.lines)
    assert sc.Schedule(SHOP, [0, 1, 2]).breaches == []  # The jobs are dispatched to the lines.


def test_a_schedule_names_its_breaches():
    broken = sc.Schedule(SHOP, [1, 0, 2], starts=[10, 35, 2], lines=["East", "East", "West"])
    assert [(each.position, each.rule, each.minutes) for each in broken.breaches] == [
        (0, "release", 50), (1, "firm", 25), (1, "forbidden", 0), (1, "pin", 25),
    ]  # fmt: skip


def test_a_line_has_its_own_setups_powers_and_hours(tmp_path):
    (path := tmp_path / "jobs.csv").write_text(
        "Job,Minutes,Due\nx,60,2025-05-09\ny,60,2025-05-09\n"
    )
    week = sc.read(path, start="2025-05-05 06:00", timezone="Europe/Berlin")
    own = sc.Line(
        "Own", idle_kw=6, switch_kwh=9, switch_minutes=1, switches_off=False,
        setups=[[0, 30], [0, 0]], first_setups=[10, 0], job_kw=[5, None], run_kw=2,
        shifts=[(day, 480, 600) for day in range(5)], closed_days=[date(2025, 5, 6)],
        closed_periods=[tuple(datetime(2025, 5, 7, hour, tzinfo=BERLIN) for hour in (8, 9))],
    )  # fmt: skip
    shop = sc.Instance(week.jobs, calendar=week.calendar, lines=[own, sc.Line("Usual")])
    plan = sc.Schedule(shop, [0, 1], lines=["Own", "Own"])
    assert [f"{end:%a %H:%M}" for end in plan.to_frame()["end_at"]] == ["Mon 09:10", "Wed 09:40"]
    assert plan.energy_kwh == pytest.approx(5 + 2 + 4)


@pytest.mark.parametrize(
    "algorithm",
    ["auto", "exact", "iaco", "iaco-plus", "aco", "nsga2", "edd", "wspt", "atcs", "as-listed"],
)
def test_every_algorithm_plans_a_shop(algorithm):
    result = sc.solve(SHOP, algorithm, machine=MACHINE, iterations=20)
    assert result.front and not any(each.breaches for each in result.front)
    assert result.points.tolist() == [[each.twt, each.energy_kwh] for each in result.front]
    assert {"lines", "setup_minutes"} <= set(result.to_frame())


def test_iaco_plus_takes_every_parameter_and_is_played_back():
    numbers = {"alpha": 2, "beta": 1.5, "rho": 0.2, "q0": 0.5, "r": 3, "ants": 5}
    parts = dict.fromkeys(["weighted", "insertions", "blocks", "arcs", "guided", "memory"], False)
    result = sc.solve(sc.generate(8), "iaco-plus", iterations=5, **numbers, **parts)
    assert (numbers | parts).items() <= result.parameters.items()
    last = result.frames[-1]
    assert (last.iterations, last.by_arcs, last.cells.shape[1:]) == (5, False, (8, 8))
    assert 0 <= last.convergence <= 1 and last.seconds >= 0 and last.points.shape[1] == 2


def test_changeover_time_is_an_objective():
    instance = sc.generate(6)
    by_name = sc.solve(instance, "exact", objective="changeovers")
    by_pricing = sc.solve(instance, "exact", pricing=sc.Pricing(objective="changeovers"))
    points = [[each.twt, each.setup_minutes] for each in by_name.front]
    assert by_name.points.tolist() == by_pricing.points.tolist() == points
    assert (by_name.proof.least_setups, by_name.proof.setup_minutes_bound) == (True, points[-1][1])
    assert replace(by_name, front=by_name.front[:1]).points.tolist() == points[:1]


def test_objective_overrides_the_pricings_and_searches_agree_on_a_finish():
    pricing = sc.Pricing(sc.Prices(sc.Tariff(0.2)), sc.Prices(sc.Tariff(0.5), "kg CO₂"))
    proposed = []
    result = sc.solve(
        SHOP, pricing=pricing, objective="co2", iterations=5,
        agree_on_finish=lambda minutes: proposed.append(minutes) or 500,
    )  # fmt: skip
    assert (result.front[0].spent, result.finish_by) == (result.front[0].co2_kg, 500)
    assert len(proposed) == 1 and 80 <= proposed[0] < 500


@pytest.mark.usefixtures("files")
def test_a_search_starts_from_a_schedule_names_or_a_file():
    shop = sc.read("shop.csv", "shop_setups.csv", lines="shop_lines.csv")
    own = sc.Schedule(shop, [0, 1, 3, 2], lines=["East", "East", "West", "West"])
    for plan in (own, sc.read_plan(path="shop_plan.csv")):
        result = sc.solve(shop, iterations=5, start_from=plan)
        assert (result.start.sequence, result.start.lines) == (own.sequence, own.lines)
        assert any(twt <= own.twt and kwh <= own.spent for twt, kwh in result.points)
    Path("names.csv").write_text("2\n0\n1\n")
    for names in (["2", "0", "1"], ("2", "0", "1"), sc.read_plan(Path("names.csv"))):
        assert sc.solve(sc.generate(3), "edd", start_from=names).start.sequence == ["2", "0", "1"]


@pytest.mark.usefixtures("files")
def test_a_run_files_edited_plan_brings_its_pins(stored):
    edited = stored["edit"]["plan"]
    jobs = [sc.Job(name, 10, 5000) for name in sorted(edited["sequence"])]
    week = sc.read("moulding.csv", plant="moulding.toml", start="2025-05-05 06:00")
    shop = sc.Instance(jobs, calendar=week.calendar, lines=[sc.Line("East"), sc.Line("West")])
    result = sc.solve(shop, "edd", start_from=sc.read_plan("run.greensched.json"))
    assert (result.start.sequence, result.start.lines) == (edited["sequence"], edited["lines"])
    pins = {job.name: (job.line, job.fixed_start) for job in result.instance.jobs if job.line}
    assert pins == {"0071": ("East", 45), "0074": ("East", 1404), "0080": ("East", None)}


def test_a_problem_without_a_plan_gives_the_closest():
    tight = sc.Instance([sc.Job(name, 30, 40, firm=True) for name in "ab"])
    with pytest.raises(sc.InputError) as raised:
        sc.solve(tight, iterations=5)
    assert [(each.rule, each.minutes) for each in raised.value.closest.breaches] == [("firm", 20)]


@pytest.mark.parametrize(
    "make",
    [
        lambda: sc.Job("a", 1, 1, firm="maybe"),
        lambda: sc.Job("a", 1, 1, fixed_start=-1),
        lambda: sc.Line("East", idle_kw=-1),
        lambda: sc.Instance(JOBS, lines=[sc.Line("West")]),
        lambda: sc.Schedule(SHOP, [0, 1, 2], lines=["West"] * 3),
        lambda: sc.read("jobs.csv", no_such_option=1),
    ],
)
def test_values_check_themselves(make):
    with pytest.raises(sc.InputError):
        make()


def test_figures_draw_lanes_and_earlier_fronts():
    lanes = sc.gantt_figure(PLAN, None, lanes=True)
    assert list(lanes.layout.yaxis.ticktext) == ["East", "West"]
    now, before = (sc.solve(sc.generate(6), name) for name in ("exact", "edd"))
    figure = sc.front_figure({"Now": now}, None, earlier={"Before": before})
    assert {"Now", "Before"} <= {trace.name for trace in figure.data}


@pytest.mark.usefixtures("files")
def test_read_prices_takes_its_new_options():
    options = {"column": "Price", "time_column": "Delivery", "fill_gaps": True}
    series = sc.read_prices("gappy.csv", **options).source
    assert (series.start.day, series.mean) == (5, pytest.approx(0.215 - 0.01 / 24))
    Path("local.csv").write_text(Path("gappy.csv").read_text().replace("Z", ""))
    local = sc.read_prices("local.csv", plan_zone="Europe/Berlin", **options).source
    assert local.start == datetime(2025, 5, 5, tzinfo=BERLIN)
