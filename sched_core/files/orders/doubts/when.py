"""Doubts about when orders are due, and when they can begin."""

from collections.abc import Iterator
from datetime import time, timedelta

import numpy as np

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of
from sched_core.files.cells.table import text_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role
from sched_core.files.orders.doubts.how_long import unit_answers
from sched_core.files.orders.doubts.which_orders import is_past
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.steps import Replace
from sched_core.files.orders.roles import MOMENTS, ROLES
from sched_core.files.orders.tidy.job_times import USUAL_START
from sched_core.files.orders.vocabulary import says
from sched_core.model.calendar import DAY

FARTHEST_DUE = 5 * 365 * DAY
LONG_OVERDUE = timedelta(days=30)


def doubts_about_dates(evidence: Evidence) -> Iterator[Doubt]:
    yield from _earlier_dates(evidence)
    yield from _times_of_day(evidence)
    yield from _midnights(evidence)
    yield from _numbers_beside_dates(evidence)
    yield from _month_or_week(evidence)
    yield from _unit_of_due_times(evidence)
    yield from _all_overdue(evidence)


def _earlier_dates(evidence: Evidence) -> Iterator[Doubt]:
    orders, due = evidence.orders, evidence.orders.roles.get("due")
    if not orders.is_open("release") or "release" in orders.assumed_roles:
        return
    if not due and "due" not in orders.given.roles:
        return  # Which column is the due time is asked first.

    def comes_before(header: str) -> bool:
        values, ends = evidence.values(header), evidence.values(due) if due else None
        if values.holds_dates:
            pairs = zip(values.moments, ends.moments, strict=True) if ends else ()
            are_earlier = [one <= other for one, other in pairs if one and other]
            is_the_same = ends is not None and values.cells == ends.cells
            return not (is_past(evidence, header) or is_the_same) and sum(are_earlier) >= 0.7 * len(
                are_earlier
            )
        if not (ends and values.holds_amounts) or orders.units.get(due or "") in units.DATE_UNITS:
            return False
        is_named = any(says(header_of(header), word) for word in ("start", "from"))
        figures = np.nan_to_num(values.figures)
        # Releases begin at 0, and reach a good way towards the due times.
        is_alike = figures.min() == 0 and figures.max() >= 0.2 * np.nanmax(ends.figures, initial=0)
        return not (figures > ends.figures).any() and (is_named or is_alike)

    yield from evidence.about_columns(
        "release",
        Impact.WHEN,
        orders,
        [
            h
            for h in evidence.unexplained(orders)
            if not says(header_of(h), "actual") and comes_before(h)
        ],
        "Times before the due time could be an earliest start, yet each order may begin at once.",
        lambda header: [as_role(orders, "release", header, "is the earliest start")],
        "Each order may begin at once",
    )


def _times_of_day(evidence: Evidence) -> Iterator[Doubt]:
    orders, due = evidence.orders, evidence.orders.roles.get("due")
    if (
        not due
        or not orders.is_open("due_time")
        or orders.units.get(due) not in (units.DATES, units.WHOLE_DAYS)
    ):
        return
    headers = orders.frame.headers
    after = headers[headers.index(due) + 1 :][:1]
    yield from evidence.about_columns(
        "due time",
        Impact.WHEN,
        orders,
        [h for h in after if h in evidence.unexplained(orders) and evidence.values(h).holds_clocks],
        f"It could be the time of day for '{due}'.",
        lambda header: [as_role(orders, "due_time", header)],
    )


def _midnights(evidence: Evidence) -> Iterator[Doubt]:
    """Databases write a day as its first moment."""
    orders, header = evidence.orders, evidence.orders.roles.get("due")
    if not header or "due_time" in orders.roles or orders.units.get(header) != units.DATES:
        return
    values = evidence.values(header)
    dated = [(cell, at) for cell, at in zip(values.cells, values.moments, strict=True) if at]
    is_first_moment = [
        at.time() == time() and ":" in text_of(cell) and "24:00" not in text_of(cell)
        for cell, at in dated
    ]
    if len(dated) > 1 and all(is_first_moment):
        yield from evidence.doubt(
            f"midnight:{header}",
            Impact.WHEN,
            f"Every time in {evidence.planned.shown(header)} is 00:00, so an order that is "
            "finished on its due day counts as late.",
            [
                Answer(
                    "They are due by the end of that day",
                    orders.flags.unit(header, units.WHOLE_DAYS),
                )
            ],
            "They are due as that day begins",
        )


