"""One uploader for every kind of file: each goes to the page that it belongs to."""

from collections.abc import Callable

import streamlit as st

import sched_core as sc
from sched_app.state.navigation import go_to
from sched_app.state.price_settings import price_settings
from sched_app.state.problems import problems
from sched_app.state.run_state import run_state
from sched_app.state.server import server
from sched_app.state.visitor import owner
from sched_app.state.widget_values import open_tab
from sched_core.files.cells.opening import File
from sched_core.files.collection import Collection, read_uploads
from sched_core.files.orders.order_book import open_file
from sched_core.storage.run_file import is_run_file, read_run_file

ANY_FILE = (
    "An order list with the tables that go with it (CSV, xlsx, xls, ods), a file of prices, "
    "load or solar power, a plant file, benchmarks such as wt_sds_1.instance, a zip of them, or a "
    "colleague's run file."
)


def take(files: list[File]) -> None:
    found = read_uploads([file for file in files if not is_run_file(file.data)])
    for file in found.price_files:
        price_settings().add_upload(file)
    for file in found.power_files:
        price_settings().add_power(file)
    if found.series_files:
        go_to("prices")
    problems().add_uploads(found)
    if found.tables or found.plants:
        open_tab("data_view", "Jobs")
        go_to("data")
    for file in files:
        if is_run_file(file.data):
            try:
                run_state().import_run(read_run_file(*file))
                go_to("explore")
            except sc.InputError as error:
                problems().last_upload.faults += error.faults


def add_tables(files: list[File]) -> None:
    """To the order book on the Data page, whatever they look like."""
    problems().attach([open_file(file) for file in files])


def show_uploader(
    label: str, place: str, text: str = ANY_FILE, receive: Callable[[list[File]], None] = take
) -> None:
    state = st.session_state
    key = f"upload_{place}_{state.get('uploads', 0)}"

    def hand_over() -> None:
        state.uploads = state.get("uploads", 0) + 1  # A new key empties the widget.
        files = [File(each.name, each.getvalue()) for each in state[key]]
        try:
            server().holdings.check_room(owner() or "", sum(len(file.data) for file in files))
            receive(files)
        except sc.InputError as error:
            problems().last_upload = Collection(faults=list(error.faults))

    st.file_uploader(label, accept_multiple_files=True, key=key, on_change=hand_over, help=text)
