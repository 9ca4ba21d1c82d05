"""What people read first: rounded figures, the baseline, and the two sentences."""

import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sched_core as sc
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, entry_for
from sched_core.files.examples import MOULDING, PLANT
from sched_core.metrics.baseline import EARLIEST_DUE, LISTED, STARTED_FROM, baseline_of, listed_plan
from sched_core.reports.report import report_bytes
from sched_core.reports.run_tables import front_table, tile_figures
from sched_core.reports.sentences import describe_answer
from sched_core.reports.what_if.trade_off import describe_no_trade_off
from sched_core.reports.workbook import run_workbook
from sched_core.wording.amounts import length, money, rounded
from sched_core.wording.descriptions import describe_proof
from tests.records import finished

# Listed, "b" is an hour late. Earliest due first changes over for 10 min, and "c" first for none.
JOBS = [sc.Job("a", 60, 600), sc.Job("b", 60, 70), sc.Job("c", 60, 900)]
THREE = sc.Instance(JOBS, [[0, 10, 0], [10, 0, 10], [0, 0, 0]])
MACHINE = sc.Machine(idle_kw=60, switch_minutes=1000)


def test_figures_have_three_digits_and_whole_units():
    values = 13826.76, 99.996, 42.66, 5.123, 0.004, -0.004, -1585.6
    assert list(map(rounded, values)) == ["13,827", "100", "42.7", "5.12", "0", "0", "-1,586"]
    amounts = [money(each, "EUR") for each in (4693.21, 99.996, 12.5, -0.001)]
    assert amounts == ["4,693 EUR", "100 EUR", "12.50 EUR", "0 EUR"]
    assert list(map(length, (19124.28, 2562, 20))) == ["319 h", "42.7 h", "20 min"]


@given(st.floats(-1e9, 1e9))
def test_rounding_is_off_by_at_most_half_a_percent_and_keeps_whole_numbers(value):
    shown = float(rounded(value).replace(",", ""))
    assert abs(shown - value) <= 0.00501 * max(1, abs(value))
    assert rounded(round(value)) == f"{round(value):,}"


@pytest.mark.parametrize("seed", range(8))
def test_the_baseline_is_the_less_late_of_the_two_rules(seed):
    instance = sc.generate(8, seed=seed)
    if seed % 2:  # A file that is already in a good order.
        order = sc.solve(instance, "exact").front[0].order
        jobs, setups = [instance.jobs[job] for job in order], instance.setups[np.ix_(order, order)]
        instance = sc.Instance(jobs, setups, instance.first_setups[order])
    rules = [sc.solve(instance, rule).front[0] for rule in ("as-listed", "edd")]
    assert baseline_of(rules[0], {}).schedule.twt == min(each.twt for each in rules)


def test_with_stages_and_a_crew_the_baseline_is_as_good_as_the_rule_s_plan():
    instance = sc.read(MOULDING.path, **MOULDING.sides)
    by_rule = sc.solve(instance, "edd").front[0]
    title, schedule = baseline_of(by_rule, {})
    assert (title, schedule.twt) == (EARLIEST_DUE, by_rule.twt)
    assert listed_plan(instance, MACHINE).twt == sc.solve(instance, "as-listed").front[0].twt


def test_a_planner_s_own_plan_is_the_baseline_even_if_a_rule_beats_it():
    own = sc.Schedule(THREE, [2, 0, 1])
    result = sc.solve(THREE, "exact", start_from=own)
    title, schedule = baseline_of(result.front[0], {"Exact": result})
    assert (title, schedule.sequence) == (STARTED_FROM, own.sequence)
    in_order = sc.Instance([JOBS[1], JOBS[0]])
    assert baseline_of(sc.Schedule(in_order, [1, 0]), {}).title == LISTED


@pytest.mark.parametrize(
    ("order", "said"),
    [
        ([1, 0, 2], "10 kWh between jobs, with no job late. It saves nothing against {}."),
        (
            [0, 2, 1],
            "0 kWh between jobs, with 1 of 3 jobs late. Against {}, it saves 10 kWh but adds "
            "1.8 h of lateness.",
        ),
    ],
)
def test_the_headline_says_what_the_plan_is_and_then_what_it_gains(order, said):
    answer = describe_answer("It", sc.Schedule(THREE, order, MACHINE), {})
    assert answer == f"It uses {said.format(EARLIEST_DUE)}"


def test_a_gain_in_lateness_is_counted_in_jobs_where_it_shows_there():
    def gain(due):
        instance = sc.Instance([sc.Job("long", 100, 0), sc.Job("short", 10, due)])
        return describe_answer("It", sc.Schedule(instance, [1, 0]), {}).partition("late. ")[2]

    assert gain(10) == f"It puts 1 more job on time against {LISTED}."
    assert gain(5) == f"It saves 1.5 h of lateness against {LISTED}."


def test_the_headline_never_contradicts_the_weighted_tardiness():
    instance = sc.Instance([sc.Job("light", 10, 0), sc.Job("heavy", 20, 0, 5)])
    answer = describe_answer("It", sc.Schedule(instance, [1, 0]), {})
    assert answer.endswith(f"It saves 30 weight × min of tardiness against {LISTED}.")


def test_more_late_jobs_are_not_hidden_behind_fewer_hours():
    instance = sc.Instance([sc.Job("long", 100, 100), sc.Job("short", 10, 0)])
    result = sc.solve(instance, "exact", start_from=sc.Schedule(instance, [0, 1]))
    answer = describe_answer("It", result.front[0], {"Exact": result})
    assert answer.endswith("it saves 1.5 h of lateness but adds 1 late job.")


def test_no_two_tiles_show_one_saving_and_exports_keep_their_digits():
    instance = sc.read(PLANT.path, PLANT.setups)
    plan = Plan(instance, PLANT.machine, (entry_for("auto"),), Budget(iterations=5))
    record = finished(plan).record
    schedule, before = record.recommended, baseline_of(record.recommended, record.results).schedule
    pairs = zip(tile_figures(schedule), tile_figures(before), strict=True)
    assert len({round(own.value - other.value, 3) for own, other in pairs}) == 4
    exported = front_table(record.options)["Energy in all (kWh)"][0]
    assert exported == round(schedule.energy_kwh, 6)
    answer = describe_answer(record.recommended_name, schedule, record.results)
    summary = dict(openpyxl.load_workbook(io.BytesIO(run_workbook(record))).active.values)
    assert EARLIEST_DUE in answer
    assert answer == summary["Recommended"] and answer in report_bytes(record).decode()


def test_a_front_of_one_point_is_explained_and_not_drawn():
    plan = Plan(sc.Instance(JOBS), sc.Machine(), (entry_for("auto"),), Budget(iterations=5))
    record = finished(plan).record
    said, report = describe_no_trade_off(record.results), report_bytes(record).decode()
    assert "no trade-off" in said and "changeovers that depend on the sequence" in said
    assert said in report and 'id="front"' not in report
    assert "proven for plans that never wait" in describe_proof(record.results)
    by_rule = finished(replace(plan, entries=(entry_for("edd"),))).record
    assert "Run Auto" in describe_no_trade_off(by_rule.results)
