"""A schedule on a page: its tiles, its chart and its jobs; and a plan that breaks rules."""

import math
from collections.abc import Sequence

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.widgets import kept, show_table
from sched_app.state.navigation import go_to
from sched_app.state.price_settings import BILL_TAB, price_settings
from sched_app.state.problems import problems
from sched_app.state.run_state import run_state
from sched_app.state.widget_values import open_tab
from sched_core.planning.breaches import own_breaches, passes_cap, relaxed
from sched_core.plots.gantt import gantt_spec
from sched_core.plots.lanes import lanes_spec
from sched_core.reports.run_tables import Figure
from sched_core.reports.tables import schedule_table


def show_schedule_chart(schedule: sc.Schedule, key: str) -> None:
    area = st.container()
    by_job = st.toggle("A row for each job", **kept(f"rows.{key}", False))
    with area:
        if by_job:
            show_chart(gantt_spec(schedule), f"{key}_rows")
        else:
            show_chart(lanes_spec(schedule), key)


def show_closest(closest: sc.Schedule) -> None:
    """A cap is no rule of the problem, so it is raised where it was set: on Energy prices."""
    breaks_own = bool(own_breaches(closest))
    cap = math.ceil(closest.bill.unchecked_reading.peak_kw) if passes_cap(closest) else None
    labels, texts = [], []
    if breaks_own:
        labels.append("relax these rules")
        texts.append("Makes a copy of the problem without just these rules.")
    if cap is not None:
        labels.append(f"try a cap of {cap:,} kW")
        texts.append("Moves the cap's slider on Energy prices to this plan's peak.")
    label = ", and ".join(labels)

    def put_away() -> None:
        run_state().closest, run_state().faults = None, []

    def relax() -> None:
        if breaks_own:
            problems().add([relaxed(closest)])
        if cap is not None:
            price_settings().site.tried_cap = float(cap)
            open_tab("prices_tab", BILL_TAB)
            go_to("prices")
        put_away()

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**The closest plan, with a cross at each broken rule**", width="content")
        st.button(
            label[:1].upper() + label[1:], on_click=relax, icon=":material/lock_open:",
            help=" ".join([*texts, "Then run it again."]),
        )  # fmt: skip
        if cap is not None:
            st.button("Go back", on_click=put_away, type="tertiary", icon=":material/undo:")
    show_chart(lanes_spec(closest), "closest")


def show_job_table(schedule: sc.Schedule) -> None:
    table = schedule_table(schedule)
    show_table(table, height="content" if len(table) <= 60 else 600, row_height=28)


def versus(title: str) -> str:
    return f"vs. {title.removeprefix('the ')}"


def show_figures(figures: Sequence[Figure], before: Sequence[Figure] | None, note: str) -> None:
    """As tiles. With figures from `before`, each has its change and the `note` on that."""
    with st.container(key="tiles"), st.grid(len(figures), min_column_width=120, gap="xsmall"):
        for at, own in enumerate(figures):
            difference = _difference(own, before[at]) if before else None
            st.metric(
                plain(own.title), own.text, difference,
                "normal" if own.higher_is_better else "inverse", help=plain(own.meaning) or None,
                delta_description=note if before else None,
            )  # fmt: skip


def _difference(own: Figure, before: Figure) -> str | int | None:
    """The number 0 is drawn in grey, and without an arrow."""
    if own.value is None or before.value is None:
        return None
    text = own.rounding(own.value - before.value)
    return 0 if text == "0" else text
