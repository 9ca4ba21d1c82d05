"""What is said of a run that lowers the makespan, and of orders in several operations."""

import io
import re
from dataclasses import replace

import openpyxl
import pytest

import sched_core as sc
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, entry_for
from sched_core.experiments.study import Study, aimed_at
from sched_core.metrics.choice import highlights
from sched_core.metrics.published import best_known_front, published_optima
from sched_core.metrics.what_if import Scenario
from sched_core.model.prices import Prices, Tariff
from sched_core.plots.bill.bills import bills_figure
from sched_core.plots.bill.switches import switches_figure
from sched_core.plots.convergence import convergence_figure
from sched_core.plots.front import front_figure
from sched_core.plots.studies.study_fronts import study_fronts_figure
from sched_core.reports import sentences, study_tables
from sched_core.reports.report import report_bytes
from sched_core.reports.run_tables import figures
from sched_core.reports.tables import resource_table, summary_text
from sched_core.reports.what_if.scenarios import scenario_table
from sched_core.reports.workbook import run_workbook
from sched_core.running.study_results import StudyResults
from sched_core.running.study_run import StudyRun
from sched_core.storage.study_store import StudyStore
from sched_core.wording.descriptions import describe_instance, describe_lateness, describe_run
from tests.helpers import SHARED, needs_shared
from tests.planning.test_tied import A1, A2, B1, B2, C, shop
from tests.records import finished
from tests.tied_shops import random_tied_shop

OF_LATENESS = re.compile(r"tardiness|\blate\b|lateness|punctual", re.IGNORECASE)


@pytest.fixture(scope="module")
def record():
    tied = random_tied_shop(2, 12, 3, strict=0, makespan=True)
    instance = tied.changed(jobs=[replace(job, due=None) for job in tied.jobs])
    entries = (entry_for("auto"), entry_for("as-listed"))
    return finished(Plan(instance, sc.Machine(), entries, Budget(iterations=5))).record


def rows_of(data):
    book = openpyxl.load_workbook(io.BytesIO(data))
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_figures_are_makespans(record):
    best = [each.schedule for each in record.options if each.is_best]
    makespans = [each.makespan for each in best]
    assert len(best) > 1 and makespans == sorted(makespans)
    assert highlights(record.options)["Soonest done"] == 0
    assert figures(best[0])[1][:2] == ("Makespan (min)", makespans[0])
    assert summary_text(record.results)["Least makespan (min)"].iloc[0] == f"★ {makespans[0]:,g}"
    figure = front_figure(record.results, chosen=best[-1])
    assert figure.layout.xaxis.title.text == "Makespan (min)"
    assert figure.layout.shapes[0].xanchor == makespans[-1]
    listed = sentences.baseline_of(best[0], record.results).schedule
    saved = f"saves {listed.makespan - makespans[0]:g} min of makespan"
    assert saved in sentences.describe_answer("It", best[0], record.results)


def test_nothing_speaks_of_lateness_where_nothing_is_due(record):
    front, now = record.repricer, Scenario("Now", Prices(Tariff(0.2)), None, 1.0, 1e6)
    assert front.cheapest(now) == 0
    texts = [
        sentences.describe_answer("It", record.recommended, record.results),
        sentences.describe_alternatives(record),
        sentences.describe_cheapest(front, now),
        sentences.describe_switches(front, now, "level"),
        describe_run(record.results),
        scenario_table(front, record.recommended, [now]).to_csv(),
        str(rows_of(run_workbook(record))["Summary"]),
        str(rows_of(run_workbook(record))["Front"]),
    ]
    for figure in (
        front_figure(record.results),
        convergence_figure(record.results, "twt"),
        bills_figure(front, now, 0),
        switches_figure(front, now, "level"),
    ):
        texts.append(figure.to_json())
    assert [found for text in texts for found in OF_LATENESS.findall(text)] == []


def test_the_report_and_the_workbook_show_the_ties(record):
    sheets, page = rows_of(run_workbook(record)), report_bytes(record).decode()
    assert {"After", "Needs"} <= set(sheets["Shop floor"][0])
    assert {row[0] for row in sheets["Resource use"][1:]} == set(record.plan.instance.capacities)
    assert "<h2>Resources</h2>" in page and "Makespan is the working time" in page


@needs_shared
def test_no_published_optimum_is_shown_for_the_makespan():
    instance = sc.read(SHARED / "wtsds" / "wt_sds_1.instance")
    (other,) = aimed_at("makespan", [instance])
    assert published_optima(instance) and len(best_known_front(instance, sc.Machine()))
    assert published_optima(other) is None and not len(best_known_front(other, sc.Machine()))


def test_orders_are_counted_and_not_their_operations():
    lines = ["P1", "P1", "P2", "Pack", "Pack"]
    plan = sc.Schedule(shop(), [A1, C, B1, A2, B2], lines=lines)
    assert describe_lateness(plan) == "1 of 3 orders late"
    assert figures(plan)[0][:2] == ("Late orders", 1)
    assert describe_instance(plan.instance).startswith("3 orders in 5 operations on 3 lines")
    assert resource_table(plan).values.tolist() == [["Mould 7", 1, 1, 3, 75, 1]]


def test_a_study_of_the_makespan():
    problems = aimed_at("makespan", [sc.generate(8, seed=seed) for seed in (1, 2)])
    study = Study("Soonest", problems, (entry_for("auto"), entry_for("edd")), (1,), iterations=3)
    (run := StudyRun(study, store := StudyStore(), "")).start()
    run.wait()
    results = StudyResults.load(store, run.id)
    least = [result.front[0].makespan for result in results.whole(results.finished)]
    sheets = rows_of(study_tables.study_workbook(results))
    column = sheets["Runs"][0].index("makespan")
    assert [row[column] for row in sheets["Runs"][1:]] == least
    shown = str(sheets) + study_fronts_figure(results, study.labels).to_json()
    assert "Least makespan" in sheets and not OF_LATENESS.search(shown)
