"""The reading need by need, with one order worked through, and each line's load beside it."""

from collections.abc import Callable

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.widgets import kept
from sched_app.state.widget_values import widget_values
from sched_app.views.data.form import Form
from sched_app.views.data.table_form import TableForm
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.recipe import REPEATS
from sched_core.plots.load import load_figure
from sched_core.reports.needs import NEEDS, Example, Need, telling_job
from sched_core.reports.stage_needs import STAGE_NEEDS


def show_needs(draft: Draft) -> None:
    reading = draft.reading
    if reading.orders is None:
        return
    needs, load = st.columns([3, 2], gap="medium") if reading.instance else (st.container(), None)
    with needs:
        example = _choose_example(draft)
        for need in (*NEEDS[:-1], *STAGE_NEEDS, NEEDS[-1]):
            _show_need(draft, reading.orders, need, example)
    if load and reading.instance:
        with load:
            whose = "line's and resource's" if reading.instance.capacities else "line's"
            st.markdown(f"**Each {whose} work against its hours**")
            show_chart(load_figure(reading.instance), "load")


def _choose_example(draft: Draft) -> Example | None:
    instance, assembly = draft.reading.instance, draft.reading.assembly
    if not (instance and assembly):
        st.markdown("**How it is read so far**")
        return None
    names = [job.name for job in instance.jobs]
    usual = names[telling_job(assembly, instance)]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("**How it is read,** worked through for the order", width="content")
        key = f"example.{draft.id}"
        if widget_values().get(key) not in names:
            widget_values()[key] = usual
        chosen = st.selectbox(
            "The order to work through",
            label_visibility="collapsed",
            width=190,
            **kept(key, usual, names),
        )
    return Example(instance, assembly, names.index(chosen or usual))


def _show_need(draft: Draft, orders: TableProposal, need: Need, example: Example | None) -> None:
    text = plain(need.proposal(draft.reading, draft.reading.proposal.tables))
    if not text:
        return
    if example and (worked := need.worked(example)):
        text += f"  \n:primary[{plain(example.job.name)}: {plain(worked)}]"
    key = "need_" + need.title.lower().replace(" ", "_")
    with st.container(horizontal=True, wrap=False, gap="xsmall", key=key):
        st.markdown(f"**{need.title}**", width=112)
        st.markdown(text, width="stretch")
        opened = st.popover(
            "Change", type="tertiary", key=f"change.{need.title}.{draft.id}", on_change="rerun"
        )
    if opened.open:
        with opened, st.container(width=520), st.grid(2, min_column_width=200):
            form = TableForm(draft, orders, "need")
            for role in need.roles:
                form.column_for(role)
                if header := orders.roles.get(role):
                    form.unit_of(header, labelled=True)
            if more := _MORE.get(need.title):
                more(Form(draft, "need"), form, orders)


def _of_orders(form: Form, table_form: TableForm, orders: TableProposal) -> None:
    table_form.rows()
    form.choice("repeats", "Rows of one order that differ", REPEATS, "Ask")
    if len(orders.labels(orders.roles.get("name"))) < len(orders.frame) and "name" in orders.roles:
        form.switch("all_operations", "An order's rows are its operations")


def _of_times(form: Form, _: TableForm, orders: TableProposal) -> None:
    if not orders.recipe.has_own_times:
        form.rate()
        form.product_rates()
    form.figure("efficiency", "Efficiency of all lines (%)", 1.0)


def _of_lines(form: Form, _: TableForm, orders: TableProposal) -> None:
    machines = orders.frame.different(orders.roles.get("machine"))
    if len(machines) > 1:
        form.choice("only_machine", "Machine to plan", machines[:500], "All, each as a line")


def _of_due_times(form: Form, _: TableForm, __: TableProposal) -> None:
    form.time_objective()
    form.priorities()


def _of_changeovers(form: Form, _: TableForm, __: TableProposal) -> None:
    form.setups_combine()
    form.family_setup()
    form.switch("no_setup_within_family", "No setup after an order of the same family")
    form.switch("setups_both_ways", "A change that the table lacks is like the opposite one")


def _of_hours(form: Form, _: TableForm, __: TableProposal) -> None:
    form.start()
    form.zone()
    form.shift_pattern()
    form.text("shifts", "Shifts by weekday", "Mon-Fri 06:00-22:00; Sat 06:00-12:00")
    form.text("closed", "Closed days and hours", "2025-12-24 to 2025-12-26, 2025-05-06 10:00-14:00")


# What a need is settled by, besides the orders' columns.
_MORE: dict[str, Callable[[Form, TableForm, TableProposal], None]] = {
    "Which orders": _of_orders,
    "How long": _of_times,
    "Where": _of_lines,
    "By when": _of_due_times,
    "Shared": lambda form, _, __: form.capacities(),
    "Changeovers": _of_changeovers,
    "Working hours": _of_hours,
}
