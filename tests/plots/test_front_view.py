"""The part of a front that a chart opens on, and the keys of a plan's chart."""

import math
from dataclasses import replace

import numpy as np
import pytest

import sched_core as sc
from sched_core.files.examples import BUSY_WEEK_RUN, MOULDING
from sched_core.metrics.choice import FEWEST_USEFUL, highlights, useful_limit
from sched_core.plots.front import beyond_view, close_view, front_figure
from sched_core.plots.lanes import lanes_spec
from sched_core.storage.run_file import read_run_file

TEN = sc.Instance([sc.Job(f"Order {at}", 60, 600) for at in range(10)])


@pytest.fixture(scope="module")
def record():
    return read_run_file("run", BUSY_WEEK_RUN.read_bytes())


def test_the_useful_part_ends_where_the_mean_job_is_two_hours_later():
    scores = 100.0 * np.arange(3, 300)
    assert useful_limit(scores, TEN) == 300 + 10 * 120
    assert useful_limit(1000 * scores, TEN) == 1000 * scores[FEWEST_USEFUL - 1]
    assert useful_limit(scores[:20], TEN) == useful_limit(scores[:1], TEN) == math.inf
    assert useful_limit(scores, sc.generate(10)) == math.inf
    assert useful_limit(scores + 3700, TEN.changed(time_objective="makespan")) == 5000


def test_a_front_opens_on_that_part_until_a_later_plan_is_chosen(record):
    results, best = record.results, record.repricer.schedules
    view, offered = close_view(results, best[0]), highlights(record.options)
    assert best[offered["Balanced"]].twt <= view[0] < best[-1].twt / 2
    assert offered["Least energy"] == len(best) - 1
    assert close_view(results, best[-1])[0] >= best[-1].twt
    figure = front_figure(results, view)
    assert all(0 < len(trace.x) == len(trace.hovertext) for trace in figure.data)
    assert max(max(trace.x) for trace in figure.data) <= 1.05 * view[0] / 60
    assert beyond_view(results, view)["Auto"] > 0
    assert figure.layout.yaxis.exponentformat == "none"


def test_keys_tell_long_families_apart():
    def keys(instance):
        traces = lanes_spec(sc.Schedule(instance, range(len(instance))))["data"]
        return {trace["meta"]: trace["name"] for trace in traces if "meta" in trace}

    families = [f"Polypropylene copolymer, natural {grade}" for grade in (10, 20)]
    jobs = [replace(job, family=each) for job, each in zip(TEN.jobs, families, strict=False)]
    long = keys(sc.Instance(jobs))
    assert list(long) == families and len(set(long.values())) == 2
    assert keys(sc.read(MOULDING.path, **MOULDING.sides))["Crate grey"] == "Crate grey"
