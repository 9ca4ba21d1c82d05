"""Reading an order book: propose what the recipe leaves open, read by it, and check the result."""

from dataclasses import dataclass, field

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Doubt, QuestionError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.orders.doubts import questions
from sched_core.files.orders.doubts.believable import doubts_about_load
from sched_core.files.orders.doubts.changeovers import (
    doubts_about_changeovers,
    unjoined_changeovers,
)
from sched_core.files.orders.doubts.evidence import Evidence
from sched_core.files.orders.doubts.faulty_columns import faulty_columns
from sched_core.files.orders.doubts.how_long import doubts_about_times
from sched_core.files.orders.doubts.plant_columns import doubts_about_the_plant
from sched_core.files.orders.doubts.product_columns import doubts_about_products
from sched_core.files.orders.doubts.ranking import ranked
from sched_core.files.orders.doubts.rivals import doubts_about_roles
from sched_core.files.orders.doubts.stages.beyond import doubts_about_what_stays_out
from sched_core.files.orders.doubts.stages.resources import doubts_about_resources
from sched_core.files.orders.doubts.unused_tables import doubts_about_tables
from sched_core.files.orders.doubts.when import doubts_about_dates
from sched_core.files.orders.doubts.where import doubts_about_lines
from sched_core.files.orders.doubts.which_orders import doubts_about_orders
from sched_core.files.orders.doubts.work_done import doubts_about_quantities
from sched_core.files.orders.frame import MOST_NAMED_COLUMNS
from sched_core.files.orders.order_book import OrderBook
from sched_core.files.orders.proposing.proposal import Proposal
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.orders.roles import KINDS
from sched_core.files.orders.tidy.assembly import Assembly
from sched_core.files.orders.tidy.stages.operations import job_names_in
from sched_core.model.instance import Instance

# Of doubts that could change as much, an earlier one's are listed first.
_CHECKS = (
    doubts_about_tables,
    doubts_about_orders,
    doubts_about_load,
    doubts_about_roles,
    doubts_about_quantities,
    doubts_about_times,
    doubts_about_products,
    doubts_about_the_plant,
    doubts_about_lines,
    doubts_about_dates,
    doubts_about_resources,
    doubts_about_what_stays_out,
    doubts_about_changeovers,
)


@dataclass
class Reading:
    """The problem, or else all faults; and as much as was understood on the way."""

    proposal: Proposal
    recipe: Recipe  # Complete, unless not even the orders' table is known.
    findings: Findings = field(default_factory=Findings)
    assembly: Assembly | None = None
    instance: Instance | None = None

    @property
    def doubts(self) -> list[Doubt]:
        return self.findings.doubts

    @property
    def orders(self) -> TableProposal | None:
        return self.proposal.tables.orders if self.proposal.tables else None

    @property
    def name(self) -> str:
        book = self.proposal.book
        return book.name_for(self.orders.key) if self.orders else book.name

    @property
    def unrated(self) -> list[str]:
        """The products that have no rate."""
        planned = self.assembly.planned if self.assembly else None
        if not (self.assembly and planned):
            return []
        untimed = planned.taking(self.assembly.untimed)
        return untimed.different("product") or untimed.different("family")

    @property
    def listed_names(self) -> list[str]:
        """Of all jobs in the file, planned or not."""
        tables = self.assembly.tables.get("orders") if self.assembly else None
        return (
            job_names_in(tables[0], self.assembly.tables["products"])
            if self.assembly and tables
            else []
        )

    @property
    def planned_orders(self) -> int:
        """One that has several operations counts once."""
        orders = self.assembly.orders if self.assembly else []
        return len({order.whole if order.operation else order.name for order in orders})

    @property
    def order_count(self) -> int:
        """In the file, planned or not."""
        tables = self.assembly.tables.get("orders") if self.assembly else None
        if not tables:
            return 0
        rows = tables[0]
        return len(rows.different("order" if rows.has("order") else "name")) or len(rows)

    def require_instance(self, *, strict: bool = False) -> Instance:
        """With `strict`, an open doubt counts as a fault."""
        if self.instance and not (strict and self.doubts):
            return self.instance
        faults = self.findings.all_faults() or [doubt.message for doubt in self.doubts]
        raise QuestionError(*faults, doubts=self.doubts)


def interpret(book: OrderBook, answers: Recipe) -> Reading:
    reading = Reading(Proposal(book, answers), answers, Findings(notes=list(book.notes)))
    findings = reading.findings
    findings.doubts += book.doubts
    with findings.collecting():
        reading.recipe = reading.proposal.fill_in(findings)
        reading.assembly = Assembly(book, reading.recipe, findings)
        _read_and_check(Evidence(reading.proposal, reading.recipe, reading.assembly), reading)
    findings.doubts = ranked(findings.doubts)
    findings.notes = list(dict.fromkeys(findings.notes))
    findings.faults = list(dict.fromkeys(findings.faults))
    if reading.instance:
        messages = [doubt.message for doubt in findings.doubts]
        reading.instance = reading.instance.with_notes([*findings.notes, *messages])
    return reading


def _read_and_check(evidence: Evidence, reading: Reading) -> None:
    findings = reading.findings
    frame = evidence.orders.frame
    if not len(frame):
        place = frame.table.place(frame.table.rows[frame.header])
        raise InputError(f"{place}: it has no jobs below its header. Add a row for each job.")
    lacks_a_need = questions.lacks_times(evidence) or evidence.orders.is_open("due")
    if lacks_a_need and (fault := questions.other_content(evidence)):
        raise InputError(fault)
    asked = questions.first_questions(evidence)
    with findings.collecting():
        if asked or findings.faults:
            evidence.assembly.choose_orders()
        else:
            reading.instance = evidence.instance = evidence.assembly.read()
    for doubt in [*asked, *questions.missing_times(evidence)]:
        findings.ask(doubt)
    if not reading.instance:
        findings.doubts += faulty_columns(evidence)
        if evidence.assembly.setups:
            findings.doubts[:0] = unjoined_changeovers(evidence)
    for check in _CHECKS:
        findings.doubts += check(evidence)
    _note_what_is_unused(evidence.proposal, findings)


def _note_what_is_unused(proposal: Proposal, findings: Findings) -> None:
    for table in proposal.tables.used:
        if table.kind != "orders" and proposal.book.sources[table.key].given_as != table.kind:
            findings.notes.append(f"{table.key} holds the {KINDS[table.kind]}.")
        where = "" if table.kind == "orders" else f" in {table.key}"
        unused = [header for header in table.frame.headers if header not in table.used]
        is_square = table.kind.startswith("setup") and not {"from", "to"} <= table.roles.keys()
        if unused and not is_square:
            findings.notes.append(
                f"Columns not used{where}: {listing(unused, MOST_NAMED_COLUMNS)}."
            )
    if unused := [table.key for table in proposal.tables.of_kind("unused")]:
        findings.notes.append(f"Tables not used: {listing(unused, 50)}.")
