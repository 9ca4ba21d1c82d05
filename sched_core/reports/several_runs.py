"""Saved runs beside each other."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from sched_core.experiments.record import Record
from sched_core.model.result import Result
from sched_core.reports.run_tables import figures, settings_of


def runs_side_by_side(records: Mapping[str, Record]) -> pd.DataFrame:
    """A column for each run: its chosen schedule's figures, and the settings that differ."""
    shown = {
        label: {each.title: each.text for each in figures(record.chosen.schedule)}
        | {"Algorithms": ", ".join(record.results)}
        for label, record in records.items()
    }
    settings = pd.DataFrame({label: settings_of(record) for label, record in records.items()})
    differing = settings[settings.nunique(axis=1, dropna=False) > 1].drop("Made", errors="ignore")
    return pd.concat([pd.DataFrame(shown), differing]).fillna("–").reset_index(names="Figure")


def best_fronts(records: Mapping[str, Record]) -> dict[str, Result]:
    """Each run's best schedules as one front; none if the runs cannot share axes."""
    kinds = {
        (
            each.chosen.schedule.objective,
            bool(each.plan.instance.calendar),
            *each.plan.instance.minutes,
        )
        for each in records.values()
    }
    if len(kinds) > 1:
        return {}
    return {
        label: replace(
            record.results[record.options[0].label], front=tuple(record.repricer.schedules)
        )
        for label, record in records.items()
    }
