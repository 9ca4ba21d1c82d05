"""The run of the first example that ships with the package, to explore before any search."""

from copy import copy
from functools import cache

import streamlit as st

import sched_core as sc
from sched_core.experiments.record import Record
from sched_core.files.examples import BUSY_WEEK, BUSY_WEEK_RUN
from sched_core.storage.run_file import read_run_file


@cache
def _shipped() -> Record:
    return read_run_file(BUSY_WEEK_RUN.name, BUSY_WEEK_RUN.read_bytes())


def warm_up() -> None:
    """Fill the caches that the first page would: the reader's vocabulary, and the saved run."""
    sc.read(BUSY_WEEK.path, setups=BUSY_WEEK.setups)
    _ = _shipped().options


def saved_example(instance: sc.Instance, machine: sc.Machine) -> Record | None:
    """If it is of just this problem. Each visit chooses its own schedule in it."""
    if (instance.name, machine) != (BUSY_WEEK.path.stem, BUSY_WEEK.machine):
        return None
    record: Record = st.session_state.setdefault("saved_example", copy(_shipped()))
    return record if record.plan.instance == instance else None
