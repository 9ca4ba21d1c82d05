"""What ties a book's jobs together: whom they follow, how long they wait, and what they hold."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sched_core.files.orders.recipe.recipe import ORDERS
from sched_core.files.orders.tidy.lines import Lines
from sched_core.files.orders.tidy.products import rows_for
from sched_core.files.orders.tidy.selection import Order
from sched_core.files.orders.tidy.stages.after import read_predecessors
from sched_core.files.orders.tidy.stages.needs import Resources
from sched_core.files.orders.tidy.stages.operations import chained
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.model.amounts import Amounts
from sched_core.model.arrays import Floats
from sched_core.model.instance import Job


class Ties(NamedTuple):
    """By job."""

    predecessors: list[list[int]]
    waits: Floats
    needs: list[Amounts]
    resources: Resources

    def applied(self, jobs: list[Job]) -> list[Job]:
        parts = zip(jobs, self.predecessors, self.waits.tolist(), self.needs, strict=True)
        return [
            replace(job, after=tuple(jobs[at].name for at in earlier), wait_after=wait, needs=needs)
            if earlier or wait or needs
            else job
            for job, earlier, wait, needs in parts
        ]


def read_ties(
    jobs: TidyTable,
    orders: Sequence[Order],
    tables: Mapping[str, Sequence[TidyTable]],
    lines: Lines,
) -> Ties:
    """`jobs` has a row for each of `orders`. The lines get what their changeovers need."""
    resources = Resources(tables["resources"], jobs.options, jobs.findings)
    needs = resources.of_jobs(jobs, tables["products"])
    resources.give_to_lines(tables["lines"], lines)
    resources.ask_what_is_open()
    named = read_predecessors(jobs, orders, tables[ORDERS][0])
    predecessors = [[*own, *others] for own, others in zip(chained(orders), named, strict=True)]
    return Ties(predecessors, _waits(jobs, tables["products"]), needs, resources)


def _waits(jobs: TidyTable, products: Sequence[TidyTable]) -> Floats:
    waits = jobs.minutes("wait_after")
    for table in (each for each in products if each.has("wait_after")):
        rows = rows_for(table, table.header("wait_after"), jobs)
        listed = np.append(table.minutes("wait_after"), np.nan)[rows]
        waits = np.where(np.isnan(waits), listed, waits)
    return np.nan_to_num(waits)
