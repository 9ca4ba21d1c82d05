"""Odd problems on every page and tab, in Streamlit's own test runner."""

from dataclasses import replace

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

import sched_core as sc
from sched_app.problems import Problems
from sched_core.reports.report import report_bytes
from sched_core.reports.study_report import study_report_bytes
from sched_core.reports.study_tables import latex, study_workbook
from sched_core.reports.workbook import run_workbook

MADE = sc.generate(6)
EDGES = {
    "one job": sc.Instance([sc.Job("a", 5, 1)]),
    "no time at all": sc.Instance([sc.Job("a", 0, 0), sc.Job("b", 0, 0)]),
    "no setups": sc.Instance(MADE.jobs),
    "all weights zero": sc.Instance([replace(job, weight=0) for job in MADE.jobs], MADE.setups),
    "nothing late": sc.Instance([replace(job, due=9000) for job in MADE.jobs], MADE.setups),
    "600 jobs": sc.generate(600),
}
TABS = {
    "explore": {"view": ["Schedule", "Side by side", "Algorithms", "Convergence", "Pheromone"]},
    "data": {
        "data_view": ["Jobs", "Changeovers", "Columns and formats", "Working hours", "Downloads"]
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
            "Box plots",
            "Attainment",
            "Convergence",
            "Runs",
        ]
    },
}


def script():
    import streamlit as st

    from sched_app.main import show_page
    from sched_app.sidebar import show_sidebar
    from sched_app.visit import visit

    visit().catch_up()
    show_page(st.session_state.page, *show_sidebar())


def show(app, page, **state):
    app.session_state["page"] = page
    app.session_state["kept"].update(state)
    app.run()
    assert (list(app.exception), [each.value for each in app.error]) == ([], []), (page, state)


def tour(app, page, **state):
    for key, tabs in TABS[page].items():
        for tab in tabs:
            show(app, page, **state, **{key: tab})


def press(app, key, holder):
    app.button(key).click().run()
    assert app.session_state[holder].live.wait(240)


@pytest.mark.parametrize("name", EDGES)
def test_every_page(name):
    st.cache_resource.clear()
    app = AppTest.from_function(script, default_timeout=120)
    app.session_state["problems"] = held = Problems()
    app.session_state["kept"] = {}
    held.add([EDGES[name]])
    tour(app, "data")
    show(app, "prices")
    for page, key in (("explore", "run.Run"), ("prices", "run.Re-plan")):
        show(app, page, seconds=0.05, replan_seconds=0.1)
        press(app, key, "visit")
        tour(app, "explore")
        tour(app, "prices")
        record = app.session_state["visit"].record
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
    press(app, "start.own", "shelf")
    tour(app, "studies", studies_tab="Results")
    tour(app, "studies", studies_tab="Results", study_measure="sp")
    results = app.session_state["shelf"].results
    assert len(results.finished) == 8
    assert study_report_bytes(results, "sp") and study_workbook(results) and latex(results)
