"""The algorithms that a visit is offered, and setting its controls from a run."""

from collections.abc import Sequence

import streamlit as st

from sched_app.state.problems import problems
from sched_app.state.server import server
from sched_app.state.widget_values import fill_form, widget_values
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Entry
from sched_core.files.cicirello import fits_cicirello
from sched_core.running.cores import local_cores

LEAST_SECONDS, MOST_ITERATIONS = 0.01, 10_000_000
MOST_SEED = 2**53 - 1  # The largest whole number that a browser holds exactly.


def offered_algorithms() -> dict[str, str]:
    """Each algorithm's name in the registry by its title, with the copies that were added."""
    titles = {each.title: each.name for each in ALGORITHMS.values()}
    offered: dict[str, str] = st.session_state.setdefault("offered", titles)
    return offered


def has_own_orders() -> bool:
    """Whether the problem in hand is a planner's: no example, benchmark or generated one."""
    return problems().chosen in problems().own and not fits_cicirello(problems().instance)


def algorithms_key() -> str:
    """Explore keeps one choice of algorithms for a planner's orders, and one for all else."""
    return "own_algorithms" if has_own_orders() else "algorithms"


def most_threads() -> int:
    return max(2, local_cores())


def takes_free_cores(entries: Sequence[Entry], budget: Budget) -> bool:
    """Beside other algorithms that would be unfair, and iterations could not be repeated."""
    return [entry.algorithm for entry in entries] == ["auto"] and not budget.iterations


def offer_copy(name: str, copy: int) -> str:
    """Offer the algorithm once more, as "IACO 2", to run it beside itself with other parameters."""
    title = ALGORITHMS[name].title
    if copy > 1:
        title += f" {copy}"
    offered_algorithms()[title] = name
    return title


def fill_controls(entries: Sequence[Entry], budget: Budget) -> None:
    """Set the widgets, as far as their ranges reach."""
    values, titles = widget_values(), []
    for at, entry in enumerate(entries):
        copy = 1 + sum(before.algorithm == entry.algorithm for before in entries[:at])
        title = offer_copy(entry.algorithm, copy)
        titles.append(title)
        fill_form(f"entry.{title}", entry.parameters)
        values[f"label.{title}"] = entry.label
    values[algorithms_key()] = titles
    values.update(
        limit="Iterations" if budget.iterations else "Time",
        seed=min(budget.seed, MOST_SEED),
    )
    if not takes_free_cores(entries, budget):  # Else the server chose them.
        values["threads"] = min(budget.threads, most_threads())
    if budget.iterations:
        values["iterations"] = min(budget.iterations, MOST_ITERATIONS)
    elif budget.seconds:
        most = server().hosting.most_seconds
        values["seconds"] = float(min(max(budget.seconds, LEAST_SECONDS), most))
