"""Tables as the text that pages, the command line and reports show."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from sched_core.metrics.bottleneck import loads_of
from sched_core.metrics.tables import best_cells, columns_for, summary
from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance
from sched_core.model.result import Result
from sched_core.model.rules.after import AFTER
from sched_core.model.rules.job_fields import TimeField
from sched_core.model.rules.needs import NEEDS
from sched_core.model.rules.registry import job_fields
from sched_core.model.rules.rule import Place
from sched_core.model.schedule import Schedule
from sched_core.wording.amounts import due_texts, moments, number
from sched_core.wording.lateness import calendar_lateness
from sched_core.wording.lines import duration_columns, first_setup_columns
from sched_core.wording.time_objective import (
    time_words,
)

BEST = "★"


def summary_text(results: Mapping[str, Result]) -> pd.DataFrame:
    """The comparison of runs, with a star on the best of each column."""
    table = summary(results)
    cells = table.map(lambda value: "undefined" if math.isnan(value) else f"{value:,.3f}")
    first = next(iter(results.values()))
    words, objective = time_words(first.instance), first.objective
    cells["spent"] = table["spent"].map(f"{{:,.{objective.decimals}f}}".format)
    cells["twt"] = table["twt"].map(words.text)
    if "above_optimum" in table:
        optima = table["twt"] - table["above_optimum"]
        cells["above_optimum"] = list(map(_above, table["above_optimum"], optima))
    cells = cells.mask(best_cells(table), f"{BEST} " + cells)
    titles = {name: column.title for name, column in columns_for(first.instance).items()}
    titles["twt"] += f" ({words.unit})"
    titles["spent"] = f"{objective.best} ({objective.unit})"
    return cells.rename(columns=titles)


def _above(excess: float, optimum: float) -> str:
    share = f" ({number(100 * excess / optimum, 1)} %)" if excess and optimum else ""
    return number(excess) + share


def jobs_table(instance: Instance) -> pd.DataFrame:
    """The jobs as they were read."""
    columns = {
        "Job": [job.name for job in instance.jobs],
        "Family": [job.family for job in instance.jobs],
        **duration_columns(instance),
        **_rule_columns(instance, Place.BEFORE_DUE),
        **_time_column(instance, "Due", instance.due, due_texts(instance)),
        **_rule_columns(instance, Place.WITH_DUE),
        "Weight": instance.weights,
        "Power (kW)": instance.own_powers,
        **_rule_columns(instance, Place.LAST),
        **first_setup_columns(instance),
    }
    return pd.DataFrame(columns).dropna(axis=1, how="all").round(2)


def _rule_columns(instance: Instance, place: Place) -> dict[str, object]:
    columns: dict[str, object] = {}
    for field in job_fields(place):
        title, cells = field.title or field.header, list(map(field.cell, instance.jobs))
        if isinstance(field, TimeField):
            minutes = np.array(cells, float)
            minutes[minutes < 0] = np.nan  # A time before the plan's start restricts nothing.
            texts = moments(instance.calendar, np.nan_to_num(minutes))
            columns |= _time_column(instance, title, minutes, texts)
        else:
            columns[title] = cells
    return columns


def _time_column(
    instance: Instance, title: str, minutes: Floats, on_the_clock: list[str]
) -> dict[str, object]:
    """Empty where `minutes` is not finite."""
    is_given = np.isfinite(minutes)
    if instance.calendar is None:
        return {f"{title} (min)": np.where(is_given, minutes, np.nan)}
    return {title: np.where(is_given, np.array(on_the_clock, object), np.array(None))}


def _tie_columns(schedule: Schedule) -> dict[str, object]:
    jobs = [schedule.instance.jobs[job] for job in schedule.order]
    fields = (AFTER, NEEDS) if schedule.instance.is_tied else ()
    return {field.header: list(map(field.cell, jobs)) for field in fields}


def resource_table(schedule: Schedule) -> pd.DataFrame:
    """Each resource's use, the busiest first; empty where no job needs one."""
    return pd.DataFrame(
        {
            "Resource": load.name,
            "Capacity": schedule.instance.capacities[load.name],
            "Most at once": load.peak,
            "Held (unit × h)": round(load.minutes / 60, 2),
            "In use (%)": round(100 * load.share, 1),
            "Jobs that wait for it": load.waiting_jobs,
        }
        for load in loads_of(schedule)
        if load.line is None
    )


def schedule_table(schedule: Schedule) -> pd.DataFrame:
    """A schedule's jobs, on the clock if the problem has a calendar."""
    frame, calendar = schedule.to_frame(), schedule.instance.calendar
    if calendar:
        due = due_texts(schedule.instance)
        times = {
            "Start": moments(calendar, schedule.starts),
            "End": moments(calendar, schedule.ends, ending=True),
            "Due": [due[job] for job in schedule.order],
            "Late by (h)": frame["tardiness"] / 60,
        }
        if ((elapsed := calendar_lateness(schedule)) > schedule.tardiness + 1).any():
            times["Late by the calendar (h)"] = elapsed / 60
    else:
        titles = {"start": "Start", "end": "End", "due": "Due", "tardiness": "Late by"}
        times = {
            f"{title} (min)": frame[name].replace(np.inf, np.nan) for name, title in titles.items()
        }
    columns = {
        **({"Line": frame["line"]} if "line" in frame else {}),
        "Job": frame["job"],
        "Family": [schedule.instance.jobs[job].family for job in schedule.order],
        **_tie_columns(schedule),
        **({"Wait (min)": frame["wait"]} if schedule.waits.any() else {}),
        "Setup (min)": frame["setup"],
        "Off before": frame["switched_off_before"],
        **times,
        "Weight": frame["weight"],
        "kWh": frame["energy_kwh"],
    }
    if schedule.pricing and (prices := schedule.pricing.prices):
        # A demand charge is for the peak, and belongs to no one job.
        title = "Cost without demand" if schedule.pricing.demand_charges else "Cost"
        columns[f"{title} ({prices.currency})"] = frame["cost"]
    return pd.DataFrame(columns).dropna(axis=1, how="all").round(2)


def meanings_of(summary_cells: pd.DataFrame, instance: Instance) -> dict[str, str]:
    """A line for each column of `summary_text`."""
    columns = [
        column
        for name, column in columns_for(instance).items()
        if name != "above_optimum" or column.title in summary_cells
    ]
    return {title: column.meaning for title, column in zip(summary_cells, columns, strict=True)}
