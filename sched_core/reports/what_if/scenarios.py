"""A run's scenarios, as tables."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from sched_core.errors import InputError
from sched_core.experiments.record import Record
from sched_core.metrics.what_if import LATENESS_COST, Repricer, Scenario
from sched_core.model.schedule import Schedule
from sched_core.reports.run_tables import late_figure
from sched_core.wording.amounts import money, number, rounded, rounded_kw
from sched_core.wording.descriptions import price_changes
from sched_core.wording.meter import site_terms
from sched_core.wording.time_objective import time_words

NOT_COVERED = "Its series does not cover the plan"


def scenarios_of(record: Record) -> list[Scenario]:
    """The prices of the run and its what-if, then the named scenarios or else two usual ones."""
    pricing, view = record.plan.pricing, record.view
    found = []
    if pricing and pricing.prices:
        cost = view.what_if.lateness_cost if view.what_if else LATENESS_COST
        idle_kw = record.plan.machine.idle_kw
        curves = pricing.prices, pricing.carbon
        found.append(Scenario("As planned", *curves, idle_kw, cost, pricing.site))
    if view.what_if and not any(replace(view.what_if, name=s.name) == s for s in found):
        found.append(replace(view.what_if, name="What if" if found else "As set"))
    if len(found) == 1 and not view.scenarios:
        base = found[0]
        for lever, title, factor in (("level", "Prices", 1.25), ("peak", "Peak", 1.5)):
            now = getattr(base.prices, lever)
            name = f"{title} {100 * (factor - 1):+.0f} %"
            if now != 1:
                name += " on top"
            found.append(replace(base.scaled(**{lever: factor * now}), name=name))
    return [*found, *view.scenarios]


def _cheapest_in(front: Repricer, scenario: Scenario) -> dict[str, object]:
    currency = scenario.prices.currency
    if (at := front.cheapest(scenario)) is None:
        return {"Cheapest overall": "None keeps the cap", "Currency": currency}
    best = scenario.applied_to(front.schedules[at])
    words, late = time_words(best.instance), late_figure(best)
    first = words.objective.noun.removeprefix("the ").capitalize()
    demand = {"Of that, for demand": round(best.demand_cost or 0.0, 2)}
    return {
        "Cheapest overall": f"No. {at + 1}",
        "Its bill": round(best.spent, 2),
        **(demand if scenario.has_demand_charge else {}),
        "Currency": currency,
        "kWh": round(best.energy_kwh, 1),
        "CO₂ (kg)": best.co2_kg and round(best.co2_kg, 1),
        "Peak kW": round(best.peak_kw, 1),
        late.title: late.value,
        f"{first} ({words.unit})": round(best.time_score / words.minutes, 2),
    }


def scenario_table(
    front: Repricer, chosen: Schedule, scenarios: Iterable[Scenario]
) -> pd.DataFrame:
    """A row for each scenario, with the figures of the schedule that is cheapest overall in it."""
    words, rows = time_words(chosen.instance), []
    for scenario in scenarios:
        prices, currency = scenario.prices, scenario.prices.currency
        row: dict[str, object] = {"Scenario": scenario.name}
        try:
            row["Chosen schedule's bill"] = round(scenario.applied_to(chosen).spent, 2)
            row |= _cheapest_in(front, scenario)
        except InputError:
            row = {"Scenario": scenario.name, "Cheapest overall": NOT_COVERED}
        changes = [prices.name, *price_changes(prices), f"idle {number(scenario.idle_kw)} kW"]
        changes += site_terms(scenario.site, currency)
        row["Assumes"] = (
            f"{', '.join(changes)}, {number(scenario.lateness_cost)} {currency} {words.hour}"
        )
        rows.append(row)
    table = pd.DataFrame(rows)
    return table[[*(name for name in table if name != "Assumes"), "Assumes"]] if rows else table


def scenario_columns(
    front: Repricer, chosen: Schedule, scenarios: Iterable[Scenario]
) -> pd.DataFrame:
    """The same as text, side by side."""

    def text(row: dict[str, Any], title: str) -> str:
        if isinstance(value := row[title], str):
            return value
        if pd.isna(value):
            return "–"
        if title.endswith(("bill", "demand")):
            return money(value, row["Currency"])
        return rounded_kw(value) if title == "Peak kW" else rounded(value)

    rows = scenario_table(front, chosen, scenarios).to_dict("records")
    table = pd.DataFrame(
        {title: text(row, title) for title in row if title != "Currency"} for row in rows
    ).set_index("Scenario")
    table.index = [
        f"{name} ({at})" if twice else name
        for at, (name, twice) in enumerate(
            zip(table.index, table.index.duplicated(), strict=True), 1
        )
    ]
    return table.T.reset_index(names="")
