"""Tables as the text that pages, the command line and reports show."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from sched_core.metrics.tables import COLUMNS, best_cells, summary
from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.wording.amounts import due_texts, moments, number, tardiness_unit

BEST = "★"


def summary_text(results: Mapping[str, Result]) -> pd.DataFrame:
    """The comparison of runs, with a star on the best of each column."""
    table = summary(results)
    cells = table.map(lambda value: "undefined" if math.isnan(value) else f"{value:,.3f}")
    first = next(iter(results.values()))
    unit, objective = tardiness_unit(first.instance), first.objective
    cells["spent"] = table["spent"].map(f"{{:,.{objective.decimals}f}}".format)
    cells["twt"] = table["twt"].map(unit.text)
    if "above_optimum" in table:
        optima = table["twt"] - table["above_optimum"]
        cells["above_optimum"] = list(map(_above, table["above_optimum"], optima))
    cells = cells.mask(best_cells(table), f"{BEST} " + cells)
    titles = {name: column.title for name, column in COLUMNS.items()}
    titles["twt"] += f" ({unit.name})"
    titles["spent"] = f"{objective.best} ({objective.unit})"
    return cells.rename(columns=titles)


def _above(excess: float, optimum: float) -> str:
    share = f" ({number(100 * excess / optimum, 1)} %)" if excess and optimum else ""
    return number(excess) + share


def jobs_table(instance: Instance) -> pd.DataFrame:
    """The jobs as they were read."""
    jobs, calendar = instance.jobs, instance.calendar

    def times(title: str, minutes: Floats) -> dict[str, object]:
        if calendar is None:
            return {f"{title} (min)": np.where(np.isfinite(minutes), minutes, np.nan)}
        texts = due_texts(instance) if title == "Due" else moments(calendar, np.nan_to_num(minutes))
        return {title: np.where(np.isfinite(minutes), np.array(texts, object), np.array(None))}

    lines = {f"{line.name} (min)": line.times for line in instance.lines}
    columns = {
        "Job": [job.name for job in jobs],
        "Family": [job.family for job in jobs],
        **(lines if instance.has_lines else {"Duration (min)": instance.minutes}),
        **times("Release", np.where(instance.releases > 0, instance.releases, np.nan)),
        **times("Due", instance.due),
        "Firm": ["yes" if job.firm else None for job in jobs],
        "Weight": instance.weights,
        "Power (kW)": instance.own_powers,
        "Pinned to": [job.line for job in jobs],
        **times("Fixed start", instance.fixed_starts),
        **({} if instance.has_lines else {"Setup if first (min)": instance.first_setups}),
    }
    return pd.DataFrame(columns).dropna(axis=1, how="all").round(2)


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
    else:
        titles = {"start": "Start", "end": "End", "due": "Due", "tardiness": "Late by"}
        times = {
            f"{title} (min)": frame[name].replace(np.inf, np.nan) for name, title in titles.items()
        }
    columns = {
        **({"Line": frame["line"]} if "line" in frame else {}),
        "Job": frame["job"],
        "Family": [schedule.instance.jobs[job].family for job in schedule.order],
        **({"Wait (min)": frame["wait"]} if schedule.waits.any() else {}),
        "Setup (min)": frame["setup"],
        "Off before": frame["switched_off_before"],
        **times,
        "Weight": frame["weight"],
        "kWh": frame["energy_kwh"],
    }
    if schedule.pricing and (prices := schedule.pricing.prices):
        columns[f"Cost ({prices.currency})"] = frame["cost"]
    return pd.DataFrame(columns).dropna(axis=1, how="all").round(2)


def meanings_of(summary_cells: pd.DataFrame) -> dict[str, str]:
    """A line for each column of `summary_text`."""
    names = [
        name for name in COLUMNS if name != "above_optimum" or COLUMNS[name].title in summary_cells
    ]
    return {title: COLUMNS[name].meaning for title, name in zip(summary_cells, names, strict=True)}
