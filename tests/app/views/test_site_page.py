"""The whole bill on Energy prices and on the board."""

import re

import pytest
from playwright.sync_api import expect
from streamlit.testing.v1 import AppTest

import sched_core as sc
from sched_app.state.problems import Problems
from sched_app.state.server import started_server
from sched_core.files.examples import BOTTLING_SUN
from sched_core.model.calendar import Calendar
from tests.app import browsing
from tests.app.views.test_edges import press, show
from tests.planning.plans import at


def two_ovens(**rules):
    """Side by side they draw 200 kW and are on time; one after the other, 100 kW."""
    jobs = [sc.Job(name, 60, 60, power_kw=100, **rules) for name in "AB"]
    lines = [sc.Line(name, idle_kw=0) for name in ("L1", "L2")]
    return sc.Instance(jobs, name="Two ovens", calendar=Calendar(at("06:00")), lines=lines)


def script():
    import streamlit as st

    from sched_app.main import show_page
    from sched_app.parts.sidebar import show_sidebar
    from sched_app.state.autosave import autosave
    from sched_app.state.run_state import run_state

    autosave().sync()
    instance, machine = show_sidebar()
    run_state().apply_price_settings(machine)
    autosave().save_changes()
    show_page(st.session_state.page, instance, machine)


def visit_prices(instance=None, run=None):
    app = AppTest.from_function(script, default_timeout=120)
    app.session_state["problems"] = held = Problems()
    app.session_state["widget_values"] = {"replan_seconds": 0.2}
    app.session_state["token"] = "One browser's"
    held.add([instance or two_ovens()])
    if run:
        app.query_params["run"] = run
    show(app, "prices")
    return app


@pytest.fixture(autouse=True)
def own_server():
    started_server.cache_clear()


def named(widgets, label):
    return next(each for each in widgets if each.label.startswith(label))


def give(app, values):
    show(app, "prices", prices_tab="Site")
    for label, value in values.items():
        named(app.number_input, label).set_value(value).run()
    show(app, "prices", prices_tab="Bill and re-plan")


def replan(app):
    press(app, "run.Re-plan", "run_state")
    app.run()
    assert not app.exception


def tiles(app):
    return {each.label.replace("\\", ""): each.value for each in app.metric}


def said(app):
    return " ".join(each.value for each in app.markdown).replace("\\", "").replace("\u2060", "")


def drop(app, name, text):
    app.sidebar.file_uploader[0].set_value([(name, text.encode(), "text/csv")]).run()
    assert not app.exception


def day_of(header, day_kw, night_kw):
    rows = (f"2025-05-05T{h:02}:00Z,{day_kw if 3 <= h < 18 else night_kw}" for h in range(24))
    return "\n".join([f"Time,{header}", *rows])


def test_a_visitor_with_only_a_price_sees_nothing_of_the_site():
    app = visit_prices()
    sliders = [each.label for each in (*app.slider, *app.select_slider)]
    assert sliders == ["Price level", "Peak price", "Cost of an hour late (EUR)"]
    assert len(app.metric) == 5 and "Questions" not in [tab.label for tab in app.tabs]


def test_the_sliders_answer_at_once_and_a_replan_says_what_it_gains():
    give(app := visit_prices(), {"Demand charge": 10.0, "Peak so far": 50.0})
    assert (tiles(app)["Of that, demand"], tiles(app)["Peak power (kW)"]) == ("1,500", "200")
    named(app.slider, "Demand charge").set_value(100).run()
    assert tiles(app)["Of that, demand"] == "3,000"
    named(app.slider, "Demand charge").set_value(-100).run()
    replan(app)
    named(app.select_slider, "Power cap").set_value(100.0).run()
    assert "passes the cap of 100 kW, with a peak of 200 kW" in said(app)
    assert not {"Least late", "Cheapest overall"} & {each.label for each in app.button}
    show(app, "prices", bill_view="When the choice changes")
    replan(app)
    assert "Planning for the cap of 100 kW costs 1 weight × h of tardiness" in said(app)
    show(app, "plan")
    assert tiles(app)["Peak (cap 100 kW)"] == "100"
    named(app.button, "Re-plan the rest").click().run()
    assert app.session_state["run_state"].live.plan.pricing.site.power_cap == 100
    assert app.session_state["run_state"].live.wait(400)


def test_planning_for_the_lowest_peak_says_how_low_it_gets():
    replan(app := visit_prices())
    settings = app.session_state["price_settings"]
    settings.objective, settings.finish_by = "peak", at("09:00")
    replan(app)
    assert "Planning for the peak lowers it from 200 kW to 100 kW with 1 of 2 jobs" in said(app)


