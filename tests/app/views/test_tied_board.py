"""The board of a plant with two stages and a mould."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import sched_core as sc
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, entry_for
from tests.app.browsing import COMPILING_MS, button, choose, open_popover, settle, text
from tests.app.views.test_large_board import lane_labels, open_board
from tests.planning.test_tied import JOBS, shop
from tests.records import finished


@pytest.mark.slow
def test_an_order_is_linked_and_the_bottleneck_is_tried(page, tmp_path):
    jobs = [replace(job, line="P2") if job.name == "B/1" else job for job in JOBS]
    plan = Plan(shop(jobs), sc.Machine(), (entry_for("as-listed"),), Budget())
    plot = open_board(page, finished(plan).record, tmp_path)
    expect(lane_labels(page)).to_have_text(["P1", "P2", "Pack", "Mould 7"])
    expect(plot.locator(".order-links path")).to_have_count(0)

    choose(page, "Job", "B/2")
    for kind in ("arrows", "operations", "holds"):
        expect(plot.locator(f".order-links .{kind}")).to_have_count(1)
    expect(text(page, re.compile("It follows B/1, which waits for"))).to_be_in_viewport()

    open_popover(page, "Bottleneck")
    settle(page)
    choose(page, "What would one more gain", "Mould 7")
    button(page, "Solve again").click()
    expect(text(page, re.compile("With one more Mould 7, the"))).to_be_visible(timeout=COMPILING_MS)
