"""A finished run: the answer, the front, and tabs with the detail."""

import shlex
from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

import sched_core as sc
from sched_app.explore import algorithms_view, schedule_view
from sched_app.explore.choosing import (
    Choice,
    choice_of,
    schedules_table,
    show_chooser,
    show_shortcuts,
)
from sched_app.widgets import download_button, plain, show_tabs
from sched_core.experiments.comparison import Comparison
from sched_core.files.export import csv_bytes
from sched_core.plots.wording import describe_gain, describe_lateness


def show_results(comparison: Comparison) -> None:
    choice, plan = choice_of(comparison), comparison.plan
    listed = sc.Schedule(plan.instance, range(len(plan.instance)), plan.machine)
    schedule = choice.option.schedule
    answer = (
        f"{choice.name}, found by {choice.option.label}, has {describe_lateness(schedule)}. "
        f"Against the listed order: {describe_gain(schedule, listed)}"
    )
    st.markdown(f"**{plain(answer)}.**")
    if any(result.cancelled for result in choice.results.values()):
        st.caption("Stopped early: this is what had been found by then.")
    schedule_view.show_tiles(schedule, listed)
    show_shortcuts(choice)
    show_chooser(choice)
    views: dict[str, Callable[[], None]] = {
        "Schedule": lambda: schedule_view.show_schedule(schedule, listed),
        "Side by side": lambda: schedule_view.show_side_by_side(choice, listed),
        "Algorithms": lambda: algorithms_view.show_indicators(choice.results, plan),
        "Convergence": lambda: algorithms_view.show_convergence(choice.results),
        "Pheromone": lambda: algorithms_view.show_pheromones(choice.results),
        "Downloads": lambda: _show_downloads(choice),
    }
    show_tabs(views, "view")


def _show_downloads(choice: Choice) -> None:
    def fronts() -> pd.DataFrame:
        sequences = [shlex.join(option.schedule.sequence) for option in choice.options]
        return schedules_table(choice.options).assign(sequence=sequences)

    def indicators() -> pd.DataFrame:
        return sc.indicators(choice.results).rename_axis("algorithm").reset_index()

    schedule, number = choice.option.schedule, choice.index + 1
    name = schedule.instance.name
    st.caption("CSV files. Times are minutes from the start, and tardiness is weight × minutes.")
    with st.container(horizontal=True):
        for label, part, table in (
            (f"Jobs of schedule no. {number}", f"schedule_{number}", schedule.to_frame),
            ("All fronts", "fronts", fronts),
            ("Indicators", "indicators", indicators),
        ):
            download_button(label, f"{name}_{part}.csv", partial(_as_csv, table))


def _as_csv(table: Callable[[], pd.DataFrame]) -> bytes:
    return csv_bytes(table())