def test_a_question_is_answered_by_searches_and_goes_when_a_slider_moves():
    give(app := visit_prices(), {"Power cap": 200.0})
    replan(app)
    show(app, "prices", bill_view="Questions", less_kw=100.0)
    app.button("ask.0").click().run()
    (inquiry,) = app.session_state["inquiries"].values()
    for _ in inquiry.plans:
        assert inquiry.searches[-1].wait(400)
        app.run()
    assert "Going from 200 kW to 100 kW costs 1 weight × h of tardiness" in said(app)
    named(app.select_slider, "Power cap").set_value(150.0).run()
    assert "Going from" not in said(app)


def test_a_cap_that_firm_times_cannot_keep_offers_a_higher_one():
    give(app := visit_prices(two_ovens(fixed_start=0.0)), {"Power cap": 150.0})
    replan(app)
    assert app.session_state["run_state"].closest
    named(app.button, "Try a cap of 200 kW").click().run()
    replan(app)
    assert app.session_state["run_state"].record.plan.pricing.site.power_cap == 200


def test_dropped_files_find_their_place_and_the_site_outlasts_the_visit():
    drop(app := visit_prices(), "roof.csv", day_of("Power (kW)", 80, 0))
    named(app.number_input, "Its size").set_value(100.0).run()
    drop(app, "meter.csv", day_of("Value", 30, 20))
    named(app.button, "Not prices? It is load").click().run()
    assert "meter.csv is not in use yet" in said(app)
    named(app.button, "kW").click().run()
    give(app, {"Power cap": 180.0})
    assert tiles(app)["Peak power (kW)"] == "150"
    named(app.select_slider, "Solar roof").set_value(200.0).run()
    assert tiles(app)["Peak power (kW)"] == "70"

    given = app.session_state["price_settings"].site.given
    again = visit_prices().session_state["price_settings"]
    assert (again.site.given, again.prices.pending) == (given, None)
    assert again.site.load.draft.options.unit == "kW"

    replan(app)
    linked = visit_prices(run=app.session_state["run_state"].record.id)
    assert tiles(linked) == tiles(app)
    assert named(linked.select_slider, "Solar roof").value == 200


def test_a_file_that_is_taken_for_sun_can_be_made_load_and_the_site_cleared():
    drop(app := visit_prices(), "export.csv", day_of("Power (kW)", 80, 0))
    site = app.session_state["price_settings"].site
    named(app.button, "This file is other load").click().run()
    assert (site.given.load.name, site.given.solar) == ("export.csv", None)
    named(app.button, "Clear the site").click().run()
    assert site.given == sc.Site() and "export.csv" in site.load.offered


@pytest.mark.slow
def test_an_energy_manager_learns_what_a_lower_cap_would_cost(visit, serve):
    page, button, text = visit(serve()), browsing.button, browsing.text
    browsing.choose(page, "Problem", "three bottling lines")
    browsing.upload(page, BOTTLING_SUN)
    expect(text(page, "made_up_bottling_sun.csv")).to_be_visible()
    browsing.settle(page)
    if (zone := button(page, "Central European time")).count():
        zone.click()
    expect(page.get_by_label("Your roof (kWp)", exact=True)).to_have_value("300")
    browsing.fill(page, "Power cap (kW)", "300")
    button(page, "See the bill").click()
    browsing.settle(page)
    browsing.choose(page, "Prices", "with a demand charge")
    expect(text(page, "The listed order passes the cap of 300 kW")).to_be_visible()
    browsing.fill(page, "Seconds", "2")
    button(page, "Re-plan").click()
    expect(button(page, "Edit this plan")).to_be_visible(timeout=3 * browsing.COMPILING_MS)
    browsing.settle(page)
    expect(page.locator(".st-key-site_load .annotation-text")).to_be_in_viewport()
    expect(text(page, "300 kWp")).to_be_in_viewport()
    assert float(page.get_by_test_id("stMetricValue").last.inner_text()) <= 300
    expect(page.get_by_role("cell", name="May 2025")).to_be_visible()

    browsing.open_tab(page, "Questions")
    button(page, "Answer").first.click()
    answer = text(page, re.compile("Going from 300 kW to 250 kW costs"))
    expect(answer).to_be_visible(timeout=browsing.COMPILING_MS)
    browsing.go_to(page, "Plan")
    expect(text(page, "Peak (cap 300 kW)")).to_be_visible()
