"""Odd problems on every page and tab, in Streamlit's own test runner."""

import gc
import weakref
from dataclasses import replace

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

import sched_core as sc
from sched_app.state.problems import Problems
from sched_app.state.server import server, started_server
from sched_core.reports.report import report_bytes
from sched_core.reports.study_report import study_report_bytes
from sched_core.reports.study_tables import latex, study_workbook
from sched_core.reports.workbook import run_workbook
from sched_core.storage import format as stored
from sched_core.storage.holdings import Holdings, Key
from tests.shops import random_shop

MADE = sc.generate(6)
EDGES = {
    "one job": sc.Instance([sc.Job("a", 5, 1)]),
    "no time at all": sc.Instance([sc.Job("a", 0, 0), sc.Job("b", 0, 0)]),
    "no setups": sc.Instance(MADE.jobs),
    "all weights zero": sc.Instance([replace(job, weight=0) for job in MADE.jobs], MADE.setups),
    "nothing late": sc.Instance([replace(job, due=9000) for job in MADE.jobs], MADE.setups),
    "a shop with every rule": random_shop(1, 6, 3, hours=True),
    "600 jobs": sc.generate(600),
}
QUICK = ("a shop with every rule",)
TABS = {
    "explore": {
        "view": [
            "Schedule",
            "All schedules",
            "Side by side",
            "Algorithms",
            "Convergence",
            "Pheromone",
        ]
    },
    "plan": {"plan_view": ["Beside the front", "Jobs"]},
    "data": {
        "data_view": [
            "Jobs",
            "Columns and steps",
            "Changeovers",
            "Other tables",
            "Assumptions",
            "Downloads",
        ]
    },
    "prices": {
        "prices_tab": ["Prices", "Carbon", "Bill and re-plan"],
        "bill_view": ["When the choice changes", "Scenarios"],
    },
    "studies": {
        "study_view": [
            "Tables",
            "Sweep",
            "Tests",
            "Fronts",
            "Overview",
            "Attainment",
            "Convergence",
            "Runs",
        ]
    },
}


def script():
    import streamlit as st

    from sched_app.main import show_page
    from sched_app.parts.sidebar import show_sidebar
    from sched_app.state.run_state import run_state

    run_state().sync()
    show_page(st.session_state.page, *show_sidebar())


def show(app, page, **state):
    app.session_state["page"] = page
    app.session_state["widget_values"].update(state)
    app.run()
    assert (list(app.exception), [each.value for each in app.error]) == ([], []), (page, state)


def tour(app, page, **state):
    for key, tabs in TABS[page].items():
        for tab in tabs:
            show(app, page, **state, **{key: tab})


def press(app, key, holder):
    app.button(key).click().run()
    assert app.session_state[holder].live.wait(400)


def visit_with(instance, *, same_server=False):
    if not same_server:
        started_server.cache_clear()
    app = AppTest.from_function(script, default_timeout=120)
    app.session_state["problems"] = held = Problems()
    app.session_state["widget_values"] = {}
    held.add([instance])
    return app


def test_a_store_that_cannot_be_written_leaves_the_result_on_screen(home):
    home.write_text("A file where the folder should be.")
    show(app := visit_with(MADE), "explore", seconds=0.02)
    press(app, "run.Run", "run_state")
    reloaded = visit_with(MADE, same_server=True)
    reloaded.query_params["run"] = app.session_state["run_state"].live.id
    for each in (app, reloaded):
        show(each, "explore")
        assert each.warning[0].value.startswith("This run is not saved")
        assert len(each.metric) == 4


def test_a_visit_that_must_wait_sees_its_place(monkeypatch):
    monkeypatch.setattr("sched_app.state.server.local_cores", lambda: 2)
    apps = [visit_with(MADE, same_server=bool(at)) for at in range(3)]
    for app in apps:
        show(app, "explore", seconds=600.0, algorithms=["NSGA-II"])
        app.button("run.Run").click().run()
    notices = [each.value for each in apps[2].info]
    for app in apps:
        app.session_state["run_state"].live.stop()
    assert "you are number 1 in the queue" in notices[0]


