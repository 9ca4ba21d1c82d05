"""A week's plan under each URDB tariff, against NREL's System Advisor Model (Utilityrate5).

python -m benchmarks.bill.sam FOLDER_OF_TARIFFS
"""

import argparse
import json
from copy import deepcopy
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from PySAM import Utilityrate5
from PySAM.UtilityRateTools import URDBv8_to_ElectricityRates

import sched_core as sc
from sched_core.files.examples import THREE_LINES
from sched_core.model.arrays import Floats
from sched_core.model.prices import Series

# SAM's year begins on a Monday, has 365 days and never changes its clocks.
ZONE = ZoneInfo("America/Phoenix")
NEW_YEAR, HOURS = datetime(2018, 1, 1, tzinfo=ZONE), 8760
NET_BILLING = 2


class Case(NamedTuple):
    title: str
    first_day: date
    load_kw: float = 0.0
    sun_kw: float = 0.0

    @property
    def sun_by_hour(self) -> Floats:
        return np.resize([self.sun_kw if 9 <= hour < 16 else 0.0 for hour in range(24)], HOURS)


CASES = (
    Case("January", date(2018, 1, 15)),
    Case("July", date(2018, 7, 16)),
    Case("May to June", date(2018, 5, 30)),
    Case("July, load and sun", date(2018, 7, 16), 150.0, 250.0),
)


def week_from(day: date) -> sc.Instance:
    """The bottling example's jobs, lines and shifts."""
    example = sc.read(THREE_LINES.path, **THREE_LINES.sides)  # type: ignore[arg-type]
    assert example.calendar
    start = datetime(day.year, day.month, day.day, 6, tzinfo=ZONE)
    return example.changed(
        jobs=[replace(job, due_at=None) for job in example.jobs],
        lines=[replace(line, closed_periods=(), downtime=()) for line in example.lines],
        calendar=replace(example.calendar, start=start),
    )


def planned(path: Path, case: Case) -> sc.Schedule:
    """By due date."""
    edges = int(NEW_YEAR.timestamp()) + 3600 * np.arange(HOURS + 1)
    solar = sc.Power(Series(edges, case.sun_by_hour, ZONE))
    site = sc.Site(load=case.load_kw, solar=solar) if case.load_kw else sc.Site()
    week, pricing = week_from(case.first_day), sc.Pricing(sc.read_prices(path), site=site)
    return sc.Schedule(week, np.argsort(week.due, kind="stable"), pricing=pricing)


def sam_charges(tariff: dict[str, Any], load_kw: Floats, sun_kw: Floats) -> Floats:
    """The year's energy and demand charges."""
    model, rates = Utilityrate5.new(), URDBv8_to_ElectricityRates(deepcopy(tariff))
    model.ElectricityRates.assign(
        rates | {"rate_escalation": [0], "ur_metering_option": NET_BILLING}
    )
    model.Lifetime.assign(
        {"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0}
    )
    model.SystemOutput.assign({"gen": sun_kw.tolist(), "degradation": [0]})
    model.Load.load = load_kw.tolist()
    model.execute()
    out = model.Outputs
    demand = sum(out.year1_monthly_dc_fixed_with_system + out.year1_monthly_dc_tou_with_system)
    return np.array([sum(out.year1_monthly_ec_charge_with_system), demand])


def sam_bill(tariff: dict[str, Any], schedule: sc.Schedule, case: Case, minutes: int) -> Floats:
    """The site's charges with the plan less those without it, in steps of so many minutes. The
    lines' power comes from their draws, and not from our meter."""
    assert schedule.instance.calendar
    start = (schedule.instance.calendar.start - NEW_YEAR).total_seconds() / 60
    edges = np.arange(0.0, 60 * HOURS + 1, minutes) - start
    lines = schedule.bill.draws.between(edges) / minutes
    load, sun = np.full(len(lines), case.load_kw), case.sun_by_hour.repeat(60 // minutes)
    return np.subtract(sam_charges(tariff, load + lines, sun), sam_charges(tariff, load, sun))


def in_first_tier(tariff: dict[str, Any]) -> dict[str, Any]:
    periods = [
        [{key: tiers[0][key] for key in tiers[0].keys() - {"max", "unit"}}]
        for tiers in tariff["energyratestructure"]
    ]
    return tariff | {"energyratestructure": periods}


def row(path: Path, case: Case) -> list[float]:
    """Where the energy differs, SAM is run again under our two rules for it."""
    document, schedule = json.loads(path.read_bytes()), planned(path, case)
    tariff = document.get("items", [document])[0]
    energy, demand = schedule.bill.energy_cost or 0.0, schedule.bill.demand_cost or 0.0
    their_energy, their_demand = sam_bill(tariff, schedule, case, minutes=15)
    figures = [demand, demand - their_demand, energy, energy - their_energy]
    if round(energy - their_energy, 2):
        figures.append(energy - sam_bill(in_first_tier(tariff), schedule, case, minutes=1)[0])
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the tariffs, as JSON")
    if not (paths := sorted((folder := parser.parse_args().folder).glob("*.json"))):
        parser.exit(0, f"Skipped: {folder} has no tariff.\n")
    print("tariff | week | demand | less SAM's | energy | less SAM's | by the minute, in tier 1")
    for path in paths:
        for case in CASES:
            figures = (f"{round(each, 2) + 0.0:,.2f}" for each in row(path, case))
            print(" | ".join([path.stem, case.title, *figures]))


if __name__ == "__main__":
    main()
