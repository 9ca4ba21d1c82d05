"""How an order book's stages and shared resources are read. A plant with none is told nothing."""

from collections.abc import Iterable

import numpy as np

from sched_core.files.cells.findings import listing
from sched_core.files.orders.interpreting import Reading
from sched_core.files.orders.proposing.tables import Tables
from sched_core.plurals import counted
from sched_core.reports.needs import Example, Need
from sched_core.wording.amounts import length, number

MOST_WORKED_STEPS = 8


def _columns(tables: Tables, meanings: dict[str, str]) -> list[str]:
    return [
        f"'{table.roles[role]}'{'' if table is tables.orders else f' in {table.key}'} {meaning}."
        for role, meaning in meanings.items()
        for table in tables.of_kind("orders", "products", "lines")
        if role in table.roles and table.frame.values(table.roles[role]).filled
    ]


def _stages(reading: Reading, tables: Tables) -> str:
    meanings = {
        "after": "names what must end first",
        "before": "names what must wait for it",
        "wait_after": "is the wait before the next may start",
    }
    parts = _columns(tables, meanings)
    if reading.assembly and any(order.operation for order in reading.assembly.orders):
        numbering = _columns(tables, {"operation": "gives an order's operations, each in turn"})
        return " ".join([*(numbering or ["An order's rows are its operations."]), *parts])
    return " ".join(parts)


def _its_steps(example: Example) -> str:
    """The job among those that lead to it and from it, where each has only one."""
    instance = example.instance
    earlier = instance.network.predecessors
    steps = [example.at]
    while len(earlier[steps[0]]) == 1 and len(steps) < MOST_WORKED_STEPS:
        steps.insert(0, earlier[steps[0]][0])
    while len(steps) < MOST_WORKED_STEPS:
        later = [job for job, own in enumerate(earlier) if steps[-1] in own]
        if len(later) != 1:
            break
        steps += later
    before = [instance.jobs[job].name for job in earlier[steps[0]]]
    if len(steps) == 1:
        return f"follows {listing(before, 4) or 'no other job'}."

    def words(at: int) -> str:
        job, names = instance.jobs[at], [line.name for line in instance.lines]
        lines = [names[line] for line in np.flatnonzero(instance.allowed[:, at]) if names]
        where = f" on {' or '.join(lines)}" if 0 < len(lines) < 3 else ""
        wait = f" → {length(job.wait_after)} wait" if job.wait_after and at != steps[-1] else ""
        return f"{job.name} ({length(job.minutes)}{where}){wait}"

    return " → ".join([*filter(None, [listing(before, 4)]), *map(words, steps)]) + "."


def _listed(amounts: Iterable[tuple[str, float]]) -> str:
    return listing([name if n == 1 else f"{number(n)} × {name}" for name, n in amounts], 4)


def _shared(reading: Reading, tables: Tables) -> str:
    meanings = {
        "needs": "says what a job holds",
        "tool": "names the tool that a job holds",
        "crew": "counts the people that a job holds",
        "changeover_needs": "says what a changeover holds",
    }
    parts = _columns(tables, meanings)
    if reading.instance and (capacities := reading.instance.capacities):
        parts.insert(0, f"{counted(len(capacities), 'resource')}: {_listed(capacities.items())}.")
    return " ".join(parts)


def _its_needs(example: Example) -> str:
    line = example.instance.all_lines[example.line]
    text = f"holds {_listed(example.job.needs) or 'nothing'}"
    if line.changeover_needs:
        text += f", and its changeover on {line.name} takes {_listed(line.changeover_needs)}"
    return f"{text}."


STAGE_NEEDS = (
    Need("Stages", ("operation", "order", "after", "wait_after"), _stages, _its_steps),
    Need("Shared", ("needs", "tool", "crew"), _shared, _its_needs),
)
