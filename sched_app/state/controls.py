"""The algorithms that a visit is offered, and setting its controls from a run."""

from collections.abc import Sequence

import streamlit as st

from sched_app.state.kept import fill_form, kept_values
from sched_app.state.server import server
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Entry
from sched_core.running.workers import local_cores

LEAST_SECONDS, MOST_ITERATIONS, MOST_SEED = 0.01, 10_000_000, 2**53 - 1


def offered_algorithms() -> dict[str, str]:
    """Each algorithm by its title, and the copies that were added."""
    titles = {each.title: each.name for each in ALGORITHMS.values()}
    offered: dict[str, str] = st.session_state.setdefault("offered", titles)
    return offered


def most_threads() -> int:
    return max(2, local_cores())


def offer_copy(name: str, copy: int) -> str:
    title = ALGORITHMS[name].title + f" {copy}" * (copy > 1)
    offered_algorithms()[title] = name
    return title


def fill_controls(entries: Sequence[Entry], budget: Budget) -> None:
    """Set the widgets, as far as their ranges reach."""
    values, titles = kept_values(), []
    for at, entry in enumerate(entries):
        copy = 1 + sum(before.algorithm == entry.algorithm for before in entries[:at])
        titles.append(title := offer_copy(entry.algorithm, copy))
        fill_form(f"entry.{title}", entry.parameters)
        values[f"label.{title}"] = entry.label
    values.update(
        algorithms=titles,
        limit="Iterations" if budget.iterations else "Time",
        seed=min(budget.seed, MOST_SEED),
        threads=min(budget.threads, most_threads()),
    )
    if budget.iterations:
        values["iterations"] = min(budget.iterations, MOST_ITERATIONS)
    elif budget.seconds:
        most = server().hosting.most_seconds
        values["seconds"] = float(min(max(budget.seconds, LEAST_SECONDS), most))
