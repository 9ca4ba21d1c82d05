"""One schedule in detail, or two side by side."""

from typing import NamedTuple

import pandas as pd
import streamlit as st

from sched_app.explore.choosing import Choice
from sched_app.formats import schedule_table
from sched_app.widgets import plain, show_chart
from sched_core.model.schedule import Schedule
from sched_core.plots.energy_parts import energy_parts_figure
from sched_core.plots.gantt import gantt_figure
from sched_core.plots.wording import change, number, tardiness_unit


class Figure(NamedTuple):
    title: str
    value: float
    meaning: str


def _figures(schedule: Schedule) -> list[Figure]:
    unit = tardiness_unit(schedule.instance)
    return [
        Figure(
            f"Weighted tardiness ({unit.name})",
            schedule.twt / unit.minutes,
            "How late each job is, times its weight, added up.",
        ),
        Figure("Late jobs", schedule.late_jobs, "Jobs that end after their due time."),
        Figure(
            "Energy between jobs (kWh)",
            schedule.gap_kwh,
            "The part of the energy that the order can change.",
        ),
        Figure(
            "Energy in all (kWh)",
            schedule.energy_kwh,
            "With processing, which every order needs alike.",
        ),
    ]


def show_tiles(schedule: Schedule, listed: Schedule) -> None:
    with st.grid(4, min_column_width=150):
        for (title, value, meaning), baseline in zip(
            _figures(schedule), _figures(listed), strict=True
        ):
            difference = 0 if value == baseline.value else number(value - baseline.value)
            st.metric(
                title, number(value), difference, "inverse", help=meaning,
                delta_description="against as listed",
            )  # fmt: skip


def _comparison(names: tuple[str, str], one: Schedule, other: Schedule) -> pd.DataFrame:
    rows = [
        (own.title, number(own.value), number(theirs.value), change(own.value, theirs.value))
        for own, theirs in zip(_figures(one), _figures(other), strict=True)
    ]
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
    st.dataframe(schedule_table(schedule), hide_index=True, placeholder="")


def show_side_by_side(choice: Choice, listed: Schedule) -> None:
    unit = tardiness_unit(listed.instance)
    others = {"As listed": listed} | {
        f"No. {at} · {label} · tardiness {unit.text(each.twt)} · {each.gap_kwh:,.3f} kWh": each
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
