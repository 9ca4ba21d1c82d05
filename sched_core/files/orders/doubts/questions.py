"""What must be answered before there is a plan: where the times come from, and the due times."""

from collections.abc import Iterator

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role
from sched_core.files.orders.doubts.joins import ways_to_join
from sched_core.files.orders.doubts.rivals import weight_or_mass
from sched_core.files.orders.doubts.ways_to_time import asking_for_times, demand_grid, no_times
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.roles import CALENDARS, CHANGEOVERS, KINDS, QUANTITIES, ROLES
from sched_core.files.orders.vocabulary import says

MOST_DROPPED = 30


def lacks_times(evidence: Evidence) -> bool:
    orders = evidence.orders
    return not ({"duration", *QUANTITIES} & orders.roles.keys() or orders.recipe.has_line_times)


def first_questions(evidence: Evidence) -> list[Doubt]:
    """Those without whose answers it is no use to read the cells."""
    orders = evidence.orders
    found = list(_equal_rivals(evidence))
    found += [doubt for doubt in weight_or_mass(evidence) if doubt.impact is Impact.NO_PLAN]
    if lacks_times(evidence):
        if grid := demand_grid(evidence):
            return [grid]
        if not any(map(_has_whole_times, evidence.proposal.tables.of_kind("products"))):
            found.append(no_times(evidence))
    if orders.is_open("due") and (columns := could_be_due(evidence)):
        found.append(
            Doubt(
                f"Which column of {orders.frame.name} says when an order is due? By its values it "
                f"could be {listing(list(map(orders.frame.shown, columns)), 5)}.",
                (
                    *(as_role(orders, "due", header, "is the due time") for header in columns[:5]),
                    Answer("No order has a due time", orders.flags.role("due")),
                ),
            )
        )
    return found


def _has_whole_times(products: TableProposal) -> bool:
    return "duration" in products.roles


def other_content(evidence: Evidence) -> str | None:
    """The fault, if the table that was given as the orders is evidently something else."""
    orders = evidence.orders
    content = evidence.proposal.contents[orders.key]
    kind, shape = content.kind, content.shape
    is_chosen = orders.given.roles or orders.given.kind
    has_jobs = content.is_job_list or (content.has_work and "name" in content.roles)
    if is_chosen or kind is None or has_jobs:
        return None
    if kind in CHANGEOVERS and not (shape and shape.is_named and shape.source is not None):
        return None
    if kind in CALENDARS and not content.is_named_calendar:
        return None
    flag = "--beside" if kind in CALENDARS else "--" + str(kind).replace("_", "-")
    return (
        f"{orders.frame.name} holds {KINDS[str(kind)]}, and is no job list. Give it beside one "
        f"({flag} FILE)."
    )


def _equal_rivals(evidence: Evidence) -> Iterator[Doubt]:
    orders = evidence.orders
    for role in ("duration", "quantity", "remaining", "due", "weight"):
        if role not in orders.roles or role in orders.given.roles:
            continue
        free, rank = {orders.roles[role], *orders.free}, orders.rank(role)
        equal = [title for own, title in orders.fits.get(role, []) if own == rank and title in free]
        if len(equal) > 1:
            yield Doubt(
                f"In {orders.frame.name}, {' and '.join(map(orders.frame.shown, equal))} could "
                f"each be '{ROLES['orders'][role].title}'. Which is it?",
                tuple(Answer(header, orders.flags.role(role, header)) for header in equal),
            )


def could_be_due(evidence: Evidence) -> list[str]:
    """Dates, the latest first; else numbers."""
    orders = evidence.orders
    values = {header: orders.frame.values(header) for header in orders.free}

    def lateness(header: str) -> float:
        days = [moment.toordinal() for moment in values[header].moments if moment]
        return sum(days) / len(days) if days else 0

    dated = [header for header in values if values[header].holds_dates_of_any_form]
    dated.sort(key=lateness, reverse=True)
    taken = {*dated, *orders.fitting(*orders.fits)}
    counted = [header for header in values if values[header].holds_figures and header not in taken]
    if dated:
        counted = [header for header in counted if says(header_of(header), "week")]
    return dated + counted


def missing_times(evidence: Evidence) -> Iterator[Doubt]:
    """For the rows that no source gives a time."""
    planned, untimed, orders = evidence.assembly.planned, evidence.assembly.untimed, evidence.orders
    if not (planned and untimed):
        return
    header = orders.roles.get("product") or orders.roles.get("family")
    names = planned.frame.taking(untimed).different(header)
    which = f" for {listing(names, MOST_DROPPED)}" if names else ""
    products = evidence.proposal.tables.of_kind("products")
    if planned.has("quantity", "remaining"):
        text = (
            f"{planned.name} has quantities, but there is no rate{which}. Give one rate for all "
            "(--rate PER_HOUR), or one for each product (--product-rate NAME=PER_HOUR)."
        )
    else:
        text = f"{planned.name} has no duration, and no table gives a time{which}."
    if not products:
        text += " A table of products can hold them too (--products FILE)."
    answers = []
    for table in products:
        for key in [table.roles["product"]] if "product" in table.roles else table.free[:3]:
            joins = ways_to_join(evidence, table, [key])
            answers += [each.with_(*table.flags.role("product", key)) for each in joins]
    if header and len(untimed) < len(planned) and len(names) <= MOST_DROPPED:
        drops = flags_of(orders.flags.drop(header, name) for name in names or [""])
        answers.append(Answer("Leave those orders out", drops))
    yield asking_for_times(evidence, text, answers)