def _numbers_beside_dates(evidence: Evidence) -> Iterator[Doubt]:
    orders = evidence.orders
    for role in orders.assumed_roles.intersection(MOMENTS):
        for header in [orders.given.roles.get(role) or orders.fitting(role)[0]]:
            yield from evidence.doubt(
                f"{role}:{header}",
                Impact.WHEN,
                f"{evidence.planned.shown(header)} is not applied as the "
                f"{ROLES['orders'][role].title.lower()}: it holds plain numbers, where the due "
                "times are dates. Do they count from the plan's start?",
                unit_answers(orders, [header], ("minutes", "hours", "days", units.WEEKS)),
                "It means nothing for the plan",
            )


def _month_or_week(evidence: Evidence) -> Iterator[Doubt]:
    orders = evidence.orders
    for header in sorted(orders.assumed_units):
        if orders.units[header] == units.MONTHS:
            yield Doubt(
                f"{evidence.planned.shown(header)} is read as years with their months.",
                tuple(
                    Answer(f"They are {unit}", orders.flags.unit(header, unit))
                    for unit in (units.WEEKS, "minutes", "hours", units.MONTHS)
                ),
                Impact.WHEN,
            )


def _unit_of_due_times(evidence: Evidence) -> Iterator[Doubt]:
    orders, instance, header = evidence.orders, evidence.instance, evidence.orders.roles.get("due")
    if not (instance and header and len(due := instance.due[np.isfinite(instance.due)])):
        return
    unit = orders.units.get(header, "minutes")
    is_assumed = header in orders.assumed_units and unit != units.MONTHS
    work = instance.minutes.sum() / len(instance.all_lines)
    if due.max() > FARTHEST_DUE:
        why = f"The last order would be due in {due.max() / 365 / DAY:,.0f} years."
    elif (
        is_assumed
        and len(due) > 2
        and (due.max() < 0.15 * work or (instance.due < instance.minutes).mean() > 0.6)
    ):
        why = "Most orders would be due before they can be made."
    elif is_assumed and orders.assumed_units - {header}:
        why = "It has no unit of its own."
    else:
        return
    choices: tuple[str, ...] = ("minutes", "hours", "days", units.WEEKS)
    if unit in units.DATE_UNITS:
        choices = ()
    elif due.max() > FARTHEST_DUE:
        choices = ("seconds", "minutes", *units.DATE_UNITS)
    yield from evidence.doubt(
        f"due unit:{header}",
        Impact.WHEN,
        f"{evidence.planned.shown(header)} is read as {unit}"
        + ("." if unit in units.DATE_UNITS else " from the plan's start.")
        + f" {why}",
        [*unit_answers(orders, [header], choices), *_as_no_date(evidence, header)],
        "That is right",
    )


def _as_no_date(evidence: Evidence, header: str) -> list[Answer]:
    """Systems give an order that is never due a date far ahead."""
    values, start = evidence.values(header), evidence.start
    pairs = zip(values.cells, values.moments, strict=True)
    far = timedelta(minutes=FARTHEST_DUE)
    texts = {text_of(cell) for cell, at in pairs if at and start and at - start > far}
    if not 0 < len(texts) <= 3:
        return []
    steps = (evidence.orders.flags.step(Replace(text, header, "")) for text in sorted(texts))
    return [Answer(f"{listing(sorted(texts))} means no due time", flags_of(steps))]


def _all_overdue(evidence: Evidence) -> Iterator[Doubt]:
    instance = evidence.instance
    if not (instance and instance.calendar):
        return
    due = sorted(job.due_at for job in instance.jobs if job.due_at)
    start = instance.calendar.start
    if len(due) > 2 and due[int(0.8 * (len(due) - 1))] < start - LONG_OVERDUE:
        first = (due[0] - timedelta(seconds=1)).date()
        yield from evidence.doubt(
            "overdue",
            Impact.WHEN,
            f"Most orders were due over a month before the plan starts on {start.date()}. The "
            "export may be old, or hold finished orders.",
            [Answer(f"Start on {first}", ("--start", f"{first} {USUAL_START}"))],
            "They are that late",
        )
