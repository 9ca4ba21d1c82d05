"""What doubts are drawn from, and the form that most of them take."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of
from sched_core.files.orders.frame import Frame
from sched_core.files.orders.plan_times import make_calendar
from sched_core.files.orders.proposing.proposal import Proposal
from sched_core.files.orders.proposing.stages.operations import routing_column
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.answers import accepting, flags_of
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.orders.roles import ROLES
from sched_core.files.orders.tidy.assembly import Assembly
from sched_core.files.orders.values import Values
from sched_core.files.orders.vocabulary import says
from sched_core.model.instance import Instance

MOST_OFFERED_COLUMNS = 4


@dataclass(frozen=True)
class ColumnDoubt(Doubt):
    """About unused columns. Its text is a `subject`, which names those `shown`, and a `reason`."""

    shown: tuple[str, ...] = ()
    subject: str = ""
    reason: str = ""


@dataclass
class Evidence:
    """A reading as far as it came. With no `instance`, a fault or a question has stopped it."""

    proposal: Proposal
    recipe: Recipe
    assembly: Assembly
    instance: Instance | None = None

    @property
    def orders(self) -> TableProposal:
        return self.proposal.tables.orders

    @property
    def planned(self) -> Frame:
        """The orders' rows that count."""
        return self.assembly.planned.frame if self.assembly.planned else self.orders.frame

    def frame_of(self, table: TableProposal) -> Frame:
        return self.planned if table is self.orders else table.frame

    def values(self, header: str) -> Values:
        return self.planned.values(header)

    @cached_property
    def start(self) -> datetime | None:
        """Local, as the dates in cells are."""
        with suppress(InputError):
            if calendar := make_calendar(self.recipe):
                return calendar.start.replace(tzinfo=None)
        return None

    @property
    def quantity(self) -> str | None:
        """The column of quantities, even if the plan needs none."""
        roles = self.orders.roles
        fitting = self.orders.fitting("quantity", "remaining")
        return roles.get("quantity") or roles.get("remaining") or next(iter(fitting), None)

    @property
    def has_lines(self) -> bool:
        return bool(self.proposal.tables.line_names())

    def is_open(self, doubt: str) -> bool:
        return doubt not in self.recipe.accept

    def unexplained(self, table: TableProposal) -> list[str]:
        """Its free columns that hold something, less the remarks, money, those that a step
        uses, and those that merely lost a role to another column."""
        frame = self.frame_of(table)
        rivals = {*table.fitting(*table.roles), *table.named_in_steps}
        if table.kind == "products" and (routing := routing_column(table)):
            rivals.add(routing)  # It has a doubt of its own.
        return [
            header
            for header in table.free
            if frame.values(header).filled
            and header not in rivals
            and not frame.values(header).money
            and not any(says(header_of(header), word) for word in ("remark", "money"))
        ]

    def doubt(
        self, name: str, impact: Impact, text: str, answers: Iterable[Answer], as_it_is: str
    ) -> Iterator[Doubt]:
        """Unless it was answered. The last answer always leaves the reading as it is."""
        if self.is_open(name):
            yield Doubt(text, (*answers, accepting(as_it_is, name)), impact)

    def about_columns(
        self,
        topic: str,
        impact: Impact,
        table: TableProposal,
        columns: Sequence[str],
        text: str,
        answers: Callable[[str], Iterable[Answer]],
        as_it_is: str = "",
    ) -> Iterator[Doubt]:
        """One doubt for all unused `columns` that look alike. `text` follows their names."""
        columns = [header for header in columns if self.is_open(f"{topic}:{header}")]
        if not columns:
            return
        shown = tuple(map(self.frame_of(table).shown, columns))
        where = "" if table is self.orders else f" in {table.key}"
        verb, nothing = ("is", "It means") if len(columns) == 1 else ("are", "They mean")
        subject = f"{listing(shown, MOST_OFFERED_COLUMNS)}{where} {verb} not used."
        offered = [each for header in columns[:MOST_OFFERED_COLUMNS] for each in answers(header)]
        names = [f"{topic}:{header}" for header in columns]
        last = accepting(as_it_is or f"{nothing} nothing for the plan", *names)
        yield ColumnDoubt(
            f"{subject} {text}",
            (*dict.fromkeys(offered), last),
            impact,
            shown=shown,
            subject=subject,
            reason=text,
        )


def as_role(table: TableProposal, role: str, header: str, label: str = "") -> Answer:
    """The answer that gives a column a role, and takes from it any other that it was given."""
    others = [each for each, own in table.given.roles.items() if own == header and each != role]
    cleared = [word for each in others for word in table.flags.role(each)]
    label = label or f"is the {ROLES[table.kind][role].title.lower()}"
    return Answer(f"'{header}' {label}", (*cleared, *table.flags.role(role, header)))


def clearing(table: TableProposal, *roles: str) -> tuple[str, ...]:
    """The flags that take those roles from their columns."""
    return flags_of(table.flags.role(role) for role in roles if role in table.roles)
