"""What must be asked about a job list's columns before it can be read."""

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import header_of
from sched_core.files.orders.columns.job_columns import (
    MOST_NAMED_COLUMNS,
    QUANTITIES,
    Layout,
    line_unit,
)
from sched_core.files.orders.columns.vocabulary import ROLES, VAGUE
from sched_core.files.orders.options import ReadOptions


def _shown(layout: Layout, columns: list[int]) -> str:
    return listing(
        [f"'{layout.headers[at]}' ({layout.sample(at).examples(2)})" for at in columns], 5
    )


def check_columns(
    layout: Layout, options: ReadOptions, has_products: bool, findings: Findings
) -> None:
    columns, faults = layout.columns, []
    unused = layout.unused[:MOST_NAMED_COLUMNS]
    has_time = bool({"duration", *QUANTITIES} & columns.keys() or layout.lines or has_products)
    has_due = "due" in columns or options.columns.get("due") == ""
    for role, is_there in (("duration", has_time), ("due", has_due)):
        if is_there:
            continue
        likely = [
            at
            for at in unused
            if (layout.sample(at).dates if role == "due" else layout.sample(at).numbers) >= 0.5
        ]
        fault = (
            f"{layout.table.place(layout.table.rows[layout.header])}: none of the headers "
            f"{listing([name[:30] for name in layout.headers])} is known as '{ROLES[role]}'. "
            + (f"By its values it could be {_shown(layout, likely)}. " if likely else "")
        )
        if role == "due":
            fault += "Choose that column, or none if no order has a due time (--map due=HEADER)."
        else:
            fault += "Choose that column (--map duration=HEADER), "
            fault += "or a quantity to go with a rate (--map quantity=HEADER)."
            if sum(bool(line_unit(layout.headers[at])) for at in likely) > 1:
                fault += (
                    " If each is the time on another line, choose them all (--line-column HEADER)."
                )
        faults.append(fault)
    for role in ("duration", "quantity", "remaining", "due", "weight"):
        if role in columns and role not in options.columns and (both := layout.rivals(role)):
            faults.append(
                f"{layout.table.name}: {' and '.join(layout.headers[at] for at in both)} could "
                "each "
                f"be '{ROLES[role]}'. Choose one (--map {role}=HEADER)."
            )
    if faults:
        raise InputError(*faults)
    _note_doubts(layout, options, findings)


def _note_doubts(layout: Layout, options: ReadOptions, findings: Findings) -> None:
    columns, notes = layout.columns, findings.notes
    for role in ("duration", "due"):
        fits = [(rank, at) for rank, at in layout.fits.get(role, []) if layout.sample(at).cells]
        others = [at for rank, at in fits if at in layout.unused and rank < VAGUE]
        if others and role in columns and role not in options.columns:
            notes.append(
                f"'{layout.title(role)}' is read as '{ROLES[role]}', but {_shown(layout, others)} "
                f"could be too. Choose the right one (--map {role}=HEADER)."
            )
    if "quantity" not in options.columns and header_of(layout.title("quantity")).key == "amount":
        notes.append(
            f"'{layout.title('quantity')}' is read as a quantity. If it is money, choose another "
            "column (--map quantity=HEADER)."
        )
    if "due" not in columns:
        notes.append("No column gives due times, so no job can be late.")
    if "remaining" in columns:
        notes.append(f"The quantity to make is '{layout.title('remaining')}'.")
    elif {"quantity", "done"} <= columns.keys():
        notes.append(
            f"The quantity to make is '{layout.title('quantity')}' less '{layout.title('done')}'."
        )
    elif "duration" in columns and (
        begun := [at for role in ("remaining", "done") for _, at in layout.fits.get(role, [])]
    ):
        notes.append(
            f"'{layout.title('duration')}' is planned whole, whatever '{layout.headers[begun[0]]}' "
            "says is made."
        )
