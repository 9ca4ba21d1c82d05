"""Proposing the columns of all tables together, as each helps to read the others."""

from sched_core.files.cells.headers import same_name
from sched_core.files.orders.proposing.calendars import propose_downtime, propose_hours
from sched_core.files.orders.proposing.changeovers import best_key, labels_of, propose_changeovers
from sched_core.files.orders.proposing.keys import column_of_lines
from sched_core.files.orders.proposing.lines import (
    fit_lines_to_others,
    labels_for_lines,
    propose_allowed_products,
    propose_lines,
    propose_speed_factors,
)
from sched_core.files.orders.proposing.orders import propose_orders
from sched_core.files.orders.proposing.products import propose_products
from sched_core.files.orders.proposing.stages.attributes import propose_attributes
from sched_core.files.orders.proposing.stages.columns import (
    judge_links,
    judge_needs,
    propose_holders,
    propose_resources,
)
from sched_core.files.orders.proposing.stages.operations import (
    judge_routing,
    propose_operations,
    propose_routing,
)
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.recipe import BY_FAMILY, BY_JOB, ORDERS, Recipe
from sched_core.files.orders.values import items_of
from sched_core.files.orders.vocabulary import is_value

MOST_LINE_NAMES = 500


def lines_named_by(table: TableProposal) -> set[str]:
    names = set(map(same_name, table.line_columns.values()))
    for role in ("machine", "allowed_lines"):
        if header := table.roles.get(role):
            labels = list(table.labels(header))[:MOST_LINE_NAMES]
            is_list = role == "allowed_lines" or table.frame.values(header).holds_lists
            names.update([i for each in labels for i in items_of(each)] if is_list else labels)
    return {name for name in names if not is_value(name, "all")}


class Tables(dict[str, TableProposal]):
    """By key."""

    def of_kind(self, *kinds: str) -> list[TableProposal]:
        return [table for table in self.values() if table.kind in kinds]

    @property
    def orders(self) -> TableProposal:
        return self.of_kind(ORDERS)[0]

    @property
    def used(self) -> list[TableProposal]:
        return [table for table in self.values() if table.kind not in ("unused", "lookup")]

    def line_names(self, *, with_tables: bool = True) -> set[str]:
        """As the orders, the products and the working hours have them, and the tables of lines."""
        naming = self.of_kind(ORDERS, "products", "hours")
        names = {name for each in naming for name in lines_named_by(each)}
        for table in self.of_kind("lines") if with_tables else ():
            names |= labels_for_lines(table)
        return names

    def propose_columns(self, answers: Recipe) -> None:
        has_rate = bool(answers.rate or answers.rates)
        orders, products, lines = self.orders, self.of_kind("products"), self.of_kind("lines")
        for table in lines:
            propose_lines(table)
        propose_orders(orders, {label for table in lines for label in labels_for_lines(table)})
        propose_operations(orders, answers)
        for table in products:
            propose_routing(table, orders, answers)
            propose_products(table, orders, self.line_names())
            judge_routing(table)
            orders.fill("product", orders.frame.find(table.by))
        self._find_lines_of_orders()
        judge_links(orders)
        known = self.line_names()
        for table in self.of_kind("hours"):
            propose_hours(table, known)
        for table in self.of_kind("downtime"):
            propose_downtime(table, known)
        for table in self.of_kind("setups", "setup_energy"):
            propose_attributes(table, [orders, *products])
            propose_changeovers(table, known)
        others = [table for table in self.used if table.kind != "lines"]
        named = {name for table in others for name in lines_named_by(table)}
        named |= {same_name(table.line) for table in others if table.line}
        has_times = bool({"duration", "rate", "cycle"} & orders.roles.keys() or orders.line_columns)
        for table in lines:
            fit_lines_to_others(table, named, lines_named_by(orders))
            propose_allowed_products(table, orders)
            propose_speed_factors(table, has_times or has_rate or bool(products))
        for kind in ("setups", "setup_energy"):
            ordinary = [each for each in self.of_kind(kind) if "attribute" not in each.roles]
            if answers.setups_combine and len(ordinary) > 1:
                self._propose_own_keys(ordinary)
            else:
                self._propose_key(ordinary)
        for table in self.of_kind("resources"):
            propose_resources(table)
        for table in (orders, *products, *lines):
            judge_needs(table)
            propose_holders(table, self.of_kind("resources"))

    def _find_lines_of_orders(self) -> None:
        """A column of any header that holds the names of the plant's lines."""
        orders, known = self.orders, self.line_names()
        if orders.line_columns or not known:
            return
        if "machine" not in orders.roles:
            orders.fill("machine", column_of_lines(orders, known))
        listed = column_of_lines(orders, known, as_lists=True)
        if listed in orders.free and orders.frame.values(listed).holds_lists:
            orders.fill("allowed_lines", listed)

    def _propose_own_keys(self, tables: list[TableProposal]) -> None:
        """Tables that combine each go by another column."""
        orders, products = self.orders, self.of_kind("products")
        for table in tables:
            table.by = table.by or best_key(labels_of(table), orders, products)[0]
        orders.referred.update(filter(None, (orders.frame.find(table.by) for table in tables)))

    def _propose_key(self, tables: list[TableProposal]) -> None:
        if not tables:
            return
        orders, labels = self.orders, {label for table in tables for label in labels_of(table)}
        by = next((table.by for table in tables if table.by), None)
        by = by or best_key(labels, orders, self.of_kind("products"))[0]
        for table in tables:
            table.by = by
        if (
            by not in (BY_JOB, BY_FAMILY)
            and by in orders.free
            and "family" not in orders.given.roles
        ):
            orders.roles["family"] = by
