"""Which of an export's orders are planned, and what an order in several rows means."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Row, text_of
from sched_core.files.orders.columns.column_values import is_date
from sched_core.files.orders.columns.job_columns import Layout, different_values
from sched_core.files.orders.columns.vocabulary import is_finished, is_value
from sched_core.files.orders.options import ReadOptions
from sched_core.plurals import counted

_NEVER = (
    "00.00.0000",
    "0000-00-00",
    "00000000",
    "0001-01-01",
    "1753-01-01",
    "1899-12-3",
    "1900-01-0",
)


class Order(NamedTuple):
    name: str
    rows: list[Row]  # Several, if their times add up or are each for a line.


def kept_rows(
    layout: Layout, rows: list[Row], options: ReadOptions, findings: Findings
) -> list[Row]:
    if not rows:
        raise InputError(
            f"{layout.table.name} has no jobs below its header. Add a row for each job."
        )
    keep = {layout.column_named(name): values for name, values in options.kept_values.items()}
    if not {layout.columns.get("status"), layout.columns.get("finished")} & keep.keys():
        rows = _unfinished(layout, rows, findings)
    rows = _with_values(layout, rows, keep, findings)
    return _for_one_machine(layout, rows, options.only_machine, findings)


def _unfinished(layout: Layout, rows: list[Row], findings: Findings) -> list[Row]:
    status, finished = layout.columns.get("status"), layout.columns.get("finished")
    ended = {
        cell
        for cell in {row.at(finished) for row in rows}
        if (is_date(cell) or is_value(cell, "yes")) and not text_of(cell).startswith(_NEVER)
    }
    over = {cell for cell in {row.at(status) for row in rows} if is_finished(text_of(cell))}
    kept, reasons = [], Counter[str]()
    for row in rows:
        if row.at(status) in over:
            reasons[f"with the status {text_of(row.at(status))}"] += 1
        elif row.at(finished) in ended:
            reasons[f"by '{layout.title('finished')}'"] += 1
        else:
            kept.append(row)
    why = listing([f"{count:,} {reason}" for reason, count in reasons.most_common()])
    if not kept:
        raise InputError(
            f"All orders of {layout.table.name} are finished, cancelled or closed: {why}. "
            "Export the open ones, or choose rows to plan (--keep COLUMN=VALUE)."
        )
    if reasons:
        findings.notes.append(
            f"Left out as finished, cancelled or closed: {reasons.total():,} of {len(rows):,} rows "
            f"({why})."
        )
    if status is not None and (planned := different_values(kept, status)):
        findings.notes.append(
            f"Planned are the orders whose '{layout.title('status')}' is {listing(planned)}."
        )
    return kept


def _with_values(
    layout: Layout, rows: list[Row], keep: Mapping[int, Sequence[str]], findings: Findings
) -> list[Row]:
    for column, values in keep.items():
        wanted, title = set(map(same_name, values)), layout.headers[column]
        cells = {cell for cell in {row.at(column) for row in rows} if same_name(cell) in wanted}
        kept, shown = (
            [row for row in rows if row.at(column) in cells],
            listing([v or "empty" for v in values]),
        )
        if not kept:
            raise InputError(
                f"{layout.table.name} has no open order whose '{title}' is {shown}. Choose from "
                f"{listing(different_values(rows, column))} (--keep COLUMN=VALUE)."
            )
        findings.notes.append(
            f"Only the {len(kept):,} of {len(rows):,} rows whose '{title}' is {shown} are used."
        )
        rows = kept
    return rows


def _for_one_machine(
    layout: Layout, rows: list[Row], wanted: str | None, findings: Findings
) -> list[Row]:
    table, machines = layout.table, layout.values("machine", rows)
    if not wanted:
        return rows
    if same_name(wanted) not in map(same_name, machines):
        known = f"It has {listing(machines)}." if machines else "It has no machine column."
        raise InputError(f"{table.name} has no jobs for the machine '{wanted}'. {known}")
    if len(machines) == 1:
        return rows
    for row in rows:
        if layout.cell(row, "machine") == "":
            place = table.place(row, layout.title("machine"))
            findings.fault(f"{place}: the cell is empty. Enter the job's machine.")
    kept = [row for row in rows if same_name(layout.cell(row, "machine")) == same_name(wanted)]
    findings.notes.append(f"Only the {len(kept):,} of {len(rows):,} jobs for {wanted} are used.")
    return kept


def orders_of(
    layout: Layout, rows: list[Row], repeats: str | None, findings: Findings
) -> list[Order]:
    if "name" not in layout.columns:
        findings.notes.append("No column names the jobs, so they are numbered from 1.")
        return [Order(str(number), [row]) for number, row in enumerate(rows, start=1)]
    groups: dict[str, list[Row]] = {}
    for row in rows:
        if (name := layout.cell(row, "name")) == "":
            place = layout.table.place(row, layout.title("name"))
            findings.fault(f"{place}: the cell is empty. Enter the job's name.")
        groups.setdefault(same_name(name) or f"\n{row.number}", []).append(row)
    used = [at for role, at in layout.columns.items() if role not in ("name", "status", "finished")]
    used += layout.lines.values()
    orders, doubts = [], []
    for group in groups.values():
        name, unlike = text_of(layout.cell(group[0], "name")), group
        if len(group) > 1 and repeats != "separate":
            unlike = list(
                {tuple(same_name(row.at(at)) for at in used): row for row in group[::-1]}.values()
            )
            unlike.sort()
        if len(unlike) > 1 and repeats == "separate":
            orders += [Order(f"{name} ({at})", [row]) for at, row in enumerate(group, start=1)]
        else:
            orders.append(
                Order(
                    name,
                    group if repeats == "add" else unlike if repeats == "lines" else unlike[:1],
                )
            )
            doubts += [unlike] * (len(unlike) > 1 and not repeats)
    if doubts:
        _ask_about(layout, doubts, used, findings)
    elif len(groups) < len(rows):
        meaning = {
            "add": "their times are added up",
            "separate": "each is a job of its own",
            "lines": "each gives its time on one line",
            "first": "an order's first row counts",
        }.get(repeats or "", "as they agree, the order counts once")
        findings.notes.append(
            f"{counted(len(rows) - len(groups), 'row')} of {len(rows):,} repeat an order; "
            f"{meaning}."
        )
    return orders


def _ask_about(
    layout: Layout, groups: list[list[Row]], used: list[int], findings: Findings
) -> None:
    rows = [row for group in groups for row in group]
    for role, flag in (
        ("operation", f"--keep '{layout.title('operation')}=VALUE'"),
        ("machine", "--only-machine"),
    ):
        if any(len(layout.values(role, group)) > 1 for group in groups[:50]):
            example = next(group for group in groups if len(layout.values(role, group)) > 1)
            findings.fault(
                f"{layout.table.name}: order {text_of(layout.cell(example[0], 'name'))} has "
                "several operations "
                f"('{layout.title(role)}' {listing(layout.values(role, example))}), as "
                f"{counted(len(groups), 'order')} in all. One stage is planned: choose it from "
                f"{listing(layout.values(role, rows))} ({flag}). If the rows mean something else, "
                "say what (--repeats first, add, separate or lines)."
            )
            return
    for one, other, *_ in groups[:5]:
        at = next(at for at in used if same_name(one.at(at)) != same_name(other.at(at)))
        findings.fault(
            f"{layout.table.place(other, layout.title('name'))}: "
            f"'{text_of(layout.cell(other, 'name'))}' "
            f"is also in row {one.number}, with another '{layout.headers[at]}' "
            f"({text_of(one.at(at)) or 'empty'}, here {text_of(other.at(at)) or 'empty'}). "
            "Rename one, or say what a repeated order means (--repeats first, add or separate)."
        )
    findings.unlisted_faults += max(len(groups) - 5, 0)
