"""Doubts about which lines there are, and what may run on them."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.cells.table import text_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role
from sched_core.files.orders.doubts.joins import doubts_about_spellings
from sched_core.files.orders.doubts.which_orders import has_few_values
from sched_core.files.orders.proposing.lines import labels_for_lines
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.steps import FillDown, Join, Replace
from sched_core.files.orders.tidy.lines import ONE_MACHINE
from sched_core.files.orders.tidy.products import lines_in, product_keys
from sched_core.files.orders.values import items_of
from sched_core.files.orders.vocabulary import is_blank, is_value, meaning_of_status, says
from sched_core.model.instance import MAX_LINES

FEWEST_ORDERS_A_LINE = 4


def doubts_about_lines(evidence: Evidence) -> Iterator[Doubt]:
    yield from _unnoticed_lines(evidence)
    for table in evidence.proposal.tables.of_kind("orders", "products"):
        yield from _lists_of_lines(evidence, table)
        yield from _list_as_one_line(evidence, table)
        yield from _marks_for_lines(evidence, table)
        yield from _alternatives(evidence, table)
        yield from _word_among_lines(evidence, table)
        yield from _written_once(evidence, table)
    yield from doubts_about_spellings(evidence)
    yield from _no_real_lines(evidence)
    yield from _unknown_lines(evidence)
    yield from _unlisted_products(evidence)


def _unnoticed_lines(evidence: Evidence) -> Iterator[Doubt]:
    orders = evidence.orders
    if not orders.is_open("machine") or orders.line_columns or "allowed_lines" in orders.roles:
        return

    def could_be(header: str) -> bool:
        values, words = evidence.values(header), header_of(header)
        is_named = says(words, "line") and not words.minutes
        if len(values.labels) < 2 or values.holds_lists or says(words, "unit"):
            return False
        if values.holds_figures:
            is_few = 2 * len(values.labels) <= len(values.filled) and not values.holds_flags
            is_code = values.holds_codes or (is_few and not words.minutes)
            return (
                values.holds_whole_numbers
                and has_few_values(values, MAX_LINES)
                and (is_named or is_code)
            )
        is_status = values.share(lambda cell: meaning_of_status(text_of(cell))) > 0.5
        is_few = has_few_values(values, 4 * MAX_LINES) or is_named
        return is_few and not (values.holds_flags or values.holds_dates or is_status)

    def likeliness(header: str) -> tuple[bool, bool, bool]:
        values = evidence.values(header)
        is_numbered = values.share(lambda cell: text_of(cell)[-1].isdigit()) == 1
        return not says(header_of(header), "line"), values.holds_figures, not is_numbered

    others = orders.fitting(*(role for role in orders.fits if role != "machine"))
    columns = [h for h in evidence.unexplained(orders) if h not in others and could_be(h)]
    if evidence.has_lines:  # A column with those lines' names would have been found.
        columns = [header for header in columns if says(header_of(header), "line")]
        text = "It could say where each order runs, but does not name the plant's lines."
    else:
        text = "A few values that recur could be lines, yet all orders are planned on one machine."
    yield from evidence.about_columns(
        "line",
        Impact.WHERE,
        orders,
        sorted(columns, key=likeliness),
        text,
        lambda header: [as_role(orders, "machine", header)],
    )


def _lists_of_lines(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    if (
        table.is_open("allowed_lines")
        and table.units.get(table.roles.get("machine", "")) != units.LIST
    ):
        yield from evidence.about_columns(
            "lines",
            Impact.WHERE,
            table,
            [h for h in evidence.unexplained(table) if table.frame.values(h).holds_lists],
            "The cells are lists, perhaps of the lines that may run each.",
            lambda header: [
                as_role(table, "allowed_lines", header, "lists the lines that may run it")
            ],
        )


def _list_as_one_line(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    """Among names that have one part, one that has several is likely a choice of lines."""
    header = table.roles.get("machine")
    if header is None or header in table.units:
        return
    listed = {
        name
        for each in evidence.proposal.tables.of_kind("lines")
        for name in labels_for_lines(each)
    }
    names = evidence.frame_of(table).different(header)
    lists = [name for name in names if len(items_of(name)) > 1 and same_name(name) not in listed]
    if 0 < len(lists) < len(names):
        yield from evidence.doubt(
            f"list:{header}",
            Impact.WHERE,
            f"In '{header}', {lists[0]} is read as the name of one line.",
            [Answer("It lists lines to choose from", table.flags.unit(header, units.LIST))],
            "It is one line",
        )


def columns_of_marks(evidence: Evidence, table: TableProposal) -> list[str]:
    """Several columns of yes and no, of which nearly each row has a yes in one."""
    frame = table.frame
    marks = [h for h in evidence.unexplained(table) if frame.values(h).holds_flags]
    if len(marks) < 2 or table.line_columns:
        return []
    is_marked = np.any([frame.values(header).are_yes for header in marks], axis=0)
    return marks if is_marked.mean() >= 0.9 else []


def _marks_for_lines(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    if marks := columns_of_marks(evidence, table):
        flags = [(*table.flags.line_column(h), *table.flags.unit(h, units.FLAG)) for h in marks]
        yield from evidence.doubt(
            f"marks:{marks[0]}",
            Impact.WHERE,
            f"{listing([repr(header) for header in marks])} in {table.key} are not used. They hold "
            "yes and no, perhaps for each line that may run an order.",
            [Answer("Each is a line", tuple(word for each in flags for word in each))],
            "They mean nothing for the plan",
        )


def _alternatives(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    """Further columns with the names of the same lines."""
    header = table.roles.get("machine")
    if header is None or "allowed_lines" in table.roles:
        return
    frame, lines = table.frame, table.labels(header) | evidence.proposal.tables.line_names()

    def names_lines(other: str) -> bool:
        values = frame.values(other)
        is_chance = values.holds_figures and not says(header_of(other), "line")
        is_same = values.cells == frame.values(header).cells
        return 2 * len(values.labels & lines) >= len(values.labels) > 0 and not (
            is_chance or is_same
        )

    if others := list(filter(names_lines, table.free)):
        step = Join((header, *others), "Lines that may run it")
        flags = [table.flags.step(step), table.flags.role("machine")]
        yield from evidence.doubt(
            f"alternatives:{others[0]}",
            Impact.WHERE,
            f"{listing(list(map(frame.shown, others)), 4)} in {table.key} also names lines, yet "
            f"only '{header}' says where.",
            [
                Answer(
                    "Any of them may run it",
                    flags_of([*flags, table.flags.role("allowed_lines", step.made)]),
                )
            ],
            f"Only '{header}' may",
        )


def _word_among_lines(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    """Among CNC1 and CNC2, a word in any language is likely no line."""
    header = table.roles.get("allowed_lines") or table.roles.get("machine")
    if header is None or evidence.proposal.tables.of_kind("lines"):
        return
    cells = evidence.frame_of(table).different(header)
    words = [each for each in cells if not any(map(str.isdigit, each))]
    words = [each for each in words if not (is_blank(each) or is_value(each, "all"))]
    if len(words) == 1 and len(cells) > 3:
        yield from evidence.doubt(
            f"line:{words[0]}",
            Impact.WHERE,
            f"In '{header}', {words[0]} is read as a line, though all the others have numbers.",
            [Answer("It means any line", table.flags.step(Replace(words[0], header, "")))],
            "It is a line",
        )


def _written_once(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    """As a merged cell is, above the rows that it holds for."""
    roles = ["machine", "family"] if table.kind == "orders" else ["machine", "product"]
    if table.units.get(table.roles.get("due", "")) == units.DATES:
        roles.append("due")
    for role in roles:
        cells = table.frame.cells(header := table.roles.get(role))
        filled = [cell for cell in cells if cell != ""]
        is_once = 1 < len(filled) == len(set(filled)) <= len(cells) * 2 / 3
        if header and is_once and cells[0] != "":
            yield from evidence.doubt(
                f"merged:{header}",
                Impact.WHERE,
                f"In {table.key}, each value of {table.frame.shown(header)} stands once, with "
                "empty cells below it, as merged cells are saved.",
                [
                    Answer(
                        "An empty cell is like the one above it", table.flags.step(FillDown(header))
                    )
                ],
                "They are empty on purpose",
            )


def _no_real_lines(evidence: Evidence) -> Iterator[Doubt]:
    """Such as the items 10, 20 and 30 of a sales order."""
    orders, header = evidence.orders, evidence.orders.roles.get("machine")
    is_confirmed = evidence.proposal.tables.of_kind("lines") or evidence.recipe.only_machine
    if not header or orders.line_columns or is_confirmed or orders.units.get(header) == units.LIST:
        return
    values, sizes = evidence.values(header), Counter(filter(None, evidence.planned.keys(header)))
    counts_items = (
        values.holds_whole_numbers and len(sizes) > 1 and _counts_within_groups(evidence, header)
    )
    are_many = len(sizes) > 10 and sizes.total() < FEWEST_ORDERS_A_LINE * len(sizes)
    if not (counts_items or are_many or len(sizes) > MAX_LINES):
        return
    why = f"They would have {sizes.total() / len(sizes):.1f} orders each."
    if counts_items:
        why = "They count up like the items of a sales order."
    yield from evidence.doubt(
        f"real lines:{header}",
        Impact.WHERE,
        f"{evidence.planned.shown(header)} is read as {len(sizes):,} production lines. {why}",
        [Answer("They are no production lines", orders.flags.role("machine"))],
        "They are production lines",
    )


def _counts_within_groups(evidence: Evidence, header: str) -> bool:
    """Whether it goes 10, 20, 30, or starts anew at 1 for each value of another column."""
    values = evidence.values(header)
    figures = values.figures
    if values.counts_in_tens:
        return True
    for other in evidence.orders.frame.first_headers:
        groups: dict[str, list[float]] = {}
        for key, figure in zip(evidence.planned.sample.keys(other), figures, strict=True):
            groups.setdefault(key, []).append(figure)
        are_runs = all(sorted(each) == list(range(1, len(each) + 1)) for each in groups.values())
        if are_runs and len(groups) > 1 and not evidence.values(other).holds_dates:
            return True
    return False


def _unknown_lines(evidence: Evidence) -> Iterator[Doubt]:
    lines = evidence.assembly.lines
    if not lines or evidence.recipe.only_machine:
        return
    for kind in ("products", "hours", "downtime"):
        for table in evidence.assembly.tables[kind]:
            named = lines_in(table)
            is_the_machine = lines[0].line.name == ONE_MACHINE and len(named) == 1
            unknown = [name for name in lines.unknown(named) if lines.unknown(items_of(name))]
            if unknown and not is_the_machine:
                others = evidence.proposal.tables.of_kind("lines")
                yield from evidence.doubt(
                    f"unknown lines:{listing(unknown)}",
                    Impact.WHERE,
                    f"What {table.key} says of {listing(unknown)} is not used, as the plant has no "
                    f"such line. It has {listing([each.line.name for each in lines])}.",
                    [
                        Answer(f"{each.key} is not the list of lines", each.flags.kind("unused"))
                        for each in others
                    ],
                    "Those lines are not planned",
                )


def _unlisted_products(evidence: Evidence) -> Iterator[Doubt]:
    planned = evidence.assembly.planned
    if not (planned and evidence.instance):
        return
    for table in evidence.assembly.tables["products"]:
        if table.recipe.by and len(set(lines_in(table))) > 1 and not planned.has("machine"):
            known, by = set(table.keys("product")), planned.frame.named(table.recipe.by)
            rows = planned.frame.where(key not in known for key in product_keys(table, planned))
            is_only_power = table.has("power") and not table.has("rate", "cycle", "capable")
            if (lacking := rows.different(by)) and not is_only_power:
                drops = flags_of(planned.flags.drop(by, name) for name in lacking[:30])
                yield from evidence.doubt(
                    f"unlisted:{listing(lacking)}",
                    Impact.WHERE,
                    f"{table.key} does not say where {listing(lacking)} may run.",
                    [Answer("Leave those orders out", drops)] if len(rows) < len(planned) else [],
                    "They may run on any line",
                )
