"""Doubts where a role went to one column, and another could have had it."""

from collections.abc import Iterator

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role
from sched_core.files.orders.frame import Frame
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.steps import FillFrom
from sched_core.files.orders.roles import ROLES
from sched_core.files.orders.vocabulary import VAGUE

LARGEST_USUAL_WEIGHT = 100
_IMPACTS = {
    "duration": Impact.HOW_LONG,
    "quantity": Impact.HOW_LONG,
    "rate": Impact.HOW_LONG,
    "cycle": Impact.HOW_LONG,
    "due": Impact.WHEN,
    "release": Impact.WHEN,
}


def doubts_about_roles(evidence: Evidence) -> Iterator[Doubt]:
    for table in evidence.proposal.tables.of_kind("orders", "products", "lines"):
        is_needless = table.kind != "orders" and evidence.orders.recipe.has_own_times
        for role in _IMPACTS:
            if role in table.roles and role not in table.given.roles and not is_needless:
                yield from _rivals(evidence, table, role)
    yield from _other_lines(evidence)
    yield from _amount(evidence)
    yield from weight_or_mass(evidence)
    if evidence.orders.is_open("due") and evidence.instance and not evidence.recipe.time_objective:
        yield Doubt(
            "No column gives due times, so no job can be late.",
            (Answer("No order has a due time", evidence.orders.flags.role("due")),),
            Impact.WHEN,
        )


def _choice(table: TableProposal, role: str, others: list[str], impact: Impact) -> Doubt:
    frame, header = table.frame, table.roles[role]
    where = "" if table.kind == "orders" else f" in {table.key}"
    answers = []
    for other in others[:4]:
        choice = Answer(f"Use '{other}'", table.flags.role(role, other))
        if len(frame.values(other).filled) < len(frame.values(header).filled):
            label = f"Use '{other}' where it is filled"
            choice = Answer(label, (*choice.args, *table.flags.step(FillFrom(other, header))))
        answers.append(choice)
    return Doubt(
        f"{frame.shown(header)}{where} is read as '{ROLES[table.kind][role].title}', but "
        f"{listing(list(map(frame.shown, others)), 4)} could be too.",
        (*answers, Answer(f"Use '{header}'", table.flags.role(role, header))),
        impact,
    )


def _rivals(evidence: Evidence, table: TableProposal, role: str) -> Iterator[Doubt]:
    frame, header = table.frame, table.roles[role]
    others = [each for each in table.fitting(role) if each in table.free]
    if role == "due":
        dated = [h for h in evidence.unexplained(table) if frame.values(h).holds_dates]
        is_vague = table.rank(role) >= VAGUE
        others += [each for each in dated if is_vague or _revises(frame, each, header)]
    holds, own = ROLES[table.kind][role].holds, frame.values(header)
    others = [
        each
        for each in dict.fromkeys(others)
        if frame.values(each).filled
        and frame.values(each).suits(holds)
        and frame.values(each).cells != own.cells
    ]
    if others:
        yield _choice(table, role, others, _IMPACTS[role])


def _revises(frame: Frame, header: str, due: str) -> bool:
    """Whether only some orders have a date there, and for some of those it is the later one."""
    pairs = zip(frame.values(header).moments, frame.values(due).moments, strict=True)
    are_later = [own > first for own, first in pairs if own and first]
    return len(are_later) < len(frame.values(due).filled) and sum(are_later) > 0.3 * len(are_later)


def _other_lines(evidence: Evidence) -> Iterator[Doubt]:
    """A machine beside its work centre, but not a line's name beside its number."""
    orders, header = evidence.orders, evidence.orders.roles.get("machine")
    if not header or "machine" in orders.given.roles:
        return
    some = evidence.planned.sample

    def groups_otherwise(other: str) -> bool:
        pairs = set(zip(some.keys(header), some.keys(other), strict=True))
        return not len(pairs) == len(dict(pairs)) == len(set(dict(pairs).values()))

    others = [h for h in orders.fitting("machine") if h in orders.free and some.values(h).filled]
    if others := list(filter(groups_otherwise, others)):
        yield _choice(orders, "machine", others, Impact.WHERE)


def _amount(evidence: Evidence) -> Iterator[Doubt]:
    orders, header = evidence.orders, evidence.orders.roles.get("quantity", "")
    if header_of(header).key == "amount" and "quantity" not in orders.given.roles:
        others = [h for h in evidence.unexplained(orders) if evidence.values(h).holds_amounts]
        yield Doubt(
            f"{evidence.planned.shown(header)} is read as a quantity, but could be money.",
            tuple(as_role(orders, "quantity", each) for each in [*others[:3], header]),
            Impact.HOW_LONG,
        )


def weight_or_mass(evidence: Evidence) -> Iterator[Doubt]:
    """Beside a column of priorities, there is no plan until it is answered."""
    orders, header = evidence.orders, evidence.orders.roles.get("weight", "")
    if header_of(header).key not in ("weight", "gewicht") or "weight" in orders.given.roles:
        return
    if (largest := evidence.values(header).known_figures.max(initial=0)) > LARGEST_USUAL_WEIGHT:
        yield Doubt(
            f"'{header}' goes up to {largest:,g}, and could be a mass. Does it say how much an "
            "order's lateness counts?",
            (
                Answer("No, it is a mass", orders.flags.role("weight")),
                Answer("Yes", orders.flags.role("weight", header)),
            ),
            Impact.NO_PLAN if orders.fitting("priority") else Impact.WHEN,
        )