def test_clearing_streamlits_caches_keeps_the_server():
    held = server()
    st.cache_resource.clear()
    assert server() is held


@pytest.mark.parametrize(
    ("limit", "words"), [("MEMORY", "MB of memory"), ("DISK", "for each visitor")]
)
def test_a_search_over_a_limit_is_refused_before_it_starts(monkeypatch, limit, words):
    monkeypatch.setenv(f"GREENSCHED_MAX_{limit}_MB", "1")
    Holdings().save("", {Key("other", ""): stored.File("", bytes(2 * 10**6 * (limit == "DISK")))})
    show(app := visit_with(MADE), "explore")
    app.button("run.Run").click().run()
    assert words in app.error[0].value and not app.session_state["run_state"].live


def test_a_visit_lets_go_of_its_earlier_runs():
    show(app := visit_with(MADE), "explore", seconds=0.02)
    records = []
    for _ in range(6):
        press(app, "run.Run", "run_state")
        show(app, "explore")
        records.append(weakref.ref(app.session_state["run_state"].record))
    gc.collect()
    assert [each() is None for each in records[:2]] == [True, True]


@pytest.mark.slow
def test_ten_visits_each_get_their_own_result():
    instances = [sc.generate(7, seed=seed) for seed in range(10)]
    apps = [visit_with(each, same_server=bool(at)) for at, each in enumerate(instances)]
    for app in apps:
        # Auto ends with its proof; a short budget could go to one garbage collection.
        show(app, "explore", seconds=30.0, algorithms=["Auto", "EDD"])
    for app in apps:
        app.button("run.Run").click().run()
    for app, instance in zip(apps, instances, strict=True):
        assert (live := app.session_state["run_state"].live).wait(240)
        assert live.results["Auto"].points.tolist() == sc.solve(instance, "exact").points.tolist()


@pytest.mark.parametrize(
    "name",
    [name if name in QUICK else pytest.param(name, marks=pytest.mark.slow) for name in EDGES],
)
def test_every_page(name):
    app = visit_with(EDGES[name])
    tour(app, "data")
    show(app, "prices")
    for page, key in (("explore", "run.Run"), ("prices", "run.Re-plan")):
        show(app, page, seconds=0.05, replan_seconds=0.1)
        press(app, key, "run_state")
        tour(app, page)
        tour(app, "plan")
        show(app, "prices" if page == "explore" else "explore", view="Algorithms")
        record = app.session_state["run_state"].record
        assert bool(record.plan.pricing) == (page == "prices")
        assert b"Recommendation" in report_bytes(record) and run_workbook(record)
    show(app, "saved")
    assert "2 runs saved" in app.markdown[0].value
    show(
        app,
        "studies",
        study_seeds=2,
        study_seconds=0.01,
        swept=["rho"],
        **{"study.algorithms": ["IACO", "EDD"]},
    )
    press(app, "start.own", "study_state")
    tour(app, "studies", studies_tab="Results")
    show(app, "studies", studies_tab="Tune for me")
    show(app, "studies", studies_tab="Results", study_view="Tests", study_measure="sp")
    results = app.session_state["study_state"].results
    assert len(results.finished) == 8
    assert study_report_bytes(results, "sp") and study_workbook(results) and latex(results)


def test_rules_that_cannot_be_kept_are_drawn_and_can_be_relaxed():
    app = visit_with(sc.Instance([sc.Job(name, 10, 10, firm=True) for name in "ab"]))
    show(app, "explore", seconds=0.5, algorithms=["Auto"])
    press(app, "run.Run", "run_state")
    assert "It is impossible to keep all the rules" in app.run().error[0].value
    next(each for each in app.button if each.label == "Relax these rules").click().run()
    press(app, "run.Run", "run_state")
    show(app, "explore")
    assert app.session_state["run_state"].record.chosen.schedule.twt == 10
