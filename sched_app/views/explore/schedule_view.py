"""One schedule in detail, or two side by side."""

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.widgets import kept, show_table
from sched_core.experiments.record import Record
from sched_core.model.schedule import Schedule
from sched_core.plots.energy_parts import energy_parts_figure
from sched_core.plots.gantt import gantt_spec
from sched_core.reports.run_tables import figures, side_by_side
from sched_core.reports.tables import schedule_table
from sched_core.wording.amounts import number, tardiness_unit


def show_tiles(schedule: Schedule, listed: Schedule) -> None:
    with st.grid(4, min_column_width=195):
        for own, baseline in zip(figures(schedule), figures(listed), strict=True):
            difference = None
            if own.value is not None and baseline.value is not None:
                difference = number(own.value - baseline.value)
            st.metric(
                plain(own.title), own.text, 0 if difference == "0" else difference, "inverse",
                help=own.meaning, delta_description="vs. listed order",
            )  # fmt: skip


def show_schedule(schedule: Schedule, listed: Schedule) -> None:
    show_chart(gantt_spec(schedule), "gantt", urgent=True)
    left, right = st.columns(2)
    with left:
        st.markdown("**Where the energy goes**")
        show_chart(energy_parts_figure(schedule), "energy_parts")
    with right:
        st.markdown("**What it gains over the listed order**")
        show_table(side_by_side(("This", "As listed"), schedule, listed))
    st.markdown("**Jobs**")
    show_table(schedule_table(schedule))


def show_side_by_side(record: Record, listed: Schedule) -> None:
    unit, spent = tardiness_unit(listed.instance), listed.objective.text
    others = {"As listed": listed} | {
        f"No. {at} · {label} · tardiness {unit.text(each.twt)} · {spent(each.spent)}": each
        for at, (label, each, _) in enumerate(record.options, start=1)
    }
    name = st.selectbox(
        "Compare the chosen schedule with", **kept(f"other_{record.id}", "As listed", list(others))
    )
    pair = {f"Chosen: no. {record.view.chosen + 1}": record.chosen.schedule}
    pair[name.split(" · ")[0]] = others[name]
    first, second = pair
    show_table(side_by_side((first, second), *pair.values()))
    columns = st.columns(2)
    until = max(schedule.ends[-1] for schedule in pair.values())
    for side, (title, schedule) in enumerate(pair.items()):
        with columns[side]:
            st.markdown(f"**{plain(title)}**")
            show_chart(gantt_spec(schedule, until), f"gantt_{side}")
