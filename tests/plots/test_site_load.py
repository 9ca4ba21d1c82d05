from datetime import datetime

import plotly.graph_objects as go

import sched_core as sc
from sched_core.model.calendar import Calendar
from sched_core.model.prices import Series
from sched_core.plots.bill.site_load import site_load_spec
from sched_core.plots.lanes import lanes_spec
from sched_core.wording.meter import describe_peak
from tests.shops import BERLIN

MONDAY = datetime(2025, 5, 5, 6, tzinfo=BERLIN)


def two_lines(site, calendar=Calendar(MONDAY)):  # noqa: B008
    """100 kW from 06:00 to 08:00, and 40 kW from 07:00 to 07:30."""
    jobs = [sc.Job("<b>A", 120, None, power_kw=100), sc.Job("B", 30, None, power_kw=40)]
    shop = sc.Instance(jobs, calendar=calendar, lines=[sc.Line("L1"), sc.Line("L2")])
    pricing = sc.Pricing(sc.Prices(sc.Tariff(0.2)), site=site)
    return sc.Schedule(shop, [0, 1], None, [0, 60], pricing, ["L1", "L2"])


def test_it_shows_each_part_and_names_the_jobs_of_the_peak():
    sun = sc.Power(Series([MONDAY.timestamp() + 3600 * at for at in range(3)], [150, 30], BERLIN))
    plan = two_lines(sc.Site(12, peak_so_far=50, power_cap=125, load=20, solar=sun))
    figure = go.Figure(site_load_spec(plan))
    assert {trace.name: list(trace.y) for trace in figure.data} == {
        "Lines": [0, 130, 90, 90],
        "Covered by sun": [120, 160, 120, 120],
        "Fed in": [-30, 0, 0, 0],
        "Cap, 125 kW": [125, 125],
        "Peak so far, 50 kW": [50, 50],
        "Peak": [130],
    }
    assert [each[11:16] for each in figure.data[0].x] == ["06:00", "07:00", "07:30", "08:00"]
    assert figure.layout.annotations[0].text == "<b>Peak 130 kW</b>: &lt;b&gt;A, B"
    assert describe_peak(plan) == (
        "The peak is 130 kW, on Mon 5 May 07:00: <b>A on L1 100 kW, B on L2 40 kW, other load "
        "20 kW, less 30 kW of sun."
    )


def test_the_lines_stand_on_the_other_load():
    other, lines, _ = site_load_spec(two_lines(sc.Site(load=20)))["data"]
    assert (other["y"], lines["y"]) == ([20] * 4, [120, 160, 120, 120])
    assert lines["customdata"] == [100, 140, 100, 100]


def test_under_a_cap_the_board_shows_the_sites_demand_against_it():
    demand, cap, _ = lanes_spec(two_lines(sc.Site(load=20, power_cap=150)))["data"][-3:]
    assert (list(demand["y"]), list(cap["y"])) == ([120, 160, 120, 120], [150, 150])


def test_with_no_site_and_no_calendar_it_shows_the_lines_by_the_hour():
    plan = two_lines(sc.Site(), None)
    lines, peak = site_load_spec(plan)["data"]
    assert (lines["x"], lines["fill"], peak["y"]) == ([0, 1, 1.5, 2], "tozeroy", [140])
    assert "140 kW, after 1 h:" in describe_peak(plan)
