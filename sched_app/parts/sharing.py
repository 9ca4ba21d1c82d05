"""Ways to send a run: its link, the report, the workbook, CSV and the run file."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from sched_app.parts.widgets import download_button
from sched_app.state.run_state import link_to
from sched_app.state.server import server
from sched_core.experiments.record import Record
from sched_core.files.cells.export import csv_bytes
from sched_core.model.schedule import Schedule
from sched_core.reports.bill_parts import meter_tables
from sched_core.reports.report import report_bytes
from sched_core.reports.run_tables import fronts_with_sequences
from sched_core.reports.workbook import indicator_table, run_workbook, shop_floor_table
from sched_core.storage.run_file import run_file_bytes


def show_link(url: str, what: str) -> None:
    reach = (
        "Whoever has it can look, but change nothing."
        if server().hosting.is_shared
        else "It works on this computer only; send others a file."
    )
    st.caption(f"This link reopens {what}. {reach}")
    st.code(url, None, wrap_lines=True)


def show_sharing(record: Record, is_stored: bool = True) -> None:
    name, number = record.name, record.view.chosen + 1
    with st.container(width=440):
        if is_stored:
            show_link(
                link_to(record),
                "the edited plan" if record.edit else f"the run with schedule no. {number} chosen",
            )
        st.caption(
            "The report is for reading, the workbook for the shop floor, and the run file for a "
            "colleague's greensched."
        )
        with st.container(horizontal=True):
            download_button("Report", f"{name}_report.html", lambda: report_bytes(record))
            download_button("Workbook", f"{name}.xlsx", lambda: run_workbook(record))
            download_button("Run file", f"{name}.greensched.json", lambda: run_file_bytes(record))
        st.caption("Single tables, as CSV.")
        with st.container(horizontal=True):
            download_button(
                "Jobs",
                f"{name}_schedule_{number}.csv",
                lambda: csv_bytes(shop_floor_table(record.recommended)),
            )
            download_button(
                "Fronts",
                f"{name}_fronts.csv",
                lambda: csv_bytes(fronts_with_sequences(record.options)),
            )
            download_button(
                "Indicators", f"{name}_indicators.csv", lambda: csv_bytes(indicator_table(record))
            )
            for title, table in meter_tables(record.recommended).items():
                file_name = f"{name}_{title.lower()}_{number}.csv"
                download_button(title, file_name, partial(_csv, table, record))


def _csv(table: Callable[[Schedule], pd.DataFrame], record: Record) -> bytes:
    return csv_bytes(table(record.recommended))
