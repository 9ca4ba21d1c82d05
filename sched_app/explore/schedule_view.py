"""One schedule in detail, or two side by side."""

import pandas as pd
import streamlit as st

from sched_app.explore.choosing import Choice
from sched_app.widgets import plain, show_chart
from sched_core.model.schedule import Schedule
from sched_core.plots.energy_parts import energy_parts_figure
from sched_core.plots.gantt import gantt_figure
from sched_core.plots.wording import change, number

JOB_COLUMNS = {
    "job": "Job",
    "setup": "Setup (min)",
    "start": "Start (min)",
    "end": "End (min)",
    "due": "Due (min)",
    "tardiness": "Late by (min)",
    "weight": "Weight",
    "weighted_tardiness": "Weight × min late",
    "switched_off_before": "Off in setup",
    "energy_kwh": "Energy (kWh)",
}
# The schedule's attribute: its name, unit and meaning.
FIGURES = {
    "twt": ("Weighted tardiness", "weight × min", "Each job's minutes late times its weight."),
    "late_jobs": ("Late jobs", "jobs", "Jobs that end after their due time."),
    "gap_kwh": ("Energy between jobs", "kWh", "The part of the energy that the order can change."),
    "energy_kwh": ("Energy in all", "kWh", "With processing, which every order needs alike."),
}


def show_tiles(schedule: Schedule, listed: Schedule) -> None:
    with st.grid(4, min_column_width=150):
        for name, (title, unit, meaning) in FIGURES.items():
            value, baseline = getattr(schedule, name), getattr(listed, name)
            shown_unit = " kWh" if unit == "kWh" else ""
            st.metric(
                f"{title} ({unit})" if name == "twt" else title,
                number(value) + shown_unit,
                0 if value == baseline else number(value - baseline) + shown_unit,
                "inverse",
                delta_description="against as listed",
                help=meaning,
            )


def _comparison(names: tuple[str, str], one: Schedule, other: Schedule) -> pd.DataFrame:
    rows = []
    for name, (title, unit, _) in FIGURES.items():
        value, baseline = getattr(one, name), getattr(other, name)
        label = title if unit == "jobs" else f"{title} ({unit})"
        rows.append((label, number(value), number(baseline), change(value, baseline)))
    return pd.DataFrame(rows, columns=["Figure", *names, "Difference"])


def show_schedule(schedule: Schedule, listed: Schedule) -> None:
    show_chart(gantt_figure(schedule), "gantt")
    left, right = st.columns(2)
    with left:
        st.markdown("**Where the energy goes**")
        show_chart(energy_parts_figure(schedule), "energy_parts")
    with right:
        st.markdown("**What it gains over the listed order**")
        st.dataframe(_comparison(("This", "As listed"), schedule, listed), hide_index=True)
    st.markdown("**Jobs**")
    st.dataframe(schedule.to_frame().round(2).rename(columns=JOB_COLUMNS), hide_index=True)


def show_side_by_side(choice: Choice, listed: Schedule) -> None:
    others = {"As listed": listed} | {
        f"No. {at} · {label} · tardiness {number(each.twt)} · {each.gap_kwh:,.3f} kWh": each
        for at, (label, each, _) in enumerate(choice.options, start=1)
    }
    name = st.selectbox(
        "Compare the chosen schedule with", list(others), key=f"other_{choice.run_id}",
        persist_state="session",
    )  # fmt: skip
    pair = {f"Chosen: no. {choice.index + 1}": choice.option.schedule}
    pair[name.split(" · ")[0]] = others[name]
    first, second = pair
    st.dataframe(_comparison((first, second), *pair.values()), hide_index=True)
    until = max(schedule.ends[-1] for schedule in pair.values())
    for column, (title, schedule) in zip(st.columns(2), pair.items(), strict=True):
        with column:
            st.markdown(f"**{plain(title)}**")
            show_chart(gantt_figure(schedule, until), f"gantt_{title}")
