"""One schedule in detail, or two side by side."""

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.schedule_charts import show_figures, show_job_table, versus
from sched_app.parts.widgets import kept, show_notes, show_table
from sched_core.experiments.record import Record
from sched_core.metrics.baseline import Baseline
from sched_core.model.schedule import Schedule
from sched_core.plots.bill.site_load import site_load_spec
from sched_core.plots.energy_parts import energy_parts_figure
from sched_core.plots.gantt import gantt_spec
from sched_core.plots.lanes import lanes_spec
from sched_core.reports.bill_parts import bill_texts, describe_meter, has_bill_parts, meter_notes
from sched_core.reports.run_tables import side_by_side, tile_figures
from sched_core.wording.amounts import amount
from sched_core.wording.time_objective import (
    time_words,
)


def show_tiles(schedule: Schedule, baseline: Baseline) -> None:
    show_figures(tile_figures(schedule), tile_figures(baseline.schedule), versus(baseline.title))


def show_schedule(schedule: Schedule, baseline: Baseline) -> None:
    if st.toggle("Draw a row for each job", **kept("rows.explore", False)):
        show_chart(gantt_spec(schedule), "job_rows")
    left, right = st.columns(2)
    with left:
        st.markdown("**Where the energy goes**")
        show_chart(energy_parts_figure(schedule), "energy_parts")
    with right:
        st.markdown(f"**What it gains over {baseline.title}**")
        show_table(side_by_side(("This plan", baseline.label), schedule, baseline.schedule))
    st.markdown("**Jobs**")
    show_job_table(schedule)


def show_meter(schedule: Schedule) -> None:
    st.markdown(plain(" ".join(describe_meter(schedule))))
    if has_bill_parts(schedule):
        right = st.column_config.TextColumn(alignment="right")
        show_table(bill_texts(schedule), column_config={"Amount": right})
    show_chart(site_load_spec(schedule), "site_load")
    show_notes(meter_notes(schedule))


def show_side_by_side(record: Record, baseline: Baseline) -> None:
    words, first_name = time_words(baseline.schedule.instance), baseline.label
    others = {first_name: baseline.schedule} | {
        f"No. {at} · {label} · {words.short.lower()} {words.text(each.time_score)} · "
        f"{amount(each.spent, each.objective)}": each
        for at, (label, each, _) in enumerate(record.options, start=1)
    }
    name = st.selectbox(
        "Compare the chosen schedule with", **kept(f"other_{record.id}", first_name, list(others))
    )
    pair = {
        "Edited" if record.edit else f"Chosen: no. {record.view.chosen + 1}": record.recommended
    }
    pair[name.split(" · ")[0]] = others[name]
    first, second = pair
    show_table(side_by_side((first, second), *pair.values()))
    until = max(schedule.end for schedule in pair.values())
    for side, (title, schedule) in enumerate(pair.items()):
        st.markdown(f"**{plain(title)}**")
        show_chart(lanes_spec(schedule, until), f"gantt_{side}")
